/**
 * Makes a goal of each way in which another configuration can change what an item depends on: another declaration of a
 * name, another definition of a macro, and other members of a struct that is initialised by position.
 */
import { cached, groupBy } from '../../base/collections.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { IDENTIFIER } from '../../c/lex/symbols.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { Position, Users } from '../passes/dependencies.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import { INVOLVED } from '../relevance/marks.js';
import { type ArmIndex, isOwnCode, wayTo } from './arm-index.js';
import type { TokenRange } from './declared-names.js';
import type { Equivalence } from './equivalence.js';
import type { Goal } from './goal.js';
import { SpecifierMacros } from './specifier-macros.js';

/** A place to which a pass must come, or with `omits` a conditional that it must pass over. */
interface Variation {
  readonly subject: SourceToken;
  readonly omits?: Directive | undefined;
  readonly text: readonly TokenRange[];
  readonly users: Iterable<SourceToken>;
}

export interface Judge {
  readonly equivalence: Equivalence;
  isAlternative(job: Job, definition: Definition): boolean;
  /** Whether the name helps to give a tracked type its base. Other bases have goals of their own. */
  givesBase(name: Sym): boolean;
}

const ofDefinition = ({ nameToken, bodyStart, bodyEnd }: Definition, users: Iterable<SourceToken>): Variation => ({
  subject: nameToken,
  text: [{ first: bodyStart, end: bodyEnd }],
  users,
});

function unionOf(lists: readonly Iterable<SourceToken>[]): Iterable<SourceToken> {
  const distinct = [...new Set(lists)];
  return distinct.length === 1 ? distinct[0]! : new Set(distinct.flatMap((list) => [...list]));
}

export class Variations {
  private readonly specifiers: SpecifierMacros;
  private readonly inStructures = new Map<SourceToken, readonly Directive[]>();

  constructor(
    private readonly run: Run,
    private readonly index: ArmIndex,
    private readonly judge: Judge,
  ) {
    this.specifiers = new SpecifierMacros(run);
  }

  /** One goal for each variation and each arm that has users of it, since they may need different pins. */
  of(job: Job): Goal[] {
    const { sources } = this.run;
    // Many variations have the same users, such as all the arms in one struct.
    const sorted = new Map<Iterable<SourceToken>, Map<Directive | LexedFile, SourceToken[]>>();
    const byArm = (users: Iterable<SourceToken>) =>
      cached(sorted, users, () => groupBy(users, (user) => sources.armAt(user) ?? sources.lexedAt(user)));
    return [...groupBy(this.all(job), ({ subject }) => subject).values()].flatMap((group) => {
      const { subject, omits, text } = group[0]!;
      const slight = !text.some((range) => this.judge.equivalence.isWeighty(range));
      const specifiers = text.flatMap((range) => this.specifiersIn(range));
      return [...byArm(unionOf(group.map(({ users }) => users)))].map(([around, within]): Goal => ({
        key: `${subject} for ${'hash' in around ? around.hash : around.first}`,
        kind: 'variation',
        tokens: [subject, within[0]!],
        omits,
        within,
        slight,
        specifiers,
        reached: (hasRead) => hasRead(subject),
      }));
    });
  }

  /** The words that stand before a name, or make up the whole text. This only chooses which passes to try. */
  private specifiersIn({ first, end }: TokenRange): Sym[] {
    const { sources } = this.run;
    const precedesName = (token: SourceToken): boolean =>
      token + 1 < end && sources.symbols.kinds[sources.sym(token + 1)] === IDENTIFIER;
    return tokensFrom(first, end)
      .filter((token) => end - first === 1 || (precedesName(token) && !sources.inDirective(token)))
      .map((token) => sources.sym(token));
  }

  private *all(job: Job): Iterable<Variation> {
    const { names, macros, structures } = job.dependencies;
    if (names.size === 0) return;
    for (const lexed of job.reach.files.keys()) if (lexed.file.owned) this.specifiers.add(lexed);
    for (const [name, users] of names) {
      if (this.judge.givesBase(name)) continue;
      yield* this.declarations(job, name, users);
      yield* this.specifiersOf(job, name, users);
    }
    for (const position of ['expression', 'declaration', 'local'] as const)
      for (const [macro, users] of macros[position])
        if (!this.judge.givesBase(macro.sym)) yield* this.definitions(job, macro, position, users);
    for (const [brace, users] of structures) yield* this.members(job, brace, users);
  }

