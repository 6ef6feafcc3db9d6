/**
 * The diff as shown in a terminal, with the changed words highlighted. The one for `git apply` is made in run/patch.
 */
import { diffArrays } from 'diff';
import type { FileDiff, Hunk } from '../../run/api/types.js';
import { head, visible, widthOf, type Colors } from './text.js';

interface Span {
  readonly text: string;
  readonly changed: boolean;
}

export interface DiffLine {
  readonly sign: string;
  /** In the old file for a removed line, else in the new one. */
  readonly number: number;
  readonly spans: readonly Span[];
}

const WORDS = /\w+|\s+|./gsu;
/** Beyond this, highlighting is slow and marks most of the line. */
const MAX_CHANGED_WORDS = 200;
const CONTINUATION = '   ';

const whole = (text: string): Span[] => [{ text, changed: false }];

function changedWords(before: string, after: string): [Span[], Span[]] {
  const parts = diffArrays(before.match(WORDS) ?? [], after.match(WORDS) ?? [], { maxEditLength: MAX_CHANGED_WORDS });
  if (!parts) return [whole(before), whole(after)];
  const side = (other: 'added' | 'removed') =>
    parts
      .filter((part) => !part[other])
      .map((part) => ({ text: part.value.join(''), changed: part.added || part.removed }));
  return [side('added'), side('removed')];
}

/**
 * Where as many lines are added as are removed, each is compared with its counterpart. `paired` also puts it next
 * to that, which a small screen needs and a unified diff does not do.
 */
export function linesOf({ lines, oldStart, newStart }: Hunk, paired = false): DiffLine[] {
  const result = lines.map((line): DiffLine => {
    const sign = line[0]!;
    const number = sign === '-' ? oldStart : newStart;
    if (sign !== '+') oldStart++;
    if (sign !== '-') newStart++;
    return { sign, number, spans: whole(line.slice(1)) };
  });
  const signs = result.map(({ sign }) => sign).join('');
  for (const { index, 1: removed, 2: added } of signs.matchAll(/(-+)(\+*)/g)) {
    const size = removed!.length;
    if (size !== added!.length) continue;
    const block = result.slice(index, index + 2 * size);
    for (let i = 0; i < size; i++) {
      const [before, after] = changedWords(lines[index + i]!.slice(1), lines[index + size + i]!.slice(1));
      result[index + (paired ? 2 * i : i)] = { ...block[i]!, spans: before };
      result[index + (paired ? 2 * i + 1 : size + i)] = { ...block[size + i]!, spans: after };
    }
  }
  return result;
}

/** How many characters of visible text go in a row: up to a space, if one is near the end. */
function rowLength(text: string, width: number): number {
  const fitting = head(text, Math.max(2, width));
  const afterSpace = fitting.lastIndexOf(' ') + 1;
  return fitting.length < text.length && afterSpace > fitting.length / 2 ? afterSpace : fitting.length;
}

/** The line in rows of at most `width` cells after the sign. It is wrapped, since clipping could hide a change. */
export function paintLine({ sign, spans }: DiffLine, colors: Colors, width = Infinity): string[] {
  let column = 0;
  const pieces = spans.map((span) => {
    const text = visible(span.text, column);
    column += widthOf(text);
    return { text, changed: span.changed };
  });
  const line = pieces.map(({ text }) => text).join('');
  const paint = sign === '-' ? colors.red : sign === '+' ? colors.green : String;
  const rows = [];
  let start = 0;
  do {
    const end = column <= width ? line.length : start + rowLength(line.slice(start), width);
    let [row, offset] = [start === 0 ? sign : CONTINUATION, 0];
    for (const { text, changed } of pieces) {
      const part = text.slice(Math.max(0, start - offset), Math.max(0, end - offset));
      row += changed && part ? colors.inverse(part) : part;
      offset += text.length;
    }
    rows.push(paint(row));
    if (start === 0) width -= CONTINUATION.length - sign.length;
    start = end;
  } while (start < line.length);
  return rows;
}

const hunkHeader = (hunk: Hunk) => `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`;

const fileHeader = ({ path, status }: FileDiff) => [
  `--- ${status === 'added' ? '/dev/null' : `a/${path}`}`,
  `+++ ${status === 'deleted' ? '/dev/null' : `b/${path}`}`,
];

export function diffLines(files: readonly FileDiff[], colors: Colors): string[] {
  return files.flatMap((file) => [
    ...fileHeader(file).map((line) => colors.bold(visible(line))),
    ...file.hunks.flatMap((hunk) => [
      colors.cyan(hunkHeader(hunk)),
      ...linesOf(hunk).flatMap((line) => paintLine(line, colors)),
    ]),
  ]);
}

/** Decoded, and otherwise as in the files. */
export function diffText(file: FileDiff): string {
  return [...fileHeader(file), ...file.hunks.flatMap((hunk) => [hunkHeader(hunk), ...hunk.lines]), ''].join('\n');
}
