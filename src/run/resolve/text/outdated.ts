/**
 * A change elsewhere can outdate the migration of a statement that nobody has touched. If the weak side narrows the base
 * to `uint8_t`, then `div_T(add_T(a, b), T_(2))` no longer means `(a + b) / 2`. Such a statement is made weak again, for
 * catching up to migrate anew.
 */
import { groupBy } from '../../../base/collections.js';
import { Glossary, inPlaceOf } from './glossary.js';
import { joined, type Rewritten, textOf } from './statements.js';

/** `inBase` and `inWeak` are one file's statements, with what a migration of the base and of the weak side makes of them. */
export function undoingOutdated(
  inBase: readonly Rewritten[],
  inWeak: readonly Rewritten[],
): ((text: string) => string) | undefined {
  const formOf = ({ after }: Rewritten): string => joined(after).key;
  const formsBy = (all: readonly Rewritten[]) =>
    new Map([...groupBy(all, ({ before }) => before.key)].map(([key, each]) => [key, new Set(each.map(formOf))]));
  const [old, now] = [formsBy(inBase), formsBy(inWeak)];
  const changed = new Set(
    [...now].filter(([key, forms]) => [...forms].some((form) => !old.get(key)?.has(form))).map(([key]) => key),
  );
  const glossary = new Glossary();
  glossary.learn(inBase);
  const originals = new Map(
    inBase
      .filter(({ before }) => changed.has(before.key))
      .flatMap(({ before }) =>
        glossary.formsOf(before).flatMap(({ key, defines }) => (defines ? [] : [[key, before] as const])),
      ),
  );
  if (originals.size === 0) return undefined;
  return (text) =>
    textOf(
      glossary
        .statementsOf(text)
        .map((each) => (originals.has(each.key) ? inPlaceOf(each, originals.get(each.key)!) : each)),
    );
}
