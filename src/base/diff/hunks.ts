import { diffLines, type Replacement } from './line-diff.js';
import type { Lines } from './lines.js';

const CONTEXT = 3;

export interface HunkLine {
  readonly kind: 'context' | 'removed' | 'added';
  readonly text: string;
}

/** The numbers are those of an `@@` line: starts count from 1, and an empty range names the line before it. */
interface Ranges {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
}

export interface Hunk extends Ranges {
  readonly lines: readonly HunkLine[];
}

/** Replacements so close together that they share their context. */
export type Group = readonly Replacement[];

export function groupsBetween(a: Lines, b: Lines): Group[] {
  const groups: Replacement[][] = [];
  for (const replacement of diffLines(a, b)) {
    const group = groups.at(-1);
    if (group && replacement.oldStart - group.at(-1)!.oldEnd <= 2 * CONTEXT) group.push(replacement);
    else groups.push([replacement]);
  }
  return groups;
}

export function rangesOf(group: Group, a: Lines): Ranges {
  const first = group[0]!;
  const last = group.at(-1)!;
  const before = Math.min(CONTEXT, first.oldStart);
  const after = Math.min(CONTEXT, a.length - last.oldEnd);
  const oldLines = before + last.oldEnd - first.oldStart + after;
  const newLines = before + last.newEnd - first.newStart + after;
  return {
    oldStart: first.oldStart - before + Math.sign(oldLines),
    oldLines,
    newStart: first.newStart - before + Math.sign(newLines),
    newLines,
  };
}

export function forEachLine(
  group: Group,
  a: Lines,
  b: Lines,
  visit: (kind: HunkLine['kind'], from: Lines, line: number) => void,
): void {
  let line = Math.max(0, group[0]!.oldStart - CONTEXT);
  for (const { oldStart, oldEnd, newStart, newEnd } of group) {
    for (; line < oldStart; line++) visit('context', a, line);
    for (; line < oldEnd; line++) visit('removed', a, line);
    for (let added = newStart; added < newEnd; added++) visit('added', b, added);
  }
  for (const end = Math.min(a.length, line + CONTEXT); line < end; line++) visit('context', a, line);
}
