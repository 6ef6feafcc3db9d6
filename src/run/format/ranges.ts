/** Chooses the ranges of lines that clang-format is given. */
import { diffLines, type Lines, linesOf } from '../../base/diff/line-diff.js';
import { generatedRegions } from '../../project/files/markers.js';

/** From line `start` up to line `end`, counted from 0. */
export interface LineRange {
  readonly start: number;
  readonly end: number;
}

const FEW_RANGES = 100;
const TOO_MANY_RANGES = 1000;
/** What a formatter adds or takes away: blanks, and the backslashes of macros. */
const LAYOUT = /[\s\\]+/g;

/** For each line, 1 if it is part of a generated block. */
function inBlocks(text: string, lines: Lines): Uint8Array {
  const regions = generatedRegions(text);
  let [offset, next] = [0, 0];
  return Uint8Array.from(lines, ({ length }) => {
    while (offset >= (regions[next]?.end ?? Infinity)) next++;
    return Number((offset += length) > (regions[next]?.start ?? Infinity));
  });
}

/** Without the generated blocks, which keep their layout. */
export function changedLines(before: string, after: string): LineRange[] {
  const lines = linesOf(after);
  const isGenerated = inBlocks(after, lines);
  const ranges: LineRange[] = [];
  for (const { newStart, newEnd } of diffLines(linesOf(before), lines))
    for (let line = newStart; line < newEnd; line++)
      if (!isGenerated[line])
        ranges.push({ start: ranges.at(-1)?.end === line ? ranges.pop()!.start : line, end: line + 1 });
  return ranges;
}

/**
 * Takes from `formatted` only the lines of the ranges, with any that it has joined to them. Both texts are cut wherever
 * both end a line after the same code. Undefined if the formatter has changed more than the layout.
 */
function takeRanges(lines: Lines, formatted: Lines, ranges: readonly LineRange[]): string | undefined {
  const [old, now] = [lines, formatted].map((all) => all.map((line) => line.replace(LAYOUT, ''))) as [
    string[],
    string[],
  ];
  if (old.join('') !== now.join('')) return undefined;
  const isAsked = new Uint8Array(lines.length);
  for (const { start, end } of ranges) isAsked.fill(1, start, end);
  const parts: string[] = [];

  for (let [i, j] = [0, 0]; i < lines.length;) {
    if (old[i] === '') {
      parts.push(lines[i++]!);
      continue;
    }
    while (now[j] === '') j++;
    const [from, to] = [i, j];
    for (let lead = old[i++]!.length - now[j++]!.length; lead !== 0;)
      lead += lead < 0 ? old[i++]!.length : -now[j++]!.length;
    parts.push((isAsked.subarray(from, i).includes(1) ? formatted.slice(to, j) : lines.slice(from, i)).join(''));
  }
  return parts.join('');
}

/**
 * clang-format compares every token with every range, which takes minutes for thousands of them. So neighbouring ranges
 * are joined, provided that it then leaves the lines between them as they are. Each round that finds such a line changed
 * keeps more ranges apart, so the rounds end at the latest when none is joined. If that would be too many, the lines
 * are taken from the last result instead. They are then indented as the style says, and not as their untidy neighbours.
 */
export function formatRanges(
  text: string,
  ranges: readonly LineRange[],
  format: (ranges: readonly LineRange[]) => string,
): string {
  if (ranges.length <= FEW_RANGES) return format(ranges);
  const lines = linesOf(text);
  const mustStay = inBlocks(text, lines);
  const canJoin = (a: LineRange, b: LineRange): boolean => !mustStay.subarray(a.end, b.start).includes(1);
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
      mustStay.fill(1, oldStart, Math.max(oldEnd, oldStart + 1));
    const count = joined.length;
    joined = join();
    if (joined.length === count) return formatted;
    const taken = joined.length > TOO_MANY_RANGES ? takeRanges(lines, linesOf(formatted), ranges) : undefined;
    if (taken !== undefined) return taken;
  }
}
