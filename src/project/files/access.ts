/** Gives a project its `read`, `find` and `withTexts`: the files on disk, or the texts that replace them. */
import { dirname, resolve } from 'node:path';
import { cached } from '../../base/collections.js';
import { displayPath } from '../../base/system/paths.js';
import { asCharacters, inEncoding } from '../encodings/encoding.js';
import type { Project, Report, SourceFile, UnitReach } from '../model.js';
import { includesIn } from './directive-lines.js';
import type { Disk } from './disk.js';
import { isSource } from './languages.js';

export type Contents = Omit<Project, 'read' | 'peek' | 'find' | 'withTexts'>;

/** An include name is source text, so it holds bytes where the file system has characters. */
function spellingsOf(name: string): string[] {
  if (!/[\x80-\uffff]/.test(name)) return [name];
  const encodings = ['utf-8', 'windows-1252', 'shift_jis', 'gbk'] as const;
  return [...encodings.map((encoding) => inEncoding(name, encoding)), name];
}

function cachedFind(find: Project['find']): Project['find'] {
  const folders = new Map<string, Map<string, SourceFile | undefined>>();
  return (folder, name, exactCase = false) => {
    const names = cached(folders, folder, () => new Map());
    return cached(names, exactCase ? name : `\0${name}`, () => find(folder, name, exactCase));
  };
}

/** Adds what a unit reaches through the `#include` lines that the new texts have gained. */
function withNewIncludes(reach: UnitReach, texts: ReadonlyMap<string, string>, project: Project): UnitReach {
  const { quoteIncludes, includes } = reach.unit.options;
  const files = new Set(reach.files);
  const pending = [...files].filter((path) => texts.has(path));
  for (const path of pending)
    for (const { name, quoted } of includesIn(project.read(path)!.text, String)) {
      const folders = quoted ? [dirname(path), ...quoteIncludes, ...includes] : includes;
      const header = folders.flatMap((folder) => project.find(folder, name) ?? [])[0]?.path;
      if (header === undefined || files.has(header)) continue;
      files.add(header);
      pending.push(header);
    }
  return { ...reach, files };
}

function overlay(base: Project, texts: ReadonlyMap<string, string>): Project {
  const replaced = new Map<string, SourceFile>();
  for (const [path, text] of texts) {
    replaced.set(path, { path, display: displayPath(base.root, path), owned: true, ...base.read(path), text });
  }
  const current = (file: SourceFile | undefined): SourceFile | undefined => file && (replaced.get(file.path) ?? file);
  const added = [...texts.keys()].filter((path) => !base.read(path));
  let cxx: UnitReach[] | undefined;
  const project: Project = {
    ...base,
    files: [...base.files, ...added].sort(),
    units: [
      ...base.units,
      ...added.filter(isSource).map((path) => ({ path, options: base.optionsFor(path), build: 'presumed' as const })),
    ],
    cxxUnits: () => (cxx ??= base.cxxUnits().map((reach) => withNewIncludes(reach, texts, project))),
    whyNotOwned: (path) => (added.includes(path) ? undefined : base.whyNotOwned(path)),
    read: (path) => replaced.get(path) ?? current(base.read(path)),
    peek: (path) => texts.get(path) ?? base.peek(path),
    find: cachedFind(
      (folder, name, exactCase) =>
        replaced.get(resolve(folder, asCharacters(name))) ?? current(base.find(folder, name, exactCase)),
    ),
    withTexts: (more) => overlay(project, more),
  };
  return project;
}

/** `staleCopies` are copies of the project's headers that no include may find, whichever folder was inferred. */
export function withFileAccess(
  contents: Contents,
  disk: Disk,
  owned: ReadonlySet<string>,
  staleCopies: ReadonlySet<string>,
  report: Report,
): Project {
  const files = new Map<string, SourceFile>();
  // A stand-in for a missing header has the lines of its template, which is the file that people can open.
  const missing = contents.templates.filter(({ state }) => state === 'missing').reverse();
  const templateOf = new Map(missing.map(({ header, path }) => [header, path]));
  const open = (path: string): SourceFile =>
    cached(files, path, () => {
      const { text, storage, problem } = disk.content(path);
      if (problem) report(problem);
      const display = displayPath(contents.root, templateOf.get(path) ?? path);
      return { path, display, text, storage, owned: owned.has(path) && !problem };
    });
  const project: Project = {
    ...contents,
    read(path) {
      const real = disk.realFile(resolve(contents.root, path));
      return real === undefined ? undefined : open(real);
    },
    peek: (path) => disk.peek(path),
    find: cachedFind((folder, name, exactCase = false) => {
      for (const spelling of spellingsOf(name)) {
        const path = disk.locate(folder, spelling, exactCase);
        if (path !== undefined && !staleCopies.has(path)) return open(path);
      }
      return undefined;
    }),
    withTexts: (texts) => overlay(project, texts),
  };
  return project;
}
