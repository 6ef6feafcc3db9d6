/** All that has been decided, and that the codemods follow. The rules of placement add to it, and never take back. */
import { convertsExactly } from '../../codemods/support/exactness.js';
import { type Frame, hostOf, type Macro, type SourceToken } from '../c/lex/provenance.js';
import { NAMED } from '../c/syntax/reading.js';
import { forEachExpression } from '../c/syntax/walk.js';
import { bare } from '../c/types/types.js';
import type { Declarations } from '../decide/declarations/index.js';
import type { Mixes } from '../decide/mixes/choices.js';
import { isMigrated } from '../decide/strong.js';
import { isSource } from '../project/files/languages.js';
import type { SourceFile } from '../project/model.js';
import { isOperand } from '../read/migrated/operands.js';
import { typedNameOf } from '../read/migrated/typed-names.js';
import type { Survey } from '../read/model.js';
import { Accessors } from './macros/accessors.js';
import { Constants } from './macros/constants.js';
import { servedByCopies } from './macros/existing-copies.js';
import { Quotations } from './macros/quotations.js';
import { Twins } from './macros/twins.js';
import type { NameSource } from './names.js';
import { reusable, type ReusableNames } from './votes/reusable-names.js';
import { useAt } from './votes/ranges.js';
import { Variations } from './votes/variations.js';

/**
 * The macros that name the type and that several headers define, as each port may `#define FOREVER ((T)0xffff)`.
 * So is one that only one port makes typed, as with `#define counter_read() uptime()`. Shared code must suit all those
 * headers, and a raw result always does. The same holds for a name that two `#if` arms define and nothing uses yet,
 * since the code that comes to use it must suit both.
 */
function portMacros(survey: Survey): string[] {
  const { typedefs, sources } = survey;
  const weak = typedefs.flatMap(({ typedef }) => (typedef.tracked && !isMigrated(typedef) ? typedef.name : []));
  const uses = [...new Set(weak)].flatMap((name) => sources.occurrencesOf(name));
  const headersOf = (name: string): Set<SourceFile> =>
    new Set(sources.definitionsOf(name).flatMap(({ file }) => (file.owned && !isSource(file.path) ? file : [])));
  const names = new Set(uses.flatMap((token) => sources.macroAt(token)?.name ?? []));
  const plainElsewhere = weak.length > 0 ? survey.plainInOtherPorts() : [];
  const awaitsUse = (name: string): boolean => {
    const definitions = sources.definitionsOf(name);
    return (
      definitions.length > 1 &&
      definitions.every(({ parameters }) => !parameters) &&
      sources.occurrencesOf(name).length === definitions.length
    );
  };
  return [...[...names].filter((name) => headersOf(name).size > 1 || awaitsUse(name)), ...plainElsewhere];
}

/** The casts to a strong type that may change their operand's value in a named build, each by `useAt` its `(`. */
function neededCasts({ sites }: Survey, types: Declarations): Set<string> {
  const needed = new Set<string>();
  for (const site of sites.filter(({ reading }) => reading.rank === NAMED))
    forEachExpression(site, (node) => {
      if (node.kind === 'cast' && types.strongOf(node.type) && !convertsExactly(node.operand, bare(node.type)))
        needed.add(useAt(site.excerpt, node.first));
    });
  return needed;
}

/** The type's name in each cast to a type that this run migrates. */
function castTypes({ sites }: Survey, types: Declarations): Set<SourceToken> {
  const tokens = new Set<SourceToken>();
  for (const site of sites)
    forEachExpression(site, (node) => {
      if (node.kind === 'cast' && node.typeName.typedefAt !== undefined && types.isFresh(node.type))
        tokens.add(site.excerpt.sources[node.typeName.typedefAt - site.excerpt.offset]!);
    });
  return tokens;
}

