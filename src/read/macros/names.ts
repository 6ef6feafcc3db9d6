/**
 * The proof that a macro may get the type: every use of its name is a token of the project's C files, and so can be
 * given another name. A constant must also have one value in every build, and its name one meaning.
 */
import type { LexedFile } from '../../c/lex/directives.js';
import { EXPANDED, READ } from '../../c/lex/lexer.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { inMacrosNamed } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { isDeclared } from '../../c/outline/names.js';
import { cached, groupBy } from '../../base/collections.js';
import { isSource } from '../../project/files/languages.js';
import type { Run } from '../passes/run.js';
import { chosenFamilies, familyOf } from './choices.js';
import { OutsideWords } from './outside-words.js';
import { PastedNames } from './pasted-names.js';
import { Settings } from './settings.js';

export class MacroNames {
  private readonly outside: OutsideWords;
  private readonly settings: Settings;
  private readonly pasted: PastedNames;
  private chosen: ReadonlySet<string> | undefined;
  private readonly setByBuilds = new Map<string, boolean>();

  constructor(private readonly run: Pick<Run, 'sources' | 'text' | 'relevance'>) {
    this.outside = new OutsideWords(run.sources, run.text.project);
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
      !sources.occurrencesOf(name).some((token) => this.isOtherThing(token)) && macros.every((it) => this.isOnlyInC(it))
    );
  }

  /** Every token that names the constant, without those of a source that has its own. Undefined if there is no proof. */
  mentionsOfConstant(macro: Macro): SourceToken[] | undefined {
    const { sources } = this.run;
    const { name } = macro;
    const parts = inMacrosNamed([name], sources).flatMap((token) => sources.definitionsOf(sources.text(token)));
    if (this.mayVary(macro) || parts.some((part) => !part.parameters && this.mayVary(part))) return undefined;
    if ((this.chosen ??= chosenFamilies(this.run, this.settings)).has(familyOf(name))) return undefined;
    const byFile = groupBy(sources.occurrencesOf(name), (token) => sources.lexedAt(token));
    const apart = [...byFile.keys()].filter((lexed) => this.settings.isApart(lexed, macro));
    for (const lexed of apart) {
      const hasOwn = byFile.get(lexed)!.some((token) => this.declares(token));
      // A header that spells the name would mean one thing here, and another elsewhere.
      const shares = [...this.settings.reachOf(lexed).files.keys()].some((it) => it !== lexed && byFile.has(it));
      if (!hasOwn || shares) return undefined;
    }
    for (const lexed of apart) byFile.delete(lexed);
    const isKnown = [...byFile].every(([lexed, tokens]) => tokens.every((token) => this.means(macro, token, lexed)));
    return isKnown && this.isOnlyInC(macro) ? [...byFile.values()].flat() : undefined;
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
    return Outline.of(sources)
      .leavesAt(token)
      .some((leaf) => isDeclared(leaf) || (leaf.field === 'name' && leaf.parent!.type === 'enumerator'));
  }

  /** Whether a pass has parsed the token as an ordinary name. */
  private isOtherThing(token: SourceToken): boolean {
    const { sources } = this.run;
    const flags = sources.tokens.flags[token]!;
    return !sources.inDirective(token) && (flags & READ) !== 0 && (flags & EXPANDED) === 0;
  }

  private isOnlyInC(macro: Macro): boolean {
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
