/**
 * Gives a named constant the type once, instead of wrapping it at each use:
 *
 *     #define NONE 255           #define NONE T_(NONE_raw)
 *                                #define NONE_raw 255
 *     t = NONE;                  t = NONE;
 *     case NONE:                 case NONE_raw:
 *
 * The codemods take every constant to be plain. Afterwards `T_(NONE)` is written as `NONE`, and any other `NONE` as
 * its twin. That is safe only with the proof in `read/macros/names.ts`, and if no macro quotes the name (`receivers.ts`).
 */
import type { Spelling } from '../../../codemods/support/spelling.js';
import { groupBy } from '../../base/collections.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { Expression } from '../../c/syntax/syntax.js';
import { forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import { framesGiving } from '../../decide/frames.js';
import { isMigrated, type StrongTypes } from '../../decide/strong.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import type { Decisions } from '../decisions.js';
import type { TokenEdit } from '../votes/edits.js';
import type { Tally } from '../votes/tally.js';
import { type Ballot, expanding, type Vote } from '../votes/votes.js';
import { ListValues } from './list-values.js';
import type { Copies } from './macro-copies.js';

function isConstant(node: Expression, types: StrongTypes): boolean {
  const inner = withoutGroups(node);
  if (inner.value !== undefined) return true;
  return inner.kind === 'cast' && types.strongOf(inner.type) !== undefined && isConstant(inner.operand, types);
}

interface Candidate {
  readonly macro: Macro;
  /** The type that a cast in its own body gives it. */
  readonly cast: string | undefined;
}

/** By name, the definitions of each macro that always expands to a constant. Those with a cast come first. */
function constantsOf({ survey, declarations }: Decisions): Map<string, Candidate[]> {
  const casts = new Map<Macro, string | undefined>();
  const others = new Set<string>();
  for (const site of survey.sites) {
    forEachExpression(site, (node) => {
      const macros = framesGiving(node, site).flatMap((it) =>
        it.kind === 'body' && !it.macro.parameters ? it.macro : [],
      );
      for (const [i, macro] of macros.entries()) {
        const inner = withoutGroups(node);
        const strong = inner.kind === 'cast' ? declarations.strongOf(inner.type) : undefined;
        if (!isConstant(node, declarations) || (strong && isMigrated(strong))) others.add(macro.name);
        else casts.set(macro, casts.get(macro) ?? (i === 0 ? strong?.name : undefined));
      }
    });
  }
  const all = [...casts].filter(([{ name }]) => !others.has(name)).map(([macro, cast]) => ({ macro, cast }));
  const byName = groupBy(all, ({ macro }) => macro.name);
  for (const group of byName.values()) group.sort((a, b) => Number(!a.cast) - Number(!b.cast));
  return byName;
}

export class Constants {
  /** The type of each constant that has got one. */
  readonly typed = new Map<string, string>();
  /** The edits to the enums whose enumerators have got the type. */
  readonly enumeratorEdits: TextEdit[] = [];
  /** The constants that are typed or may yet be. */
  private readonly candidates = new Map<string, Candidate>();
  /** The types that this run migrates. */
  private readonly weak = new Map<string, Spelling>();
  private chosen = false;
  private knownLists: ListValues | undefined;

  constructor(private readonly decisions: Decisions) {
    const { survey, migrated, names } = decisions;
    for (const { typedef } of survey.typedefs)
      if (typedef.tracked && !migrated.has(typedef.name)) this.weak.set(typedef.name, names.spelling(typedef.name));
    for (const [name, definitions] of this.weak.size > 0 ? constantsOf(decisions) : []) {
      const candidate = definitions.find(({ macro }) => decisions.twins.admitConstant(macro));
      if (candidate) this.candidates.set(name, candidate);
      // A cast must not give a constant the type without the proof, so it becomes a cast to the base.
      if (definitions.some(({ cast, macro }) => cast !== undefined && decisions.isOurs(macro)))
        decisions.giveRawResult(name);
    }
  }

  /** Where each name that has got a type is defined, with that type. */
  get definitions(): [SourceToken, string][] {
    return [...this.typed].map(([name, type]) => [this.candidates.get(name)!.macro.nameToken, type]);
  }

  get lists(): ListValues {
    const { sites, sources } = this.decisions.survey;
    return (this.knownLists ??= new ListValues(sites, sources));
  }

  /** Gives the sites to rewrite again. */
  settle(votes: Tally, ballots: readonly Ballot[]): Set<Ballot> {
    return expanding(this.choose(votes), ballots);
  }

  isTyped(macro: Macro): boolean {
    return this.typed.has(macro.name) && this.candidates.get(macro.name)!.macro === macro;
  }

  /** Whether the constant has the type, or stands a chance of getting it. */
  mayHave(name: string, type: string): boolean {
    const own = this.typed.get(name) ?? this.candidates.get(name)?.cast;
    return this.candidates.has(name) && this.weak.has(type) && (own ?? type) === type;
  }

  /** Types the constants that cast to the type, or that most uses wrap. Runs once, and gives all that it considered. */
  choose(votes: Tally): Set<string> {
    const considered = new Set(this.chosen ? [] : this.candidates.keys());
    this.chosen = true;
    for (const name of considered) {
      const uses = this.decisions.twins.usesOf(name);
      const wrapped = (type: string): number => uses.filter((token) => this.isWrapped(votes.on(token), type)).length;
      const type =
        this.candidates.get(name)!.cast ?? [...this.weak.keys()].find((each) => 2 * wrapped(each) > uses.length);
      if (type === undefined || uses.some((token) => this.isLeftToUnknownMacro(token, votes)))
        this.candidates.delete(name);
      else {
        this.typed.set(name, type);
        this.decisions.giveRawResult(name);
      }
    }
    return considered;
  }

  /** Once the votes are final, names a twin for each constant that some use needs plain. */
  nameTwins({ votes, variants }: Copies): void {
    const { sources } = this.decisions.survey;
    const isCopied = (name: string): boolean => (variants.get(name)?.length ?? 0) > 1;
    for (const [name, type] of this.typed) {
      const uses = this.decisions.twins.usesOf(name);
      const plain = uses.filter(
        (token) => !this.isWrapped(votes.on(token), type) || isCopied(sources.macroAt(token)?.name ?? ''),
      );
      const { macro, cast } = this.candidates.get(name)!;
      if (isCopied(name) || (plain.length === uses.length && (isSource(macro.file.path) || !cast))) {
        this.typed.delete(name);
        continue;
      }
      const { wrap } = this.weak.get(type)!;
      this.decisions.twins.typed.set(name, {
        twin: plain.length > 0 ? this.decisions.names.freshName(`${name}_raw`) : undefined,
        absorb: (edit) =>
          wraps(edit, wrap)
            ? { before: edit.before.slice(0, -wrap.length - 1), after: edit.after.slice(1) }
            : undefined,
      });
    }
  }

  /** A macro that could not be read may print or paste its argument, so one that needs no edit must not get a new name. */
  private isLeftToUnknownMacro(token: SourceToken, votes: Tally): boolean {
    const argument = this.decisions.twins.receivers.unknownArgumentAt(token);
    return argument !== undefined && !tokensFrom(argument.first, argument.last + 1).some((each) => votes.has(each));
  }

  private isWrapped(votes: readonly Vote[], type: string): boolean {
    return votes.length > 0 && votes.every(({ edit }) => wraps(edit, this.weak.get(type)!.wrap));
  }
}

/** Whether the innermost thing that the edit puts around its token is a call of `wrap`. */
function wraps(edit: TokenEdit | undefined, wrap: string): boolean {
  if (!edit?.before.endsWith(`${wrap}(`) || !edit.after.startsWith(')') || edit.redirect) return false;
  return !/[\w$]/.test(edit.before.at(-wrap.length - 2) ?? '');
}
