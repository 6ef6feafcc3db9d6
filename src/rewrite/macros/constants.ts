/**
 * Gives a name the type once, instead of wrapping it at each use. That goes for a constant, an enumerator, and a macro
 * that makes a value (`candidates.ts`):
 *
 *     #define NONE 255           #define NONE T_(NONE_raw)
 *                                #define NONE_raw 255
 *     t = NONE;                  t = NONE;
 *     case NONE:                 case NONE_raw:
 *
 * The codemods take every such name to be plain. Afterwards `T_(NONE)` is written as `NONE`, and any other `NONE` as
 * its twin. That is safe only with the proof in `read/macros/names.ts`, and if no macro quotes the name (`receivers.ts`).
 */
import { calling, type Spelling } from '../../../codemods/support/spelling.js';
import { cached, groupBy } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { HASH, PASTE } from '../../c/lex/symbols.js';
import { splitAtCommas } from '../../c/outline/calls.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { TextEdit } from '../../project/model.js';
import { LaterParts } from '../../read/leftovers/later-parts.js';
import type { Decisions } from '../decisions.js';
import type { Tally } from '../votes/tally.js';
import { type Ballot, expanding } from '../votes/votes.js';
import { Candidates, type EnumCandidate, type MacroCandidate } from './candidates.js';
import { Choice, type Chosen } from './choice.js';
import { aliasEdit, endOfEnum, macrosEdit } from './enumerators.js';
import { meetingKeptBases } from './kept-bases.js';
import { ListValues } from './list-values.js';
import type { Copies } from './macro-copies.js';
import { closesCall, NameUses, wrapOpenedBy } from './name-uses.js';

export class Constants {
  /** The names that have got a type. */
  readonly typed = new Map<string, Chosen>();
  /** The edits to the enums whose enumerators have got the type. */
  readonly enumeratorEdits: TextEdit[] = [];
  /** The macros that need no edit, since their body is another name that has got the type. */
  readonly aliases = new Set<string>();
  /** The names that may yet get a type. */
  private readonly macros = new Map<string, MacroCandidate>();
  private readonly enumerators = new Map<string, EnumCandidate>();
  /** The types that this run migrates, or of which it migrates a later part. */
  private readonly weak = new Map<string, Spelling>();
  /** The uses that are the body of an alias, and those that are unwrapped (`kept-bases.ts`). */
  private readonly inAliases = new Set<SourceToken>();
  private atKeptBases: ReadonlySet<SourceToken> = new Set();
  private knownLists: ListValues | undefined;

  constructor(private readonly decisions: Decisions) {
    const { survey, migrated, names, declarations } = decisions;
    const later = LaterParts.of(survey);
    for (const { typedef } of survey.typedefs)
      if (typedef.tracked && (!migrated.has(typedef.name) || later.mayHave(typedef.name)))
        this.weak.set(typedef.name, names.spelling(typedef.name));
    if (this.weak.size === 0) return;
    const candidates = new Candidates(survey.sites, declarations, later);
    for (const definitions of candidates.macros.values())
      if (definitions[0]!.macro.parameters) this.addMaker(definitions[0]!);
      else this.addConstant(definitions);
    for (const candidate of candidates.enums.values())
      for (const name of candidate.spelled.keys()) if (!this.macros.has(name)) this.enumerators.set(name, candidate);
  }

  /** Where each name that has got a type is defined, with that type. */
  get definitions(): [SourceToken, string][] {
    return [...this.typed].flatMap(([name, { token, type }]) => (this.aliases.has(name) ? [] : [[token, type]]));
  }

  get lists(): ListValues {
    const { sites, sources } = this.decisions.survey;
    return (this.knownLists ??= new ListValues(sites, sources));
  }

  isTyped(macro: Macro): boolean {
    return this.typed.get(macro.name)?.token === macro.nameToken;
  }

  /** Whether the name has a type, or stands a chance of getting one. */
  isCandidate(name: string): boolean {
    return this.typed.has(name) || this.macros.has(name) || this.enumerators.has(name);
  }

