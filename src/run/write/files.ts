/** The few file operations that writing and recovery share. */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { isInside, realPath } from '../../base/system/paths.js';

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Of the entry itself, even if it is a link. */
export const statusOf = (path: string): fs.Stats | undefined => fs.lstatSync(path, { throwIfNoEntry: false });

/** Undefined unless it is a regular file. */
export const contentOf = (path: string): Buffer | undefined =>
  statusOf(path)?.isFile() ? fs.readFileSync(path) : undefined;

export function remove(path: string): void {
  if (statusOf(path)) fs.unlinkSync(path);
}

/** Whether the way to a file stays in the project, with no link among its folders. */
export function isDirectlyInside(root: string, path: string): boolean {
  return isInside(root, dirname(path)) && realPath(dirname(path)) === dirname(path);
}

/** For calls that some users may not make and some file systems do not have. Returns whether it worked. */
export function whereSupported(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (['EPERM', 'ENOTSUP', 'ENOSYS', 'EINVAL', 'EISDIR', 'EMLINK', 'EXDEV'].includes(codeOf(error) ?? ''))
      return false;
    throw error;
  }
}

/** Creates a file that is on the disk when this returns. It never opens one that exists, so it follows no link. */
export function createDurably(path: string, bytes: Buffer, like?: fs.Stats): void {
  const descriptor = fs.openSync(path, 'wx', like ? 0o600 : 0o666);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (like) {
      // Someone who may not give a file away may still keep its group.
      if (!whereSupported(() => fs.fchownSync(descriptor, like.uid, like.gid))) {
        whereSupported(() => fs.fchownSync(descriptor, -1, like.gid));
      }
      whereSupported(() => fs.fchmodSync(descriptor, like.mode & 0o7777));
    }
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes the names of these files survive a power cut. */
export function syncFoldersOf(paths: readonly string[]): void {
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    whereSupported(() => {
      const descriptor = fs.openSync(folder, 'r');
      try {
        fs.fsyncSync(descriptor);
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }
}
