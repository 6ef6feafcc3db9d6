/**
 * Reads a job again in the configurations that its flags do not select.
 *
 * Each round lists the job's goals, packs as many as agree into one set of pins, and makes one pass with
 * them. A goal that its pass misses is tried once more with its arms forced.
 */
import { cached } from '../../base/collections.js';
import { EXPLORED, SALVAGED } from '../../c/syntax/reading.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive } from '../../c/lex/directives.js';
import type { Pin } from '../../c/macros/macro-table.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import type { Compilable } from '../model.js';
import type { Revisit } from '../relevance/pruning.js';
import type { Arms } from './arms.js';
import type { Job } from '../passes/job.js';
import { basesOf, hasErrors, type Pass, type Passes } from '../passes/pass.js';
import type { Run } from '../passes/run.js';
import { Solver } from './solver.js';
import { standInsFor } from './stand-ins.js';
import type { Goal } from './goal.js';
import type { Goals } from './goals.js';
import type { Baseline } from './baseline.js';

/** Limits on the passes over one job, and on the goals weighed for them. What is left is listed as not analysed. */
const PASSES_PER_JOB = 200;
const WEIGHED_PER_JOB = 500_000;

/** A place inside more arms than this is not explored. */
const DEEPEST = 100;

/** How far a configuration is from any that somebody builds. One pass has only goals of the same distance. */
const OWN_OPTIONS = 0;
const OTHER_PLATFORM = 1;
/** The conditions on the way to the goal contradict each other. */
const IMPOSSIBLE = 2;

/** How a goal can be reached. */
interface Route {
  state: 'fresh' | 'missed' | 'settled';
  readonly path: readonly Directive[];
  /** The macros that must change for its sake alone. */
  readonly changed: readonly Sym[];
  distance: typeof OWN_OPTIONS | typeof OTHER_PLATFORM | typeof IMPOSSIBLE;
}

const UNREACHABLE: Route = { state: 'settled', path: [], changed: [], distance: IMPOSSIBLE };

const keyOf = (path: readonly Directive[], undefine: readonly Sym[]): string =>
  `${path.map(({ hash }) => hash).join()} ${undefine.join()}`;

const flagFor = (name: string, pin: Pin): string =>
  pin === 'undefined' ? `-U${name}` : pin === 'defined' ? `-D${name}` : `-D${name}=${pin}`;

/** A configuration that a compiler can be given. `pins` also has the macros that must stay as they are. */
export interface Selection {
  readonly flags: readonly string[];
  readonly pins: ReadonlyMap<Sym, Pin>;
}

export class Explorer {
  /** Those that it has read, and that the project's own options select. */
  readonly configurations: Compilable['explored'][number][] = [];
  /** The dropped arguments that it has read. */
  private readonly arguments: Goal[] = [];
  private readonly routes = new Map<string, Route>();
  /** The macros to change for each set of arms, which many goals share. Undefined if no values will do. */
  private readonly solutions = new Map<string, readonly Sym[] | undefined>();
  /** The bases that all the job's bodies have been read with. */
  private readonly bases: Set<string>;
  /** The macros that select other bases. */
  private readonly baseSwitches = new Set<Sym>();
  /** The macros that its source defines outside all conditionals. */
  private fixed: ReadonlySet<Sym> | undefined;
  private passCount = 0;
  private weighed = 0;

  constructor(
    private readonly run: Pick<Run, 'sources' | 'relevance' | 'findings'>,
    private readonly job: Job,
    private readonly arms: Arms,
    private readonly goals: Goals,
    private readonly passes: Passes,
  ) {
    this.bases = new Set([job.bases]);
  }

  /**
   * Makes passes until every goal is settled. A pass moves each of its goals on from fresh to missed to settled, and
   * the limits end the loop if passes keep finding new goals. False if it made none. `asideFor` gives what else to read
   * in a pass.
   */
  explore(
    goals = (): readonly Goal[] => this.goals.of(this.job),
    asideFor?: (packed: readonly Goal[]) => Revisit['aside'],
  ): boolean {
    const before = this.passCount;
    while (this.passCount < PASSES_PER_JOB && this.weighed < WEIGHED_PER_JOB) {
      const pending = goals().filter((goal) => this.routeTo(goal).state !== 'settled');
      if (pending.length === 0) break;
      this.weighed += pending.length;
      const solver = this.solver();
      // Other flags make a pass of their own, after all that the job's own flags can reach.
      const { build } = pending.find((goal) => !goal.build) ?? pending[0]!;
      const next = this.nextToPack(pending.filter((goal) => goal.build === build));
      const distance = next.reduce((least, goal) => Math.min(least, this.routeTo(goal).distance), IMPOSSIBLE);
      // Variations come last in the list, so this tells of the goals before them.
      let isUnreal: boolean | undefined;
      const packed = next.filter((goal) => {
        const { state, path } = this.routeTo(goal);
        if (goal.kind === 'variation' && (isUnreal ??= this.contradictsSource(solver))) return false;
        return (
          this.routeTo(goal).distance === distance && solver.request(path, state === 'missed', goal.undefine ?? [])
        );
      });
      this.read(packed, solver, distance, asideFor?.(packed));
    }
    return this.passCount > before;
  }

