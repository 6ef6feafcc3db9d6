/**
 * Gives a named constant the type once, instead of wrapping it at each use:
 *
 *     #define NONE 255           #define NONE T_(NONE_raw)
 *                                #define NONE_raw 255
 *     t = NONE;                  t = NONE;
 *     case NONE:                 case NONE_raw:
 *
 * The codemods take every constant to be plain. Afterwards `T_(NONE)` is written as `NONE`, and any other `NONE` as
 * its twin. That holds in code that was never read, too, so nothing changes its meaning.
 */
import type { Spelling } from '../../codemods/support/spelling.js';
import { constantsOf } from '../decide/constants.js';
import { isMigrated } from '../decide/strong.js';
import { enclosingCalls, type Macro, type SourceToken } from '../preprocess/provenance.js';
import { isSource } from '../project/languages.js';
import type { Decisions } from './decisions.js';
import { Patch } from './patch.js';
import { isAssertion } from './quotations.js';
import type { Vote } from './votes.js';

type Votes = ReadonlyMap<SourceToken, readonly Vote[]>;

export interface TypedConstant {
  readonly type: string;
  readonly spelling: Spelling;
  /** Undefined if no use needs the plain value. */
  twin: string | undefined;
}

export class Constants {
  readonly typed = new Map<string, TypedConstant>();
  /** Those that are typed, or may yet be, with the type that a cast in the body gives. */
  private readonly open = new Map<string, string | undefined>();
  private readonly weak: ReadonlyMap<string, Spelling>;
  private chosen = false;

  constructor(
    private readonly decisions: Decisions,
    spellingOf: (type: string) => Spelling,
  ) {
    const { survey } = decisions;
    const tracked = survey.typedefs.map(({ typedef }) => typedef).filter(({ tracked }) => tracked);
    const isWeak = (name: string): boolean => !tracked.some((each) => each.name === name && isMigrated(each));
    this.weak = new Map(tracked.flatMap(({ name }) => (isWeak(name) ? [[name, spellingOf(name)] as const] : [])));
    for (const [name, cast] of this.weak.size > 0 ? constantsOf(survey) : []) {
      if (!this.mayRename(name)) continue;
      this.open.set(name, cast);
      if (cast !== undefined) decisions.giveRawResult(name);
    }
  }

  /** Whether the constant has the type, or stands a chance of getting it. */
  mayHave(name: string, type: string): boolean {
    const own = this.typed.get(name)?.type ?? this.open.get(name);
    return this.open.has(name) && this.weak.has(type) && (own ?? type) === type;
  }

  /** Types those whose uses are mostly wrapped, or that cast to the type. Gives all that were open, the first time. */
  choose(votes: Votes): Set<string> {
    const considered = new Set(this.chosen ? [] : this.open.keys());
    this.chosen = true;
    for (const name of considered) {
      const uses = this.usesOf(name);
      const wrapped = (type: string): number => uses.filter((token) => this.isWrapped(votes.get(token), type)).length;
      const type = this.open.get(name) ?? [...this.weak.keys()].find((each) => 2 * wrapped(each) > uses.length);
      if (type === undefined) this.open.delete(name);
      else {
        this.typed.set(name, { type, spelling: this.weak.get(type)!, twin: undefined });
        this.decisions.giveRawResult(name);
      }
    }
    return considered;
  }

  /** Names the twins, once the votes are final. `isCopied` tells the macros that have several variants. */
  finish(votes: Votes, isCopied: (name: string) => boolean, freshName: (wanted: string) => string): void {
    const { sources } = this.decisions.survey;
    for (const [name, constant] of this.typed) {
      const uses = this.usesOf(name);
      const plain = uses.filter(
        (token) => !this.isWrapped(votes.get(token), constant.type) || isCopied(sources.macroAt(token)?.name ?? ''),
      );
      const isPrivate = sources.definitionsOf(name).some(({ file }) => isSource(file.path));
      if (isCopied(name) || (plain.length === uses.length && (isPrivate || !this.open.get(name)))) this.typed.delete(name);
      else if (plain.length > 0) constant.twin = freshName(`${name}_raw`);
    }
  }

