/** What placement has learnt about shared text. Every set only grows, so the rounds come to an end. */
import type { Spelling } from '../../codemods/support/spelling.js';
import { isMigrated } from '../decide/strong.js';
import { hostOf } from '../c/lex/provenance.js';
import { isSource } from '../project/files/languages.js';
import { generatedRegions } from '../project/files/regions.js';
import type { Frame, Macro, SourceToken } from '../c/lex/provenance.js';
import type { SourceFile } from '../project/model.js';
import type { Survey } from '../read/model.js';
import { Accessors } from './macros/accessors.js';
import { Constants } from './macros/constants.js';
import { Quotations } from './macros/quotations.js';
import { Twins } from './macros/twins.js';

const SETTINGS = new Set(['<command line>', '<configuration>']);

/**
 * The macros that spell a type, and that several headers define, as each port does `#define FOREVER ((T)0xffff)`.
 * Shared code is read with one of those headers, and must suit them all.
 */
function portMacros({ typedefs, sources }: Survey): string[] {
  const weak = new Set(
    typedefs.flatMap(({ typedef }) => (typedef.tracked && typedef.member === undefined ? typedef.name : [])),
  );
  const uses = [...weak].flatMap((name) => sources.occurrencesOf(name));
  const casts = uses.filter((token) => sources.text(token - 1) === '(' && sources.text(token + 1) === ')');
  const headersOf = (name: string): Set<SourceFile> =>
    new Set(sources.definitionsOf(name).flatMap(({ file }) => (file.owned && !isSource(file.path) ? file : [])));
  return [...new Set(casts.flatMap((token) => sources.macroAt(token)?.name ?? []))].filter(
    (name) => headersOf(name).size > 1,
  );
}

export class Decisions {
  /** Macros whose expansions disagree: their bodies work on raw values. */
  readonly generic = new Set<string>();
  /** Arguments whose uses disagree, from first token to last: they are spelled without regard to any use. */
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
  /** Tokens that a higher rank edits, though a lower one reads them as plain. */
  readonly overruled = new Set<SourceToken>();
  /** The types that an earlier run made structs. */
  readonly migrated: ReadonlySet<string>;
  readonly quotations: Quotations;
  readonly accessors: Accessors;
  readonly twins = new Twins(this);
  readonly constants: Constants;
  private readonly editable = new Map<Macro, boolean>();
  private readonly regions = new Map<SourceFile, ReturnType<typeof generatedRegions>>();
  private readonly shared = new Map<string, boolean>();

  constructor(
    readonly survey: Survey,
    spellingOf: (type: string) => Spelling,
  ) {
    this.migrated = new Set(survey.typedefs.flatMap(({ typedef }) => (isMigrated(typedef) ? typedef.name : [])));
    this.quotations = new Quotations(survey);
    for (const name of portMacros(survey)) this.giveRawResult(name);
    this.accessors = new Accessors(this);
    this.constants = new Constants(this, spellingOf);
  }

  giveRawResult(name: string): void {
    this.generic.add(name);
    this.rawResults.add(name);
  }

  isGenerated(token: SourceToken): boolean {
    const { sources } = this.survey;
    const [file, offset] = [sources.file(token), sources.start(token)];
    if (!this.regions.has(file)) this.regions.set(file, generatedRegions(file.text));
    return this.regions.get(file)!.some(({ start, end }) => start <= offset && offset < end);
  }

  isEditable(frame: Frame): boolean {
    const host = hostOf(frame);
    return host.kind === 'file' ? host.file.owned : this.isOurs(host.macro);
  }

  isOurs(macro: Macro): boolean {
    let editable = this.editable.get(macro);
    if (editable === undefined)
      this.editable.set(macro, (editable = macro.file.owned && !this.isGenerated(macro.nameToken)));
    return editable;
  }

  /** Whether code that was never analysed, having nothing to do with the type, also expands the macro. */
  servesUnseenCode({ name }: Pick<Macro, 'name'>): boolean {
    let shared = this.shared.get(name);
    if (shared === undefined)
      this.shared.set(name, (shared = !this.survey.mayTouch(name) && this.survey.hasUnseenUse(name)));
    return shared;
  }

  /** Whether a constant comes from the compiler's flags, or is a default that they may override. */
  isConfigurable({ name, nameToken, parameters, file }: Macro): boolean {
    if (parameters) return false;
    if (!file.owned) return SETTINGS.has(file.path);
    const { sources } = this.survey;
    const tested = sources.text(nameToken - 3) === ')' ? nameToken - 4 : nameToken - 3;
    return (
      sources.sym(tested) === sources.intern(name) &&
      sources.inDirective(tested) &&
      !sources.macroAt(tested) &&
      sources.text(tested - 1) !== 'undef'
    );
  }

  isGenericMacro(macro: Macro): boolean {
    if (this.generic.has(macro.name) || !this.isOurs(macro)) return true;
    return this.servesUnseenCode(macro) && !this.accessors.twinned.has(macro.name);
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