  /** The same for one type. */
  mayHave(name: string, type: string): boolean {
    const own = this.typed.get(name)?.type ?? this.macros.get(name)?.cast ?? this.enumerators.get(name)?.own;
    return this.isCandidate(name) && this.weak.has(type) && (own ?? type) === type;
  }

  /** Chooses among the candidates, once, and gives the sites to rewrite again. */
  settle(votes: Tally, ballots: readonly Ballot[]): Set<Ballot> {
    const { decisions, macros, enumerators, typed } = this;
    const considered = new Set([...macros.keys(), ...enumerators.keys()]);
    if (considered.size === 0) return new Set();
    for (const [name, chosen] of new Choice(decisions, votes, this.weak, macros).among(new Set(enumerators.values())))
      typed.set(name, chosen);
    macros.clear();
    enumerators.clear();
    const constants = [...typed].flatMap(([name, { macro }]) => (macro && !macro.macro.parameters ? name : []));
    for (const name of constants) decisions.giveRawResult(name);
    const hoped = ballots.filter(({ edits }) => [...edits.consulted].some((name) => considered.has(name)));
    return new Set([...hoped, ...expanding(new Set(constants), ballots)]);
  }

  /** Once the votes are final, names a twin for each name that some use needs plain. */
  nameTwins({ votes, variants }: Copies): void {
    const { survey, twins } = this.decisions;
    const { sources } = survey;
    const isCopied = (name: string | undefined): boolean => (variants.get(name ?? '')?.length ?? 0) > 1;
    const usesOf = ({ macro }: Chosen) => new NameUses(votes, sources, macro?.macro.parameters !== undefined);
    const unabsorbed = new Map<string, SourceToken[]>();
    for (const [name, chosen] of this.typed) {
      const [uses, spelling] = [usesOf(chosen), this.weak.get(chosen.type)!];
      const all = twins.usesOf(name);
      const rest = all.filter((token) => !uses.isWrapped(token, spelling) || isCopied(sources.macroAt(token)?.name));
      const isWanted = !chosen.macro || rest.length < all.length || rest.some((token) => uses.aliasAt(token));
      if (isCopied(name) || !isWanted || !this.mayRename(rest, chosen)) this.typed.delete(name);
      else unabsorbed.set(name, rest);
    }
    const enumerators = [...this.typed].filter(([, chosen]) => chosen.enum);
    const open = enumerators.flatMap(([name, { type }]) =>
      unabsorbed.get(name)!.map((token) => [token, type] as const),
    );
    this.atKeptBases = meetingKeptBases(new Map(open), this.decisions);
    const plain = new Map<string, SourceToken[]>();
    const plainUsesOf = (name: string): SourceToken[] =>
      cached(plain, name, () => {
        const chosen = this.typed.get(name)!;
        return unabsorbed.get(name)!.filter((token) => {
          if (this.atKeptBases.has(token)) return false;
          const alias = usesOf(chosen).aliasAt(token);
          const isAlias = alias && this.isTyped(alias) && this.typed.get(alias.name)!.type === chosen.type;
          if (!isAlias || plainUsesOf(alias.name).length > 0) return true;
          this.aliases.add(alias.name);
          this.inAliases.add(token);
          return false;
        });
      });
    for (const [name, chosen] of this.typed) this.respell(name, chosen, usesOf(chosen), plainUsesOf(name));
    this.editEnums();
  }

  /** A cast must not give a constant the type without the proof, so it becomes a cast to the base. */
  private addConstant(definitions: readonly MacroCandidate[]): void {
    const { decisions } = this;
    const { name } = definitions[0]!.macro;
    const candidate = definitions.find(({ macro }) => decisions.twins.admitMacro(macro));
    if (candidate) this.macros.set(name, candidate);
    if (definitions.some(({ cast, macro }) => cast !== undefined && decisions.isOurs(macro)))
      decisions.giveRawResult(name);
  }

