/** Chooses the names that get a type: those that are worth it (`worth.ts`), and for which it is proved safe. */
import type { Spelling } from '../../../codemods/support/spelling.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { LaterParts } from '../../read/leftovers/later-parts.js';
import type { Decisions } from '../decisions.js';
import type { Tally } from '../votes/tally.js';
import type { EnumCandidate, MacroCandidate } from './candidates.js';
import { endOfEnum, mayBeMacro } from './enumerators.js';
import { NameUses } from './name-uses.js';
import { type Count, enumeratorsWorthTyping, isWorthTyping } from './worth.js';

/** A name that gets a type. It is a macro, or belongs to an enum. */
export interface Chosen {
  readonly type: string;
  /** The name in its definition. */
  readonly token: SourceToken;
  readonly macro?: MacroCandidate;
  readonly enum?: EnumCandidate;
}

export class Choice {
  private readonly types = new Map<MacroCandidate, string | undefined>();

  constructor(
    private readonly decisions: Decisions,
    private readonly votes: Tally,
    private readonly weak: ReadonlyMap<string, Spelling>,
    private readonly macros: ReadonlyMap<string, MacroCandidate>,
  ) {}

  *among(enums: Iterable<EnumCandidate>): Iterable<[string, Chosen]> {
    for (const [name, macro] of this.macros) {
      const type = this.typeOf(macro);
      if (type) yield [name, { type, token: macro.macro.nameToken, macro }];
    }
    for (const candidate of enums) yield* this.inEnum(candidate);
  }

  private typeOf(candidate: MacroCandidate): string | undefined {
    const { macro, cast } = candidate;
    const { twins } = this.decisions;
    const isWorth = (type: string): boolean => {
      const count = this.count(twins.usesOf(macro.name), type, macro.parameters !== undefined);
      return isWorthTyping(count, candidate);
    };
    if (this.types.has(candidate)) return this.types.get(candidate);
    // The first entry ends the recursion for constants that name each other in different builds.
    this.types.set(candidate, undefined);
    const choose = (): string | undefined => {
      const type = (cast ? [cast] : [...this.weak.keys()]).find(isWorth);
      if (!type || !twins.admitMacro(macro)) return undefined;
      const { macroNames } = this.decisions.survey;
      // Where the type is a scalar, text in another language goes on working, and may read the number from the header.
      if (this.weak.get(type)!.switchable && macroNames.typesTakenFor(macro.name).size > 0) return undefined;
      return (cast || macroNames.seesType(macro.nameToken, type)) && this.mayHave(macro.name, type) ? type : undefined;
    };
    return this.types.set(candidate, choose()).get(candidate);
  }

  private inEnum(candidate: EnumCandidate): [string, Chosen][] {
    const { survey, twins } = this.decisions;
    const { sources } = survey;
    const { braces, spelled, own } = candidate;
    const end = endOfEnum(candidate, sources);
    if (end === undefined) return [];
    const isOutside = (token: SourceToken): boolean => token < braces.open || token > end;
    for (const [type, spelling] of this.weak) {
      if ((own ?? type) !== type) continue;
      const counts = new Map(
        [...spelled.keys()].map((name) => [name, this.count(twins.usesOf(name).filter(isOutside), type, false)]),
      );
      const worth = enumeratorsWorthTyping(counts, own === type);
      if (worth.length === 0 || !survey.macroNames.seesType(end, type)) continue;
      const proved = worth.filter((name) => {
        const enumerator = spelled.get(name)!;
        // Where an `#if` leaves the enumerator out, its name is free for something else.
        if (sources.armAt(enumerator.name) !== sources.armAt(end) || !mayBeMacro(enumerator, spelling, sources))
          return false;
        return twins.admitEnumerator(enumerator.name, isOutside) && this.mayHave(name, type);
      });
      return proved.map((name) => [name, { type, token: spelled.get(name)!.name, enum: candidate }]);
    }
    return [];
  }

  /** The whole body of a macro that gets the same type needs no twin, and so counts as wrapped. */
  private count(tokens: readonly SourceToken[], type: string, isInvoked: boolean): Count {
    const uses = new NameUses(this.votes, this.decisions.survey.sources, isInvoked);
    const count: Count = { wrapped: 0, fixed: 0, scaling: 0, plain: 0 };
    for (const token of tokens) {
      const alias = this.macros.get(uses.aliasAt(token)?.name ?? '');
      count[alias && this.typeOf(alias) === type ? 'wrapped' : uses.kindOf(token, type, this.weak.get(type)!)]++;
    }
    return count;
  }

  private mayHave(name: string, type: string): boolean {
    const { survey, twins, migrated } = this.decisions;
    if (migrated.has(type) && !LaterParts.of(survey).holdsAll(name, type)) return false;
    const isAgreed = [...survey.macroNames.typesTakenFor(name)].every((other) => other === type);
    return isAgreed && !twins.usesOf(name).some((token) => this.isLeftToUnknownMacro(token));
  }

  /** A macro that could not be read may print or paste its argument, so one that needs no edit must not get a new name. */
  private isLeftToUnknownMacro(token: SourceToken): boolean {
    const argument = this.decisions.twins.receivers.unknownArgumentAt(token);
    return argument !== undefined && !tokensFrom(argument.first, argument.last + 1).some((it) => this.votes.has(it));
  }
}
