/** Which variables and members a pointer may lead to, in any file and `#if` arm. They are known by name alone. */
import { cached } from '../../base/collections.js';
import { Vocabulary } from '../../c/grammar/words.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { enclosingCalls } from '../../c/outline/calls.js';
import type { Outline, Use } from '../../c/outline/index.js';
import { tokensFrom } from '../../c/outline/tree.js';

const mayConcern = ({ kind, first, last, variable, member }: Use, token: SourceToken): boolean =>
  kind === 'unknown' ? first <= token && token <= last : (member ?? variable) === token;

export class Addresses {
  private readonly names = new Map<string, boolean>();
  private readonly macros = new Map<string, boolean>();

  constructor(private readonly outline: Outline) {}

  /** Whether the project takes the address of something of this name, or passes it to a macro that may change it. */
  isTaken(name: string): boolean {
    const { sources } = this.outline;
    return cached(this.names, name, () => sources.occurrencesOf(name).some((token) => this.isExposed(token)));
  }

  private isExposed(token: SourceToken): boolean {
    const { outline } = this;
    const { sources } = outline;
    // Postfix operators bind tightest. `s.a` gives the address of `s` away if `a` is an array.
    const after = sources.text(token + 1);
    if (after === '->' || after === '[' || after === '.') return after === '.';
    if ((after === ',' || after === ')') && this.isInExposingMacro(token)) return true;
    if (!this.followsAmpersand(token)) return false;
    const macro = sources.macroAt(token);
    const piece = sources.inDirective(token) ? undefined : outline.pieceAt(token);
    const uses = macro ? outline.usesOfMacro(macro) : piece ? outline.addressesIn(piece) : [];
    return uses.some((use) => (use.kind === 'address' || use.kind === 'unknown') && mayConcern(use, token));
  }

  /**
   * False only if no `&` can apply to the token. A `;` or `{` between an operator and the name that its operand ends
   * with lies in braces, as in `&((struct { int m; } *)p)->m`, so going back we meet their `}` first, and parse.
   */
  private followsAmpersand(token: SourceToken): boolean {
    const { sources } = this.outline;
    while (token > 0 && !/^[&;{}]$/.test(sources.text(token))) token--;
    return /^[&}]$/.test(sources.text(token));
  }

  private isInExposingMacro(token: SourceToken): boolean {
    const { sources } = this.outline;
    for (const { name } of enclosingCalls(token, sources)) {
      if (Vocabulary.of(sources).word(sources.intern(name)).kind !== 'identifier') continue;
      if (this.macros.has(name)) return this.macros.get(name)!;
      // The answer for a macro that leads back to itself.
      this.macros.set(name, false);
      const exposes = sources.definitionsOf(name).some((macro) => this.exposesParameter(macro));
      this.macros.set(name, exposes);
      return exposes;
    }
    return false;
  }

  /** As `#define STEP(x) ((x)++)` and `#define CLEAR(x) memset(&(x), 0, sizeof(x))` do. */
  private exposesParameter(macro: Macro): boolean {
    const { sources } = this.outline;
    const stores = this.outline.usesOfMacro(macro).filter(({ kind }) => kind === 'write' || kind === 'unknown');
    return tokensFrom(macro.bodyStart, macro.bodyEnd)
      .filter((token) => macro.parameters?.includes(sources.text(token)))
      .some((token) => stores.some((use) => mayConcern(use, token)) || this.isExposed(token));
  }
}
