/**
 * A scratch copy of a project. The files that were read are written out, at their own absolute paths under one folder.
 * Everything around them is a link to the original, so that an include which we did not foresee leads where it did.
 */
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import type { EditedFiles } from '../migrate/edited.js';
import { asBytes, asCharacters } from '../../project/encodings/encoding.js';
import type { Options, Project } from '../../project/model.js';
import { isInside, resolved } from '../../base/system/paths.js';
import { movedUnder, originalUnder } from './scratch.js';

const ABSOLUTE_INCLUDE = /^([ \t]*#[ \t]*include[ \t]*["<])((?:\/|[A-Za-z]:[\\/])[^">\r\n]+)/gm;
/** A compiler would take one of these for the header beside it, whatever that now says. */
const PRECOMPILED = /\.[gp]ch$/;
/** Windows lets few users make links. */
const HAS_LINKS = process.platform !== 'win32';

export const UNCHANGED: EditedFiles = { texts: new Map(), origins: new Map() };

/** What a copy must hold. */
export interface MirrorSources {
  readonly project: Project;
  readonly builds: readonly Options[];
  /** The files that are not the project's own, and that its units may read. */
  readonly included: readonly string[];
}

export class Mirror {
  readonly project: Project;
  /** By the path of the original. */
  readonly texts = new Map<string, string>();
  /** The original folders that are real folders here. */
  private readonly folders = new Set<string>();
  private readonly searched: readonly string[];
  private readonly paths = new Map<string, string>();

  constructor(
    readonly top: string,
    { project, builds, included }: MirrorSources,
    readonly changes: EditedFiles,
  ) {
    this.project = project;
    const system = [...new Set(builds.flatMap(({ compiler }) => compiler.systemIncludes))];
    const isNear = (path: string): boolean =>
      isInside(project.root, path) || !system.some((folder) => isInside(folder, path));
    // A build may force a header of its own making on each unit, which names the project's by their absolute paths.
    const forced = builds.flatMap(({ forcedIncludes }) => forcedIncludes.filter(isAbsolute).map(resolved));
    for (const path of [...project.files, ...project.otherFiles, ...[...included, ...forced].filter(isNear)]) {
      const file = project.read(path);
      if (file) this.texts.set(file.path, file.text);
    }
    for (const [path, text] of changes.texts) this.texts.set(path, text);
    const searched = builds.flatMap((options) => [
      ...options.quoteIncludes,
      ...options.includes,
      ...options.systemIncludes,
    ]);
    this.searched = [...new Set(searched)].map(resolved).filter((folder) => isInside(project.root, folder));
    const linked = builds.flatMap(({ links }) => [...(links?.values() ?? [])]).map((link) => resolved(dirname(link)));
    for (const start of [...[...this.texts.keys()].map(dirname), ...this.searched, ...linked])
      for (let folder = start; !this.folders.has(folder); folder = dirname(folder)) this.folders.add(folder);

    for (const folder of this.folders) mkdirSync(movedUnder(top, folder), { recursive: true });
    // Latin-1 keeps the low byte of each character, which also unmasks the trail bytes of double-byte encodings.
    for (const [path, text] of this.texts)
      writeFileSync(movedUnder(top, path), this.redirected(text), { encoding: 'latin1', flag: 'wx' });
    if (HAS_LINKS) for (const folder of this.folders) this.linkEntries(folder);
  }

  /** The path to give a compiler in place of an original one. */
  pathOf(original: string): string {
    if (!this.paths.has(original)) {
      const real = resolved(original);
      const isCopied = this.folders.has(real) || this.texts.has(real) || isInside(this.project.root, real);
      this.paths.set(original, isCopied ? movedUnder(this.top, real) : original);
    }
    return this.paths.get(original)!;
  }

  /** The name to give a compiler for a unit's source, which is that of a link if the build names one. */
  sourceOf(path: string, { links }: Options): string {
    const link = links?.get(path);
    return link === undefined ? this.pathOf(path) : join(this.pathOf(dirname(link)), basename(link));
  }

  /** The original of a real path; undefined if it does not lie in the copy. */
  originalOf(real: string): string | undefined {
    return originalUnder(this.top, real);
  }

  private redirected(text: string): string {
    return text.replace(
      ABSOLUTE_INCLUDE,
      (_, head: string, name: string) => head + asBytes(this.pathOf(asCharacters(name))),
    );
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
      // A name that is not UTF-8 cannot be spelled here.
      if (entry.name.includes('\ufffd')) continue;
      if (this.folders.has(path) || this.texts.has(path) || isInside(path, this.top) || PRECOMPILED.test(path))
        continue;
      // An include folder may hold links to the project's headers, or generated headers that reach them through `..`.
      if (
        entry.isDirectory() &&
        !/^\.|^node_modules$/.test(entry.name) &&
        this.searched.some((top) => isInside(top, path))
      ) {
        mkdirSync(movedUnder(this.top, path));
        this.folders.add(path);
      } else {
        symlinkSync(entry.isSymbolicLink() ? this.pathOf(path) : path, movedUnder(this.top, path));
      }
    }
  }
}
