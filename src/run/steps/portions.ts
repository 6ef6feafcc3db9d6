/**
 * Cuts the change to one file into portions that can be applied in turn, from the top of the file down. A name is
 * defined above its uses, so the file builds after each.
 */
import { diffLines, linesOf, startsOf } from '../../base/diff/line-diff.js';
import { SourceStore } from '../../c/lex/sources.js';
import { cutIntoPieces } from '../../c/outline/pieces.js';
import { generatedRegions } from '../../project/files/markers.js';

/** After this portion, the file is its new text up to `newEnd`, and then its old text from `oldEnd`. */
export interface Portion {
  readonly path: string;
  readonly oldEnd: number;
  readonly newEnd: number;
  /** How many of the old lines it changes, or how many it adds if those are more. */
  readonly lines: number;
  /** Whether it holds the end of a generated block that the old text lacks. */
  readonly hasBlock: boolean;
}

/** The offsets at which a declaration or function at file scope has ended, and no other is under way, in order. */
function boundariesOf(path: string, text: string): number[] {
  const sources = new SourceStore();
  const pieces = cutIntoPieces(sources.tokensOfText(path, text), sources).toSorted((a, b) => a.first - b.first);
  const ends: number[] = [];
  let last = -1;
  for (const piece of pieces) {
    if (last >= 0 && piece.first > last) ends.push(sources.end(last));
    last = Math.max(last, piece.last);
  }
  return ends;
}

/** The smallest portions, in order. The last one completes the file. */
export function portionsOf(path: string, before: string, after: string): Portion[] {
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const [oldStarts, newStarts] = [startsOf(oldLines), startsOf(newLines)];
  const known = new Set(generatedRegions(before).map(({ subject }) => subject));
  const regions = generatedRegions(after);
  const newBlocks = regions.filter(({ subject }) => !known.has(subject));
  const boundaries = boundariesOf(path, before);
  const replacements = diffLines(oldLines, newLines);

  const portions: Portion[] = [];
  let [lines, next] = [0, 0];
  const finish = (oldEnd: number, newEnd: number): void => {
    const start = portions.at(-1)?.newEnd ?? 0;
    portions.push({ path, oldEnd, newEnd, lines, hasBlock: newBlocks.some(({ end }) => start < end && end <= newEnd) });
    lines = 0;
  };
  for (const [i, { oldStart, oldEnd, newStart, newEnd }] of replacements.entries()) {
    lines += Math.max(oldEnd - oldStart, newEnd - newStart);
    const following = replacements[i + 1];
    if (!following) break;
    const [oldAt, newAt] = [oldStarts[oldEnd]!, newStarts[newEnd]!];
    // The cut must lie between two declarations: one ends on the last changed line, or on an unchanged line below it.
    const from = oldStarts[Math.max(oldStart, oldEnd - 1)]!;
    while (next < boundaries.length && boundaries[next]! <= from) next++;
    const isBetween = next < boundaries.length && boundaries[next]! <= oldStarts[following.oldStart]!;
    if (isBetween && !regions.some(({ start, end }) => start < newAt && newAt < end)) finish(oldAt, newAt);
  }
  finish(before.length, after.length);
  return portions;
}
