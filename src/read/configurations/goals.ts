/** Lists a job's goals: the arms, macro definitions and dropped arguments that matter, and that it has not yet read. */
import type { Typedef } from '../../c/types/types.js';
import type { Definition } from '../../c/lex/definition.js';
import { EXPANDED, IN_DIRECTIVE, READ } from '../../c/lex/lexer.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { LESS } from '../../c/lex/symbols.js';
import { cached } from '../../base/collections.js';
import { isSource } from '../../project/files/languages.js';
import { type ArmCode, ArmIndex, isOwnCode, wayTo } from './arm-index.js';
import type { Arms } from './arms.js';
import { Baseline } from './baseline.js';
import { textFrom } from './declared-names.js';
import { Equivalence } from './equivalence.js';
import type { Goal } from './goal.js';
import { NamedByMacros } from './headers/named-by-macros.js';
import { OtherPorts } from './headers/other-ports.js';
import { SecondInclusions } from './headers/second-inclusions.js';
import { throughMacros } from './specifier-macros.js';
import { Variations } from './variations.js';
import type { Job } from '../passes/job.js';
import type { HasRead } from '../passes/pass.js';
import type { Run } from '../passes/run.js';
import { INVOLVED, LOCAL, touches } from '../relevance/marks.js';
import { ANYWHERE, CARRIES, type Drop, IN_ITEM, IN_SITE, type MacroUse } from '../passes/uses.js';

const UNEXPANDED = { closeness: ANYWHERE, tokens: [], primary: true, origins: undefined };

export class Goals {
  readonly equivalence: Equivalence;
  readonly baseline: Baseline;
  /** The `basesOf` that a pass gave, keyed by its job's own bases, its goal and its flags. */
  readonly basesBy = new Map<string, string>();
  /** The flags of other builds that have turned out to be for another platform, since they gave errors. */
  readonly foreignFlags = new Set<string>();
  private readonly index: ArmIndex;
  private readonly secondInclusions: SecondInclusions;
  private readonly namedByMacros: NamedByMacros;
  readonly otherPorts: OtherPorts;
  private readonly variations: Variations;
  private readonly ndebug: Sym;
  /** The typedef names that tracked types are made of. */
  private readonly chain = new Set<Sym>();
  /** The macros that help to spell those typedefs. */
  private readonly baseMacros = new Set<Sym>();
  /** The uses that some job has read with each definition, and their closeness. Other jobs need not repeat them. */
  private readonly served = new Map<Definition, Map<SourceToken, number>>();
  private chainedTypedefs = 0;
  private spelled: { readonly job: Job; readonly version: number; readonly names: ReadonlySet<Sym> } | undefined;

  constructor(
    private readonly run: Run,
    private readonly arms: Arms,
  ) {
    this.equivalence = new Equivalence(run.sources);
    this.baseline = new Baseline(run.sources);
    this.index = new ArmIndex(run, arms);
    this.secondInclusions = new SecondInclusions(run, arms);
    this.namedByMacros = new NamedByMacros(run.sources, (job, definition) => this.isAlternative(job, definition));
    this.otherPorts = new OtherPorts(run, arms, this.equivalence, this.baseline);
    this.variations = new Variations(run, this.index, this);
    this.ndebug = run.sources.intern('NDEBUG');
    run.relevance.add(run.sources.intern('return'), LOCAL);
  }

