/**
 * Gives a typed name its old meaning where no codemod sees it: in `#if`, in a string or a pasted name that is made from
 * its expansion, and as an operand in code that could not be read.
 *
 *     #if LIMIT > 50      =>  #if LIMIT_raw > 50
 *     puts(TEXT(LIMIT));  =>  puts(TEXT(LIMIT_raw));
 */
import { cached } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt, enclosingCalls } from '../../c/outline/calls.js';
import { textsOf, tokensFrom } from '../../c/outline/tree.js';
import { NAMED, type Rank, SALVAGED } from '../../c/syntax/reading.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit, UnitReach } from '../../project/model.js';
import { isOperand } from '../../read/migrated/operands.js';
import { innerBodyOf, isEnumerator, type TypedName, typedNameOf } from '../../read/migrated/typed-names.js';
import { WeakCode } from '../../read/migrated/weak-code.js';
import type { Decisions } from '../decisions.js';
import { LateTwins, type TwinUse } from './late-twins.js';
import { guardsTwin } from './library-twins.js';

/** A use whose old meaning the definition does not tell. */
export interface UnclearUse {
  readonly token: SourceToken;
  readonly macro: Macro;
  readonly type: string;
  readonly rank: Rank;
  readonly question: string;
}

/** What placement has done. */
export interface Placed {
  /** Whether the codemods have seen the expansion of the name at this token. */
  isParsed(token: SourceToken): boolean;
  isEdited(token: SourceToken): boolean;
  /** Whether some of a macro's invocations go to a copy. */
  isDivided(name: string): boolean;
  /** The plain copy that it makes of a macro. */
  copyOf(name: string): string | undefined;
}

export class UnparsedUses {
  /** The twin that each token is to be replaced with. */
  readonly renamed = new Map<SourceToken, string>();
  readonly needed = [] as TwinUse[];
  readonly unclear: UnclearUse[] = [];
  /** The uses that need a twin which a library's header lacks, or that other code needs with the type. */
  readonly twinless: Omit<UnclearUse, 'question'>[] = [];
  /** The twins of macros that are no typed names themselves, such as `#define DEFAULT LIMIT`. */
  readonly otherTwins = new Map<Macro, TextEdit>();
  private readonly typed = new Map<Macro, TypedName | undefined>();
  private readonly tests = new Map<Macro, SourceToken[]>();
  private readonly retested = new Set<Macro>();
  private readonly bringing = new Map<Macro, boolean>();
  private readonly plainCopies = new Map<Macro, string | undefined>();
  private readonly seen = new Map<string, boolean>();
  private reaches: readonly UnitReach[] | undefined;
  private readonly twins: LateTwins;

  constructor(
    private readonly decisions: Decisions,
    private readonly placed: Placed,
  ) {
    const { sources } = decisions.survey;
    this.twins = LateTwins.of(decisions);
    const names = new Set(sources.definitions.filter((macro) => this.meaningOf(macro)).map(({ name }) => name));
    this.addQuoted();
    for (const macro of sources.definitions)
      if (macro.file.owned && !this.meaningOf(macro)) this.addTestedAccessor(macro);
    for (const token of [...names].flatMap((name) => sources.occurrencesOf(name))) {
      const macro = this.definitionAt(token);
      if (!macro || guardsTwin(token, sources)) continue;
      const [around, isEdited] = [sources.macroAt(token), placed.isEdited(token)];
      const isInCondition = this.isBroughtIntoCondition(token, macro);
      const rank = isInCondition || (sources.inDirective(token) && !around) ? NAMED : SALVAGED;
      if (!placed.isParsed(token) && !isEdited) {
        if ((isInCondition || this.needsNumber(token, macro)) && this.isSeenFrom(token, macro))
          this.rename(token, macro, rank);
      } else if (isInCondition && (!isEdited || placed.isDivided(around!.name)))
        this.renameTestsOf(around!, this.meaningOf(macro)!.type);
    }
  }

