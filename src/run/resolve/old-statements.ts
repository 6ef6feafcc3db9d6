/** Tells the statements that `--resolve` only migrates anew from those that the weak side has written. */
import { cached, groupBy } from '../../base/collections.js';
import type { Place } from '../../base/diagnostics/index.js';
import type { Side } from '../../base/diff/three-way.js';
import { countUpTo } from '../../c/lex/growth.js';
import type { Merge } from './git/versions.js';
import { joined, statementsOf } from './text/statements.js';
import { rewrittenIn, type Trial } from './trials.js';

/** A statement is old if the migration of the base has edited it, and the weak side has added none like it to the file. */
export function oldStatements({ contested, projects }: Merge, weak: Side, base: Trial): (place: Place) => boolean {
  const pathsOf = new Map(contested.map(({ path, paths }) => [path, paths]));
  const statementsIn = ({ path, text }: Place['file']) => {
    const paths = pathsOf.get(path);
    const edited = rewrittenIn(base, paths?.base ?? path).filter(
      ({ before, after }) => joined(after).key !== before.key,
    );
    const inBase = groupBy(edited, ({ before }) => before.key);
    const inWeak = groupBy(statementsOf(projects[weak].read(paths?.[weak] ?? path)?.text ?? ''), ({ key }) => key);
    let end = 0;
    return statementsOf(text).map(({ key, text: { length } }) => ({
      end: (end += length),
      isOld: (inBase.get(key)?.length ?? -1) >= (inWeak.get(key)?.length ?? 0),
    }));
  };
  const known = new WeakMap<Place['file'], ReturnType<typeof statementsIn>>();
  return ({ file, offset }) => {
    const all = cached(known, file, () => statementsIn(file));
    return all[countUpTo(all.length, (i) => all[i]!.end, offset)]?.isOld === true;
  };
}
