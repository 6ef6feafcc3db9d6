/**
 * Finds what is still to be merged in a working file. The user may have resolved some of its conflicts, or edited any
 * line, so its text is replaced only where it is what git has left there, or lies between markers.
 */
import { diffLines, linesOf } from '../../../base/diff/line-diff.js';
import { agreedText, isClean, mapVersions, type Versions, viewOf } from '../../../base/diff/three-way.js';
import { type Cell, textsOf } from './cells.js';
import { isLeftAs } from '../git/first-merge.js';
import { partsOf } from '../markers.js';

export interface Region {
  /** As it is in the working file. */
  readonly text: string;
  /** What is to be merged in its place. Absent if the text stays. */
  readonly cells?: readonly Cell[];
  readonly hasMarkers: boolean;
  /** Whether the cells come from the text itself, since someone has changed it. */
  readonly isEdited: boolean;
}

/** A part of the file that git's merge and ours both have a boundary around, in all three versions. */
interface Span {
  readonly cells: Cell[];
  readonly stretches: Versions<string>[];
}

function spansOf(cells: readonly Cell[], stretches: readonly Versions<string>[]): Span[] {
  const spans: Span[] = [];
  // How far the cells are ahead of the stretches.
  const lead = { base: 0, ours: 0, theirs: 0 };
  const advance = (texts: Versions<string>, sign: number) =>
    mapVersions(texts, ({ length }, each) => (lead[each] += sign * length));
  for (let [i, j] = [0, 0]; i < cells.length || j < stretches.length;) {
    if (lead.base === 0 && lead.ours === 0 && lead.theirs === 0) spans.push({ cells: [], stretches: [] });
    const span = spans.at(-1)!;
    if (j === stretches.length || (i < cells.length && lead.base + lead.ours + lead.theirs <= 0)) {
      span.cells.push(cells[i]!);
      advance(textsOf(cells[i++]!), 1);
    } else {
      span.stretches.push(stretches[j]!);
      advance(stretches[j++]!, -1);
    }
  }
  return spans;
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

type Cut = (texts: Versions<string>) => Cell[];

function regionOf(text: string, spans: readonly Span[], cut: Cut): Region {
  const parts = partsOf(text);
  const hasMarkers = !isClean(parts);
  const stretches = spans.flatMap((span) => span.stretches);
  if (isLeftAs(text, stretches))
    return { text, cells: spans.flatMap(({ cells }) => cells), hasMarkers, isEdited: false };
  if (!hasMarkers) return { text, hasMarkers, isEdited: true };
  // The user's edits are on both sides of this merge, so they pass through it.
  const base = stretches.map((stretch) => stretch.base).join('');
  return {
    text,
    cells: cut({ base, ours: viewOf(parts, 'ours'), theirs: viewOf(parts, 'theirs') }),
    hasMarkers,
    isEdited: true,
  };
}

/** `cells` and `stretches` are our merge of the whole file, and git's. `cut` makes the cells of other texts. */
export function regionsOf(
  working: string,
  cells: readonly Cell[],
  stretches: readonly Versions<string>[],
  cut: Cut,
): Region[] {
  const spans = spansOf(cells, stretches).map((span) => ({
    ...span,
    lines: span.stretches.flatMap((stretch) => linesOf(agreedText(stretch) ?? stretch.ours)),
  }));
  const actual = ourLines(working);
  const found = matches(
    spans.flatMap(({ lines }) => lines),
    actual.map(({ line }) => line),
  );
  const regions: Region[] = [];
  let [next, start, between] = [0, 0, [] as Span[]];
  const close = (end: number): void => {
    if (start < end || between.length > 0) regions.push(regionOf(working.slice(start, end), between, cut));
  };
  for (const span of spans) {
    const text = span.lines.join('');
    const offsets = span.lines.map(() => actual[found[next++] ?? -1]?.offset);
    const [offset] = offsets;
    // A span that stands as git has merged it ties the working file to the three versions.
    const stands = offset !== undefined && !offsets.includes(undefined) && working.startsWith(text, offset);
    if (stands && span.stretches.every((stretch) => agreedText(stretch) !== undefined)) {
      close(offset);
      const isContested = span.cells.some((cell) => agreedText(textsOf(cell)) === undefined);
      regions.push({ text, ...(isContested && { cells: span.cells }), hasMarkers: false, isEdited: false });
      [start, between] = [offset + text.length, []];
    } else {
      between.push(span);
    }
  }
  close(working.length);
  return regions;
}
