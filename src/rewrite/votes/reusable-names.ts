/** Lets a round use the new names of the round before, so that the copy of `SUM` is `SUM_T` and not `SUM_T_2`. */
import { cached } from '../../base/collections.js';
import type { NameSource } from '../names.js';

export interface ReusableNames extends NameSource {
  /** Declares that nothing uses the names which were given out so far. */
  release(): void;
}

export function reusable(names: NameSource): ReusableNames {
  const given = new Map<string, string[]>();
  const inUse = new Map<string, number>();
  return {
    ...names,
    freshName(wanted) {
      const index = inUse.get(wanted) ?? 0;
      inUse.set(wanted, index + 1);
      return (cached(given, wanted, () => [])[index] ??= names.freshName(wanted));
    },
    release: () => inUse.clear(),
  };
}
