/**
 * Starting a compiler takes longer than checking a small file, and most files draw no message. So where a project has
 * many small units, those with the same flags go to one command, and are compiled apart only if it has something to say.
 */
import { groupBy } from '../../base/collections.js';
import type { Project, Unit } from '../../project/model.js';
import type { Bench } from './trial.js';

const MANY_UNITS = 200;
const SMALL_BYTES = 2000;
const BATCH_SIZE = 25;

export function batchesOf(project: Project, units: readonly Unit[]): Unit[][] {
  const isSmall = ({ path }: Unit): boolean => project.read(path)!.text.length <= SMALL_BYTES;
  if (units.filter(isSmall).length < MANY_UNITS) return units.map((unit) => [unit]);
  return [...groupBy(units, (unit) => (isSmall(unit) ? unit.options : unit)).values()].flatMap((alike) =>
    Array.from({ length: Math.ceil(alike.length / BATCH_SIZE) }, (_, i) =>
      alike.slice(i * BATCH_SIZE, (i + 1) * BATCH_SIZE),
    ),
  );
}

export async function compilesQuietly(
  { compilers, after }: Bench,
  [first, ...others]: readonly Unit[],
): Promise<boolean> {
  const sources = ['-x', first!.options.language, ...others.map(({ path, options }) => after.sourceOf(path, options))];
  const { ok, stderr } = await compilers.run(first!, after, ['-fsyntax-only', ...sources], 1);
  return ok && stderr === '';
}
