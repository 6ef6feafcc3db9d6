/**
 * Tells what the calls around a name may do with it as it is written, under any of their definitions. A macro that only
 * passes an argument on expands it first, unless it does so after GNU's `, ##`:
 *
 *     #define SHOW(format, ...) SHOW_ONE(format, ##__VA_ARGS__)
 */
import { cached } from '../../base/collections.js';
import { Vocabulary } from '../../c/grammar/words.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { CLOSE, COMMA, HASH, OPEN, PASTE } from '../../c/lex/symbols.js';
import { enclosingCalls, splitAtCommas } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { ownerOf } from '../../c/outline/names.js';
import { isBuiltin } from '../../c/typing/calls.js';
import { Assertions, usesOfArgument } from '../../read/macros/assertions.js';
import { wordsOfLibraries } from '../../read/macros/outside-words.js';
import type { Survey } from '../../read/model.js';
import type { Tokens } from '../votes/ranges.js';

export class Receivers {
  private readonly sources: Sources;
  private readonly quoting = new Map<string, boolean>();
  private readonly known = new Map<string, boolean>();
  private libraries: Uint8Array | undefined;

  constructor({ sources, linked }: Survey) {
    this.sources = sources;
    for (const { name, implicit } of linked) if (!implicit) this.known.set(name, true);
  }

  /** Whether `#` or `##` may get the token, other than for the message of an assertion. */
  mayQuote(token: SourceToken): boolean {
    const { sources } = this;
    return sources.sym(token - 1) === PASTE || sources.sym(token + 1) === PASTE || this.isQuotedByCall(token);
  }

  /**
   * Whether `#` or `##` may get the token even after it is expanded, as in `TEXT(OK)` with `#define TEXT(x) QUOTE(x)`.
   * The twin of a constant expands as the constant did, but that of an enumerator is another word.
   */
  mayShow(token: SourceToken): boolean {
    const { sources } = this;
    if (this.isShownByCall(token)) return true;
    const around = sources.macroAt(token);
    const isShown = (use: SourceToken): boolean => sources.macroAt(use)?.nameToken !== use && this.mayShow(use);
    return around !== undefined && this.remember(around.name, () => sources.occurrencesOf(around.name).some(isShown));
  }

  /** The argument around the token, if it is passed to a name that nothing declares, as a missing header's macro is. */
  unknownArgumentAt(token: SourceToken): Tokens | undefined {
    const { sources } = this;
    const call = [...enclosingCalls(token, sources)].find(({ name }) => !this.isKnown(name));
    return call && splitAtCommas(call.open + 1, sources.lexedAt(token).end - 1, sources)[call.argument];
  }

  private isShownByCall(token: SourceToken): boolean {
    const calls = () => [...enclosingCalls(token, this.sources)];
    const isRest = this.sources.macroAt(token)?.variadic === true;
    return this.mayQuote(token) || calls().some(({ name, argument }) => this.passesOn(name, argument, isRest));
  }

  /** Whether the macro hands the argument, or with `orLater` a later one, to a macro that may quote it. */
  private passesOn(name: string, argument: number, orLater: boolean): boolean {
    const { sources } = this;
    const isPassedBy = (macro: Macro): boolean => {
      if (!macro.parameters) return this.passesOn(sources.text(macro.bodyEnd - 1), argument, orLater);
      const places = [argument, ...macro.parameters.flatMap((_, i) => (orLater && i > argument ? i : []))];
      const uses = places.flatMap((place) => usesOfArgument(macro, place, sources));
      // `, ##__VA_ARGS__` pastes nothing, and `quotes` has judged each `#` of the macro's own.
      const isOperand = (use: SourceToken): boolean => [HASH, PASTE].includes(sources.sym(use - 1));
      const isHandedOn = (use: SourceToken): boolean =>
        [...enclosingCalls(use, sources)].some((call) => this.passesOn(call.name, call.argument, macro.variadic));
      return uses.some((use) =>
        isOperand(use)
          ? sources.sym(use - 1) === PASTE && isHandedOn(use)
          : this.isShownByCall(use) || this.unknownArgumentAt(use),
      );
    };
    return this.remember(`${name} ${argument} ${orLater} passed`, () => sources.definitionsOf(name).some(isPassedBy));
  }

