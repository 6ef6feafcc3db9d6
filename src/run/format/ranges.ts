/** Chooses the ranges of lines that clang-format is given. */
import { diffLines, linesOf } from '../../base/diff/line-diff.js';

/** From line `start` up to line `end`, counted from 0. */
export interface LineRange {
  readonly start: number;
  readonly end: number;
}

const FEW_RANGES = 100;

export function changedLines(before: string, after: string): LineRange[] {
  return diffLines(linesOf(before), linesOf(after))
    .map(({ newStart, newEnd }) => ({ start: newStart, end: newEnd }))
    .filter(({ start, end }) => end > start);
}

/**
 * clang-format compares every token with every range, which takes minutes for thousands of them. So neighbouring ranges
 * are joined, provided that it then leaves the lines between them as they are. Each round that finds such a line changed
 * keeps more ranges apart, so the rounds end at the latest when none is joined.
 */
export function formatRanges(
  text: string,
  ranges: readonly LineRange[],
  format: (ranges: readonly LineRange[]) => string,
): string {
  if (ranges.length <= FEW_RANGES) return format(ranges);
  const lines = linesOf(text);
  const isReformatted = new Uint8Array(lines.length + 1);
  const canJoin = (a: LineRange, b: LineRange): boolean => !isReformatted.subarray(a.end, b.start).includes(1);
  const join = (): LineRange[] => {
    const joined: LineRange[] = [];
    for (const range of ranges) {
      const start = joined.length > 0 && canJoin(joined.at(-1)!, range) ? joined.pop()!.start : range.start;
      joined.push({ start, end: range.end });
    }
    return joined;
  };
  for (let joined = join(); ;) {
    const formatted = format(joined);
    for (const { oldStart, oldEnd } of diffLines(lines, linesOf(formatted)))
      isReformatted.fill(1, oldStart, Math.max(oldEnd, oldStart + 1));
    const count = joined.length;
    joined = join();
    if (joined.length === count) return formatted;
  }
}
