/** A diff for eyes, with the changed words highlighted. For `git apply` there is `patch`. */
import { diffArrays } from 'diff';
import type { FileDiff, Hunk } from '../api/types.js';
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

const whole = (text: string): Span[] => [{ text, changed: false }];

function changedWords(before: string, after: string): [Span[], Span[]] {
  const parts = diffArrays(before.match(WORDS) ?? [], after.match(WORDS) ?? [], { maxEditLength: MAX_CHANGED_WORDS });
  if (!parts) return [whole(before), whole(after)];
  const side = (other: 'added' | 'removed') =>
    parts.filter((part) => !part[other]).map((part) => ({ text: part.value.join(''), changed: part.added || part.removed }));
  return [side('added'), side('removed')];
}

export function linesOf({ lines, oldStart, newStart }: Hunk): DiffLine[] {
  const spans = lines.map((line) => whole(line.slice(1)));
  const signs = lines.map((line) => line[0]).join('');
  for (const { index, 1: removed, 2: added } of signs.matchAll(/(-+)(\++)/g)) {
    const size = removed!.length;
    if (size !== added!.length) continue;
    for (let i = index; i < index + size; i++) [spans[i], spans[i + size]] = changedWords(lines[i]!.slice(1), lines[i + size]!.slice(1));
  }
  return [...signs].map((sign, i) => {
    const line = { sign, number: sign === '-' ? oldStart : newStart, spans: spans[i]! };
    if (sign !== '+') oldStart++;
    if (sign !== '-') newStart++;
    return line;
  });
}

/** The line in rows of at most `width` cells after the sign. It is wrapped, since clipping could hide a change. */
export function paintLine({ sign, spans }: DiffLine, colors: Colors, width = Infinity): string[] {
  const rows = [''];
  let [column, room] = [0, width];
  for (const span of spans) {
    let text = visible(span.text, column);
    column += widthOf(text);
    while (text) {
      const piece = room === Infinity ? text : head(text, room);
      rows[rows.length - 1] += span.changed && piece ? colors.inverse(piece) : piece;
      text = text.slice(piece.length);
      room = text ? Math.max(2, width) : room - widthOf(piece);
      if (text) rows.push('');
    }
  }
  const paint = sign === '-' ? colors.red : sign === '+' ? colors.green : String;
  return rows.map((row, i) => paint((i === 0 ? sign : ' ') + row));
}

const hunkHeader = (hunk: Hunk) => `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`;

const fileHeader = ({ path, status }: FileDiff) => [`--- ${status === 'added' ? '/dev/null' : `a/${path}`}`, `+++ b/${path}`];

export function diffLines(files: readonly FileDiff[], colors: Colors): string[] {
  return files.flatMap((file) => [
    ...fileHeader(file).map((line) => colors.bold(visible(line))),
    ...file.hunks.flatMap((hunk) => [colors.cyan(hunkHeader(hunk)), ...linesOf(hunk).flatMap((line) => paintLine(line, colors))]),
  ]);
}

/** Decoded, and otherwise as in the files. */
export function diffText(file: FileDiff): string {
  return [...fileHeader(file), ...file.hunks.flatMap((hunk) => [hunkHeader(hunk), ...hunk.lines]), ''].join('\n');
}