  /** The places where a typed constant is used. */
  get uses(): SourceToken[] {
    return [...this.typed.keys()].flatMap((name) => this.usesOf(name));
  }

  /** The patch for a token, now that it may name a typed constant. */
  respelled(token: SourceToken, patch: Patch | undefined): Patch | undefined {
    const constant = this.typed.get(this.decisions.survey.sources.text(token));
    if (!constant || !this.isUse(token) || patch?.text !== undefined) return patch;
    const { wrap } = constant.spelling;
    const changes = wraps(patch, wrap)
      ? { before: patch.before.slice(0, -wrap.length - 1), after: patch.after.slice(1) }
      : { text: constant.twin };
    return Object.assign(new Patch(), patch, changes);
  }

  private isWrapped(votes: readonly Vote[] | undefined, type: string): boolean {
    return votes?.every(({ patch }) => wraps(patch, this.weak.get(type)!.wrap)) === true;
  }

  private usesOf(name: string): SourceToken[] {
    return this.decisions.survey.sources.occurrencesOf(name).filter((token) => this.isUse(token));
  }

  /** Not where it is defined or tested for, and not a parameter of the same name. */
  private isUse(token: SourceToken): boolean {
    const { sources } = this.decisions.survey;
    if (!sources.inDirective(token)) return true;
    const macro = sources.macroAt(token);
    if (macro) return token >= macro.bodyStart && !macro.parameters?.includes(sources.text(token));
    return !/^((el)?ifn?def|defined)$/.test(sources.text(token - (sources.text(token - 1) === '(' ? 2 : 1)));
  }

  private mayRename(name: string): boolean {
    const { decisions } = this;
    const { sources, sites } = decisions.survey;
    const mayGoUnused = sites[0]!.options.flags.includes('-Wunused-macros');
    const suits = (macro: Macro): boolean =>
      decisions.isOurs(macro) &&
      !decisions.isConfigurable(macro) &&
      !macro.parameters &&
      macro.bodyStart < macro.bodyEnd &&
      !(mayGoUnused && isSource(macro.file.path));
    const mustStay = (token: SourceToken): boolean =>
      (sources.inDirective(token) && sources.text(token - 1) === 'undef') ||
      sources.macroAt(token)?.name === name ||
      decisions.isGenerated(token) ||
      [token - 1, token + 1].some((beside) => sources.text(beside) === '##') ||
      this.mayBeQuoted(token);
    return (
      sources.definitionsOf(name).every(suits) &&
      !this.usesOf(name).some(mustStay) &&
      decisions.survey.areAllUsesSpelled(name)
    );
  }

  /** Whether `#` or `##` may get the name as it is written. A macro that only passes it on expands it first. */
  private mayBeQuoted(token: SourceToken): boolean {
    const { sources } = this.decisions.survey;
    const quotes = (macro: Macro, argument: number, depth: number): boolean => {
      const { parameters, bodyStart, bodyEnd } = macro;
      if (!parameters)
        return depth < 4 && sources.definitionsOf(sources.text(bodyEnd - 1)).some((it) => quotes(it, argument, depth + 1));
      const parameter = parameters[Math.min(argument, parameters.length - 1)];
      for (let at = bodyStart; at < bodyEnd; at++) {
        if (sources.text(at) !== parameter) continue;
        const [before, after] = [sources.text(at - 1), sources.text(at + 1)];
        if (after === '##' || (before === '##' && sources.text(at - 2) !== ',')) return true;
        if (before === '#' && !isAssertion(macro, sources)) return true;
      }
      return false;
    };
    return enclosingCalls(token, sources).some(
      ({ name, argument }) =>
        sources.macroAt(token)?.parameters?.includes(name) === true ||
        sources.definitionsOf(name).some((macro) => quotes(macro, argument, 0)),
    );
  }
}

/** Whether the innermost thing that the patch puts around its token is a call of `wrap`. */
function wraps(patch: Patch | undefined, wrap: string): patch is Patch {
  if (!patch?.before.endsWith(`${wrap}(`) || !patch.after.startsWith(')') || patch.redirect) return false;
  return !/[\w$]/.test(patch.before.at(-wrap.length - 2) ?? '');
}
