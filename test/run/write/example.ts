/** A small write with each kind of file in it. */
import { join } from 'node:path';
import type { FileChange } from '../../../src/run/patch/changes.js';

export const BEFORE: Record<string, string> = { 'a.c': 'old a\n', 'sub/b.h': 'old b\n' };
export const AFTER: Record<string, string> = { 'a.c': 'new a\n', 'added.h': 'added\n', 'sub/b.h': 'new b\n' };

export function exampleChanges(root: string): FileChange[] {
  return Object.entries(AFTER).map(([display, after]) => {
    const before = BEFORE[display];
    return {
      path: join(root, display),
      display,
      before: before === undefined ? undefined : Buffer.from(before),
      after: Buffer.from(after),
    };
  });
}
