/**
 * The proof that a macro may get the type: every use of its name is a token of the project's C files, and so can be
 * given another name. A constant must also have one value in every build, and its name one meaning. So must the name of
 * an enumerator, since the macro that it becomes replaces a member, a label or a variable of that name too.
 */
import type { LexedFile } from '../../c/lex/directives.js';
import { EXPANDED, READ } from '../../c/lex/lexer.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { inMacrosNamed } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { isDeclared } from '../../c/outline/names.js';
import type { Node } from '../../c/outline/tree.js';
import { cached, groupBy } from '../../base/collections.js';
import { isSource } from '../../project/files/languages.js';
import type { Run } from '../passes/run.js';
import { chosenFamilies, familyOf } from './choices.js';
import { OutsideWords } from './outside-words.js';
import { PastedNames } from './pasted-names.js';
import { type Defined, Settings } from './settings.js';
import { Sight } from './sight.js';
import { TypedWords } from './typed-words.js';

/** After these a name can only be an operand. */
const BEFORE_OPERAND = /^(return|case|[=!<>]?=|\?)$/;

/** A source that uses a name, and neither declares it nor includes anything, counts on its includer as a header does. */
const includesNothing = ({ directives }: LexedFile): boolean => !directives.some(({ includes }) => includes);

const isDefinition = (leaf: Node): boolean =>
  isDeclared(leaf) || (leaf.field === 'name' && leaf.parent!.type === 'enumerator');

export class MacroNames {
  private readonly outside: OutsideWords;
  private readonly settings: Settings;
  private readonly pasted: PastedNames;
  private chosen: ReadonlySet<string> | undefined;
  private knownWords: TypedWords | undefined;
  private readonly sights = new Map<string, Sight>();
  private readonly setByBuilds = new Map<string, boolean>();

  constructor(private readonly run: Pick<Run, 'sources' | 'text' | 'relevance' | 'findings'>) {
    this.outside = new OutsideWords(run.sources, run.text.project, () => this.words);
    this.settings = new Settings(run);
    this.pasted = new PastedNames(run.sources, {
      isSetting: (word) => cached(this.setByBuilds, word, () => this.isSetting(word)),
      isNamed: (word) => this.outside.isInOtherCode(word),
    });
  }

  mayVary(macro: Macro): boolean {
    return this.settings.mayVary(macro);
  }

  /** For all the definitions of a name together. */
  areAllSpelled(name: string): boolean {
    const { sources } = this.run;
    const macros = sources.definitionsOf(name);
    return (
      !sources.occurrencesOf(name).some((token) => this.isOtherThing(token)) &&
      macros.every((it) => this.isOnlyInC(it)) &&
      this.outside.typesTakenFor(name).size === 0
    );
  }

  /** Every token that names the constant, without those of a source that has its own. Undefined if there is no proof. */
  mentionsOfConstant(macro: Macro): SourceToken[] | undefined {
    const { sources } = this.run;
    const { name } = macro;
    const parts = inMacrosNamed([name], sources).flatMap((token) => sources.definitionsOf(sources.text(token)));
    if (this.mayVary(macro) || parts.some((part) => !part.parameters && this.mayVary(part))) return undefined;
    return this.mentionsOf(macro, (token, lexed) => this.means(macro, token, lexed));
  }

  /** The same for the enumerator that is declared at a token. */
  mentionsOfEnumerator(nameToken: SourceToken): SourceToken[] | undefined {
    const { sources } = this.run;
    const own = {
      name: sources.text(nameToken),
      sym: sources.sym(nameToken),
      nameToken,
      file: sources.file(nameToken),
    };
    if (this.words.objects.has(own.name)) return undefined;
    const mentions = this.mentionsOf(
      own,
      (token, lexed) => token === nameToken || this.meansEnumerator(own, token, lexed),
    );
    return mentions && !this.outside.mayCollectEnums(own) ? mentions : undefined;
  }

  /** Whether the definition at a token may call a function of the type's block, for any file that includes it. */
  seesType(token: SourceToken, type: string): boolean {
    const { sources } = this.run;
    if (this.settings.isUnit(sources.lexedAt(token))) return true;
    return cached(this.sights, type, () => new Sight(type, sources, this.settings)).reaches(token);
  }

  typesTakenFor(name: string): ReadonlySet<string> {
    return this.outside.typesTakenFor(name);
  }

  private get words(): TypedWords {
    return (this.knownWords ??= new TypedWords(this.run.findings.sites));
  }