  /** The project's own options that bring each token, and each dropped argument, into the job's build. */
  selections(tokens: readonly SourceToken[]): Selection[] {
    const wanted = [...tokens.map((token) => ({ tokens: [token], undefine: [] })), ...this.arguments];
    const paths = wanted.map(({ tokens, undefine = [] }) => ({ path: this.pathTo(tokens), undefine }));
    const distinct = new Map(paths.map((each) => [keyOf(each.path, each.undefine), each]));
    return [...distinct.values()].flatMap(({ path, undefine }) => this.select(path, undefine) ?? []);
  }

  private select(path: readonly Directive[], undefine: readonly Sym[]): Selection | undefined {
    const solver = this.solver();
    if (!this.isOpen(path) || !solver.request(path, false, undefine)) return undefined;
    const { pins } = solver.configuration;
    // No flag undoes a `#define`.
    const changed = solver.changed.filter(
      (sym) => pins.get(sym) !== 'undefined' || !this.baseline.get(sym)?.file.owned,
    );
    if (changed.length === 0 || changed.some((sym) => this.arms.describesPlatform(sym))) return undefined;
    return { pins, flags: changed.map((sym) => flagFor(asCharacters(this.run.sources.spelling(sym)), pins.get(sym)!)) };
  }

  /**
   * Whether the pins undo a `#define` that the job's source always makes. No build does, so a variation, which has much
   * code read again, waits for a pass of its own.
   */
  private contradictsSource(solver: Solver): boolean {
    const { directives } = this.job.main;
    this.fixed ??= new Set(directives.flatMap(({ definition, parent }) => (parent ? [] : (definition?.sym ?? []))));
    return solver.removed.some((sym) => this.fixed!.has(sym));
  }

  private isOpen(path: readonly Directive[]): boolean {
    return path.length <= DEEPEST && path.every((arm) => this.arms.exclusionOf(arm) === undefined);
  }

  /**
   * Dropped arguments come first and by themselves: a debug build is the likeliest other configuration, and
   * should be read as it is. Other bases come last, so that all else is read with the job's own.
   */
  private nextToPack(pending: readonly Goal[]): readonly Goal[] {
    const changed = (goal: Goal): readonly Sym[] => this.routeTo(goal).changed;
    const ordinary = pending.filter(
      (goal) => goal.kind !== 'base' && !changed(goal).some((sym) => this.baseSwitches.has(sym)),
    );
    if (ordinary.length === 0) return pending.toSorted((a, b) => Number(b.kind === 'base') - Number(a.kind === 'base'));
    const debugging =
      this.passCount > 0
        ? []
        : ordinary.filter(({ kind, tokens }) => kind === 'argument' && this.isPrimary(tokens[0]!));
    const switches = new Set(debugging.flatMap(changed));
    return switches.size === 0
      ? ordinary
      : [...new Set([...debugging, ...ordinary.filter((goal) => changed(goal).every((sym) => switches.has(sym)))])];
  }

  private isPrimary(token: SourceToken): boolean {
    const arm = this.run.sources.armAt(token);
    return arm === undefined || this.job.taken.has(arm);
  }

  private get baseline(): Baseline {
    return this.goals.baseline.of(this.job.baseline);
  }

  private solver(): Solver {
    return new Solver(this.arms, this.baseline);
  }

  private routeTo(goal: Goal): Route {
    return cached(this.routes, goal.key, () => this.findRoute(goal));
  }

