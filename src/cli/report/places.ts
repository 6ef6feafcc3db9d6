/** Many places in a few lines: counted by folder, with the first place of each file for as long as there is room. */
import type { Location } from '../../run/api/types.js';
import { groupBy } from '../../base/collections.js';
import { count, number, visible } from './text.js';

const WIDTH = 150;

const folderOf = ({ path }: Location, depth: number): string => path.split('/').slice(0, -1).slice(0, depth).join('/');

function folderLines(places: readonly Location[], folder: string, room: number, indent: string): string[] {
  const firsts = [...groupBy(places, ({ path }) => path).values()].map(
    ([first]) => `${visible(first!.path)}:${first!.line}`,
  );
  const where = folder && firsts.length > 1 ? ` in ${visible(folder)}/` : '';
  const lines = [`${indent}${number(places.length)} more${where}:`];
  for (const [i, first] of firsts.entries()) {
    const isFull = i > 0 && lines.at(-1)!.length + first.length > WIDTH;
    if (isFull && lines.length >= room) {
      lines.push(`${lines.pop()} and ${count(firsts.length - i, 'other file')}`);
      break;
    }
    lines.push(isFull ? `${indent}  ${first}` : `${lines.pop()} ${first}`);
  }
  return lines;
}

/** At most `room` lines, which is at least one. Folders are joined into their parents until they fit. */
export function placeLines(places: readonly Location[], room: number, indent: string): string[] {
  let depth = places.reduce((deepest, { path }) => Math.max(deepest, path.split('/').length), 0);
  const folders = () => [...groupBy(places, (place) => folderOf(place, depth)).values()];
  while (depth > 0 && folders().length > room) depth--;
  const groups = folders();
  const within = (each: number) =>
    groups.flatMap((group) => folderLines(group, folderOf(group[0]!, depth), each, indent));
  let each = room;
  while (each > 1 && within(each).length > room) each--;
  return within(each);
}