  /**
   * The votes alone turn the cast in a maker into a wrap, unless some expansion is constant and so is spelled to suit
   * its use. The proof waits for the others until they have been found worth it, since most macros are of this kind.
   */
  private addMaker(candidate: MacroCandidate): void {
    const { decisions } = this;
    const { macro, cast, isFolded, handlesType } = candidate;
    const { sources } = decisions.survey;
    const hasBraces = tokensFrom(macro.bodyStart, macro.bodyEnd).some((token) => sources.text(token) === '{');
    // In the scalar form the body becomes a macro's argument, which a comma would end.
    if (!decisions.isOurs(macro) || hasBraces || splitAtCommas(macro.bodyStart, macro.bodyEnd - 1, sources).length > 1)
      return;
    if (cast && isFolded && !handlesType) {
      if (!decisions.twins.admitMacro(macro)) return;
      decisions.giveRawResult(macro.name);
    }
    this.macros.set(macro.name, candidate);
  }

  /** Whether these uses can go to a twin. */
  private mayRename(tokens: readonly SourceToken[], chosen: Chosen): boolean {
    const { survey, twins } = this.decisions;
    const { sources } = survey;
    if (!chosen.macro) return !tokens.some((token) => twins.receivers.mayShow(token));
    const { macro } = chosen.macro;
    // The twin is passed the arguments after they have been expanded.
    const takesText = tokensFrom(macro.bodyStart, macro.bodyEnd).some((at) => [HASH, PASTE].includes(sources.sym(at)));
    return !macro.parameters || !takesText || (tokens.length === 0 && !this.needsTwin(chosen));
  }

  /**
   * Without a twin, a later run takes the `T_(…)` of a macro with parameters for a cast. It also takes `T_(60 * 60)` for
   * one operand, which `60 * 60` was not in `n / HOUR`.
   */
  private needsTwin({ macro, type }: Chosen): boolean {
    const { wrap, wrapOfName } = this.weak.get(type)!;
    return macro !== undefined && (macro.isOpen || (!!macro.macro.parameters && !macro.cast && wrap === wrapOfName));
  }

  /** Tells `Twins` how to spell each use of the name. */
  private respell(name: string, chosen: Chosen, uses: NameUses, plain: readonly SourceToken[]): void {
    const { twins, names } = this.decisions;
    const spelling = this.weak.get(chosen.type)!;
    const renamed = new Set(plain);
    const isInvoked = chosen.macro?.macro.parameters !== undefined;
    for (const token of isInvoked ? twins.usesOf(name) : [])
      if (!renamed.has(token) && !this.inAliases.has(token)) twins.spentParentheses.add(uses.lastOf(token));
    twins.typed.set(name, {
      twin: plain.length > 0 || this.needsTwin(chosen) ? names.freshName(`${name}_raw`) : undefined,
      absorb: (edit, token) => {
        if (this.inAliases.has(token)) return {};
        if (this.atKeptBases.has(token)) {
          const { before, after } = spelling.readsMember ? spelling.member : calling(spelling.unwrap);
          return { before: (edit?.before ?? '') + before, after: after + (edit?.after ?? '') };
        }
        const wrap = wrapOpenedBy(edit, spelling);
        if (!edit || !wrap || (isInvoked ? renamed.has(token) : !closesCall(edit))) return undefined;
        return { before: edit.before.slice(0, -wrap.length - 1), after: isInvoked ? edit.after : edit.after.slice(1) };
      },
    });
  }

  private editEnums(): void {
    const { twins, survey } = this.decisions;
    const { sources } = survey;
    const inEnums = [...this.typed].filter(([, chosen]) => chosen.enum);
    for (const [candidate, group] of groupBy(inEnums, ([, chosen]) => chosen.enum!)) {
      const names = group.map(([name]) => name);
      for (const name of names) {
        const { twin } = twins.typed.get(name)!;
        if (twin) this.enumeratorEdits.push(aliasEdit(candidate.spelled.get(name)!, twin, sources));
      }
      const { type } = group[0]![1];
      this.enumeratorEdits.push(macrosEdit(endOfEnum(candidate, sources)!, names, type, this.weak.get(type)!, sources));
    }
  }
}
