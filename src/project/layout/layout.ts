/** Sorts the owned files by kind, and makes units of the sources. */
import { sep } from 'node:path';
import type { Builds, Compilation } from '../builds/builds.js';
import { cached } from '../../base/collections.js';
import type { Disk } from '../files/disk.js';
import type { Flags } from '../flags/flags.js';
import { IncludeGraph } from '../includes/graph.js';
import { isForeignHeader, isHeader, isOtherLanguage, isSource, madeFrom } from '../files/languages.js';
import type { Options, Template, Unit } from '../model.js';
import { isOwnFile } from '../files/own-files.js';
import { pairTemplates } from './templates.js';
import type { Tree } from './tree.js';
import type { Layout } from './view.js';

/** What is written for people: no build reads it, so it cannot break. */
const PROSE =
  /\.(mdx?|markdown|rst|adoc|html?|tex|texi|pod|man|dox|po|[1-9])$|[\\/](README|CHANGE(LOG|S)|ChangeLog|NEWS|HISTORY|TODO|UPGRADING)[^\\/]*$|[\\/]docs?[\\/].*\.txt$/;

/** Adds the headers that templates make to `owned`, and gives builds that find those which are missing. */
export function takeInTemplates(
  owned: Set<string>,
  tree: Tree,
  builds: Builds,
  further: ReadonlyMap<string, Flags>,
  disk: Disk,
): { templates: Template[]; builds: Builds } {
  if (![...owned].some((path) => madeFrom(path))) return { templates: [], builds };
  const sources = [...owned].filter(isSource).sort();
  const all = [builds, ...[...further.values()].map((flags) => builds.with(flags))].map((each) =>
    each.compile(sources),
  );
  const reached = new Set(all.flatMap((each) => [...each.reached]));
  const missing = [...new Set(all.flatMap((each) => each.missing.map(({ name }) => name)))];
  const templates = pairTemplates(owned, { reached, missing }, tree, disk);
  for (const { header } of templates) owned.add(header);

  const standIns = templates.filter(({ state }) => state === 'missing').map(({ header }) => header);
  if (standIns.length === 0) return { templates, builds };
  const folders = standIns.flatMap((path) =>
    missing.filter((name) => path.endsWith(sep + name)).map((name) => path.slice(0, -name.length - 1)),
  );
  const headers = { ...tree.headers(), standIns };
  return { templates, builds: builds.withStandIns(new IncludeGraph(disk, () => headers), [...new Set(folders)]) };
}

/** Each source in each way that it is compiled, with the further builds last. */
function unitsOf(sources: readonly string[], builds: Builds, further: ReadonlyMap<string, Flags>) {
  const units: Unit[] = [];
  const reached = new Set<string>();
  const seen = new Map<string, Set<Options>>();
  const add = ({ options, reached: files }: Compilation, also?: string): void => {
    for (const file of files) reached.add(file);
    for (const [path, ways] of options) {
      const known = cached(seen, path, () => new Set());
      for (const way of ways.filter((each) => !known.has(each))) {
        known.add(way);
        units.push({ path, options: way, build: builds.knowledgeOf(path), also });
      }
    }
  };
  add(builds.compile(sources));
  const built = sources.filter((path) => builds.knowledgeOf(path) !== 'unlisted');
  for (const [also, flags] of further) add(builds.with(flags).compile(built), also);
  return { units, reached };
}

/** Sorts the owned files into C and the rest, and gives each C source its options. */
export function layOut(
  owned: ReadonlySet<string>,
  tree: Tree,
  builds: Builds,
  further: ReadonlyMap<string, Flags>,
  disk: Disk,
  templates: readonly Template[],
): Pick<Layout, 'units' | 'files' | 'otherFiles' | 'textFiles' | 'unseen'> {
  const paired = new Set(templates.map(({ path }) => path));
  const all = [...owned].filter((path) => !paired.has(path)).sort();
  const isUsable = (path: string): boolean => !disk.content(path).problem;
  const sources = all.filter((path) => isSource(path) && isUsable(path));
  const { units, reached } = unitsOf(sources, builds, further);
  const orphans = all.filter((path) => isHeader(path) && !reached.has(path));
  const foreign = new Set(orphans.filter((path) => isForeignHeader(disk.content(path).text)));
  const named = tree.namedFiles.filter((path) => owned.has(path) && !isOtherLanguage(path) && !reached.has(path));
  const reachedByOrphans = builds.compile([...orphans, ...named].filter((path) => !foreign.has(path))).reached;
  const isC = (path: string): boolean =>
    isSource(path) || reached.has(path) || (reachedByOrphans.has(path) && !foreign.has(path));
  const isOthersText = (path: string): boolean => {
    const start = disk.startOf(path);
    return start !== undefined && !isOwnFile(path, /\.(patch|diff)$/.test(path) ? disk.content(path).text : start);
  };
  return {
    units,
    files: all.filter(isC),
    unseen: new Set(builds.passedOver().filter((path) => !reached.has(path))),
    otherFiles: all.filter((path) => !isC(path) && (foreign.has(path) || isOtherLanguage(path)) && isUsable(path)),
    textFiles: all.filter(
      (path) =>
        !isC(path) &&
        !foreign.has(path) &&
        !isOtherLanguage(path) &&
        !PROSE.test(path.slice(tree.root.length)) &&
        isOthersText(path),
    ),
  };
}
