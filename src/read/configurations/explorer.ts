/**
 * Reads a job again in the configurations that its flags do not select.
 *
 * Each round lists the job's targets, packs as many as agree into one set of pins, and makes one pass with
 * them. A target that its pass misses is tried once more with its arms forced.
 */
import { EXPLORED, SALVAGED } from '../../c/syntax/reading.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive } from '../../c/lex/directives.js';
import type { Pin } from '../../c/macros/macro-table.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import type { Compilable } from '../model.js';
import type { Focus } from '../relevance/pruning.js';
import type { Arms } from './arms.js';
import { Pass } from '../passes/pass.js';
import type { Job, Run } from '../passes/run.js';
import { Solver } from './solver.js';
import { StandIns } from './stand-ins.js';
import type { Goal, Goals } from './goals.js';
import { Baseline } from './baseline.js';

/** Bound the passes over one job, and the targets weighed for them. What is left is listed as not analysed. */
const PASSES_PER_JOB = 200;
const WEIGHED_PER_JOB = 500_000;

/** A place inside more arms than this is not explored. */
const DEEPEST = 100;

/** How likely it is that somebody builds a configuration. Those of one kind are kept apart from the others. */
const OWN_OPTIONS = 0;
const OTHER_PLATFORM = 1;
/** Its conditions contradict each other. */
const IMPOSSIBLE = 2;

/** How a target can be reached. */
interface Route {
  state: 'fresh' | 'missed' | 'settled';
  readonly path: readonly Directive[];
  /** The macros that must change for its sake alone. */
  readonly changed: readonly Sym[];
  doubt: typeof OWN_OPTIONS | typeof OTHER_PLATFORM | typeof IMPOSSIBLE;
}

