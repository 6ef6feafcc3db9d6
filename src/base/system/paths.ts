import { accessSync, realpathSync, statSync } from 'node:fs';
import { dirname, sep } from 'node:path';

const withSeparator = (folder: string): string => (folder.endsWith(sep) ? folder : folder + sep);

/** Both are absolute and normalised. A folder is inside itself. */
export function isInside(folder: string, path: string): boolean {
  return path === folder || path.startsWith(withSeparator(folder));
}

/** Relative to `root` with forward slashes, where it lies inside. */
export function displayPath(root: string, path: string): string {
  if (path === root) return '.';
  return isInside(root, path) ? path.slice(withSeparator(root).length).replaceAll(sep, '/') : path;
}

/** A path and the folders above it, nearest first. */
export const upFrom = (path: string): string[] => (path === dirname(path) ? [path] : [path, ...upFrom(dirname(path))]);

export function commonFolder(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    while (!isInside(common, folder) && common !== dirname(common)) common = dirname(common);
    return common;
  });
}

export const realPath = (path: string): string | undefined => orElse(() => realpathSync.native(path), undefined);

/** The real path, if there is such a file. */
export const resolved = (path: string): string => realPath(path) ?? path;

/** Follows links. Devices and pipes count as nothing, since reading one may never end. */
export function kindOf(path: string): 'file' | 'folder' | undefined {
  const stats = orElse(() => statSync(path, { throwIfNoEntry: false }), undefined);
  return stats?.isFile() ? 'file' : stats?.isDirectory() ? 'folder' : undefined;
}

/** `mode` is one of `R_OK`, `W_OK` and `X_OK`. */
export const mayAccess = (path: string | Buffer, mode: number): boolean =>
  orElse(() => (accessSync(path, mode), true), false);

/** How far `to` is from `from`. One step up counts for more than any number of steps down. */
export function distance(from: string, to: string): number {
  const depth = (folder: string): number => withSeparator(folder).split(sep).length;
  const shared = depth(commonFolder([from, to]));
  return (depth(from) - shared) * 1000 + depth(to) - shared;
}

/** The first few of a list, for a message. */
export function someOf(names: readonly string[]): string {
  const shown = 5;
  return names.slice(0, shown).join(', ') + (names.length > shown ? ` and ${names.length - shown} more` : '');
}

export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Gives `fallback` if the call throws, as one to the file system may. */
export function orElse<Value>(call: () => Value, fallback: Value): Value {
  try {
    return call();
  } catch {
    return fallback;
  }
}
