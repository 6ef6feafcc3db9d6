/**
 * A *typed name* is a macro whose result an earlier run has given the type. Its definition tells what it meant before:
 *
 *     #define LIMIT T_(100)               100
 *     #define NONE (T_(255))              (T)255
 *     #define RGB(r) T_(RGB_raw(r))       whatever its twin means
 *     #define OK T_(OK)                   the enumerator
 */
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import type { GeneratedFunctions } from './functions.js';

/** Stands after a twin that was made from `T_(0)` or `T_(1)`. Whoever deletes it vouches for the twin. */
export const UNSURE_MARKER = '/* strongify: may have had a cast */';

export interface TypedName {
  readonly macro: Macro;
  readonly type: string;
  /** The `T_`, and the tokens in its parentheses. */
  readonly wrap: SourceToken;
  readonly first: SourceToken;
  readonly last: SourceToken;
  /** Whether it meant those tokens cast to the type. */
  readonly isCast: boolean;
  /** The twin that the definition names. */
  readonly twin: string | undefined;
  /** Whether it lies in a library's header that has no twin for it. */
  readonly lacksTwin: boolean;
  /** Whether the tokens are the old text, to the letter. Otherwise they may have lost parentheses around them. */
  readonly isVerbatim: boolean;
  /** Whether it may have meant either, as `T_(0)` does: the first release wrote that for `0` and for `(T)0`. */
  readonly isUnsure: boolean;
}

const isTwinOf = (name: string, word: string): boolean =>
  word.startsWith(name) && /^_raw(_\d+)?$/.test(word.slice(name.length));

const isMarkedUnsure = ({ file, bodyEnd }: Macro, sources: Sources): boolean =>
  file.text.startsWith(` ${UNSURE_MARKER}`, sources.end(bodyEnd - 1));

/** The tokens of a macro's body, without the one pair of parentheses that may enclose it. */
export function innerBodyOf({ bodyStart, bodyEnd }: Macro, sources: Sources) {
  const isEnclosed = sources.text(bodyStart) === '(' && argumentsAt(bodyStart, sources).next === bodyEnd;
  return { start: bodyStart + Number(isEnclosed), end: bodyEnd - Number(isEnclosed), isEnclosed };
}

/** Whether the definition is `#define OK T_(OK)`. */
export const isEnumerator = ({ macro, first, last }: TypedName, sources: Sources): boolean =>
  first === last && sources.text(first) === macro.name;

/** Whether the word is only a macro since an earlier run gave its enumerator the type. */
export function isTypedEnumerator(word: string, functions: GeneratedFunctions, sources: Sources): boolean {
  const names = sources.definitionsOf(word).map((macro) => typedNameOf(macro, functions, sources));
  return names.length > 0 && names.every((name) => name && isEnumerator(name, sources));
}

/**
 * Undefined for any other macro. In one with parameters a bare `T_(...)` is a cast, and still means what it did. It counts
 * only in a library, whose macros placement cannot copy where a constant is needed.
 */
export function typedNameOf(macro: Macro, functions: GeneratedFunctions, sources: Sources): TypedName | undefined {
  const { start: wrap, end, isEnclosed } = innerBodyOf(macro, sources);
  const called = wrap < end ? functions.get(sources.text(wrap)) : undefined;
  if (called?.does !== 'wrap' || end - wrap < 4 || argumentsAt(wrap + 1, sources).next !== end) return undefined;
  const [first, last] = [wrap + 2, end - 2];
  const word = sources.text(first);
  const isWhole = macro.parameters ? argumentsAt(first + 1, sources).next === last + 1 : first === last;
  const twin = isWhole && isTwinOf(macro.name, word) ? word : undefined;
  const isVerbatim = twin !== undefined || called.isTransparent;
  if (macro.parameters && !isVerbatim && macro.file.owned) return undefined;
  const isCast = (isEnclosed || macro.parameters !== undefined) && !isVerbatim;
  const isUnsure = twin
    ? sources.definitionsOf(twin).some((each) => isMarkedUnsure(each, sources))
    : !isVerbatim && !isCast && first === last && /^([01]|0[uUlL]+)$/.test(word);
  const isBeside = (token: SourceToken): boolean => sources.file(token) === macro.file;
  const lacksTwin = !macro.file.owned && !twin && !sources.occurrencesOf(`${macro.name}_raw`).some(isBeside);
  return { macro, type: called.type, wrap, first, last, isCast, twin, lacksTwin, isVerbatim, isUnsure };
}
