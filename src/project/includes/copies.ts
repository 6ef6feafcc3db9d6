/**
 * A build may copy the project's headers, or join them into one file such as `sqlite3.c`. Such a copy declares the
 * project's types as they were, and is made again from the migrated ones, so it is evidence of nothing.
 */
import { basename } from 'node:path';
import type { Disk } from '../files/disk.js';
import { guardOf, isHeader } from '../files/languages.js';

/** Whether a file holds one of `own`: its guard or else its name, and all its typedefs. */
export function isCopy(path: string, own: readonly string[], disk: Disk): boolean {
  const { text } = disk.content(path);
  if (!text.includes('typedef')) return false;
  const macros = new Set([...text.matchAll(/^[ \t]*#[ \t]*define[ \t]+(\w+)/gm)].map((match) => match[1]));
  return own.filter(isHeader).some((header) => {
    const original = disk.content(header).text;
    const guard = guardOf(original);
    if (header === path || !(guard === undefined ? basename(header) === basename(path) : macros.has(guard)))
      return false;
    return original.match(/\btypedef\b.*/g)?.every((line) => text.includes(line)) ?? false;
  });
}
