/** The pragmas of the project's files, in every `#if` arm, whether a directive or a macro brings them. */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { textsOf } from '../../c/outline/tree.js';
import { type Annotation, throughMacros } from './through-macros.js';

/** Its words are those after `#pragma`, or in the string of `_Pragma`. */
export type Pragma = Annotation;

const WORD = /[\w$]+|\S/g;

export function pragmasIn(sources: Sources): Pragma[] {
  const found: Pragma[] = [];
  for (const at of sources.occurrencesOf('pragma')) {
    const { hash, end: next } = sources.directiveBefore(at) ?? { end: at };
    if (hash === at - 1) found.push({ at, next, words: textsOf(sources, at + 1, next), rest: [] });
  }
  for (const at of ['_Pragma', '__pragma'].flatMap((name) => sources.occurrencesOf(name))) {
    const { next } = argumentsAt(at + 1, sources);
    found.push({ at, next, words: textsOf(sources, at + 2, next - 1), rest: [] });
  }
  return throughMacros(found, sources).map((pragma) => ({
    ...pragma,
    next: afterDirectives(pragma, sources),
    words: spelledOut(pragma.words, sources),
  }));
}

/** A pragma in an `#if` arm of its own bears on the code after the `#endif`. */
function afterDirectives({ at, next }: Pragma, sources: Sources): SourceToken {
  const { end } = sources.lexedAt(at);
  while (next < end - 1 && sources.inDirective(next)) next++;
  return next;
}

/** The words `omp simd`, given `"omp simd"`, `# omp simd` or `STRINGIFY(omp simd)`. */
function spelledOut(words: readonly string[], sources: Sources): string[] {
  const isWrapper = (word: string): boolean => word === '#' || word === '(' || sources.definitionsOf(word).length > 0;
  const start = words.findIndex((word) => !isWrapper(word));
  const own = words.slice(Math.max(start, 0));
  return own[0]?.endsWith('"') ? (own[0].replace(/^\w*"|"$/g, '').match(WORD) ?? []) : own;
}
