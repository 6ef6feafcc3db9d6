/** Groups the changed lines of a file into the hunks of a unified diff. */
import { diffLines, type Lines, linesOf, type Replacement } from './line-diff.js';

const CONTEXT = 3;

export interface HunkLine {
  readonly kind: 'context' | 'removed' | 'added';
  /** With its line end. */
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

export const SIGNS = { context: ' ', removed: '-', added: '+' };

export function hunksBetween(before: string, after: string): Hunk[] {
  const [a, b] = [linesOf(before), linesOf(after)];
  const groups: Replacement[][] = [];
  for (const replacement of diffLines(a, b)) {
    const group = groups.at(-1);
    if (group && replacement.oldStart - group.at(-1)!.oldEnd <= 2 * CONTEXT) group.push(replacement);
    else groups.push([replacement]);
  }
  return groups.map((group) => hunkOf(group, a, b));
}

/** The replacements of a group lie so close together that they share their context. */
function hunkOf(group: readonly Replacement[], a: Lines, b: Lines): Hunk {
  const context = Math.min(CONTEXT, group[0]!.oldStart);
  const [oldFirst, newFirst] = [group[0]!.oldStart - context, group[0]!.newStart - context];
  const lines: HunkLine[] = [];
  const add = (kind: HunkLine['kind'], texts: Lines): void => texts.forEach((text) => lines.push({ kind, text }));
  let line = oldFirst;
  for (const { oldStart, oldEnd, newStart, newEnd } of group) {
    add('context', a.slice(line, oldStart));
    add('removed', a.slice(oldStart, oldEnd));
    add('added', b.slice(newStart, newEnd));
    line = oldEnd;
  }
  add('context', a.slice(line, line + CONTEXT));
  const oldLines = lines.filter(({ kind }) => kind !== 'added').length;
  const newLines = lines.filter(({ kind }) => kind !== 'removed').length;
  return {
    oldStart: oldFirst + Math.sign(oldLines),
    oldLines,
    newStart: newFirst + Math.sign(newLines),
    newLines,
    lines,
  };
}