const UNREACHABLE: Route = { state: 'settled', path: [], changed: [], doubt: IMPOSSIBLE };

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
  /** The same for all the targets that need the same arms. */
  private readonly solutions = new Map<string, readonly Sym[] | undefined>();
  /** The bases that all the job's bodies have been read with. */
  private readonly bases: Set<string>;
  /** The macros that select other bases. */
  private readonly baseSwitches = new Set<Sym>();
  private baseline: Baseline | undefined;
  private passes = 0;
  private weighed = 0;

  constructor(
    private readonly run: Run,
    private readonly job: Job,
    private readonly arms: Arms,
    private readonly targets: Goals,
  ) {
    this.bases = new Set([job.bases]);
  }

  /** False if there was nothing to do. `asideFor` gives what else to read in a pass. */
  explore(
    targets = (): readonly Goal[] => this.targets.of(this.job),
    asideFor?: (packed: readonly Goal[]) => Focus['aside'],
  ): boolean {
    const before = this.passes;
    while (this.passes < PASSES_PER_JOB && this.weighed < WEIGHED_PER_JOB) {
      const pending = targets().filter((target) => this.routeTo(target).state !== 'settled');
      if (pending.length === 0) break;
      this.weighed += pending.length;
      const solver = this.solver();
      const next = this.nextToPack(pending);
      const doubt = next.reduce((least, target) => Math.min(least, this.routeTo(target).doubt), IMPOSSIBLE);
      const packed = next.filter((target) => {
        const { state, path } = this.routeTo(target);
        return this.routeTo(target).doubt === doubt && solver.request(path, state === 'missed', target.undefine);
      });
      this.read(packed, solver, doubt, asideFor?.(packed));
    }
    this.baseline = undefined;
    return this.passes > before;
  }

  /** For each of the tokens, and each dropped argument, that the project's own options alone bring into the job's build. */
  selections(tokens: readonly SourceToken[]): Selection[] {
    const wanted = [...tokens.map((token) => ({ tokens: [token], undefine: [] })), ...this.arguments];
    const paths = wanted.map(({ tokens, undefine }) => ({ path: this.pathTo(tokens), undefine }));
    const distinct = new Map(paths.map((each) => [keyOf(each.path, each.undefine), each]));
    const found = [...distinct.values()].flatMap(({ path, undefine }) => this.select(path, undefine) ?? []);
    this.baseline = undefined;
    return found;
  }

  private select(path: readonly Directive[], undefine: readonly Sym[]): Selection | undefined {
    const solver = this.solver();
    if (!this.isOpen(path) || !solver.request(path, false, undefine)) return undefined;
    const { pins } = solver.configuration;
    // No flag undoes a `#define`.
    const changed = solver.changed.filter(
      (sym) => pins.get(sym) !== 'undefined' || !this.baseline!.get(sym)?.file.owned,
    );
    if (changed.length === 0 || changed.some((sym) => this.arms.describesPlatform(sym))) return undefined;
    return { pins, flags: changed.map((sym) => flagFor(asCharacters(this.run.sources.spelling(sym)), pins.get(sym)!)) };
  }

  private isOpen(path: readonly Directive[]): boolean {
    return path.length <= DEEPEST && path.every((arm) => this.arms.exclusionOf(arm) === undefined);
  }

  /**
   * Dropped arguments come first and by themselves: a debug build is the likeliest other configuration, and
   * should be read as it is. Other bases come last, so that all else is read with the job's own.
   */
  private nextToPack(pending: readonly Goal[]): readonly Goal[] {
    const changed = (target: Goal): readonly Sym[] => this.routeTo(target).changed;
    const ordinary = pending.filter(
      (target) => target.kind !== 'base' && !changed(target).some((sym) => this.baseSwitches.has(sym)),
    );
    if (ordinary.length === 0) return pending.toSorted((a, b) => Number(b.kind === 'base') - Number(a.kind === 'base'));
    const debugging =
      this.passes > 0 ? [] : ordinary.filter(({ kind, tokens }) => kind === 'argument' && this.isPrimary(tokens[0]!));
    const switches = new Set(debugging.flatMap(changed));
    return switches.size === 0
      ? ordinary
      : [...new Set([...debugging, ...ordinary.filter((target) => changed(target).every((sym) => switches.has(sym)))])];
  }

  private isPrimary(token: SourceToken): boolean {
    const arm = this.run.sources.armAt(token);
    return arm === undefined || this.job.taken.has(arm);
  }

  private solver(): Solver {
    this.baseline ??= new Baseline(this.run.sources, this.job.baseline);
    return new Solver(this.arms, this.baseline);
  }

  private routeTo(target: Goal): Route {
    let route = this.routes.get(target.key);
    if (route === undefined) this.routes.set(target.key, (route = this.plan(target)));
    return route;
  }

  private plan(target: Goal): Route {
    const { kind, tokens, slight, undefine, lent } = target;
    const path = this.pathTo(tokens);
    if (!this.isOpen(path)) return UNREACHABLE;
    // Another definition of a macro may exclude the use that was chosen for it, and still serve others.
    const subjectAlone = (): Route | undefined =>
      kind === 'code' && tokens.length > 1 ? this.plan({ ...target, tokens: [tokens[0]!] }) : undefined;
    if (new Set(path.map(({ opener }) => opener)).size < path.length) return subjectAlone() ?? UNREACHABLE;
    const key = keyOf(path, undefine);
    if (!this.solutions.has(key)) {
      const alone = this.solver();
      this.solutions.set(key, alone.request(path, false, undefine) ? alone.changed : undefined);
    }
    const changed = this.solutions.get(key);
    if (slight && (changed?.some((sym) => this.arms.describesPlatform(sym)) ?? true)) {
      return UNREACHABLE;
    }
    if (kind === 'base') for (const sym of changed ?? []) this.baseSwitches.add(sym);
    if (changed === undefined) return subjectAlone() ?? { state: 'missed', path, changed: [], doubt: IMPOSSIBLE };
    const doubt = lent || changed.some((sym) => this.arms.describesPlatform(sym)) ? OTHER_PLATFORM : OWN_OPTIONS;
    return { state: 'fresh', path, changed, doubt };
  }

  /** The arms around the tokens, and around the directives that include their files. */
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
      const includedAt = job.reach.files.get(lexed);
      if (includedAt) places.add(includedAt);
    }
    return [...path];
  }

  /** With new bases, all the job's code is read again. What another job has found saves a pass to find that out. */
  private passForBase({ key }: Goal, focus: Focus): Pass {
    const { run, job, bases } = this;
    const { basesBy } = this.targets;
    const route = `${job.bases} ${key} ${focus.reading!.flags}`;
    const everything = basesBy.has(route) && !bases.has(basesBy.get(route)!);
    const pass = new Pass(run, job, { ...focus, everything });
    const isNew = !bases.has(pass.bases);
    bases.add(pass.bases);
    basesBy.set(route, pass.bases);
    return isNew && !everything ? new Pass(run, job, { ...focus, everything: true }) : pass;
  }

  private read(packed: readonly Goal[], solver: Solver, doubt: number, aside: Focus['aside']): void {
    const { run, job } = this;
    const { pins, forced } = solver.configuration;
    const flags = solver.changed.map((sym) => flagFor(run.sources.spelling(sym), pins.get(sym)!));
    const rank = doubt === IMPOSSIBLE ? SALVAGED : EXPLORED;
    const reading = {
      rank,
      flags: flags.join(' ') || (forced.size > 0 ? 'an #if arm forced' : ''),
      variant: doubt === OWN_OPTIONS,
    } as const;
    const lent = new Map(packed.flatMap(({ lent }) => (lent ? [[lent.sym, lent] as const] : [])));
    const ignores = (definition: Definition): boolean =>
      lent.has(definition.sym) ||
      (this.targets.equivalence.isRename(definition) && this.baseline!.get(definition.sym) !== definition);
    const standIns = new Map([...new StandIns(run).for(job, pins, this.baseline!), ...lent]);
    const configuration = { pins, forced, ignores, standIns };
    const tokens = packed
      .flatMap((target) =>
        [...target.tokens, ...(target.within ?? [])].filter((token) => !run.sources.inDirective(token)),
      )
      .sort((a, b) => a - b);
    const locals = new Set(packed.flatMap((target) => target.locals ?? []));
    run.taint.affect(packed.flatMap(({ affects }) => affects));
    const focus = { configuration, tokens, locals, everything: false, reading, aside };
    const pass = packed[0]?.kind === 'base' ? this.passForBase(packed[0], focus) : new Pass(run, job, focus);
    pass.keep();
    if (pass.reading.variant && job.unit && !aside && flags.length > 0)
      this.configurations.push({ unit: job.unit, flags });
    this.passes++;
    for (const target of packed) if (target.kind === 'argument') this.arguments.push(target);
    for (const target of packed) {
      const route = this.routeTo(target);
      route.state = target.reached(pass) || route.state === 'missed' ? 'settled' : 'missed';
      if (route.doubt === OWN_OPTIONS) route.doubt = OTHER_PLATFORM;
    }
  }
}
