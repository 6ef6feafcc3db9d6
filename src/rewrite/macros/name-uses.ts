/** Reads from the votes how each use of a constant, a maker or an enumerator wants it. */
import type { Spelling } from '../../../codemods/support/spelling.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { CLOSE, OPEN } from '../../c/lex/symbols.js';
import { argumentsAt } from '../../c/outline/calls.js';
import type { TokenEdit } from '../votes/edits.js';
import type { Tally } from '../votes/tally.js';
import type { Count } from './worth.js';

/** The name of the wrap, if that is the innermost thing that the edit opens before its token. */
export function wrapOpenedBy(edit: TokenEdit | undefined, { wrap, wrapOfName }: Spelling): string | undefined {
  const called =
    edit && !edit.redirect && edit.text === undefined ? /([\w$\x80-\xff]+)\($/.exec(edit.before)?.[1] : undefined;
  return called === wrap || called === wrapOfName ? called : undefined;
}

export const closesCall = (edit: TokenEdit | undefined): boolean => edit?.after.startsWith(')') === true;

export class NameUses {
  constructor(
    private readonly votes: Tally,
    private readonly sources: Sources,
    /** Whether the name has arguments. */
    private readonly isInvoked: boolean,
  ) {}

  /** The name itself, or the `)` after its arguments. */
  lastOf(token: SourceToken): SourceToken {
    return this.isInvoked ? argumentsAt(token + 1, this.sources).next - 1 : token;
  }

  /** Whether every reading of the use wants `T_(NAME)`. */
  isWrapped(token: SourceToken, spelling: Spelling): boolean {
    const last = this.lastOf(token);
    const [opening, closing] = [this.votes.on(token), this.votes.on(last)];
    return (
      opening.length > 0 &&
      // In `T_(MAKE(n) + 1)` nothing edits the parenthesis after `n`, so it has no votes.
      closing.length > 0 &&
      (last > token || !this.isInvoked) &&
      opening.every(({ edit }) => wrapOpenedBy(edit, spelling)) &&
      closing.every(({ edit }) => closesCall(edit))
    );
  }

  /** The macro whose whole body is this use, as in `#define DEFAULT (OK)` and `#define GREY(n) RGB(n, n, n)`. */
  aliasAt(token: SourceToken): Macro | undefined {
    const macro = this.sources.macroAt(token);
    if (!macro) return undefined;
    const [before, after] = this.neighboursOf(token, macro.bodyStart);
    return before < macro.bodyStart && after === macro.bodyEnd ? macro : undefined;
  }

  kindOf(token: SourceToken, type: string, spelling: Spelling): keyof Count {
    if (this.isWrapped(token, spelling)) return 'wrapped';
    const { sources } = this;
    const [before, after] = this.neighboursOf(token, sources.macroAt(token)?.bodyStart ?? 0).map((at) =>
      sources.text(at),
    );
    // These are only counted, so a look at the neighbours will do, even in code that no pass has parsed.
    if ([before, after].some((text) => /^[*/%]=?$/.test(text!))) return 'scaling';
    const isBraced = ({ purposes }: TokenEdit): boolean =>
      purposes.some((purpose) => purpose.kind === 'initialiser' && purpose.type === type);
    const isLabel = before === 'case' || (before === '[' && after === ']' && /^[{,]$/.test(sources.text(token - 2)));
    return isLabel || this.votes.on(token).some(({ edit }) => edit && isBraced(edit)) ? 'fixed' : 'plain';
  }

  /** The tokens around a use and its parentheses, which start at `start` at the earliest. */
  private neighboursOf(token: SourceToken, start: SourceToken): [SourceToken, SourceToken] {
    const { sources } = this;
    let [before, after] = [token - 1, this.lastOf(token) + 1];
    const isGroup = (): boolean =>
      sources.sym(before) === OPEN &&
      sources.sym(after) === CLOSE &&
      (before === start || !/^\w/.test(sources.text(before - 1)));
    while (before >= start && isGroup()) [before, after] = [before - 1, after + 1];
    return [before, after];
  }
}
