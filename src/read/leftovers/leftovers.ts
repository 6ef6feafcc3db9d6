/** Lists what can touch a tracked type and is left as it is. */
import { READ } from '../../c/lex/lexer.js';
import type { Unanalysed } from '../model.js';
import type { Run } from '../passes/run.js';
import { otherFiles } from './other-files.js';

/** In order of place, one for each line. */
export function inOrder(places: readonly Unanalysed[]): Unanalysed[] {
  const sorted = places.toSorted(({ place: a }, { place: b }) =>
    a.file.path === b.file.path ? a.offset - b.offset : a.file.path < b.file.path ? -1 : 1,
  );
  return sorted.filter(({ place }, i) => {
    const previous = sorted[i - 1]?.place;
    return (
      previous?.file.path !== place.file.path || /[\r\n]/.test(place.file.text.slice(previous.offset, place.offset))
    );
  });
}

export function leftovers(run: Run): Unanalysed[] {
  const { findings, sources, request } = run;
  const gaps = findings.gaps
    .filter(({ tokens }) => tokens.some((token) => (sources.tokens.flags[token]! & READ) === 0))
    .map(({ kind, place, reason }) => ({ kind, place, reason }));
  return inOrder([...findings.unanalysed, ...gaps, ...(request.configurations ? otherFiles(run) : [])]);
}