  of(job: Job): Goal[] {
    this.extendChain();
    const goals: Goal[] = [];
    const spelled = this.involvedIn(job);
    for (const sym of spelled) {
      // An involved name that this job never expands may be a macro in another configuration.
      const unused = !job.uses.macros.has(sym) && this.run.sources.definitionsOfSym(sym).some(({ used }) => !used);
      if (unused) job.uses.macros.set(sym, { ...UNEXPANDED, covered: new Set() });
    }
    if (job.uses.hasSites) for (const sym of this.baseMacros) goals.push(...this.baseDefinitions(job, sym));
    for (const [sym, use] of job.uses.macros) {
      if (!this.baseMacros.has(sym)) goals.push(...this.definitions(job, sym, use));
    }
    for (const [token, drop] of job.uses.drops) {
      if (drop.involved && this.isStillDropped(token)) goals.push(...this.argument(job, token, drop));
    }
    for (const sym of spelled) goals.push(...this.calls(job, sym));
    const files = [...job.reach.files.keys()].filter(({ file }) => file.owned);
    const names = [...job.uses.names, ...spelled, ...this.chain, ...this.run.text.tracked];
    for (const code of this.index.find(files, names))
      if (!isOwnCode(job, code)) goals.push(...this.code(job, code, spelled));
    return goals.concat(
      this.secondInclusions.of(job, files),
      this.variations.of(job),
      job.uses.hasSites || spelled.size > 0 ? this.namedByMacros.of(job, files) : [],
      this.otherPorts.of(job, spelled),
    );
  }

  givesBase(name: Sym): boolean {
    return this.chain.has(name) || this.baseMacros.has(name);
  }

  /** The arguments that only another port's or board's definition of their macro makes use of. */
  keptElsewhere(job: Job): Goal[] {
    return [...job.uses.drops].flatMap(([token, drop]): Goal[] => {
      const lent = drop.involved && this.isStillDropped(token) ? this.usualKeeperOf(drop) : undefined;
      const reached = (): boolean => !this.isStillDropped(token);
      const tokens = [token, ...drop.tokens];
      return lent ? [{ kind: 'code', key: `${token} lent`, tokens, lent, reached }] : [];
    });
  }

  private usualKeeperOf(drop: Drop): Definition | undefined {
    const { macro } = drop;
    if (!macro.file.owned) return undefined;
    const keepers = this.keepersOf(drop).filter(
      ({ file, parameters }) => file.owned && !isSource(file.path) && parameters?.length === macro.parameters?.length,
    );
    const texts = keepers.map((keeper) => this.equivalence.of(keeper));
    const counts = texts.map((text) => texts.filter((other) => other === text).length);
    return keepers[counts.indexOf(Math.max(...counts))];
  }

  /** Where a function or variable that has the type is a macro in some configuration, each use must be read both ways. */
  private calls(job: Job, sym: Sym): Goal[] {
    const { run } = this;
    const { sources, known } = run;
    const isReached = ({ nameToken }: { nameToken: SourceToken }): boolean =>
      job.reach.files.has(sources.lexedAt(nameToken));
    const macro = sources.definitionsOfSym(sym).find((each) => isReached(each) && !this.equivalence.isRename(each));
    const declared = macro && known.involvedNamed(macro.name).find(isReached);
    if (!macro || !declared || known.stubbedBy(macro)) return [];
    const isExpanded = (token: SourceToken): boolean => (sources.tokens.flags[token]! & EXPANDED) !== 0;
    const isOpen = (token: SourceToken): boolean => isExpanded(token) !== run.coverage.isUnexpanded(token);
    return sources
      .occurrencesOf(macro.name)
      .filter(
        (token) =>
          isOpen(token) && run.text.bodies.text.holds(token) && run.coverage.answersFor(job, sources.lexedAt(token)),
      )
      .map((token) => {
        const other = (isExpanded(token) ? declared : macro).nameToken;
        const reached = (hasRead: HasRead): boolean => !isOpen(token) || hasRead(other);
        const tokens = [token, other];
        return { key: `${token} call`, kind: 'code', tokens, reached };
      });
  }

  isStillDropped(token: SourceToken): boolean {
    return (this.run.sources.tokens.flags[token]! & (EXPANDED | READ)) === 0;
  }

  /** The other definitions of the macro that make use of the dropped argument. */
  keepersOf({ macro, parameter }: Drop): Definition[] {
    const { sources } = this.run;
    return sources.definitionsOfSym(macro.sym).filter((other) => {
      const index = Math.min(parameter, other.parameterSyms.length - 1);
      return !other.standIn && !other.shape(sources.tokens.syms).dropped.includes(index);
    });
  }

