/** Makes a unit of each source in each way that it is compiled. */
import { dirname } from 'node:path';
import { cached } from '../../base/collections.js';
import type { Disk } from '../files/disk.js';
import { isSource } from '../files/languages.js';
import type { Options, Project, Unit, UnitReach } from '../model.js';
import type { Builds } from './builds.js';

/**
 * The `unity` files stand for the sources that they include. The units of the `--also` builds come last. `reached` holds
 * the sources and all that they include.
 */
export function unitsOf(owned: ReadonlySet<string>, unity: readonly string[], builds: Builds, disk: Disk) {
  const joined = builds.compile(unity).reached;
  const sources = [...owned, ...unity]
    .filter((path) => isSource(path) && !disk.content(path).problem)
    .filter((path) => !joined.has(path) || builds.knowledgeOf(path) === 'listed')
    .sort();
  const built = sources.filter((path) => builds.knowledgeOf(path) !== 'unlisted');
  const units: Unit[] = [];
  const reached = new Set<string>();
  const seen = new Map<string, Set<Options>>();
  for (const [also, each] of builds.withFurther()) {
    const compilation = each.compile(also === undefined ? sources : built);
    for (const file of compilation.reached) reached.add(file);
    for (const [path, ways] of compilation.options) {
      const known = cached(seen, path, () => new Set());
      for (const options of ways.filter((way) => !known.has(way))) {
        known.add(options);
        units.push({ path, options, build: builds.knowledgeOf(path), also });
      }
    }
  }
  return { units, reached };
}

/** The database's units that are not `covered`, but include a file that is. */
export function leftOutUnits(builds: Builds, covered: ReadonlySet<string>): UnitReach[] {
  const others = builds.listedFiles().filter((path) => !covered.has(path));
  return others.flatMap((path) => {
    const { options, reached: files } = builds.compile([path]);
    const ways = [...files].some((file) => covered.has(file)) ? options.get(path)! : [];
    return ways.map((way) => ({ unit: { path, options: way, build: 'listed' as const }, files, open: false }));
  });
}

/** A file that is not on disk yet gets the options of another in its folder. */
export function optionsFinder(units: Unit[], files: string[], builds: Builds, disk: Disk): Project['optionsFor'] {
  const known = new Map(units.toReversed().map(({ path, options }) => [path, options]));
  return (path) =>
    cached(known, path, () => {
      const start = disk.realFile(path) ?? files.find((file) => dirname(file) === dirname(path)) ?? files[0]!;
      return builds.compile([start]).options.get(start)![0]!;
    });
}
