/** A three-way merge, with the rule of git: changes of the two sides conflict if they overlap or touch. */
import { diffLines, type Lines, linesOf, type Replacement } from './line-diff.js';

export type Side = 'ours' | 'theirs';
export const SIDES = ['ours', 'theirs'] as const;
export const otherSide = (side: Side): Side => (side === 'ours' ? 'theirs' : 'ours');

/** One thing as it is in the base of a merge, and on each side. */
export type Versions<Thing> = Readonly<Record<'base' | Side, Thing>>;

export const mapVersions = <From, To>(
  { base, ours, theirs }: Versions<From>,
  change: (each: From, version: keyof Versions<From>) => To,
): Versions<To> => ({ base: change(base, 'base'), ours: change(ours, 'ours'), theirs: change(theirs, 'theirs') });

export interface Stretch<Item> extends Versions<readonly Item[]> {
  readonly changedBy: ReadonlySet<Side>;
}

/** Cuts the three lists at the same places: around each run of changes that touch, and after each item in between. */
export function stretchesOf<Item>(
  lists: Versions<readonly Item[]>,
  changes: Readonly<Record<Side, readonly Replacement[]>>,
): Stretch<Item>[] {
  const all = SIDES.flatMap((side) => changes[side].map((change) => ({ ...change, side })));
  all.sort((a, b) => a.oldStart - b.oldStart);
  const stretches: Stretch<Item>[] = [];
  const at = { base: 0, ours: 0, theirs: 0 };
  for (let next = 0; at.base < lists.base.length || next < all.length;) {
    const changedBy = new Set<Side>();
    const growth = { base: 0, ours: 0, theirs: 0 };
    let end = at.base;
    for (; next < all.length && all[next]!.oldStart <= end; next++) {
      const { side, oldStart, oldEnd, newStart, newEnd } = all[next]!;
      changedBy.add(side);
      growth[side] += newEnd - newStart - (oldEnd - oldStart);
      end = Math.max(end, oldEnd);
    }
    const length = changedBy.size > 0 ? end - at.base : 1;
    const parts = mapVersions(lists, (list, each) => list.slice(at[each], (at[each] += length + growth[each])));
    stretches.push({ ...parts, changedBy });
  }
  return stretches;
}

/** The text of a merge, unless both sides have changed it, and differently. */
export function agreedText({ base, ours, theirs }: Versions<string>): string | undefined {
  if (ours === base) return theirs;
  return theirs === base || theirs === ours ? ours : undefined;
}

/** Merged text, and the conflicts in between. */
export type Merged = readonly (string | Versions<string>)[];

/** As `stretchesOf`, for lines, which it joins. */
export const mergeByChanges = (
  lines: Versions<Lines>,
  changes: Readonly<Record<Side, readonly Replacement[]>>,
): Versions<string>[] => stretchesOf(lines, changes).map((stretch) => mapVersions(stretch, (some) => some.join('')));

export function mergeLines(texts: Versions<string>): Merged {
  const lines = mapVersions(texts, linesOf);
  const changes = { ours: diffLines(lines.base, lines.ours), theirs: diffLines(lines.base, lines.theirs) };
  return mergeByChanges(lines, changes).map((stretch) => agreedText(stretch) ?? stretch);
}

export const isClean = (merged: Merged): boolean => merged.every((part) => typeof part === 'string');

/** The text if each conflict is decided for this side. */
export const viewOf = (merged: Merged, side: Side): string =>
  merged.map((part) => (typeof part === 'string' ? part : part[side])).join('');