  /** The first entry ends the recursion for a macro that leads back to itself. */
  private remember(key: string, answer: () => boolean): boolean {
    if (!this.quoting.has(key)) this.quoting.set(key, false).set(key, answer());
    return this.quoting.get(key)!;
  }

  private isQuotedByCall(token: SourceToken): boolean {
    const { sources } = this;
    const around = sources.macroAt(token);
    return [...enclosingCalls(token, sources)].some(({ name, argument, open }) => {
      // A parameter, a pasted name or the result of another macro may be any macro.
      if (around?.parameters?.includes(name) || sources.sym(open - 2) === PASTE) return true;
      if (sources.sym(open - 1) === CLOSE) return this.endsInvocation(open - 1);
      return this.quotes(name, argument, around?.variadic === true);
    });
  }

  private endsInvocation(close: SourceToken): boolean {
    const [call] = enclosingCalls(close, this.sources);
    return call !== undefined && this.sources.definitionsOf(call.name).some(({ parameters }) => parameters);
  }

  /** With `orLater` the argument may have a later place, since `__VA_ARGS__` can bring any number before it. */
  private quotes(name: string, argument: number, orLater: boolean): boolean {
    const { sources } = this;
    const isQuoted = (macro: Macro, place: number): boolean =>
      usesOfArgument(macro, place, sources).some((token) => {
        if (sources.sym(token - 1) === HASH) return !Assertions.of(sources).quotesForMessage(macro, place);
        if (sources.sym(token + 1) === PASTE) return true;
        return sources.sym(token - 1) === PASTE && (sources.sym(token - 2) !== COMMA || this.isQuotedByCall(token));
      });
    const isQuotedBy = (macro: Macro): boolean => {
      const { parameters, bodyEnd } = macro;
      if (parameters)
        return isQuoted(macro, argument) || (orLater && parameters.some((_, i) => i > argument && isQuoted(macro, i)));
      if (sources.sym(bodyEnd - 1) === CLOSE) return this.endsInvocation(bodyEnd - 1);
      return this.quotes(sources.text(bodyEnd - 1), argument, orLater);
    };
    return this.remember(`${name} ${argument} ${orLater}`, () => sources.definitionsOf(name).some(isQuotedBy));
  }

  /** Whether the word before a parenthesis is no name, or one that some file defines or declares. */
  private isKnown(name: string): boolean {
    const { sources } = this;
    return cached(this.known, name, () => {
      const sym = sources.intern(name);
      if (Vocabulary.of(sources).word(sym).kind !== 'identifier' || name === 'defined' || isBuiltin(name)) return true;
      if ((this.libraries ??= wordsOfLibraries(sources))[sym] === 1) return true;
      const macros = sources.definitionsOf(name);
      if (macros.length === 0) return sources.occurrencesOf(name).some((token) => this.declares(token));
      // In `#define PUBLISH SDK_PUBLISH` the other name gets the arguments.
      this.known.set(name, true);
      return macros.every(
        ({ parameters, bodyEnd }) => parameters !== undefined || this.isKnown(sources.text(bodyEnd - 1)),
      );
    });
  }

  /** A name that stands without arguments is a pointer, a type or a directive's, and no macro with parameters. */
  private declares(token: SourceToken): boolean {
    const { sources } = this;
    if (sources.inDirective(token)) return sources.directiveBefore(token)!.hash + 1 === token;
    if (sources.sym(token + 1) !== OPEN) return true;
    const outline = Outline.of(sources);
    const head = outline.pieceAt(token)?.head ?? [];
    return head.indexOf(token) > 0 && ownerOf(token, outline.parseHead(head)) !== undefined;
  }
}
