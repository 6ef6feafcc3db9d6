/**
 * Gives a named constant the type once, instead of wrapping it at each use:
 *
 *     #define NONE 255           #define NONE T_(NONE_raw)
 *                                #define NONE_raw 255
 *     t = NONE;                  t = NONE;
 *     case NONE:                 case NONE_raw:
 *
 * The codemods take every constant to be plain. Afterwards `T_(NONE)` is written as `NONE`, and any other `NONE` as
 * its twin.
 */
import type { Spelling } from '../../../codemods/support/spelling.js';
import type { Expression } from '../../c/syntax/syntax.js';
import { forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import { constantsGiving } from '../../decide/frames.js';
import { isMigrated, type StrongTypes } from '../../decide/strong.js';
import { isSource } from '../../project/files/languages.js';
import type { Decisions } from '../decisions.js';
import type { TokenEdit } from '../votes/edits.js';
import type { Tally } from '../votes/tally.js';
import type { Vote } from '../votes/votes.js';
import type { Copies } from './macro-copies.js';

function isConstant(node: Expression, types: StrongTypes): boolean {
  const inner = withoutGroups(node);
  if (inner.value !== undefined) return true;
  return inner.kind === 'cast' && types.strongOf(inner.type) !== undefined && isConstant(inner.operand, types);
}

/** Each macro that always expands to a constant, with the type that a cast in its own body gives it, if any. */
function constantsOf({ survey, declarations }: Decisions): Map<string, string | undefined> {
  const constants = new Map<string, string | undefined>();
  const others = new Set<string>();
  for (const site of survey.sites) {
    forEachExpression(site, (node) => {
      for (const [i, name] of constantsGiving(node, site).entries()) {
        const inner = withoutGroups(node);
        const strong = inner.kind === 'cast' ? declarations.strongOf(inner.type) : undefined;
        if (!isConstant(node, declarations) || (strong && isMigrated(strong))) others.add(name);
        else constants.set(name, constants.get(name) ?? (i === 0 ? strong?.name : undefined));
      }
    });
  }
  for (const name of others) constants.delete(name);
  return constants;
}

export class Constants {
  /** The type of each constant that has got one. */
  readonly typed = new Map<string, string>();
  /** The constants that are typed or may yet be, each with the type that a cast in its body gives it. */
  private readonly candidates = new Map<string, string | undefined>();
  /** The types that this run migrates. */
  private readonly weak = new Map<string, Spelling>();
  private chosen = false;

  constructor(private readonly decisions: Decisions) {
    const { survey, migrated, names } = decisions;
    for (const { typedef } of survey.typedefs)
      if (typedef.tracked && !migrated.has(typedef.name)) this.weak.set(typedef.name, names.spelling(typedef.name));
    for (const [name, cast] of this.weak.size > 0 ? constantsOf(decisions) : []) {
      if (survey.sources.definitionsOf(name).some(({ parameters }) => parameters) || !decisions.twins.mayHaveTwin(name))
        continue;
      this.candidates.set(name, cast);
      if (cast !== undefined) decisions.giveRawResult(name);
    }
  }

  /** Whether the constant has the type, or stands a chance of getting it. */
  mayHave(name: string, type: string): boolean {
    const own = this.typed.get(name) ?? this.candidates.get(name);
    return this.candidates.has(name) && this.weak.has(type) && (own ?? type) === type;
  }

  /** Types the constants that cast to the type, or that most uses wrap. Runs once, and gives all that it considered. */
  choose(votes: Tally): Set<string> {
    const considered = new Set(this.chosen ? [] : this.candidates.keys());
    this.chosen = true;
    for (const name of considered) {
      const uses = this.decisions.twins.usesOf(name);
      const wrapped = (type: string): number => uses.filter((token) => this.isWrapped(votes.on(token), type)).length;
      const type = this.candidates.get(name) ?? [...this.weak.keys()].find((each) => 2 * wrapped(each) > uses.length);
      if (type === undefined) this.candidates.delete(name);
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
      const isPrivate = sources.definitionsOf(name).some(({ file }) => isSource(file.path));
      if (isCopied(name) || (plain.length === uses.length && (isPrivate || !this.candidates.get(name)))) {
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

  private isWrapped(votes: readonly Vote[], type: string): boolean {
    return votes.length > 0 && votes.every(({ edit }) => wraps(edit, this.weak.get(type)!.wrap));
  }
}

/** Whether the innermost thing that the edit puts around its token is a call of `wrap`. */
function wraps(edit: TokenEdit | undefined, wrap: string): boolean {
  if (!edit?.before.endsWith(`${wrap}(`) || !edit.after.startsWith(')') || edit.redirect) return false;
  return !/[\w$]/.test(edit.before.at(-wrap.length - 2) ?? '');
}
