/**
 * A build may copy the project's headers, or join them into one file such as `sqlite3.c`. Such a copy declares the
 * project's types as they were, and is made again from the migrated headers, so it should not be read.
 */
import { basename } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { definedMacros, guardOf } from '../files/directive-lines.js';
import type { Disk } from '../files/disk.js';
import { isHeader } from '../files/languages.js';

/** Gives a test of whether a file holds a copy of one of `own`: its guard or else its name, and all its typedefs. */
export function copyDetector(own: readonly string[], disk: Disk): (path: string) => boolean {
  const textOf = (path: string): string => disk.content(path).text;
  const originals = new Set(own);
  let headers: Map<string, string[]> | undefined;
  return (path) => {
    const text = originals.has(path) ? '' : textOf(path);
    if (!text.includes('typedef')) return false;
    headers ??= groupBy(own.filter(isHeader), (header) => guardOf(textOf(header)) ?? basename(header));
    const typedefsOf = (header: string) => textOf(header).match(/\btypedef\b.*/g);
    const suspects = [basename(path), ...definedMacros(text)].flatMap((name) => headers!.get(name) ?? []);
    return suspects.some((header) => typedefsOf(header)?.every((line) => text.includes(line)));
  };
}