  /** The involved names in the files that are explored through this job. */
  private involvedIn(job: Job): ReadonlySet<Sym> {
    const { run } = this;
    const { version, table } = run.relevance;
    if (this.spelled?.job === job && this.spelled.version === version) return this.spelled.names;
    const { syms, flags } = run.sources.tokens;
    const names = new Set<Sym>();
    this.spelled = { job, version, names };
    for (const { first, end } of [...job.reach.files.keys()].filter((lexed) => run.coverage.answersFor(job, lexed))) {
      for (let token = first; token < end; token++) {
        if ((table[syms[token]!]! & INVOLVED) !== 0 && (flags[token]! & IN_DIRECTIVE) === 0) names.add(syms[token]!);
      }
    }
    return names;
  }

  private extendChain(): void {
    const { findings, sources } = this.run;
    for (const { typedef } of findings.typedefs.slice(this.chainedTypedefs)) {
      if (!typedef.tracked) continue;
      this.secondInclusions.addTracked(typedef);
      for (
        let link: Typedef | undefined = typedef;
        link;
        link = link.type.kind === 'named' ? link.type.typedef : undefined
      ) {
        this.chain.add(sources.intern(link.name));
        if (link.owned) this.addBaseMacros(link.nameToken);
      }
    }
    this.chainedTypedefs = findings.typedefs.length;
  }

  private addBaseMacros(name: SourceToken): void {
    const { sources, text } = this.run;
    const { syms } = sources.tokens;
    const found = new Set<Sym>();
    // A migrated type has its base before the member: `typedef struct { BASE value; } T;`.
    const last = sources.text(name - 1) === '}' && text.isGenerated(name) ? name - 3 : name;
    for (let token = text.bodies.startOf(last); token < name; token++) {
      if (!sources.inDirective(token)) found.add(syms[token]!);
    }
    // An attribute or a length may follow the name, as in `typedef int T ALIGNED;`.
    const rest = sources.inDirective(name) ? [] : textFrom(sources, name, sources.lexedAt(name).end);
    for (const token of rest.slice(1)) found.add(syms[token]!);
    for (const sym of throughMacros(sources, found))
      if (sources.definitionsOfSym(sym).some(({ nameToken }) => !text.isGenerated(nameToken))) this.baseMacros.add(sym);
  }

  private baseDefinitions(job: Job, sym: Sym): Goal[] {
    return this.run.sources
      .definitionsOfSym(sym)
      .filter((definition) => this.isAlternative(job, definition))
      .map(({ nameToken }) => {
        const reached = (hasRead: HasRead): boolean => hasRead(nameToken);
        return { key: `${nameToken}`, kind: 'base', tokens: [nameToken], slight: true, reached };
      });
  }

  /** An arm, or with no arm a whole file, that this job's own configuration leaves out. */
  private code(job: Job, code: ArmCode, spelled: ReadonlySet<Sym>): Goal[] {
    const { arm, ranges, around } = code;
    const { run } = this;
    const { relevance } = run;
    const { first } = ranges[0]!;
    const inBody = arm !== undefined && run.text.bodies.text.holds(first);
    const declared = inBody ? [] : code.names;
    const base = declared.some(
      (sym) =>
        this.chain.has(sym) || ((relevance.of(sym) & INVOLVED) !== 0 && run.text.tracks(run.sources.spelling(sym))),
    );
    const affects = declared.filter(
      (sym) => (job.uses.names.has(sym) || spelled.has(sym)) && this.index.redeclares(job, code, sym),
    );
    if (this.index.isRead(code) && affects.length === 0 && !(base && job.uses.hasSites)) return [];
    const { tokens, omits } = wayTo(code);
    const inSite = [first, ...around].some((token) => run.coverage.isInSite(token));
    const touching = omits
      ? inSite && around.some((token) => (relevance.of(run.sources.sym(token)) & (INVOLVED | LOCAL)) !== 0)
      : inSite || ranges.some((range) => touches(relevance.within(range.first, range.end)));
    if (!touching && !base && affects.length === 0) return [];
    const reached = (hasRead: HasRead): boolean => hasRead(tokens[0]!);
    // The pass may find that what the arm declares is involved. The key then changes, so that its users are read too.
    const key = `${tokens[0]} ${base || affects.filter((sym) => (relevance.of(sym) & INVOLVED) !== 0).length}`;
    const locals = inBody ? [...code.declared.keys()] : [];
    const kind = base ? 'base' : 'code';
    const slight = !touching || omits !== undefined;
    return [{ key, kind, tokens, omits, within: around, affects: base ? [] : affects, locals, slight, reached }];
  }

