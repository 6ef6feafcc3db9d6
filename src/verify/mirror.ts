/**
 * A scratch copy of a project. Its sources are written out, at their own absolute paths under one folder;
 * everything around them is a link to the original, so that relative includes lead where they did.
 */
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, parse } from 'node:path';
import type { Options, Project } from '../project/model.js';
import { isInside, realPath } from '../project/paths.js';

/** The real path, if there is such a file. */
export const resolved = (path: string): string => realPath(path) ?? path;

const ABSOLUTE_INCLUDE = /^([ \t]*#[ \t]*include[ \t]*["<])((?:\/|[A-Za-z]:[\\/])[^">\r\n]+)/gm;
/** A compiler would take one of these for the header beside it, whatever that now says. */
const PRECOMPILED = /\.[gp]ch$/;

export class Mirror {
  private readonly texts = new Map<string, string>();
  /** The original folders that are real folders here. */
  private readonly folders = new Set<string>();
  private readonly searched: readonly string[];

  constructor(
    private readonly top: string,
    private readonly project: Project,
    builds: readonly Options[],
    changes: ReadonlyMap<string, string>,
  ) {
    // A build may force a header of its own making on each unit, which names the project's by their absolute paths.
    const forced = builds.flatMap(({ forcedIncludes }) =>
      forcedIncludes.filter((path) => isAbsolute(path)).map(resolved),
    );
    for (const path of [...project.files, ...project.otherFiles, ...forced]) {
      const file = project.read(path);
      if (file) this.texts.set(path, file.text);
    }
    for (const [path, text] of changes) this.texts.set(path, text);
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
    for (const [path, text] of this.texts)
      writeFileSync(this.copyOf(path), this.redirected(text), { encoding: 'latin1', flag: 'wx' });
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

  private redirected(text: string): string {
    return text.replace(ABSOLUTE_INCLUDE, (_, head: string, name: string) => {
      const path = this.pathOf(Buffer.from(name, 'latin1').toString());
      return head + Buffer.from(path).toString('latin1');
    });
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
      if (this.folders.has(path) || this.texts.has(path) || isInside(path, this.top) || PRECOMPILED.test(path))
        continue;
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
