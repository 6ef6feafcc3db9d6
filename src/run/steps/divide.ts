/**
 * Divides a migration into the patches of a series: the blocks, the headers that several folders share, and then a folder
 * at a time, in sizes that a person can review.
 */
import { dirname, relative, sep } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { isInside } from '../../base/system/paths.js';
import { isSource } from '../../project/files/languages.js';
import type { Project, UnitReach } from '../../project/model.js';
import { Needs } from './needs.js';
import { type Portion, portionsOf } from './portions.js';

/** A patch changes about this many lines at most, unless one declaration or function has more. */
export const MOST_LINES = 400;

export interface Division {
  readonly kind: 'blocks' | 'uses';
  /** For each file that the patch changes, the last portion that it applies. */
  readonly portions: ReadonlyMap<string, Portion>;
}

type Group = readonly Portion[];

const sizeOf = (group: Group): number => group.reduce((sum, { lines }) => sum + lines, 0);

/** Joins neighbours for as long as they fit in one patch. */
function packed(groups: readonly Group[]): Group[] {
  const packs: Portion[][] = [];
  let size = Infinity;
  for (const group of groups) {
    size += sizeOf(group);
    if (size <= MOST_LINES) packs.at(-1)!.push(...group);
    else {
      packs.push([...group]);
      size = sizeOf(group);
    }
  }
  return packs;
}

/** Cuts a large file into patches of about one size, so that the last is not left with a few lines. */
function evenly(file: Group): Group[] {
  const share = sizeOf(file) / Math.ceil(sizeOf(file) / MOST_LINES);
  let above = 0;
  // A portion goes to the share in which its middle lies.
  return [...groupBy(file, ({ lines }) => Math.floor(((above += lines) - lines / 2) / share)).values()];
}

/** A file is cut only if it is too large for one patch, and then shares its patches with no other. */
function byFile(files: readonly Group[]): Group[] {
  const [large, small] = [true, false].map((is) => files.filter((file) => sizeOf(file) > MOST_LINES === is));
  return [...packed(small!), ...large!.flatMap(evenly)];
}

/** The folders at the top are the project's parts, and never share a patch. Small ones below them do. */
function byFolder(folder: string, files: readonly Group[], isTop: boolean): Group[] {
  if (!isTop && sizeOf(files.flat()) <= MOST_LINES) return [files.flat()];
  const below = groupBy(files, ([first]) => relative(folder, dirname(first!.path)).split(sep)[0]!);
  const own = below.get('') ?? [];
  const [headers, sources] = [false, true].map((is) => own.filter(([first]) => isSource(first!.path) === is));
  below.delete('');
  const nested = [...below].map(([name, inside]) => byFolder(folder + sep + name, inside, false));
  const [whole, cut] = [nested.filter(({ length }) => length === 1), nested.filter(({ length }) => length > 1)];
  return [...byFile([...headers!, ...sources!]), ...(isTop ? whole.flat() : packed(whole.flat())), ...cut.flat()];
}

/** `texts` has the changed files only. */
export function divide(
  project: Project,
  texts: ReadonlyMap<string, string>,
  reaches: readonly UnitReach[],
): Division[] {
  const needs = new Needs(project, texts, reaches);
  const oldText = (path: string): string => project.read(path)?.text ?? '';
  const pending = new Map(
    [...texts.keys()].sort().map((path) => [path, portionsOf(path, oldText(path), texts.get(path)!)]),
  );
  const divisions: Division[] = [];

  /** Adds a patch with those of the portions that no earlier one has taken, and with all that they need. */
  const add = (kind: Division['kind'], group: Group): void => {
    const portions = new Map(group.filter((it) => pending.get(it.path)!.includes(it)).map((it) => [it.path, it]));
    const needed = [...portions.values()].flatMap(({ path, newEnd }) =>
      needs.ofText(path, texts.get(path)!.slice(0, newEnd)),
    );
    // Once a file's blocks are in, those who call them can do without the rest of it.
    const lacking = kind === 'blocks' ? needed.filter((path) => !portions.has(path)) : needed;
    for (const path of needs.closureOf(lacking)) {
      const last = pending.get(path)!.at(-1);
      if (last) portions.set(path, last);
    }
    for (const [path, last] of portions) pending.get(path)!.splice(0, pending.get(path)!.indexOf(last) + 1);
    if (portions.size > 0) divisions.push({ kind, portions });
  };
  const remaining = (): Group[] => [...pending.values()].filter(({ length }) => length > 0).map((file) => [...file]);

  add(
    'blocks',
    remaining().flatMap((file) => file.filter(({ hasBlock }) => hasBlock)),
  );
  const isShared = ([first]: Group): boolean =>
    !isSource(first!.path) &&
    reaches.some(({ unit, files }) => files.has(first!.path) && !isInside(dirname(first!.path), unit.path));
  for (const group of byFile(remaining().filter(isShared))) add('uses', group);
  for (const group of byFolder(project.root, remaining(), true)) add('uses', group);
  return divisions;
}
