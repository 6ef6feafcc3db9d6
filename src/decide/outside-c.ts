/** Uses that are not C expressions, and so are never rewritten: OpenMP and OpenACC pragmas, and `alias` attributes. */
import { forEachExpression } from '../check/walk.js';
import { elementOf, pointeeOf } from './strong.js';
import type { Site } from '../check/syntax.js';
import type { Sources, SourceToken } from '../preprocess/provenance.js';
import type { Demote } from './restrictions.js';

/** The functions that another name is made to stand for, whatever that name's type. */
export function aliasedFunctions(sources: Sources): string[] {
  const strings = ['alias', '__alias__']
    .flatMap((name) => sources.occurrencesOf(name))
    .map((token) => sources.text(token + 2));
  return strings.filter((text) => text.startsWith('"')).map((text) => text.slice(1, -1));
}

/** The words of a pragma and of the statement, or the head of the loop, that it governs. */
function governedBy(pragma: SourceToken, sources: Sources): Set<string> {
  const { end } = sources.tokensOf(sources.file(pragma));
  const words = new Set<string>();
  for (let token = pragma, depth = 0; token < end; token++) {
    const word = sources.text(token);
    depth += Number(word === '(') - Number(word === ')');
    if (word === '{' || (word === ';' && depth === 0)) break;
    words.add(word);
    if (word === ')' && depth === 0 && words.has(';')) break;
  }
  return words;
}

export function restrictByPragmas(sites: readonly Site[], sources: Sources, demoteFor: (site: Site) => Demote): void {
  const pragmas = ['omp', 'acc']
    .flatMap((name) => sources.occurrencesOf(name))
    .filter((token) => sources.text(token - 1) === 'pragma');
  for (const site of pragmas.length ? sites : []) {
    const { sources: tokens, frames, offset } = site.excerpt;
    const own = tokens.filter(
      (_, i) => frames[i]!.kind === 'file' && i >= site.first - offset && i <= site.last - offset,
    );
    const words = new Set(
      pragmas
        .filter((token) => own[0]! < token && token < own.at(-1)!)
        .flatMap((token) => [...governedBy(token, sources)]),
    );
    if (words.size === 0) continue;
    forEachExpression(site, (node) => {
      const name =
        node.kind === 'name'
          ? node.name
          : node.kind === 'access' && typeof node.member === 'object'
            ? node.member.name
            : undefined;
      if (name && words.has(name)) demoteFor(site)(elementOf(pointeeOf(node.type) ?? node.type), 'pragma');
    });
  }
}