export class Decisions {
  /** Macros whose expansions disagree: their bodies work on raw values. */
  readonly generic = new Set<string>();
  /** Macro arguments whose uses disagree, as first and last token. They are spelled without regard to any use. */
  readonly sealed = new Map<SourceToken, SourceToken>();
  /** The arguments of a call through a macro's parameter, which are unwrapped whatever is called. */
  readonly rawOperands = new Map<SourceToken, SourceToken>();
  /** Macros whose definitions give different types: each gives a raw value. */
  readonly rawResults = new Set<string>();
  /** Macros that take a type from an argument, with `typeof` or `__auto_type`, and are given raw ones. */
  readonly rawInferences = new Set<string>();
  /** Operators that stay, because a named call is not exact in every configuration. */
  readonly keptOperators = new Set<SourceToken>();
  /** Tokens of expressions that `#if` cuts through. */
  readonly cut = new Set<SourceToken>();
  /** Tokens that a higher rank edits, though in a lower one they have nothing to do with the type. */
  readonly overruled = new Set<SourceToken>();
  /** The types that an earlier run made structs. */
  readonly migrated: ReadonlySet<string>;
  readonly neededCasts: ReadonlySet<string>;
  readonly names: ReusableNames;
  readonly variations: Variations;
  readonly quotations: Quotations;
  readonly accessors: Accessors;
  readonly twins = new Twins(this);
  readonly constants: Constants;
  private knownCastTypes: ReadonlySet<SourceToken> | undefined;

  constructor(
    readonly survey: Survey,
    readonly declarations: Declarations,
    readonly mixes: Mixes['treatments'],
    names: NameSource | ReusableNames,
  ) {
    this.names = 'release' in names ? names : reusable(names);
    this.migrated = new Set(survey.typedefs.flatMap(({ typedef }) => (isMigrated(typedef) ? typedef.name : [])));
    this.neededCasts = neededCasts(survey, declarations);
    this.variations = new Variations(survey);
    this.quotations = new Quotations(survey);
    for (const { macro, text } of servedByCopies(this.quotations.exact, survey)) {
      this.generic.add(macro.name);
      this.quotations.protectedRuns.delete(text[0]!.first);
    }
    for (const name of portMacros(survey)) this.giveRawResult(name);
    this.accessors = new Accessors(this);
    this.constants = new Constants(this);
  }

  /** The same declarations, and nothing decided about macros or operators. */
  afresh(): Decisions {
    return new Decisions(this.survey, this.declarations, this.mixes, this.names);
  }

  giveRawResult(name: string): void {
    this.generic.add(name);
    this.rawResults.add(name);
  }

  isEditable(frame: Frame): boolean {
    const host = hostOf(frame);
    return host.kind === 'file' ? host.file.owned : this.isOurs(host.macro);
  }

  isOurs(macro: Macro): boolean {
    return macro.file.owned && !this.survey.isGenerated(macro.nameToken);
  }

  /** Whether another build may give a constant another value. */
  isConfigurable(macro: Macro): boolean {
    return !macro.parameters && this.survey.mayVary(macro);
  }

  isGenericMacro(macro: Macro): boolean {
    if (this.generic.has(macro.name) || !this.isOurs(macro)) return true;
    return this.survey.hasUnseenUse(macro.name) && !this.accessors.twinned.has(macro.name);
  }

  /**
   * Whether the token is the `T` of a `(T)32` in a generic macro, which may be respelled for the uses that cast no vote
   * too. No cast to a struct compiles, and `(T_raw)32` is what those uses have always meant, even in an `#if`.
   * The same goes for a typed name that an operator takes, as in `(LIMIT * 2)`, and its twin.
   */
  suitsEveryUse(token: SourceToken, frame: Frame): boolean {
    if (frame.kind !== 'body' || !this.isGenericMacro(frame.macro) || this.quotations.stringified.has(frame.macro.name))
      return false;
    const { sources, functions } = this.survey;
    const isTypedOperand = (macro: Macro): boolean =>
      typedNameOf(macro, functions, sources) !== undefined && isOperand(token, macro, sources);
    if (this.migrated.size > 0 && sources.definitionsOf(sources.text(token)).some(isTypedOperand)) return true;
    return (this.knownCastTypes ??= castTypes(this.survey, this.declarations)).has(token);
  }

  /** Whether a conversion from outside must not go into this argument. */
  isClosed(first: SourceToken, last: SourceToken): boolean {
    return (
      this.sealed.get(first) === last ||
      this.rawOperands.get(first) === last ||
      this.quotations.protectedRuns.get(first) === last
    );
  }
}