  private mentionsOf(
    own: Defined,
    means: (token: SourceToken, lexed: LexedFile) => boolean,
  ): SourceToken[] | undefined {
    const { sources } = this.run;
    if ((this.chosen ??= chosenFamilies(this.run, this.settings)).has(familyOf(own.name))) return undefined;
    const byFile = groupBy(sources.occurrencesOf(own.name), (token) => sources.lexedAt(token));
    const declaresOwn = (lexed: LexedFile): boolean => byFile.get(lexed)!.some((token) => this.declares(token));
    const isApart = (lexed: LexedFile): boolean =>
      this.settings.isApart(lexed, own) && (!includesNothing(lexed) || declaresOwn(lexed));
    const apart = [...byFile.keys()].filter(isApart);
    for (const lexed of apart) {
      const hasOwn = declaresOwn(lexed);
      // A header that spells the name would mean one thing here, and another elsewhere.
      const shares = [...this.settings.reachOf(lexed).files.keys()].some((it) => it !== lexed && byFile.has(it));
      if (!hasOwn || shares) return undefined;
    }
    for (const lexed of apart) byFile.delete(lexed);
    const isKnown = [...byFile].every(([lexed, tokens]) => tokens.every((token) => means(token, lexed)));
    return isKnown && this.isOnlyInC(own) ? [...byFile.values()].flat() : undefined;
  }

  /** In an `#if` an enumerator counts as 0, and an `#ifdef` does not find it. */
  private meansEnumerator({ name, nameToken }: Defined, token: SourceToken, lexed: LexedFile): boolean {
    const { sources } = this.run;
    const macro = sources.macroAt(token);
    if (macro?.parameters?.includes(name)) return true;
    if (sources.inDirective(token) && (!macro || token < macro.bodyStart)) return false;
    const { enumeratorAt } = this.words;
    if (enumeratorAt.has(token)) return enumeratorAt.get(token) === nameToken;
    const home = sources.lexedAt(nameToken);
    if (!macro && lexed === home && token < nameToken) return false;
    const isUnit = this.settings.isUnit(lexed) && !includesNothing(lexed);
    if (!macro && isUnit && !this.settings.reachOf(lexed).files.has(home)) return false;
    // The outline cannot parse a statement that is a macro's argument, as in `CHECK(p, return ERR_ARG)`.
    if (BEFORE_OPERAND.test(sources.text(token - 1))) return true;
    const leaves = Outline.of(sources).leavesAt(token);
    return leaves.length > 0 && leaves.every(({ type }) => type === 'identifier') && !leaves.some(isDefinition);
  }

  /** Whether the token stands for the macro. Text that no pass has read does if the definition comes before it. */
  private means(macro: Macro, token: SourceToken, lexed: LexedFile): boolean {
    const { sources } = this.run;
    if (sources.inDirective(token) || (sources.tokens.flags[token]! & EXPANDED) !== 0) return true;
    if (this.isOtherThing(token)) return false;
    const home = sources.lexedAt(macro.nameToken);
    if (lexed === home) return token > macro.nameToken;
    if (isSource(lexed.file.path)) return this.settings.reachOf(lexed).files.has(home);
    // A header may count on what its includers have included.
    return !this.declares(token);
  }

  /** Whether the token is the name in a `#define` or a declaration, or that of an enumerator. */
  private declares(token: SourceToken): boolean {
    const { sources } = this.run;
    if (sources.inDirective(token)) return sources.macroAt(token)?.nameToken === token;
    return Outline.of(sources).leavesAt(token).some(isDefinition);
  }

  /** Whether a pass has parsed the token as an ordinary name. */
  private isOtherThing(token: SourceToken): boolean {
    const { sources } = this.run;
    const flags = sources.tokens.flags[token]!;
    return !sources.inDirective(token) && (flags & READ) !== 0 && (flags & EXPANDED) === 0;
  }

  private isOnlyInC(macro: Defined): boolean {
    const pastes = this.run.relevance.pastes.fitting(macro.sym);
    return !pastes.some((paste) => this.pasted.mayMake(paste.macro, macro.name)) && !this.outside.mayUse(macro);
  }

  private isSetting(word: string): boolean {
    const { sources } = this.run;
    const macros = sources.definitionsOf(word).filter(({ parameters }) => !parameters);
    if (macros.some((macro) => this.mayVary(macro)) || this.outside.isFlag(word)) return true;
    return macros.length === 0 && sources.occurrencesOf(word).some((token) => this.settings.isTest(token));
  }
}
