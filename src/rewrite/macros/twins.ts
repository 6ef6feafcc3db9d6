/**
 * A macro that gets the type may have a *twin*, `NAME_raw`, which is the macro as it was. Every use that is not known
 * to want the type is renamed to the twin, even in code that was never read, so that none changes its meaning.
 */
import { cached } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { SourceFile } from '../../project/model.js';
import type { Decisions } from '../decisions.js';
import { amended, type TokenEdit } from '../votes/edits.js';
import { Receivers } from './receivers.js';

interface Typed {
  /** Undefined if no use needs it. */
  readonly twin: string | undefined;
  /** For a use that wants the type, what changes in its edit: `T_(NONE)` loses its wrap. Otherwise undefined. */
  absorb(edit: TokenEdit | undefined, token: SourceToken): Partial<TokenEdit> | undefined;
}

export class Twins {
  readonly typed = new Map<string, Typed>();
  /** The `)` of each invocation that has lost its wrap, as `T_(RGB(1, 2))` does. */
  readonly spentParentheses = new Set<SourceToken>();
  private readonly admitted = new Map<Macro, boolean>();
  /** For each constant, the tokens that mean it. A source that cannot see it may have a macro of the same name. */
  private readonly mentions = new Map<string, ReadonlySet<SourceToken>>();
  private declared: ReadonlySet<string> | undefined;
  private knownReceivers: Receivers | undefined;

  constructor(private readonly decisions: Decisions) {}

  get receivers(): Receivers {
    return (this.knownReceivers ??= new Receivers(this.decisions.survey));
  }

  get uses(): SourceToken[] {
    return [...this.typed.keys()].flatMap((name) => this.usesOf(name));
  }

  /** The edit for a token, now that it may name a macro that has the type. */
  respelled(token: SourceToken, edit: TokenEdit | undefined): TokenEdit | undefined {
    if (edit && this.spentParentheses.has(token)) return amended(edit, { after: edit.after.slice(1) });
    const typed = this.typed.get(this.decisions.survey.sources.text(token));
    if (!typed || !this.isUse(token) || edit?.text !== undefined) return edit;
    return amended(edit, typed.absorb(edit, token) ?? { text: typed.twin });
  }

  usesOf(name: string): SourceToken[] {
    return this.decisions.survey.sources.occurrencesOf(name).filter((token) => this.isUse(token));
  }

  /** False in `#define NAME` and `#ifdef NAME`, and for a macro's parameter of the same name. */
  private isUse(token: SourceToken): boolean {
    const { sources } = this.decisions.survey;
    if (this.mentions.get(sources.text(token))?.has(token) === false) return false;
    if (!sources.inDirective(token)) return true;
    const macro = sources.macroAt(token);
    if (macro) return token >= macro.bodyStart && !macro.parameters?.includes(sources.text(token));
    return !/^((el)?ifn?def|defined)$/.test(sources.text(token - (sources.text(token - 1) === '(' ? 2 : 1)));
  }

  /** Whether every definition of a macro with parameters can be copied, and every use renamed. */
  mayHaveTwin(name: string): boolean {
    const { survey } = this.decisions;
    return (
      survey.sources.definitionsOf(name).every((macro) => this.mayCopy(macro)) &&
      this.mayRename(name) &&
      !this.usesOf(name).some((token) => this.receivers.unknownArgumentAt(token)) &&
      survey.areAllUsesSpelled(name)
    );
  }

  /** The same for one definition of a constant or a maker. If it may, its name counts as a use only where it means that one. */
  admitMacro(macro: Macro): boolean {
    return cached(this.admitted, macro, () => {
      const mentions = this.mayCopy(macro) ? this.decisions.survey.mentionsOfConstant(macro) : undefined;
      return this.admit(macro.name, mentions, () => this.mayRename(macro.name));
    });
  }

  /** The same for the enumerator that is declared at a token. Inside its enum the name is no macro yet. */
  admitEnumerator(token: SourceToken, isOutside: (token: SourceToken) => boolean): boolean {
    const { sources, macroNames, isGenerated } = this.decisions.survey;
    const name = sources.text(token);
    // Clang can be asked to warn of a macro that names itself.
    const mayWarn = this.hasFlag('-Weverything') || this.hasFlag('-Wdisabled-macro-expansion');
    if (mayWarn || this.mayGoUnused(sources.file(token)) || this.isTaken(name)) return false;
    const mentions = macroNames.mentionsOfEnumerator(token);
    return this.admit(name, mentions?.filter(isOutside), () => !mentions!.some((it) => isGenerated(it)));
  }

  private admit(name: string, mentions: readonly SourceToken[] | undefined, holds: () => boolean): boolean {
    if (!mentions || this.mentions.has(name)) return false;
    this.mentions.set(name, new Set(mentions));
    if (holds()) return true;
    this.mentions.delete(name);
    return false;
  }

  private mayCopy(macro: Macro): boolean {
    return this.decisions.isOurs(macro) && macro.bodyStart < macro.bodyEnd && !this.mayGoUnused(macro.file);
  }

  private hasFlag(flag: string): boolean {
    return this.decisions.survey.sites[0]!.options.flags.includes(flag);
  }

  /** Whether a new macro in the file may draw a warning. */
  private mayGoUnused({ path }: SourceFile): boolean {
    return this.hasFlag('-Wunused-macros') && isSource(path);
  }

  /** Whether a function or a variable has the name, or anything has that of its twin, which would then need a number. */
  private isTaken(name: string): boolean {
    const { survey } = this.decisions;
    this.declared ??= new Set(survey.linked.map((each) => each.name));
    return this.declared.has(name) || survey.sources.isSpelled(`${name}_raw`);
  }

  private mayRename(name: string): boolean {
    const { survey, quotations } = this.decisions;
    const { sources } = survey;
    const mustStay = (token: SourceToken): boolean =>
      (sources.inDirective(token) && sources.directiveBefore(token)!.kind === 'undef') ||
      sources.macroAt(token)?.name === name ||
      survey.isGenerated(token) ||
      this.receivers.mayQuote(token);
    return !quotations.stringified.has(name) && !this.usesOf(name).some(mustStay) && !this.isTaken(name);
  }
}
