/** Follows a pragma or an attribute in a macro's body to the places where it takes effect, in every `#if` arm. */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { textsOf } from '../../c/outline/tree.js';

export interface Annotation {
  /** Where it takes effect: a token of file text. */
  readonly at: SourceToken;
  /** The token after it, or after the macro's invocation. */
  readonly next: SourceToken;
  /** Its own tokens, with the arguments of macros put in. */
  readonly words: readonly string[];
  /** What follows it in its macros: the `for (;;)` of `#define LOOP _Pragma("unroll") for (;;)`. */
  readonly rest: readonly string[];
}

/** Macros that pass their arguments on twice make the words grow without end. */
const MOST_WORDS = 500;

/** `written` may lie in macros. One that does not pass `matters` is followed no further. The result is in order. */
export function throughMacros(
  written: readonly Annotation[],
  sources: Sources,
  matters: (annotation: Annotation) => boolean = () => true,
): Annotation[] {
  const found: Annotation[] = [];
  const seen = new Set<string>();
  // `seen` grows, so a cycle of macros ends.
  const follow = (annotation: Annotation): void => {
    if (!matters(annotation)) return;
    const macro = sources.macroAt(annotation.at);
    if (!macro) return void found.push(annotation);
    const rest = [...annotation.rest, ...textsOf(sources, annotation.next, macro.bodyEnd)];
    for (const at of sources.occurrencesOf(macro.name)) {
      const key = `${at} ${annotation.words.slice(0, 4).join(' ')}`;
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
      follow({ at, next, words: substituted(annotation.words), rest: substituted(rest) });
    }
  };
  for (const annotation of written) follow(annotation);
  return found.sort((a, b) => a.at - b.at);
}