  /** An arm in a function's body is left out, since it lies in the site itself. */
  private *declarations(job: Job, name: Sym, users: Users): Iterable<Variation> {
    const { text, findings, relevance } = this.run;
    for (const code of this.index.declaring(name)) {
      if (!job.reach.files.has(code.lexed) || isOwnCode(job, code)) continue;
      const { tokens, omits } = wayTo(code);
      const subject = tokens[0]!;
      if (text.bodies.text.holds(subject) || !this.index.redeclares(job, code, name)) continue;
      // A value that is only wrapped or unwrapped is converted in the same way whichever plain type it has.
      const isPlain = findings.typeNames.has(name) && (relevance.of(name) & INVOLVED) === 0;
      const affected = isPlain ? [...users].filter((user) => job.dependencies.computing.has(user)) : users;
      yield { subject, omits, text: code.ranges, users: affected };
    }
  }

  private *specifiersOf(job: Job, name: Sym, users: Users): Iterable<Variation> {
    const { sources, text } = this.run;
    const { judge } = this;
    const seen = new Set<string>();
    for (const { token, macro } of this.specifiers.of(name)) {
      const lexed = sources.lexedAt(token);
      if (!job.reach.files.has(lexed) || judge.givesBase(macro)) continue;
      const isLocal = text.bodies.text.holds(token);
      // The first local of a file is taken to reach all the users that a later one does.
      if (seen.size === seen.add(`${macro} ${isLocal && lexed.id}`).size) continue;
      const seeing = isLocal ? [...users].filter((user) => user >= token && user < lexed.end) : users;
      for (const definition of sources.definitionsOfSym(macro))
        if (judge.isAlternative(job, definition)) yield ofDefinition(definition, seeing);
    }
  }

  /** The definitions that give other tokens to an operand are goals already. These are the rest. */
  private *definitions(job: Job, macro: Definition, position: Position, users: Users): Iterable<Variation> {
    const { sources } = this.run;
    const { equivalence } = this.judge;
    const vanishes = equivalence.vanishes(macro);
    for (const other of sources.definitionsOfSym(macro.sym)) {
      const isAlike = equivalence.of(other) === equivalence.of(macro);
      if (this.judge.isAlternative(job, other)) {
        if (isAlike ? equivalence.addsSpecifier(other, macro, position) : vanishes) yield ofDefinition(other, users);
      } else if (!isAlike) {
        const omits = this.overriding(job, macro, other);
        if (omits) yield { ...ofDefinition(other, users), subject: omits.hash, omits };
      }
    }
  }

  /**
   * The `#endif` of a conditional that replaces one of the job's definitions by another:
   *
   *     #define GAIN 2.5
   *     #ifdef NO_FPU
   *     #undef GAIN
   *     #define GAIN 2
   *     #endif
   */
  private overriding(job: Job, macro: Definition, other: Definition): Directive | undefined {
    const { sources } = this.run;
    const arm = sources.armAt(macro.nameToken);
    if (!arm || !job.taken.has(arm) || arm.kind === 'else' || arm.next!.kind !== 'endif') return undefined;
    const around = sources.armAt(other.nameToken);
    const isOwn = around ? job.taken.has(around) : job.entered.has(sources.lexedAt(other.nameToken));
    const { directives, guard } = sources.lexedAt(arm.hash);
    const before = directives[sources.directiveBefore(macro.nameToken)!.index - 1];
    const replaces = before?.kind === 'undef' && sources.sym(before.operand) === macro.sym;
    return isOwn && replaces && around !== arm && !(guard && directives[0] === arm) ? arm.next : undefined;
  }

  private *members(job: Job, brace: SourceToken, users: Users): Iterable<Variation> {
    for (const arm of cached(this.inStructures, brace, () => this.armsIn(brace))) {
      if (job.taken.has(arm)) continue;
      if (arm.next) yield { subject: arm.end, text: [], users };
      else if (arm.previous!.kind !== 'else') yield { subject: arm.hash, omits: arm, text: [], users };
    }
  }

  /** Each arm and `#endif` between a brace and its match. */
  private armsIn(brace: SourceToken): Directive[] {
    const { sources, text } = this.run;
    const { directives, file } = sources.lexedAt(brace);
    const close = file.owned && !sources.inDirective(brace) ? text.bodies.matching(brace) : undefined;
    if (close === undefined) return [];
    const after = (token: SourceToken): number => (sources.directiveBefore(token)?.index ?? -1) + 1;
    return directives.slice(after(brace), after(close)).filter(({ opener }) => opener);
  }
}
