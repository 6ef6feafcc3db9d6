/** What follows the code on a line: a comment, or the backslash of a macro. Each keeps its column if it was aligned. */
import type { Ruler } from './columns.js';
import type { Line, Paragraph } from './paragraphs.js';

/** A comment or a backslash, with the blanks before it. */
export interface Trailer {
  readonly text: string;
  /** The column that it is aligned at, or 0. */
  readonly column: number;
  /** The blanks that it has if it is not aligned, or the code reaches its column. */
  readonly gap: string;
  readonly tabs: boolean;
}

export interface Ending {
  readonly comment: Trailer | undefined;
  /** What the line has, and what the lines get that are broken off it. */
  readonly backslash: Trailer | undefined;
  readonly continuation: Trailer | undefined;
}

/** Backslashes this close to the file's limit are the right margin of their macro. */
const MARGIN = 16;

/** Whether code that ends at `column` pushes a backslash out of such a margin. */
export const passesMargin = (backslash: Trailer | undefined, column: number, width: number): boolean =>
  backslash !== undefined && backslash.column >= width - MARGIN && column >= backslash.column;

/** How many lines above and below are looked at, to see what is aligned. */
const NEAR = 2;
const isPadding = (blanks: string, usual: number): boolean => blanks.length > usual || blanks.includes('\t');
/** Not `trimEnd`, which takes the last byte of `à` for a no-break space. */
const trimmed = (text: string): string => text.replace(/(?<![ \t\r\n])[ \t\r\n]+$/, '');
const blanksBefore = (line: string, at: number): string => line.slice(trimmed(line.slice(0, at)).length, at);

/** The lines above and `below`, from the nearest, for as long as they belong. */
function linesNear(text: string, { start, end }: Line, belongs: (line: string) => boolean, below = true): string[] {
  const found: string[] = [];
  const take = (from: number): boolean => {
    const line = trimmed(text.slice(from, text.indexOf('\n', from) + 1 || undefined));
    return belongs(line) && found.push(line) > 0;
  };
  for (let i = 0, at = start; i < NEAR && at > 1 && take((at = text.lastIndexOf('\n', at - 2) + 1));) i++;
  for (let i = 0, at = end; below && i < NEAR && (at = text.indexOf('\n', at) + 1) > 0 && take(at);) i++;
  return found;
}

interface Setting {
  readonly text: string;
  readonly ruler: Ruler;
  /** The file's column for the backslashes of a macro that has none yet. */
  readonly backslash: number;
  readonly tabs: boolean;
}

function commentOf(comment: string, written: string, line: Line, { text, ruler }: Setting): Trailer {
  const at = written.lastIndexOf(comment);
  const [gap, column] = [blanksBefore(written, at), ruler.after(written.slice(0, at))];
  const hasOneThere = (other: string): boolean =>
    [...other.matchAll(/\/[*/]/g)].some(({ index }) => ruler.after(other.slice(0, index)) === column);
  const isAligned = isPadding(gap, 2) || linesNear(text, line, Boolean).some(hasOneThere);
  return { text: comment, column: isAligned ? column : 0, gap: isAligned ? ' ' : gap, tabs: gap.includes('\t') };
}

function backslashOf(written: string, line: Line, { text, ruler, backslash, tabs }: Setting): Trailer {
  const isContinued = (other: string): boolean => other.endsWith('\\');
  const all = [written, ...linesNear(text, line, isContinued, isContinued(written))]
    .filter(isContinued)
    .map((other) => ({
      column: ruler.after(other.slice(0, -1)),
      blanks: blanksBefore(other, other.length - 1),
    }));
  const countAt = (column: number): number => all.filter((other) => other.column === column).length;
  const model =
    all.find(({ column }) => countAt(column) > Math.max(1, all.length / 2)) ??
    all.find(({ column, blanks }) => isPadding(blanks, countAt(column) > 1 ? 1 : 2));
  const hasTabs =
    all.length > 0 ? all.some(({ blanks }) => blanks.includes('\t')) : tabs && backslash % ruler.tab === 0;
  return { text: '\\', column: all.length > 0 ? (model?.column ?? 0) : backslash, gap: ' ', tabs: hasTabs };
}

/** `old` is the line before the migration. */
export function endingOf(
  { tokens, directive }: Paragraph,
  line: Line,
  old: string | undefined,
  setting: Setting,
): Ending {
  const now = setting.text.slice(line.start, line.end);
  const rest = trimmed(setting.text.slice(tokens[line.last]!.end, line.end).trimStart());
  const isContinued = rest.endsWith('\\');
  const comment = isContinued ? trimmed(rest.slice(0, -1)) : rest;
  const backslash = directive || isContinued ? backslashOf(old ?? now, line, setting) : undefined;
  return {
    comment: comment ? commentOf(comment, old?.includes(comment) ? old : now, line, setting) : undefined,
    // A backslash that touches the code may join two tokens in a string that `#` makes.
    backslash: isContinued ? { ...backslash!, gap: /[ \t]\\$/.test(trimmed(now)) ? ' ' : '' } : undefined,
    continuation: directive ? backslash : undefined,
  };
}

/** The text after code that ends at `column`. A trailer gives up as much of its padding as it must to fit in `width`. */
export function trailing(
  trailers: readonly (Trailer | undefined)[],
  column: number,
  width: number,
  ruler: Ruler,
): string {
  let text = '';
  for (const trailer of trailers) {
    if (!trailer) continue;
    const from = ruler.after(text, column);
    const to = Math.min(trailer.column, width - ruler.after(trailer.text));
    text += (to > from ? ruler.blanks(from, to, trailer.tabs) : trailer.gap) + trailer.text;
  }
  return text;
}
