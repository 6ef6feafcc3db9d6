/**
 * Which files may be edited. A named folder is a boundary: all in it is ours, and nothing beyond. A named file is
 * a starting point: its headers are ours too, and so is every source that shares one, as it would break otherwise.
 */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import type { Builds } from '../builds/builds.js';
import { isSource } from '../files/languages.js';
import type { UnitReach } from '../model.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import type { Tree } from './tree.js';

type Report = (found: Diagnostic) => void;

const listOf = (tree: Tree, paths: readonly string[]): string =>
  someOf(paths.map((path) => displayPath(tree.root, path)).sort());

function takeInSharers(tree: Tree, builds: Builds, owned: Set<string>, report: Report): void {
  const named = tree.namedFiles.filter((path) => owned.has(path));
  const { reached } = builds.compile(named);
  if (reached.size === named.length && named.every(isSource)) return;

  const editable = new Set(tree.filesIn(tree.surroundings));
  const shared = new Set([...reached].filter((path) => editable.has(path) || owned.has(path)));
  const others = new Map(
    [...editable]
      .filter((path) => isSource(path) && !shared.has(path))
      .map((path) => [
        path,
        [...builds.compile([path]).reached].filter((file) => editable.has(file) || owned.has(file)),
      ]),
  );
  for (let size = 0; size !== shared.size;) {
    size = shared.size;
    for (const [path, files] of others) {
      if (!files.some((file) => shared.has(file))) continue;
      others.delete(path);
      for (const file of files) shared.add(file);
    }
  }
  const taken = [...shared].filter((path) => isSource(path) && !owned.has(path));
  if (taken.length > 0)
    report(diagnostic('files-taken-in', `also covering the files that share headers: ${listOf(tree, taken)}`));
  for (const path of shared) owned.add(path);
}

function warnOfSharers(tree: Tree, builds: Builds, owned: ReadonlySet<string>, report: Report): void {
  const narrowed = tree.namedFolders.length > 0 && !tree.namedFolders.includes(tree.surroundings);
  const known = new Set([...(narrowed ? tree.filesIn(tree.surroundings) : []), ...builds.listedFiles()]);
  const outside = [...known].filter((path) => isSource(path) && !owned.has(path));
  const sharers = outside.filter((path) => [...builds.compile([path]).reached].some((file) => owned.has(file)));
  if (sharers.length === 0) return;
  report(
    diagnostic(
      'files-left-out',
      `ignored or outside the given paths, but using their headers: ${listOf(tree, sharers)}`,
    ),
  );
}

export function ownedFiles(tree: Tree, builds: Builds, report: Report): Set<string> {
  const named = tree.namedFiles.filter((path) => !tree.isExcluded(path));
  const owned = new Set([...named, ...tree.namedFolders.flatMap((folder) => tree.filesIn(folder))]);
  if (named.length > 0) takeInSharers(tree, builds, owned, report);
  warnOfSharers(tree, builds, owned, report);
  return owned;
}

export function leftOutUnits(builds: Builds, owned: ReadonlySet<string>): UnitReach[] {
  return builds
    .listedFiles()
    .filter((path) => !owned.has(path))
    .flatMap((path) => {
      const { options, reached: files } = builds.compile([path]);
      const ways = [...files].some((file) => owned.has(file)) ? options.get(path)! : [];
      return ways.map((way) => ({ unit: { path, options: way, build: 'listed' as const }, files, open: false }));
    });
}