  /** The other definitions of a macro that the job uses, as far as they can make a difference to those uses. */
  private definitions(job: Job, sym: Sym, use: MacroUse): Goal[] {
    const { run, equivalence } = this;
    const { sources, relevance } = run;
    const known = new Set(
      use.covered.size === 0
        ? [equivalence.ofName(sym)]
        : [...use.covered].map((definition) => equivalence.of(definition)),
    );
    return sources.definitionsOfSym(sym).flatMap((definition): Goal[] => {
      if (use.covered.has(definition) || !this.isAlternative(job, definition)) return [];
      const marks = relevance.inBody(definition);
      const touching = touches(marks) || (use.closeness >= IN_SITE && (marks & LOCAL) !== 0);
      if (!touching && (use.closeness < IN_ITEM || known.has(equivalence.of(definition)))) return [];
      if (!touching) known.add(equivalence.of(definition));
      const served = cached(this.served, definition, () => new Map<SourceToken, number>());
      const isServed = (origin: SourceToken): boolean => (served.get(origin) ?? -1) >= use.closeness;
      if (served.size > 0 && use.origins && [...use.origins].every(isServed)) return [];
      const reached = (hasRead: HasRead): boolean => {
        if (hasRead(definition.nameToken)) use.covered.add(definition);
        if (use.covered.has(definition))
          for (const origin of use.origins ?? []) if (!isServed(origin)) served.set(origin, use.closeness);
        return use.covered.has(definition);
      };
      const slight =
        !touching && use.closeness < CARRIES && ![...use.covered].some((own) => equivalence.outweighs(definition, own));
      const tokens = [definition.nameToken, ...use.tokens];
      return [{ key: `${definition.nameToken}`, kind: 'code', tokens, affects: [sym], slight, reached }];
    });
  }

  /** Whether the job could have this definition in another configuration. */
  isAlternative(job: Job, definition: Definition): boolean {
    const { nameToken } = definition;
    const { sources } = this.run;
    const lexed = sources.lexedAt(nameToken);
    if (!job.reach.files.has(lexed) || !this.run.text.isEditable(nameToken)) return false;
    if (this.equivalence.isRename(definition) || this.run.known.stubbedBy(definition)) return false;
    const arm = sources.armAt(nameToken);
    return arm === undefined
      ? !job.entered.has(lexed)
      : !job.taken.has(arm) && this.arms.exclusionOf(arm) === undefined;
  }

  private argument(job: Job, token: SourceToken, drop: Drop): Goal[] {
    const reached = (): boolean => !this.isStillDropped(token);
    const common = { kind: 'argument', reached } as const;
    const tokens = [token, ...drop.tokens];
    const keepers = this.keepersOf(drop);
    if (!drop.macro.file.owned) {
      return keepers.length === 0 ? [] : [{ ...common, key: `${token} assert`, tokens, undefine: [this.ndebug] }];
    }
    const { sources } = this.run;
    // A project's own empty `assert` often stands beside an arm that includes the real one.
    const inclusions = (drop.macro.name === 'assert' ? sources.occurrencesOf('assert') : []).filter(
      (name) => sources.inDirective(name) && sources.sym(name - 1) === LESS,
    );
    return [...keepers.map(({ nameToken }) => nameToken), ...inclusions]
      .filter((keeper) => job.reach.files.has(sources.lexedAt(keeper)))
      .map((keeper) => ({
        ...common,
        key: `${token} ${keeper}`,
        tokens: [...tokens, keeper],
        undefine: inclusions.includes(keeper) ? [this.ndebug] : [],
      }));
  }
}
