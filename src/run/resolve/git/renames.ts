/** Git misses the rename of a file in which the migration has changed most lines, and takes it for deleted. */
import { groupBy } from '../../../base/collections.js';
import { applyEdits } from '../../../base/edit/apply.js';
import { generatedRegions } from '../../../project/files/markers.js';

/** Git itself asks for half. */
const LEAST_LIKENESS = 0.7;
/** A file with fewer says too little about where it came from. */
const FEWEST_PAIRS = 12;

/** Each two words that follow each other. Calls, members and blocks are left out, since the migration adds those. */
function pairsIn(text: string): string[] {
  const blocks = generatedRegions(text).map(({ start, end }) => ({ start, end, text: '' }));
  const words = applyEdits(text, blocks).match(/(?<![\w.])\w+(?!\w| ?\()/g) ?? [];
  const plain = words.map((word) => word.replace(/_raw$/, ''));
  return plain.slice(1).map((word, i) => `${plain[i]} ${word}`);
}

function likeness(old: readonly string[], added: readonly string[]): number {
  const unmatched = groupBy(old, (pair) => pair);
  const shared = added.filter((pair) => unmatched.get(pair)?.pop() !== undefined);
  return shared.length / Math.max(old.length, added.length, FEWEST_PAIRS / LEAST_LIKENESS);
}

/** Gives the new path of each deleted text that is like one added text, and no other. Both maps are by path. */
export function renamesAmong(
  deleted: ReadonlyMap<string, string>,
  added: ReadonlyMap<string, string>,
): Map<string, string> {
  const candidates = [...added].map(([path, text]) => ({ path, pairs: pairsIn(text) }));
  const alike = [...deleted].flatMap(([from, text]) => {
    const old = pairsIn(text);
    const found = candidates.filter(({ pairs }) => likeness(old, pairs) >= LEAST_LIKENESS);
    return found.length === 1 ? { from, to: found[0]!.path } : [];
  });
  const claims = [...groupBy(alike, ({ to }) => to).values()];
  return new Map(claims.filter(({ length }) => length === 1).map(([only]) => [only!.from, only!.to]));
}