  /** Other code needs the macro's body with the type, so the conditions that expand it go to a twin. */
  private renameTestsOf(macro: Macro, type: string): void {
    if (this.retested.has(macro)) return;
    this.retested.add(macro);
    for (const token of this.testsOf(macro)) {
      const around = this.decisions.survey.sources.macroAt(token);
      if (around) this.renameTestsOf(around, type);
      else this.rename(token, macro, NAMED, type);
    }
  }

  /** Whether the macro is a typed name, or expands to one among other things. */
  private bringsType(macro: Macro): boolean {
    const brings = (token: SourceToken): boolean => {
      const inner = this.definitionAt(token);
      return inner !== undefined && this.bringsType(inner);
    };
    // The first entry ends the recursion for a macro that leads back to itself.
    if (!this.bringing.has(macro)) {
      this.bringing.set(macro, false);
      this.bringing.set(macro, !!this.meaningOf(macro) || tokensFrom(macro.bodyStart, macro.bodyEnd).some(brings));
    }
    return this.bringing.get(macro)!;
  }

  /** The typed name that a macro is, or stands for. */
  private meaningOf(macro: Macro): TypedName | undefined {
    const { sources, functions, isGenerated } = this.decisions.survey;
    // The first entry ends the recursion for a macro that leads back to itself.
    if (!this.typed.has(macro) && !macro.standIn && !this.typed.set(macro, undefined).get(macro)) {
      const own = typedNameOf(macro, functions, sources);
      const target = own ? undefined : this.targetOf(macro);
      const found = target ? this.meaningOf(target) : own;
      if (found && !isGenerated(macro.nameToken)) this.typed.set(macro, found);
    }
    return this.typed.get(macro);
  }

  private targetOf(macro: Macro): Macro | undefined {
    const { sources } = this.decisions.survey;
    const { start, end } = innerBodyOf(macro, sources);
    const isWhole = start < end && argumentsAt(start + 1, sources).next === end;
    return isWhole ? this.definitionAt(start) : undefined;
  }

  /** A source that does not include the header may have an enumerator or a variable of the same name. */
  private isSeenFrom(token: SourceToken, { file: { path } }: Macro): boolean {
    const { sources, compilable } = this.decisions.survey;
    const own = sources.file(token).path;
    return cached(this.seen, `${own}\0${path}`, () => {
      const units = (this.reaches ??= compilable.reaches()).filter(
        ({ unit, files }) => unit.path === own || files.has(own),
      );
      return own === path || units.length === 0 || units.some(({ files, open }) => open || files.has(path));
    });
  }

  /** The `LIMIT` of `#define ROOM MAX(LIMIT, 8)`, where there is an `#if ROOM`. An alias gets a twin of its own instead. */
  private isBroughtIntoCondition(token: SourceToken, macro: Macro): boolean {
    const { sources } = this.decisions.survey;
    const around = sources.macroAt(token);
    return (
      around !== undefined && !this.meaningOf(around) && this.meaningOf(macro) !== undefined && this.isTested(around)
    );
  }

  private isTested(macro: Macro): boolean {
    return this.testsOf(macro).length > 0;
  }

  /** The uses through which an `#if` expands the macro, itself or through others. */
  private testsOf(macro: Macro): SourceToken[] {
    const { sources } = this.decisions.survey;
    const isTest = (token: SourceToken): boolean => {
      const around = sources.macroAt(token);
      if (this.definitionAt(token) !== macro) return false;
      return around ? this.isTested(around) : this.isExpandedByCondition(token) && this.isSeenFrom(token, macro);
    };
    // The first entry ends the recursion for a macro that leads back to itself.
    if (!this.tests.has(macro)) this.tests.set(macro, []).set(macro, sources.occurrencesOf(macro.name).filter(isTest));
    return this.tests.get(macro)!;
  }

  private isExpandedByCondition(token: SourceToken): boolean {
    const { sources } = this.decisions.survey;
    const kind = sources.inDirective(token) ? sources.directiveBefore(token)!.kind : undefined;
    const isAsked = sources.text(token - (sources.text(token - 1) === '(' ? 2 : 1)) === 'defined';
    return (kind === 'if' || kind === 'elif') && !isAsked;
  }

