/**
 * Decides which files are owned, and so may be edited. For a named folder, that is all in it and nothing beyond. For a
 * named file it is also its headers, and every source that shares one of them, which would break otherwise.
 */
import { diagnostic } from '../../base/diagnostics/index.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import type { Builds } from '../builds/builds.js';
import { isSource } from '../files/languages.js';
import type { SourceTree } from '../files/source-tree.js';
import type { Report } from '../model.js';

const listOf = (tree: SourceTree, paths: readonly string[]): string =>
  someOf(paths.map((path) => displayPath(tree.root, path)).sort());

/** The named files, their headers, and the sources that share those headers, with their own headers in turn. */
function connectedTo(named: string[], given: ReadonlySet<string>, tree: SourceTree, builds: Builds): Set<string> {
  const { reached } = builds.compile(named);
  if (reached.size === named.length && named.every(isSource)) return new Set();

  const around = new Set(tree.filesIn(tree.surroundings));
  const isEditable = (path: string): boolean => around.has(path) || given.has(path);
  const shared = new Set([...reached].filter(isEditable));
  const sources = [...around].filter((path) => isSource(path) && !shared.has(path));
  const others = new Set(sources.map((path) => [...builds.compile([path]).reached].filter(isEditable)));
  // Each round but the last adds to `shared`, which holds only files of the tree.
  for (let size = 0; size !== shared.size;) {
    size = shared.size;
    for (const files of others) {
      if (!files.some((file) => shared.has(file))) continue;
      others.delete(files);
      for (const file of files) shared.add(file);
    }
  }
  return shared;
}

/**
 * The files of a unity build: the database lists them, the build has made them, and they include our sources. They are
 * read as units, since one source there sees the macros and declarations of those before it.
 */
export function unityFiles(owned: ReadonlySet<string>, tree: SourceTree, builds: Builds): string[] {
  const isOurSource = (path: string): boolean => isSource(path) && owned.has(path);
  return builds
    .listedFiles()
    .filter((path) => !owned.has(path) && tree.whyLeftOut(path) !== 'outside the given paths')
    .filter((path) => [...builds.compile([path]).reached].some(isOurSource));
}

/** The sources that are not owned, but include a file that is. */
function outsiders(owned: ReadonlySet<string>, tree: SourceTree, builds: Builds): string[] {
  const narrowed = tree.namedFolders.length > 0 && !tree.namedFolders.includes(tree.surroundings);
  const known = new Set([...(narrowed ? tree.filesIn(tree.surroundings) : []), ...builds.listedFiles()]);
  for (const path of unityFiles(owned, tree, builds)) known.delete(path);
  const outside = [...known].filter((path) => isSource(path) && !owned.has(path));
  return outside.filter((path) => [...builds.compile([path]).reached].some((file) => owned.has(file)));
}

export function ownedFiles(tree: SourceTree, builds: Builds, report: Report): Set<string> {
  const named = tree.namedFiles.filter((path) => !tree.isExcluded(path));
  const given = new Set([...named, ...tree.namedFolders.flatMap((folder) => tree.filesIn(folder))]);
  const connected = [...connectedTo(named, given, tree, builds)];
  const sharing = connected.filter((path) => isSource(path) && !given.has(path));
  const taken = listOf(tree, sharing);
  if (taken) report(diagnostic('files-taken-in', `also covering the files that share headers: ${taken}`));
  const owned = new Set([...given, ...connected]);
  const left = listOf(tree, outsiders(owned, tree, builds));
  if (left)
    report(diagnostic('files-left-out', `ignored or outside the given paths, but using their headers: ${left}`));
  return owned;
}
