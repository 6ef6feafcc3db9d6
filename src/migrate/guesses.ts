/**
 * A guessed configuration may be one that cannot compile. Where it calls one of the project's functions
 * without its declaration, and a better reading of the same text exists, it gets no say.
 */
import { forEachExpression } from '../../codemods/support/effects.js';
import type { Linked, Site } from '../check/syntax.js';
import type { Survey } from '../survey/model.js';

const startOf = ({ excerpt, first }: Site): number => excerpt.sources[first - excerpt.offset]!;

export function withoutBadGuesses(found: Survey): Survey {
  const declared = new Set(found.linked.filter((linked) => linked.owned && !linked.implicit).map(({ name }) => name));
  const isGuess = (linked: Linked): boolean => linked.speculative && linked.implicit && declared.has(linked.name);
  const missed = new Set(found.linked.filter(isGuess).map(({ name }) => name));
  if (missed.size === 0) return found;

  const bad = new Set<Site>();
  for (const site of found.sites)
    if (site.speculative)
      forEachExpression(
        site,
        (node) => node.kind === 'name' && node.refers === 'undeclared' && missed.has(node.name) && bad.add(site),
      );
  const wellRead = new Set(found.sites.filter((site) => !bad.has(site)).map(startOf));
  const sites = found.sites.filter((site) => !bad.has(site) || !wellRead.has(startOf(site)));
  const stillMissed = new Set<string>();
  for (const site of sites)
    if (bad.has(site)) forEachExpression(site, (node) => node.kind === 'name' && stillMissed.add(node.name));
  return { ...found, sites, linked: found.linked.filter((linked) => !isGuess(linked) || stillMissed.has(linked.name)) };
}
