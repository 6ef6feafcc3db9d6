/**
 * Finds what is still to be merged in a working file. The user may have resolved some of its conflicts, or edited any
 * line, so its text is replaced only where it is what git has left there, or lies between markers.
 */
import { diffLines, linesOf } from '../../base/diff/line-diff.js';
import {
  agreedText,
  isClean,
  mapVersions,
  mergeLines,
  SIDES,
  type Versions,
  viewOf,
} from '../../base/diff/three-way.js';
import { type Cell, textsOf } from './cells.js';
import { partsOf } from './markers.js';

export interface Region {
  /** As it is in the working file. */
  readonly text: string;
  /** What is to be merged in its place. Absent if the text stays. */
  readonly cells?: readonly Cell[];
  readonly hasMarkers: boolean;
  /** Whether the cells come from the text itself, since someone has changed it. */
  readonly isEdited: boolean;
}

interface Expected {
  readonly cell: Cell;
  /** What git would write for it, if it is sure to merge it. Otherwise our side's lines. */
  readonly lines: readonly string[];
  readonly isSure: boolean;
}

/** To git the migration is a change like any other, so a run of changed cells conflicts if both sides have a part in it. */
function expectedOf(cells: readonly Cell[]): Expected[] {
  const runs: { cell: Cell; texts: Versions<string> }[][] = [[]];
  for (const cell of cells) {
    const texts = textsOf(cell);
    if (SIDES.some((side) => texts[side] !== texts.base)) runs.at(-1)!.push({ cell, texts });
    else runs.push([{ cell, texts }], []);
  }
  return runs.flatMap((run) => {
    const isSure = SIDES.some((side) => run.every(({ texts }) => texts[side] === texts.base));
    return run.map(({ cell, texts }) => ({ cell, isSure, lines: linesOf(isSure ? agreedText(texts)! : texts.ours) }));
  });
}

/** The working file's lines as our side has them, each with its offset if it lies outside the markers. */
function ourLines(working: string): { line: string; offset: number | undefined }[] {
  let start = 0;
  return partsOf(working).flatMap((part) => {
    if (typeof part === 'string')
      return linesOf(part).map((line) => ({ line, offset: (start += line.length) - line.length }));
    start = part.end;
    return linesOf(part.ours).map((line): { line: string; offset: number | undefined } => ({
      line,
      offset: undefined,
    }));
  });
}

/** For each line of `a`, the line of `b` that it is, if any. */
function matches(a: readonly string[], b: readonly string[]): (number | undefined)[] {
  const found: (number | undefined)[] = [];
  let j = 0;
  for (const { oldStart, oldEnd, newEnd } of diffLines(a, b)) {
    while (found.length < oldStart) found.push(j++);
    while (found.length < oldEnd) found.push(undefined);
    j = newEnd;
  }
  while (found.length < a.length) found.push(j++);
  return found;
}

function regionOf(text: string, cells: readonly Cell[], cut: (texts: Versions<string>) => Cell[]): Region {
  const parts = partsOf(text);
  const hasMarkers = !isClean(parts);
  const all = cells.map(textsOf);
  const texts = mapVersions({ base: all, ours: all, theirs: all }, (each, version) =>
    each.map((one) => one[version]).join(''),
  );
  const merged = mergeLines(texts);
  if (SIDES.every((side) => viewOf(merged, side) === viewOf(parts, side)))
    return { text, cells, hasMarkers, isEdited: false };
  if (!hasMarkers) return { text, hasMarkers, isEdited: true };
  // The user's edits are on both sides of this merge, so they pass through it.
  const views = { base: texts.base, ours: viewOf(parts, 'ours'), theirs: viewOf(parts, 'theirs') };
  return { text, cells: cut(views), hasMarkers, isEdited: true };
}

/** `cells` are those of the whole file as git was given it, and `cut` makes those of other texts. */
export function regionsOf(working: string, cells: readonly Cell[], cut: (texts: Versions<string>) => Cell[]): Region[] {
  const expected = expectedOf(cells);
  const actual = ourLines(working);
  const found = matches(
    expected.flatMap(({ lines }) => lines),
    actual.map(({ line }) => line),
  );
  const regions: Region[] = [];
  let [next, start, between] = [0, 0, [] as Cell[]];
  const close = (end: number): void => {
    if (start < end || between.length > 0) regions.push(regionOf(working.slice(start, end), between, cut));
  };
  for (const { cell, lines, isSure } of expected) {
    const first = found[next];
    const offset = first === undefined ? undefined : actual[first]!.offset;
    const text = lines.join('');
    const isWhole = lines.every((_, i) => found[next + i] === first! + i && actual[first! + i]!.offset !== undefined);
    next += lines.length;
    // A cell that stands as git has merged it ties the working file to the three versions.
    if (isSure && text !== '' && isWhole && offset !== undefined && working.startsWith(text, offset)) {
      close(offset);
      regions.push({ text, hasMarkers: false, isEdited: false });
      [start, between] = [offset + text.length, []];
    } else {
      between.push(cell);
    }
  }
  close(working.length);
  return regions;
}
