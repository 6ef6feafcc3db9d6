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
import { constantsOf } from '../../decide/declarations/constants.js';
import { isSource } from '../../project/files/languages.js';
import type { Decisions } from '../decisions.js';
import type { TokenEdit } from '../votes/token-edit.js';
import type { Tally } from '../votes/tally.js';
import type { Vote } from '../votes/votes.js';

export interface TypedConstant {
  readonly type: string;
  readonly spelling: Spelling;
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
    this.weak = new Map(
      tracked.flatMap(({ name }) => (decisions.migrated.has(name) ? [] : [[name, spellingOf(name)] as const])),
    );
    for (const [name, cast] of this.weak.size > 0 ? constantsOf(survey) : []) {
      if (survey.sources.definitionsOf(name).some(({ parameters }) => parameters) || !decisions.twins.mayHaveTwin(name))
        continue;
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
  choose(votes: Tally): Set<string> {
    const considered = new Set(this.chosen ? [] : this.open.keys());
    this.chosen = true;
    for (const name of considered) {
      const uses = this.decisions.twins.usesOf(name);
      const wrapped = (type: string): number => uses.filter((token) => this.isWrapped(votes.on(token), type)).length;
      const type = this.open.get(name) ?? [...this.weak.keys()].find((each) => 2 * wrapped(each) > uses.length);
      if (type === undefined) this.open.delete(name);
      else {
        this.typed.set(name, { type, spelling: this.weak.get(type)! });
        this.decisions.giveRawResult(name);
      }
    }
    return considered;
  }

  /** Names the twins, once the votes are final. `isCopied` tells the macros that have several variants. */
  finish(votes: Tally, isCopied: (name: string) => boolean, freshName: (wanted: string) => string): void {
    const { sources } = this.decisions.survey;
    for (const [name, constant] of this.typed) {
      const uses = this.decisions.twins.usesOf(name);
      const plain = uses.filter(
        (token) => !this.isWrapped(votes.on(token), constant.type) || isCopied(sources.macroAt(token)?.name ?? ''),
      );
      const isPrivate = sources.definitionsOf(name).some(({ file }) => isSource(file.path));
      if (isCopied(name) || (plain.length === uses.length && (isPrivate || !this.open.get(name)))) {
        this.typed.delete(name);
        continue;
      }
      const { wrap } = constant.spelling;
      this.decisions.twins.typed.set(name, {
        twin: plain.length > 0 ? freshName(`${name}_raw`) : undefined,
        absorb: (patch) =>
          wraps(patch, wrap)
            ? { before: patch.before.slice(0, -wrap.length - 1), after: patch.after.slice(1) }
            : undefined,
      });
    }
  }

  private isWrapped(votes: readonly Vote[], type: string): boolean {
    return votes.length > 0 && votes.every(({ patch }) => wraps(patch, this.weak.get(type)!.wrap));
  }
}

/** Whether the innermost thing that the patch puts around its token is a call of `wrap`. */
function wraps(patch: TokenEdit | undefined, wrap: string): boolean {
  if (!patch?.before.endsWith(`${wrap}(`) || !patch.after.startsWith(')') || patch.redirect) return false;
  return !/[\w$]/.test(patch.before.at(-wrap.length - 2) ?? '');
}
