/** The pragmas of the project's files, in every `#if` arm, whether a directive or a macro brings them. */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { textsOf } from '../../c/outline/tree.js';

export interface Pragma {
  /** Where it takes effect: a token of file text. */
  readonly at: SourceToken;
  /** The token after the directive, the operator or the macro's invocation. */
  readonly next: SourceToken;
  /** Its tokens after `#pragma`, or in the string of `_Pragma`, with the arguments of macros put in. */
  readonly words: readonly string[];
  /** What follows it in its macros: the `for (;;)` of `#define LOOP _Pragma("unroll") for (;;)`. */
  readonly rest: readonly string[];
}

const WORD = /[\w$]+|\S/g;
/** Macros that pass their arguments on twice make the words grow without end. */
const MOST_WORDS = 500;

export function pragmasIn(sources: Sources): Pragma[] {
  const found: Pragma[] = [];
  const seen = new Set<string>();
  // A pragma in a macro takes effect at each use of the macro. `seen` grows, so a cycle of macros ends.
  const follow = (pragma: Pragma): void => {
    const macro = sources.macroAt(pragma.at);
    if (!macro) return void found.push(pragma);
    const rest = [...pragma.rest, ...textsOf(sources, pragma.next, macro.bodyEnd)];
    for (const at of sources.occurrencesOf(macro.name)) {
      const key = `${at} ${pragma.words.slice(0, 4).join(' ')}`;
      const owner = sources.macroAt(at);
      const isUse = owner ? at >= owner.bodyStart : !sources.inDirective(at);
      if (!isUse || seen.has(key) || (macro.parameters && sources.text(at + 1) !== '(')) continue;
      seen.add(key);
      const { list: given, next } = macro.parameters ? argumentsAt(at + 1, sources) : { list: [], next: at + 1 };
      const substituted = (words: readonly string[]): string[] =>
        words.slice(0, MOST_WORDS).flatMap((word) => {
          const i = macro.parameters?.indexOf(word) ?? -1;
          const isRest = macro.variadic && i === macro.parameters!.length - 1;
          return i < 0 ? word : given.slice(i, isRest ? undefined : i + 1).flat();
        });
      follow({ at, next, words: substituted(pragma.words), rest: substituted(rest) });
    }
  };
  for (const at of sources.occurrencesOf('pragma')) {
    const { hash, end: next } = sources.directiveBefore(at) ?? { end: at };
    if (hash === at - 1) found.push({ at, next, words: textsOf(sources, at + 1, next), rest: [] });
  }
  for (const at of ['_Pragma', '__pragma'].flatMap((name) => sources.occurrencesOf(name))) {
    const { next } = argumentsAt(at + 1, sources);
    follow({ at, next, words: textsOf(sources, at + 2, next - 1), rest: [] });
  }
  return found.map((pragma) => ({ ...pragma, words: spelledOut(pragma.words, sources) })).sort((a, b) => a.at - b.at);
}

/** The words `omp simd`, given `"omp simd"`, `# omp simd` or `STRINGIFY(omp simd)`. */
function spelledOut(words: readonly string[], sources: Sources): string[] {
  const isWrapper = (word: string): boolean => word === '#' || word === '(' || sources.definitionsOf(word).length > 0;
  const start = words.findIndex((word) => !isWrapper(word));
  const own = words.slice(Math.max(start, 0));
  return own[0]?.endsWith('"') ? (own[0].replace(/^\w*"|"$/g, '').match(WORD) ?? []) : own;
}
