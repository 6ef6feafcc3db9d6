/** Sorts the owned files into C, other languages, and other text. What C includes is C, whatever its name. */
import type { Builds } from '../builds/builds.js';
import type { Disk } from '../files/disk.js';
import { isForeignHeader, isHeader, isOtherLanguage, isSource } from '../files/languages.js';
import { isOwnFile } from '../files/own-files.js';
import type { SourceTree } from '../files/source-tree.js';
import type { Template } from '../model.js';

/** What is written for people: no build reads it, so it cannot break. */
const PROSE =
  /\.(mdx?|markdown|rst|adoc|html?|tex|texi|pod|man|dox|po|[1-9])$|[\\/](README|CHANGE(LOG|S)|ChangeLog|NEWS|HISTORY|TODO|UPGRADING)[^\\/]*$|[\\/]docs?[\\/].*\.txt$/;

interface Files {
  readonly owned: ReadonlySet<string>;
  /** The units' sources, and all that they include. */
  readonly reached: ReadonlySet<string>;
  readonly templates: readonly Template[];
}

/** Whether a file is text that a build may read, such as a script or a table. */
export function mayHoldC(path: string, tree: SourceTree, disk: Disk): boolean {
  const start = PROSE.test(path.slice(tree.root.length)) ? undefined : disk.startOf(path);
  return start !== undefined && !isOwnFile(path, /\.(patch|diff)$/.test(path) ? disk.content(path).text : start);
}

export function classify({ owned, reached, templates }: Files, tree: SourceTree, builds: Builds, disk: Disk) {
  const paired = new Set(templates.map(({ path }) => path));
  const all = [...owned].filter((path) => !paired.has(path)).sort();
  const orphans = all.filter((path) => isHeader(path) && !reached.has(path));
  const foreign = new Set(orphans.filter((path) => isForeignHeader(disk.content(path).text)));
  const named = tree.namedFiles.filter((path) => owned.has(path) && !isOtherLanguage(path) && !reached.has(path));
  const reachedByOrphans = builds.compile([...orphans, ...named].filter((path) => !foreign.has(path))).reached;
  const isC = (path: string): boolean =>
    isSource(path) || reached.has(path) || (reachedByOrphans.has(path) && !foreign.has(path));
  const isOther = (path: string): boolean => foreign.has(path) || isOtherLanguage(path);
  return {
    files: all.filter(isC),
    otherFiles: all.filter((path) => !isC(path) && isOther(path) && !disk.content(path).problem),
    textFiles: all.filter((path) => !isC(path) && !isOther(path) && mayHoldC(path, tree, disk)),
  };
}
