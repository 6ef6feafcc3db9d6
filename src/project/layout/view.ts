/** The files of a project as later stages see them: those on disk, under any texts that replace them in memory. */
import { resolve } from 'node:path';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import { cached } from '../../base/collections.js';
import type { Disk } from '../files/disk.js';
import { asCharacters, displayText } from '../encodings/encoding.js';
import { isLibraryHeader, isSource } from '../files/languages.js';
import type { Project, SourceFile } from '../model.js';
import { displayPath } from '../../base/system/paths.js';

export type Layout = Omit<Project, 'read' | 'find' | 'withTexts'> & {
  /** What no include finds, though a folder that was inferred for another header's sake holds it. */
  readonly unseen: ReadonlySet<string>;
};

/** An include name is source text, so it holds bytes where the file system has characters. */
function spellingsOf(name: string): string[] {
  if (!/[\x80-\uffff]/.test(name)) return [name];
  const encodings = ['utf-8', 'windows-1252', 'shift_jis', 'gbk'] as const;
  return [
    ...encodings.map((encoding) => displayText({ text: name, storage: { encoding, head: '', tail: '' } }, name)),
    name,
  ];
}

function finder(locate: (folder: string, name: string, exactCase: boolean) => SourceFile | undefined): Project['find'] {
  const folders = new Map<string, Map<string, SourceFile | undefined>>();
  return (folder, name, exactCase = false) =>
    cached(
      cached(folders, folder, () => new Map()),
      exactCase ? name : `\0${name}`,
      () => locate(folder, name, exactCase),
    );
}

function overlay(base: Project, texts: ReadonlyMap<string, string>): Project {
  const replaced = new Map<string, SourceFile>();
  for (const [path, text] of texts) {
    replaced.set(path, { path, display: displayPath(base.root, path), owned: true, ...base.read(path), text });
  }
  const current = (file: SourceFile | undefined): SourceFile | undefined => file && (replaced.get(file.path) ?? file);
  const added = [...texts.keys()].filter((path) => !base.read(path));
  const project: Project = {
    ...base,
    files: [...base.files, ...added].sort(),
    units: [
      ...base.units,
      ...added.filter(isSource).map((path) => ({ path, options: base.optionsFor(path), build: 'presumed' as const })),
    ],
    whyNotOwned: (path) => (added.includes(path) ? undefined : base.whyNotOwned(path)),
    read: (path) => replaced.get(path) ?? current(base.read(path)),
    find: finder(
      (folder, name, exactCase) =>
        replaced.get(resolve(folder, asCharacters(name))) ?? current(base.find(folder, name, exactCase)),
    ),
    withTexts: (more) => overlay(project, more),
  };
  return project;
}

export function projectOf(
  layout: Layout,
  disk: Disk,
  owned: ReadonlySet<string>,
  report: (found: Diagnostic) => void,
): Project {
  const files = new Map<string, SourceFile>();
  const open = (path: string): SourceFile =>
    cached(files, path, () => {
      const { text, storage, problem } = disk.content(path);
      if (problem) report(problem);
      // A stand-in has the lines of its template, which is the file that people can open.
      const shown = layout.templates.find(({ header, state }) => header === path && state === 'missing')?.path ?? path;
      return { path, display: displayPath(layout.root, shown), text, storage, owned: owned.has(path) && !problem };
    });
  const project: Project = {
    ...layout,
    read(path) {
      const real = disk.realFile(resolve(layout.root, path));
      return real === undefined ? undefined : open(real);
    },
    find: finder((folder, name, exactCase) => {
      for (const spelling of spellingsOf(name)) {
        // A project's String.h is not what <string.h> means.
        const path = disk.locate(folder, spelling, exactCase || isLibraryHeader(name));
        if (path !== undefined && !layout.unseen.has(path)) return open(path);
      }
      return undefined;
    }),
    withTexts: (texts) => overlay(project, texts),
  };
  return project;
}