  /** The definition that a token means: one in its own file, or else in a header. */
  private definitionAt(token: SourceToken): Macro | undefined {
    const { sources } = this.decisions.survey;
    const around = sources.macroAt(token);
    const name = sources.text(token);
    if (around && (token < around.bodyStart || around.name === name || around.parameters?.includes(name)))
      return undefined;
    const all = sources.definitionsOf(name);
    const own = all.filter(({ file }) => file === sources.file(token));
    if (own.length > 0) return own.findLast(({ nameToken }) => around !== undefined || nameToken < token);
    const inHeaders = all.filter(({ file }) => !isSource(file.path));
    // The project's own headers may repeat a library's definition, beside its twin.
    const isRepeated = (macro: Macro): boolean =>
      macro.file.owned && inHeaders.some((other) => !other.file.owned && bodyOf(other) === bodyOf(macro));
    const bodyOf = ({ bodyStart, bodyEnd }: Macro): string => textsOf(sources, bodyStart, bodyEnd).join(' ');
    const [only, another] = inHeaders.filter((macro) => !isRepeated(macro));
    return another ? undefined : only;
  }

  private needsNumber(token: SourceToken, macro: Macro): boolean {
    const { sources, isGenerated } = this.decisions.survey;
    const name = this.meaningOf(macro);
    if (!name || isGenerated(token) || this.decisions.twins.receivers.mayQuote(token)) return false;
    if (sources.inDirective(token) && !sources.macroAt(token)) {
      if (this.isExpandedByCondition(token)) return true;
      // An enumerator was no macro, and neither is its twin.
      const isAsked = /^(el)?if/.test(sources.directiveBefore(token)!.kind);
      return isAsked && name.macro === macro && isEnumerator(name, sources);
    }
    // `(T_(clock()))` is no constant, so the migration has left its unread uses alone.
    if (!name.isVerbatim && sources.text(name.first + 1) === '(') return false;
    if ([...enclosingCalls(token, sources)].some((call) => call.name.startsWith('__attribute'))) return true;
    return isOperand(token, macro, sources);
  }

  /** `#if LOW(8) > 1`, where the body of `LOW` now takes the type. It had no cast, or the condition would not compile. */
  private addTestedAccessor(macro: Macro): void {
    const { sources, functions, isGenerated } = this.decisions.survey;
    const calls = tokensFrom(macro.bodyStart, macro.bodyEnd).filter((token) => functions.get(sources.text(token)));
    if (calls.length === 0 || isGenerated(macro.nameToken) || !this.isTested(macro)) return;
    const called = calls.map((token) => functions.get(sources.text(token))!);
    const texts = new Map(calls.map((token) => [token, '']));
    const mayCopy = called.every(({ does }) => does === 'unwrap') && this.placed.copyOf(macro.name) === undefined;
    const existing = this.twins.copyWith(macro, texts);
    const twin = existing ?? (mayCopy ? this.twins.freshName(macro) : undefined);
    for (const token of this.testsOf(macro)) {
      if (twin === undefined || sources.macroAt(token))
        this.twinless.push({ token, macro, type: called[0]!.type, rank: NAMED });
      else {
        this.renamed.set(token, twin);
        if (!existing) cached(this.otherTwins, macro, () => this.twins.definition(macro, twin, texts));
      }
    }
  }