  private findRoute(goal: Goal): Route {
    const { kind, tokens, slight, undefine = [], lent, omits, build } = goal;
    const path = [...(omits ? [omits] : []), ...this.pathTo(tokens)];
    if (!this.isOpen(path) || (slight && build && this.goals.foreignFlags.has(build.flag))) return UNREACHABLE;
    // The use that was picked for a macro's other definition may lie in an arm that excludes it. Others may not.
    const subjectAlone = (): Route | undefined =>
      kind === 'code' && tokens.length > 1 ? this.findRoute({ ...goal, tokens: [tokens[0]!] }) : undefined;
    if (new Set(path.map(({ opener }) => opener)).size < path.length) return subjectAlone() ?? UNREACHABLE;
    const changed = cached(this.solutions, keyOf(path, undefine), () => {
      const alone = this.solver();
      return alone.request(path, false, undefine) ? alone.changed : undefined;
    });
    if (slight && (changed?.some((sym) => this.arms.describesPlatform(sym)) ?? true)) return UNREACHABLE;
    if (kind === 'variation' && (changed?.some((sym) => goal.specifiers?.includes(sym)) ?? true)) return UNREACHABLE;
    if (kind === 'base') for (const sym of changed ?? []) this.baseSwitches.add(sym);
    if (changed === undefined) return subjectAlone() ?? { state: 'missed', path, changed: [], distance: IMPOSSIBLE };
    const distance = lent || changed.some((sym) => this.arms.describesPlatform(sym)) ? OTHER_PLATFORM : OWN_OPTIONS;
    return { state: 'fresh', path, changed, distance };
  }

  /** The arms around the tokens, and around the directives that include and name their files. */
  private pathTo(tokens: readonly SourceToken[]): Directive[] {
    const { job } = this;
    const { sources } = this.run;
    const path = new Set<Directive>();
    const places = new Set(tokens);
    for (const token of places) {
      const lexed = sources.lexedAt(token);
      if (!lexed.file.owned) continue;
      for (let arm = sources.armAt(token); arm !== undefined && path.size <= DEEPEST; arm = arm.parent) {
        if (!this.arms.isGuard(arm) || (!job.taken.has(arm) && lexed.directives[0] !== arm)) path.add(arm);
      }
      for (const place of [job.reach.files.get(lexed), job.namedBy.get(lexed)]) if (place) places.add(place);
    }
    return [...path];
  }

  /**
   * If a pass gives a tracked type a new base, it is made again with nothing narrowed. If another job has shown that
   * the same flags do so, the first of those two passes is saved.
   */
  private passForBase({ key }: Goal, revisit: Revisit): Pass {
    const { passes, job, bases } = this;
    const { basesBy } = this.goals;
    const route = `${job.bases} ${key} ${revisit.reading!.flags}`;
    const everything = basesBy.has(route) && !bases.has(basesBy.get(route)!);
    const pass = passes.make(job, { ...revisit, everything });
    const found = basesOf(pass);
    const isNew = !bases.has(found);
    bases.add(found);
    basesBy.set(route, found);
    return isNew && !everything ? passes.make(job, { ...revisit, everything: true }) : pass;
  }

  private read(packed: readonly Goal[], solver: Solver, distance: number, aside: Revisit['aside']): void {
    const { run, job, baseline } = this;
    const { pins, forced } = solver.configuration;
    const build = packed[0]?.build;
    const flags = solver.changed.map((sym) => flagFor(run.sources.spelling(sym), pins.get(sym)!));
    if (build) flags.unshift(build.flag);
    const rank = distance === IMPOSSIBLE ? SALVAGED : EXPLORED;
    const reading = {
      rank,
      flags: flags.join(' ') || (forced.size > 0 ? 'an #if arm forced' : ''),
      variant: distance === OWN_OPTIONS,
    } as const;
    const lent = new Map(packed.flatMap(({ lent }) => (lent ? [[lent.sym, lent] as const] : [])));
    const ignores = (definition: Definition): boolean =>
      lent.has(definition.sym) ||
      (baseline.get(definition.sym) !== definition && this.goals.equivalence.isRename(definition));
    const standIns = new Map([...standInsFor(run, job, pins, baseline), ...lent]);
    const configuration = { pins, forced, ignores, standIns };
    // Many goals share one list, which can be a whole file.
    const places = [...new Set(packed.flatMap(({ tokens, within = [] }) => [tokens, within]))].flat();
    const tokens = places.filter((token) => !run.sources.inDirective(token)).sort((a, b) => a - b);
    const locals = new Set(packed.flatMap((goal) => goal.locals ?? []));
    run.relevance.affect(packed.flatMap(({ affects = [] }) => affects));
    const revisit = { configuration, tokens, locals, everything: false, reading, aside, build };
    const pass = packed[0]?.kind === 'base' ? this.passForBase(packed[0], revisit) : this.passes.make(job, revisit);
    if (build && hasErrors(pass)) this.goals.foreignFlags.add(build.flag);
    const hasRead = pass.keep();
    if (pass.reading.variant && job.unit && !aside && !build && flags.length > 0)
      this.configurations.push({ unit: job.unit, flags });
    this.passCount++;
    for (const goal of packed) {
      if (goal.kind === 'argument') this.arguments.push(goal);
      const route = this.routeTo(goal);
      route.state = goal.reached(hasRead) || route.state === 'missed' ? 'settled' : 'missed';
      if (route.distance === OWN_OPTIONS) route.distance = OTHER_PLATFORM;
    }
  }
}
