/** Finds what is compiled as C++, and what each such file includes. strongify neither reads nor edits C++. */
import { basename } from 'node:path';
import { groupBy } from '../../base/collections.js';
import type { Disk } from '../files/disk.js';
import { isCxxHeader, isCxxSource, isHeader, looksLikeCxx } from '../files/languages.js';
import type { SourceTree } from '../files/source-tree.js';
import type { Project, UnitReach } from '../model.js';
import type { Builds } from './builds.js';

/** The C++ files that include `path`, directly or not. A `.c` file that is compiled as C++ counts as reaching itself. */
export function cxxUsersOf(project: Pick<Project, 'cxxUnits'>, path: string): string[] {
  return [...new Set(project.cxxUnits().flatMap(({ unit, files }) => (files.has(path) ? unit.path : [])))];
}

type Known = Pick<Project, 'units' | 'files' | 'otherFiles'>;

export function cxxUnits({ units, files, otherFiles }: Known, tree: SourceTree, ofC: Builds, disk: Disk): UnitReach[] {
  const builds = ofC.ofCxx();
  const byName = groupBy(files, (path) => basename(path));
  const unitsOf = (path: string): UnitReach[] => {
    const { options, reached, missing } = builds.compile([path]);
    // `<lib/api.h>` may be our `src/api.h`, which the build copies or installs under that name.
    const meant = missing.flatMap(({ name, isInstalled }) => (isInstalled ? [] : (byName.get(basename(name)) ?? [])));
    const all = new Set([...reached, ...builds.compile([...new Set(meant)]).reached]);
    const build = builds.knowledgeOf(path);
    return options.get(path)!.map((way) => ({ unit: { path, options: way, build }, files: all, open: false }));
  };
  const named = [...tree.headers().files, ...otherFiles].filter((path) => isCxxSource(path) || isCxxHeader(path));
  const around = [...new Set(named.flatMap((path) => disk.realFile(path) ?? []))].sort();
  const sources = [...new Set([...builds.listedFiles(), ...around.filter(isCxxSource)])].flatMap(unitsOf);
  const included = new Set(sources.flatMap((reach) => [...reach.files]));
  const headers = [
    ...around.filter(isCxxHeader),
    ...otherFiles.filter((path) => isHeader(path) && looksLikeCxx(disk.content(path).text)),
  ];
  return [
    ...units
      .filter(({ options }) => options.language === 'c++')
      .map((unit) => ({ unit, files: ofC.compile([unit.path]).reached, open: false })),
    ...sources,
    ...headers.filter((path) => !included.has(path)).flatMap(unitsOf),
  ];
}
