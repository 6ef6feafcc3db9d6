/**
 * Finds the changed lines in close to linear time.
 *
 * A general diff costs the square of the number of changes, but a migration nearly always changes lines where
 * they stand. So both texts are walked in step, and after a difference the walk resumes at the nearest place
 * where they agree again. Only the short stretch in between goes to the general algorithm.
 */
import { diffArrays } from 'diff';

/** Each line includes its line feed, so that a last line without one differs from the same line with one. */
export type Lines = readonly string[];

export const linesOf = (text: string): Lines => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The offset of each line, and last that of the text's end. */
export function startsOf(lines: Lines): number[] {
  const starts = [0];
  for (const line of lines) starts.push(starts.at(-1)! + line.length);
  return starts;
}

/** The old lines from `oldStart` up to `oldEnd` give way to the new ones from `newStart` up to `newEnd`. */
export interface Replacement {
  readonly oldStart: number;
  oldEnd: number;
  readonly newStart: number;
  newEnd: number;
}

/** A lone brace or blank line agrees by chance, so agreement takes this many characters, or lines. */
const ANCHOR_CHARACTERS = 24;
const ANCHOR_LINES = 4;
/** How many earlier copies of a line are tried as the place to resume. */
const MAX_COPIES = 8;
const MAX_EDIT_LENGTH = 200;

function agree(a: Lines, i: number, b: Lines, j: number): boolean {
  for (let count = 0, characters = 0; count < ANCHOR_LINES && characters < ANCHOR_CHARACTERS; count++) {
    if (a[i + count] !== b[j + count]) return false;
    characters += a[i + count]?.length ?? 0;
  }
  return true;
}

function remember(seen: Map<string, number[]>, line: string, index: number): void {
  if (line === '') return;
  const copies = seen.get(line);
  if (!copies) seen.set(line, [index]);
  else if (copies.length < MAX_COPIES) copies.push(index);
}

/** The nearest place after a difference at `i` and `j` where the texts agree again. */
function resume(a: Lines, i: number, b: Lines, j: number): [number, number] {
  if (i < a.length && j < b.length && agree(a, i + 1, b, j + 1)) return [i + 1, j + 1];
  const inOld = new Map<string, number[]>();
  const inNew = new Map<string, number[]>();
  for (let x = i, y = j; x < a.length || y < b.length; x++, y++) {
    if (x < a.length && y < b.length && agree(a, x, b, y)) return [x, y];
    const [oldLine, newLine] = [a[x] ?? '', b[y] ?? ''];
    for (const earlier of inOld.get(newLine) ?? []) if (agree(a, earlier, b, y)) return [earlier, y];
    for (const earlier of inNew.get(oldLine) ?? []) if (agree(a, x, b, earlier)) return [x, earlier];
    remember(inOld, oldLine, x);
    remember(inNew, newLine, y);
  }
  return [a.length, b.length];
}

type Add = (oldStart: number, oldEnd: number, newStart: number, newEnd: number) => void;

/** For a stretch with too many changes to search: pairs lines off from its end, as insertions tend to come first. */
function pairOff(a: string[], b: string[], add: Add): void {
  const paired = Math.min(a.length, b.length);
  add(0, a.length - paired, 0, b.length - paired);
  for (let i = a.length - paired, j = b.length - paired; i < a.length; i++, j++)
    if (a[i] !== b[j]) add(i, i + 1, j, j + 1);
}

function diffStretch(a: string[], b: string[], add: Add): void {
  const old = new Set(a);
  if (!b.some((line) => old.has(line))) return add(0, a.length, 0, b.length);
  const parts = diffArrays(a, b, { maxEditLength: MAX_EDIT_LENGTH });
  if (!parts) return pairOff(a, b, add);
  let i = 0;
  let j = 0;
  for (const { added, removed, count } of parts) {
    if (added || removed) add(i, removed ? i + count : i, j, added ? j + count : j);
    if (!added) i += count;
    if (!removed) j += count;
  }
}

export function diffLines(a: Lines, b: Lines): Replacement[] {
  const found: Replacement[] = [];
  let i = 0;
  let j = 0;
  const add: Add = (oldStart, oldEnd, newStart, newEnd) => {
    if (oldStart === oldEnd && newStart === newEnd) return;
    const last = found.at(-1);
    if (last?.oldEnd === i + oldStart) [last.oldEnd, last.newEnd] = [i + oldEnd, j + newEnd];
    else found.push({ oldStart: i + oldStart, oldEnd: i + oldEnd, newStart: j + newStart, newEnd: j + newEnd });
  };
  for (;;) {
    for (; i < a.length && a[i] === b[j]; i++) j++;
    if (i === a.length && j === b.length) return found;
    const [x, y] = resume(a, i, b, j);
    diffStretch(a.slice(i, x), b.slice(j, y), add);
    i = x;
    j = y;
  }
}
