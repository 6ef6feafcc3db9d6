/**
 * A macro that gets the type may have a *twin*, `NAME_raw`, which is the macro as it was. Every use that is not known
 * to want the type is renamed to the twin, even in code that was never read, so that none changes its meaning.
 */
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { enclosingCalls } from '../../c/outline/calls.js';
import { isSource } from '../../project/files/languages.js';
import type { Decisions } from '../decisions.js';
import { amended, type TokenEdit } from '../votes/edits.js';
import { isAssertion } from './quotations.js';

interface Typed {
  /** Undefined if no use needs it. */
  readonly twin: string | undefined;
  /** For a use that wants the type, what changes in its edit: `T_(NONE)` loses its wrap. Otherwise undefined. */
  absorb(edit: TokenEdit): Partial<TokenEdit> | undefined;
}

export class Twins {
  readonly typed = new Map<string, Typed>();
  private declared: ReadonlySet<string> | undefined;

  constructor(private readonly decisions: Decisions) {}

  get uses(): SourceToken[] {
    return [...this.typed.keys()].flatMap((name) => this.usesOf(name));
  }

  /** The edit for a token, now that it may name a macro that has the type. */
  respelled(token: SourceToken, edit: TokenEdit | undefined): TokenEdit | undefined {
    const typed = this.typed.get(this.decisions.survey.sources.text(token));
    if (!typed || !this.isUse(token) || edit?.text !== undefined) return edit;
    return amended(edit, (edit && typed.absorb(edit)) ?? { text: typed.twin });
  }

  usesOf(name: string): SourceToken[] {
    return this.decisions.survey.sources.occurrencesOf(name).filter((token) => this.isUse(token));
  }

  /** False in `#define NAME` and `#ifdef NAME`, and for a macro's parameter of the same name. */
  private isUse(token: SourceToken): boolean {
    const { sources } = this.decisions.survey;
    if (!sources.inDirective(token)) return true;
    const macro = sources.macroAt(token);
    if (macro) return token >= macro.bodyStart && !macro.parameters?.includes(sources.text(token));
    return !/^((el)?ifn?def|defined)$/.test(sources.text(token - (sources.text(token - 1) === '(' ? 2 : 1)));
  }

  /** Whether every definition can be copied, and every use renamed. */
  mayHaveTwin(name: string): boolean {
    const { decisions } = this;
    const { sources, sites } = decisions.survey;
    const mayGoUnused = sites[0]!.options.flags.includes('-Wunused-macros');
    const suits = (macro: Macro): boolean =>
      decisions.isOurs(macro) &&
      !decisions.isConfigurable(macro) &&
      macro.bodyStart < macro.bodyEnd &&
      !(mayGoUnused && isSource(macro.file.path));
    const mustStay = (token: SourceToken): boolean =>
      (sources.inDirective(token) && sources.text(token - 1) === 'undef') ||
      sources.macroAt(token)?.name === name ||
      decisions.survey.isGenerated(token) ||
      [token - 1, token + 1].some((beside) => sources.text(beside) === '##') ||
      this.mayBeQuoted(token);
    return (
      sources.definitionsOf(name).every(suits) &&
      !this.usesOf(name).some(mustStay) &&
      decisions.survey.areAllUsesSpelled(name) &&
      !(this.declared ??= new Set(decisions.survey.linked.map((each) => each.name))).has(name)
    );
  }

  /** Whether `#` or `##` may get the name as it is written. A macro that only passes it on expands it first. */
  private mayBeQuoted(token: SourceToken): boolean {
    const { sources } = this.decisions.survey;
    const quotes = (macro: Macro, argument: number, depth: number): boolean => {
      const { parameters, bodyStart, bodyEnd } = macro;
      if (!parameters)
        return (
          depth < 4 && sources.definitionsOf(sources.text(bodyEnd - 1)).some((it) => quotes(it, argument, depth + 1))
        );
      const parameter = parameters[Math.min(argument, parameters.length - 1)];
      for (let at = bodyStart; at < bodyEnd; at++) {
        if (sources.text(at) !== parameter) continue;
        const [before, after] = [sources.text(at - 1), sources.text(at + 1)];
        if (after === '##' || (before === '##' && sources.text(at - 2) !== ',')) return true;
        if (before === '#' && !isAssertion(macro, sources)) return true;
      }
      return false;
    };
    return [...enclosingCalls(token, sources)].some(
      ({ name, argument }) =>
        sources.macroAt(token)?.parameters?.includes(name) === true ||
        sources.definitionsOf(name).some((macro) => quotes(macro, argument, 0)),
    );
  }
}
