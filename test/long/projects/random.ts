/** Seeded choices. Each part of a project has a stream of its own, so dropping one part leaves the others as they were. */
import { createHash } from 'node:crypto';

export interface Random {
  /** From `low` to `high`, both included. */
  between(low: number, high: number): number;
  chance(share: number): boolean;
  pick<Item>(...items: Item[]): Item;
  shuffled<Item>(items: readonly Item[]): Item[];
}

export function randomFor(seed: number, stream: string): Random {
  let drawn = 0;
  const next = () => createHash('sha256').update(`${seed} ${stream} ${drawn++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (low: number, high: number) => low + Math.floor(next() * (high - low + 1));
  return {
    between,
    chance: (share) => next() < share,
    pick: (...items) => items[between(0, items.length - 1)],
    shuffled: (items) =>
      items
        .map((item) => ({ item, rank: next() }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ item }) => item),
  };
}
