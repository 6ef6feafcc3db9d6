/** Which variables and members a pointer may lead to, in any file and `#if` arm. They are known by name alone. */
import { cached, groupBy } from '../../base/collections.js';
import { Vocabulary } from '../../c/grammar/words.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { type Access, mayTakeAddress } from '../../c/outline/accesses.js';
import { enclosingCalls, inMacrosNamed } from '../../c/outline/calls.js';
import type { Outline } from '../../c/outline/index.js';
import { afterAmpersands, type Piece } from '../../c/outline/pieces.js';
import { tokensFrom } from '../../c/outline/tree.js';

const mayConcern = ({ kind, first, last, variable, member }: Access, token: SourceToken): boolean =>
  kind === 'unknown' ? first <= token && token <= last : (member ?? variable) === token;

export class Addresses {
  private readonly names = new Map<string, boolean>();
  private readonly macros = new Map<string, boolean>();
  private readonly operands = new Map<LexedFile, Set<SourceToken>>();
  private readonly hiddenOperands = new Map<LexedFile, Set<SourceToken>>();
  private readonly ampersands = new Map<string, boolean>();
  private readonly suspects = new Map<Piece, Map<string, SourceToken[]>>();
  private readonly textAt = (token: SourceToken): string => this.outline.sources.text(token);

  constructor(private readonly outline: Outline) {}

  /** Whether the project takes the address of something of this name, or passes it to a macro that may change it. */
  isTaken(name: string): boolean {
    const { sources } = this.outline;
    return cached(this.names, name, () => sources.occurrencesOf(name).some((token) => this.isExposed(token)));
  }

  /** Whether a function may take the address of its variable of this name, in any arm or through a macro. */
  isTakenIn(piece: Piece, name: string): boolean {
    const suspects = cached(this.suspects, piece, () => {
      const own = tokensFrom(piece.body ?? piece.first, piece.last);
      const all = own.concat(inMacrosNamed(own.map(this.textAt), this.outline.sources));
      const mayBeTaken = (token: SourceToken): boolean =>
        this.mayBeArgument(token) || this.followsAmpersand(token) || this.followsHiddenAmpersand(token);
      return groupBy(all.filter(mayBeTaken), this.textAt);
    });
    return suspects.get(name)?.some((token) => this.isAddressed(token)) ?? false;
  }

  /** As `n` is in `&n`, and in `CLEAR(n)` after `#define CLEAR(x) memset(&(x), 0, sizeof(x))`. */
  private isAddressed(token: SourceToken): boolean {
    const addresses = ({ bodyStart, bodyEnd, parameters = [] }: Macro, argument: number): boolean => {
      const parameter = parameters[argument] ?? parameters.at(-1);
      return tokensFrom(bodyStart, bodyEnd).some((at) => this.textAt(at) === parameter && this.isAddressed(at));
    };
    const isOperand = this.accessesAround(token).some((access) => mayTakeAddress(access, token));
    if (isOperand || this.followsHiddenAmpersand(token)) return true;
    return this.mayBeArgument(token) && this.isArgumentOf(token, 'addressing', addresses);
  }

  /**
   * True for the `s` of `f(s)` and `f(s.m)`, and false for that of `f(s->m)` and `f(p->s)`. By C's grammar, an argument
   * that goes on in any other way is no longer the variable or a member of it. A macro may go on in any way.
   */
  private mayBeArgument(token: SourceToken): boolean {
    const after = this.textAt(token + 1);
    const mayEnd = ',).'.includes(after) || this.outline.sources.definitionsOf(after).length > 0;
    return mayEnd && !/^(\.|->)$/.test(this.textAt(token - 1));
  }

  private isExposed(token: SourceToken): boolean {
    // Postfix operators bind tightest, so no `&` applies to the `p` of `p->m` or `p[i]`. `s.a` gives the address of `s` away if `a` is an array.
    const after = this.textAt(token + 1);
    if (after === '->' || after === '[' || after === '.') return after === '.';
    if (this.followsHiddenAmpersand(token)) return true;
    if ((after === ',' || after === ')') && this.isArgumentOf(token, 'exposing', (macro) => this.exposes(macro)))
      return true;
    return this.accessesAround(token).some((use) => /address|unknown/.test(use.kind) && mayConcern(use, token));
  }

  /** As `#define STEP(x) ((x)++)` and `#define CLEAR(x) memset(&(x), 0, sizeof(x))` do to a parameter. */
  private exposes(macro: Macro): boolean {
    const stores = this.outline.usesOfMacro(macro).filter(({ kind }) => kind === 'write' || kind === 'unknown');
    return tokensFrom(macro.bodyStart, macro.bodyEnd)
      .filter((token) => macro.parameters?.includes(this.textAt(token)))
      .some((token) => stores.some((use) => mayConcern(use, token)) || this.isExposed(token));
  }

  /** Empty if no `&` can apply to the token. */
  private accessesAround(token: SourceToken): Access[] {
    return this.followsAmpersand(token) ? this.outline.accessesAround(token) : [];
  }

  private followsAmpersand(token: SourceToken): boolean {
    const lexed = this.outline.sources.lexedAt(token);
    const find = () => new Set(afterAmpersands({ first: lexed.first, last: lexed.end - 1 }, this.textAt));
    return cached(this.operands, lexed, find).has(token);
  }

  /** After `#define ADDR &`, the outline cannot tell what `ADDR` applies to, so the rest of the statement counts. */
  private followsHiddenAmpersand(token: SourceToken): boolean {
    const lexed = this.outline.sources.lexedAt(token);
    const textAt = (at: SourceToken): string => {
      const text = this.textAt(at);
      return text === '&' ? '' : this.endsInAmpersand(text) ? '&' : text;
    };
    const find = () => new Set(afterAmpersands({ first: lexed.first, last: lexed.end - 1 }, textAt));
    return cached(this.hiddenOperands, lexed, find).has(token);
  }

  private endsInAmpersand(name: string): boolean {
    const ends = ({ bodyStart, bodyEnd }: Macro): boolean =>
      bodyEnd > bodyStart && (this.textAt(bodyEnd - 1) === '&' || this.endsInAmpersand(this.textAt(bodyEnd - 1)));
    return cached(this.ampersands, name, () => {
      // The answer for a macro that leads back to itself.
      this.ampersands.set(name, false);
      return this.outline.sources.definitionsOf(name).some(ends);
    });
  }

  /** Whether the innermost call around the token is that of a macro which passes a test. `kind` names the test. */
  private isArgumentOf(token: SourceToken, kind: string, test: (macro: Macro, argument: number) => boolean): boolean {
    const { sources } = this.outline;
    for (const { name, argument } of enclosingCalls(token, sources)) {
      if (Vocabulary.of(sources).word(sources.intern(name)).kind !== 'identifier') continue;
      const key = `${kind} ${name} ${argument}`;
      if (this.macros.has(key)) return this.macros.get(key)!;
      // The answer for a macro that leads back to itself.
      this.macros.set(key, false);
      const passes = sources.definitionsOf(name).some((macro) => test(macro, argument));
      this.macros.set(key, passes);
      return passes;
    }
    return false;
  }
}
