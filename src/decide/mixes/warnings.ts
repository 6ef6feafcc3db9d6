/** Says where the mixes are: the rare pairs first, since they are the likely bugs. */
import { groupBy } from '../../base/collections.js';
import type { Severity } from '../../base/diagnostics/entry.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { FREQUENT, pairOf, type PlacedMix } from './model.js';

const byPlace = ({ place: a }: PlacedMix, { place: b }: PlacedMix): number =>
  Number(a.file.display > b.file.display) - Number(a.file.display < b.file.display) || a.offset - b.offset;

const lineOf = ({ place: { file, offset } }: PlacedMix): string =>
  `${file.path} ${file.text.lastIndexOf('\n', offset)}`;

/** The mixes of each pair of types, in the order of the files. */
export function rarestFirst<Mix extends PlacedMix>(mixes: readonly Mix[]): Mix[][] {
  return [...groupBy([...mixes].sort(byPlace), pairOf).values()].sort((a, b) => a.length - b.length);
}

/** The first on each line, for each pair. */
export function distinctMixes(mixes: readonly PlacedMix[]): PlacedMix[] {
  const lines = groupBy([...mixes].sort(byPlace), (mix) => `${pairOf(mix)} ${lineOf(mix)}`);
  return [...lines.values()].map(([first]) => first!);
}

export function mixWarnings(mixes: readonly PlacedMix[], id: 'mix' | 'existing-mix', severity: Severity): Diagnostic[] {
  return rarestFirst(distinctMixes(mixes)).flatMap((pair) => {
    const { from, to, place } = pair[0]!;
    if (from === to)
      return pair.map(({ place, reason }) => diagnostic('outside-role', reason!, place, { types: [from], severity }));
    if (pair.length >= FREQUENT) {
      const message = `${from} and ${to} meet on ${pair.length} lines; if they may, pass --compatible ${from}:${to}`;
      return diagnostic('frequent-mix', message, place, { types: [from, to], severity });
    }
    return pair.map(({ from, to, place, reason }) => {
      const message = `${from} is used as ${to}${reason ? `: ${reason}` : ''}`;
      return diagnostic(id, message, place, { types: [from, to], severity });
    });
  });
}