  private addQuoted(): void {
    const { survey, quotations } = this.decisions;
    const { sources } = survey;
    const assertions = new Set(quotations.assertions);
    for (const quotation of survey.quotations.filter((each) => !assertions.has(each))) {
      const { text, operator, rank } = quotation;
      const shown = new Set<Macro>(
        text.flatMap(({ first }) => sources.macroAt(first) ?? []).filter((it) => this.meaningOf(it)),
      );
      if (shown.size === 0) continue;
      for (const token of text.flatMap(({ first, last }) => tokensFrom(first, last + 1))) {
        const macro = sources.file(token).owned ? this.definitionAt(token) : undefined;
        const name = macro && !shown.has(sources.macroAt(token)!) && this.meaningOf(macro);
        if (!name || !shown.has(name.macro) || this.placed.isEdited(token)) continue;
        // In `CHECK(eq_T(t, NONE))` the string shows code that was written for the struct.
        const isValue = this.placed.isParsed(token);
        // In weak code the macro gets a copy that is passed the old text, which is known only for an enumerator.
        const isKept = !WeakCode.of(survey).holds(token) || isEnumerator(name, sources);
        if (isValue && isKept && !text.some(({ first, last }) => first === token && last === token)) continue;
        const question = isValue ? 'its text, which the macro shows' : this.questionAbout(name, operator);
        if (question) this.unclear.push({ token, macro, type: name.type, rank, question });
        else this.rename(token, macro, rank);
      }
    }
  }

  /** `T_(100)` was `100` or `(100)`, which make different strings. Only the first can have been pasted. */
  private questionAbout(name: TypedName, operator: '#' | '##'): string | undefined {
    if (isEnumerator(name, this.decisions.survey.sources)) return 'its own name, which no twin can give';
    const isOneWord = name.first === name.last && !name.isCast;
    return name.isVerbatim || (operator === '##' && isOneWord) ? undefined : 'whether it had parentheses';
  }

  private rename(token: SourceToken, macro: Macro, rank: Rank, type = this.meaningOf(macro)!.type): void {
    const mayRename = this.decisions.survey.sources.file(token).owned && !this.asksForMacro(token, macro);
    const twin = mayRename ? this.twinOf(macro, token) : undefined;
    if (twin !== undefined) this.renamed.set(token, twin);
    else this.twinless.push({ token, macro, type, rank });
  }

  /** `#ifdef OK` was false of an enumerator. But the twin that a library's user declares is a macro. */
  private asksForMacro(token: SourceToken, macro: Macro): boolean {
    const { sources } = this.decisions.survey;
    if (!sources.inDirective(token) || sources.macroAt(token) || this.isExpandedByCondition(token)) return false;
    return (
      this.meaningOf(macro)!.lacksTwin ||
      sources.definitionsOf(`${macro.name}_raw`).some(({ file }) => file === macro.file)
    );
  }

  private twinOf(macro: Macro, token: SourceToken): string | undefined {
    const name = this.meaningOf(macro);
    if (name?.macro !== macro && this.decisions.isOurs(macro)) {
      const { plainCopies } = this;
      if (!plainCopies.has(macro)) plainCopies.set(macro, undefined).set(macro, this.plainCopyOf(macro));
      return plainCopies.get(macro);
    }
    if (!name) return undefined;
    const aliases = [];
    for (let alias = macro; alias !== name.macro; alias = this.targetOf(alias)!) aliases.unshift(alias);
    const use = { name, aliases, token };
    const twin = this.twins.namesFor(use)?.at(-1);
    if (twin !== undefined) this.needed.push(use);
    return twin;
  }

  /** The twin of a macro that only uses typed names: `#define ROOM_raw (LIMIT_raw * 2)`. */
  private plainCopyOf(macro: Macro): string | undefined {
    const { sources, functions } = this.decisions.survey;
    const texts = new Map<SourceToken, string>();
    for (const token of tokensFrom(macro.bodyStart, macro.bodyEnd)) {
      const inner = this.definitionAt(token);
      if (functions.get(sources.text(token))) return undefined;
      if (!inner || !this.bringsType(inner)) continue;
      const twin = this.twinOf(inner, token);
      if (twin === undefined) return undefined;
      texts.set(token, twin);
    }
    const existing = this.twins.copyWith(macro, texts) ?? this.placed.copyOf(macro.name);
    if (existing !== undefined) return existing;
    const twin = this.twins.freshName(macro);
    cached(this.otherTwins, macro, () => this.twins.definition(macro, twin, texts));
    return twin;
  }
}
