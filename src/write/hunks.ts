import { diffLines, splitLines, type Replacement } from './line-diff.js';

const CONTEXT = 3;

export interface HunkLine {
  readonly kind: 'context' | 'removed' | 'added';
  readonly text: string;
}

/** The numbers are those of an `@@` line: starts count from 1, and an empty range names the line before it. */
export interface Hunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  readonly lines: readonly HunkLine[];
}

function hunkOf(group: readonly Replacement[], a: readonly string[], b: readonly string[]): Hunk {
  const first = group[0]!;
  const last = group.at(-1)!;
  const before = Math.min(CONTEXT, first.oldStart);
  const after = Math.min(CONTEXT, a.length - last.oldEnd);
  const lines: HunkLine[] = [];
  const take = (kind: HunkLine['kind'], from: readonly string[], start: number, end: number): void => {
    for (let i = start; i < end; i++) lines.push({ kind, text: from[i]! });
  };
  let position = first.oldStart - before;
  for (const { oldStart, oldEnd, newStart, newEnd } of group) {
    take('context', a, position, oldStart);
    take('removed', a, oldStart, oldEnd);
    take('added', b, newStart, newEnd);
    position = oldEnd;
  }
  take('context', a, position, position + after);
  const oldLines = before + last.oldEnd - first.oldStart + after;
  const newLines = before + last.newEnd - first.newStart + after;
  return {
    oldStart: first.oldStart - before + Math.sign(oldLines),
    oldLines,
    newStart: first.newStart - before + Math.sign(newLines),
    newLines,
    lines,
  };
}

/** The lines keep their line ends. */
export function hunksBetween(before: string, after: string): Hunk[] {
  const a = splitLines(before);
  const b = splitLines(after);
  const groups: Replacement[][] = [];
  for (const replacement of diffLines(a, b)) {
    const group = groups.at(-1);
    if (group && replacement.oldStart - group.at(-1)!.oldEnd <= 2 * CONTEXT) group.push(replacement);
    else groups.push([replacement]);
  }
  return groups.map((group) => hunkOf(group, a, b));
}
