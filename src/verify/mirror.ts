/**
 * A scratch copy of a project. Its C files are written out, at their own absolute paths under one folder;
 * everything around them is a link to the original, so that relative includes lead where they did.
 */
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { Project } from '../project/model.js';
import { isInside, realPath } from '../project/paths.js';

/** The real path, if there is such a file. */
export const resolved = (path: string): string => realPath(path) ?? path;

export class Mirror {
  private readonly texts = new Map<string, string>();
  /** The original folders that are real folders here. */
  private readonly folders = new Set<string>();
  private readonly searched: readonly string[];

  constructor(
    private readonly top: string,
    private readonly project: Project,
    changes: ReadonlyMap<string, string>,
  ) {
    for (const path of project.files) this.texts.set(path, project.read(path)!.text);
    for (const [path, text] of changes) this.texts.set(path, text);
    const builds = [...new Set(project.units.map(({ options }) => options))];
    const searched = builds.flatMap((options) => [
      ...options.quoteIncludes,
      ...options.includes,
      ...options.systemIncludes,
    ]);
    this.searched = [...new Set(searched)].map(resolved).filter((folder) => isInside(project.root, folder));
    for (const start of [...[...this.texts.keys()].map(dirname), ...this.searched])
      for (let folder = start; !this.folders.has(folder); folder = dirname(folder)) this.folders.add(folder);

    for (const folder of this.folders) mkdirSync(this.copyOf(folder), { recursive: true });
    // Latin-1 keeps the low byte of each character, which also unmasks the trail bytes of double-byte encodings.
    for (const [path, text] of this.texts) writeFileSync(this.copyOf(path), text, { encoding: 'latin1', flag: 'wx' });
    for (const folder of this.folders) this.linkEntries(folder);
  }

  private copyOf(path: string): string {
    return join(this.top, path.slice(parse(path).root.length));
  }

  /** The path to give a compiler in place of an original one. */
  pathOf(original: string): string {
    const real = resolved(original);
    return this.folders.has(real) || this.texts.has(real) || isInside(this.project.root, real)
      ? this.copyOf(real)
      : original;
  }

  /** The original of a real path; undefined if it does not lie in the copy. */
  originalOf(real: string): string | undefined {
    return isInside(this.top, real) ? join(parse(this.project.root).root, real.slice(this.top.length)) : undefined;
  }

  textOf(original: string): string | undefined {
    return this.texts.get(original);
  }

  private linkEntries(folder: string): void {
    let entries;
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch {
      // A folder above the project need not be readable.
      return;
    }
    for (const entry of entries) {
      const path = join(folder, entry.name);
      if (this.folders.has(path) || this.texts.has(path) || isInside(path, this.top)) continue;
      // An include folder may hold links to the project's headers, or generated headers that reach them through `..`.
      if (
        entry.isDirectory() &&
        !/^\.|^node_modules$/.test(entry.name) &&
        this.searched.some((top) => isInside(top, path))
      ) {
        mkdirSync(this.copyOf(path));
        this.folders.add(path);
      } else {
        symlinkSync(entry.isSymbolicLink() ? this.pathOf(path) : path, this.copyOf(path));
      }
    }
  }
}
