/** The pragmas of the project's files, in every `#if` arm, whether a directive or a macro brings them. */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { Phrases } from '../order/phrases.js';

export interface Pragma {
  /** Where it takes effect: a token of file text. */
  readonly at: SourceToken;
  /** The token after the directive, the operator or the macro's invocation. */
  readonly next: SourceToken;
  /** Its tokens, as far as a macro's text tells. */
  readonly words: readonly string[];
  /** What follows it in the macros that bring it, with their arguments. */
  readonly rest: readonly string[];
}

const WORD = /[\w$]+|\S/g;
/** Macros that pass their arguments on twice make the words grow without end. */
const MOST_WORDS = 500;

function textsOf(sources: Sources, first: SourceToken, end: SourceToken): string[] {
  return Array.from({ length: Math.max(0, end - first) }, (_, i) => sources.text(first + i));
}

export function directiveEnd(sources: Sources, token: SourceToken): SourceToken {
  const { end } = sources.tokensOf(sources.file(token));
  while (token < end && sources.inDirective(token) && sources.text(token) !== '#') token++;
  return token;
}

function argumentsOf(words: readonly string[]): string[][] {
  const found: string[][] = [[]];
  let depth = 0;
  for (const word of words) {
    depth += Number(word === '(') - Number(word === ')');
    if (word === ',' && depth === 0) found.push([]);
    else found.at(-1)!.push(word);
  }
  return found;
}

export function pragmasIn(sources: Sources): Pragma[] {
  const text = new Phrases(sources, (token) => sources.sym(token));
  const found: Pragma[] = [];
  const seen = new Set<string>();
  const follow = (pragma: Pragma): void => {
    const macro = sources.macroAt(pragma.at);
    if (!macro) return void found.push(pragma);
    const rest = [...pragma.rest, ...textsOf(sources, pragma.next, macro.bodyEnd)];
    for (const at of sources.occurrencesOf(macro.name)) {
      const key = `${at} ${pragma.words.slice(0, 4).join(' ')}`;
      const owner = sources.macroAt(at);
      const isUse = owner ? at >= owner.bodyStart : !sources.inDirective(at);
      if (!isUse || seen.has(key) || (macro.parameters && text.kind(at + 1) !== '(')) continue;
      seen.add(key);
      const last = macro.parameters ? text.partner(at + 1) : at;
      const given = argumentsOf(textsOf(sources, at + 2, last));
      const substituted = (words: readonly string[]): string[] =>
        words.slice(0, MOST_WORDS).flatMap((word) => {
          const i = macro.parameters?.indexOf(word) ?? -1;
          const isRest = macro.variadic && i === macro.parameters!.length - 1;
          return i < 0 ? word : given.slice(i, isRest ? undefined : i + 1).flat();
        });
      follow({ at, next: last + 1, words: substituted(pragma.words), rest: substituted(rest) });
    }
  };
  for (const at of sources.occurrencesOf('pragma')) {
    const next = directiveEnd(sources, at);
    if (sources.text(at - 1) === '#' && !sources.macroAt(at))
      found.push({ at, next, words: textsOf(sources, at + 1, next), rest: [] });
  }
  for (const at of ['_Pragma', '__pragma'].flatMap((name) => sources.occurrencesOf(name))) {
    const last = text.kind(at + 1) === '(' ? text.partner(at + 1) : at;
    follow({ at, next: last + 1, words: textsOf(sources, at + 2, last), rest: [] });
  }
  return found.map((pragma) => ({ ...pragma, words: spelledOut(pragma.words, sources) })).sort((a, b) => a.at - b.at);
}

/** Opens a string, and drops what only makes one: `#`, or a macro such as `STRINGIFY(`. */
function spelledOut(words: readonly string[], sources: Sources): string[] {
  const isWrapper = (word: string): boolean => word === '#' || word === '(' || sources.definitionsOf(word).length > 0;
  const start = words.findIndex((word) => !isWrapper(word));
  const own = words.slice(Math.max(start, 0));
  return own[0]?.endsWith('"') ? (own[0].replace(/^\w*"|"$/g, '').match(WORD) ?? []) : own;
}
