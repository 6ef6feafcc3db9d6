/**
 * Decides whether a name reads better with the type or plain. With the type, each `T_(NAME)` becomes `NAME`, but each
 * other use becomes `NAME_raw`, which is as ugly.
 */
import type { MacroCandidate } from './candidates.js';

/** How many uses of a name there are of each kind. */
export interface Count {
  /** `t = NAME`, `t == NAME`: those that stay as they are if the name has the type. */
  wrapped: number;
  /** `case NAME:`, `static T t = NAME;`: values of the type, where only a constant may stand. */
  fixed: number;
  /** `n * NAME`, `NAME / 2`. */
  scaling: number;
  plain: number;
}

/** One use in so many makes a name a scale factor, such as `TICKS_PER_SECOND`. */
const SCALING_SHARE = 10;
/** The wraps that a maker with no cast needs, in all and for each plain use, and that one enumerator needs by itself. */
const [FOR_A_MAKER, FOR_ONE_ENUMERATOR] = [3, 4];

/** The wraps that a body such as `60 * 60` must save, since it has a twin even if no use needs one. */
const FOR_A_TWIN = 3;

const twinned = ({ fixed, scaling, plain }: Count): number => fixed + scaling + plain;
const isScaleFactor = ({ scaling, wrapped }: Count): boolean => scaling * SCALING_SHARE > wrapped;
const sum = (counts: readonly Count[], of: (count: Count) => number): number =>
  counts.reduce((total, count) => total + of(count), 0);

/** A cast to the type shows what the author meant, and so wins a tie. */
export function isWorthTyping(count: Count, { macro, cast, isOpen }: MacroCandidate): boolean {
  const { wrapped, fixed, plain, scaling } = count;
  if (wrapped === 0 || isScaleFactor(count)) return false;
  if (cast) return wrapped >= twinned(count);
  if (!macro.parameters) return wrapped >= twinned(count) + (isOpen ? FOR_A_TWIN : 1);
  return wrapped >= Math.max(FOR_A_MAKER, fixed, FOR_A_MAKER * (plain + scaling));
}

/**
 * The enumerators of one enum get the type together, so that nobody has to remember which of them have it. Only those
 * that are numbers stay plain, as a final `COLOUR_COUNT` is. `isOwn` tells that the enum is the type's own.
 */
export function enumeratorsWorthTyping(counts: ReadonlyMap<string, Count>, isOwn: boolean): string[] {
  // A count stands last, and its `c < COLOUR_COUNT` looks like a value of the type. So there a tie does not do.
  const isNumber = ({ plain, wrapped }: Count, i: number): boolean =>
    plain > wrapped || (i === counts.size - 1 && plain > 0 && plain === wrapped);
  const values = [...counts].filter(([, it], i) => !isScaleFactor(it) && !isNumber(it, i));
  const ofValues = values.map(([, count]) => count);
  const wrapped = sum(ofValues, (count) => count.wrapped);
  // An enum may also be a bag of unrelated numbers.
  const isFamily = isOwn || 2 * sum(ofValues, (it) => Number(it.wrapped + it.fixed > 0)) > counts.size;
  // Each enumerator costs a line, but one that no code uses yet gains when some does.
  const lines = Math.max(values.length / 2, ofValues.filter((it) => it.wrapped + twinned(it) > 0).length);
  if (isFamily && wrapped > lines && wrapped >= sum(ofValues, twinned)) return values.map(([name]) => name);
  return values.flatMap(([name, it]) => (it.wrapped >= FOR_ONE_ENUMERATOR && it.wrapped > twinned(it) ? name : []));
}
