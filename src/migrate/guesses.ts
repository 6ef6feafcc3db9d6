/**
 * A guessed configuration may be one that cannot compile. Where it calls one of the project's functions
 * without its declaration, and a better reading of the same text exists, it gets no say.
 */
import { forEachExpression } from '../check/walk.js';
import type { Linked, Site } from '../check/syntax.js';
import type { SourceToken } from '../preprocess/provenance.js';
import type { Survey } from '../survey/model.js';

function undeclaredIn(site: Site): string[] {
  const names: string[] = [];
  forEachExpression(site, (node) => node.kind === 'name' && node.refers === 'undeclared' && names.push(node.name));
  return names;
}

function itemStarts({ items, excerpt }: Site): SourceToken[] {
  return items.map(
    (item) => excerpt.sources[(item.kind === 'expression' ? item.expression : item).first - excerpt.offset]!,
  );
}

export function withoutBadGuesses(found: Survey): Survey {
  const declared = new Set(found.linked.filter(({ owned, implicit }) => owned && !implicit).map(({ name }) => name));
  const isGuess = ({ speculative, implicit, name }: Linked): boolean => speculative && implicit && declared.has(name);
  const missed = new Set(found.linked.filter(isGuess).map(({ name }) => name));
  if (missed.size === 0) return found;

  const bad = new Set(
    found.sites.filter((site) => site.speculative && undeclaredIn(site).some((name) => missed.has(name))),
  );
  const wellRead = new Set(found.sites.filter((site) => !bad.has(site)).flatMap(itemStarts));
  const sites = found.sites.filter((site) => !bad.has(site) || !itemStarts(site).every((token) => wellRead.has(token)));
  const stillMissed = new Set(sites.filter((site) => bad.has(site)).flatMap(undeclaredIn));
  return { ...found, sites, linked: found.linked.filter((linked) => !isGuess(linked) || stillMissed.has(linked.name)) };
}
