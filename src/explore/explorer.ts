/**
 * Reads a job again in the configurations that its flags do not select.
 *
 * Each round lists the job's targets, packs as many as agree into one set of pins, and makes one pass with
 * them. A target that its pass misses is tried once more with its arms forced.
 */
import type { Definition } from '../preprocess/definition.js';
import type { Directive } from '../preprocess/directives.js';
import type { SourceToken, Sym } from '../preprocess/provenance.js';
import type { Arms } from './arms.js';
import { type Misreading, Pass } from '../survey/pass.js';
import type { Job, Run } from '../survey/run.js';
import { Solver } from './solver.js';
import { StandIns } from './stand-ins.js';
import type { Target, Targets } from './targets.js';

/** Bound the passes over one job, and the targets weighed for them. What is left is listed as not analysed. */
const PASSES_PER_JOB = 200;
const WEIGHED_PER_JOB = 500_000;

/** A place inside more arms than this is not explored. */
const DEEPEST = 100;

/** How a target can be reached. */
interface Route {
  state: 'fresh' | 'missed' | 'settled';
  readonly path: readonly Directive[];
  /** The macros that must change for its sake alone. */
  readonly changed: readonly Sym[];
}

export class Explorer {
  private readonly routes = new Map<string, Route>();
  /** The same for all the targets that need the same arms. */
  private readonly solutions = new Map<string, readonly Sym[] | undefined>();
  /** The bases that all the job's bodies have been read with. */
  private readonly bases: Set<string>;
  /** The macros that select other bases. */
  private readonly baseSwitches = new Set<Sym>();
  private readonly retries = new Map<string, Target>();
  private baseline: ReadonlyMap<Sym, Definition> | undefined;
  private passes = 0;
  private weighed = 0;

  constructor(
    private readonly run: Run,
    private readonly job: Job,
    private readonly arms: Arms,
    private readonly targets: Targets,
  ) {
    this.bases = new Set([job.bases]);
  }

  /** False if there was nothing to do. */
  explore(): boolean {
    const before = this.passes;
    while (this.passes < PASSES_PER_JOB && this.weighed < WEIGHED_PER_JOB) {
      const pending = [...this.targets.of(this.job), ...this.retries.values()].filter(
        (target) => this.routeTo(target).state !== 'settled',
      );
      if (pending.length === 0) break;
      this.weighed += pending.length;
      const solver = this.solver();
      const packed = this.nextToPack(pending).filter((target) => {
        const { state, path } = this.routeTo(target);
        return solver.request(path, state === 'missed', target.undefine);
      });
      this.read(packed, solver);
    }
    this.baseline = undefined;
    return this.passes > before;
  }

  /**
   * Dropped arguments come first and by themselves: a debug build is the likeliest other configuration, and
   * should be read as it is. Other bases come last, so that all else is read with the job's own.
   */
  private nextToPack(pending: readonly Target[]): readonly Target[] {
    const changed = (target: Target): readonly Sym[] => this.routeTo(target).changed;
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
    const { definitions } = this.run.sources;
    this.baseline ??= new Map(Array.from(this.job.baseline, (id) => [definitions[id]!.sym, definitions[id]!]));
    return new Solver(this.arms, this.baseline);
  }

  private routeTo(target: Target): Route {
    let route = this.routes.get(target.key);
    if (route === undefined) this.routes.set(target.key, (route = this.plan(target)));
    return route;
  }

  private plan({ kind, tokens, slight, undefine }: Target): Route {
    const path = this.pathTo(tokens);
    const hopeless = path.length > DEEPEST || new Set(path.map(({ opener }) => opener)).size < path.length;
    if (hopeless || path.some((arm) => this.arms.exclusionOf(arm) !== undefined)) {
      return { state: 'settled', path, changed: [] };
    }
    const key = `${path.map(({ hash }) => hash).join()} ${undefine.join()}`;
    if (!this.solutions.has(key)) {
      const alone = this.solver();
      this.solutions.set(key, alone.request(path, false, undefine) ? alone.changed : undefined);
    }
    const changed = this.solutions.get(key);
    if (slight && (changed?.some((sym) => this.arms.describesPlatform(sym)) ?? true)) {
      return { state: 'settled', path, changed: [] };
    }
    if (kind === 'base') for (const sym of changed ?? []) this.baseSwitches.add(sym);
    return { state: changed === undefined ? 'missed' : 'fresh', path, changed: changed ?? [] };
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

  private read(packed: readonly Target[], solver: Solver): void {
    const { run, job } = this;
    const { pins, forced } = solver.configuration;
    const ignores = (definition: Definition): boolean =>
      this.targets.equivalence.isRename(definition) && this.baseline!.get(definition.sym) !== definition;
    const configuration = { pins, forced, ignores, standIns: new StandIns(run).for(job, pins, this.baseline!) };
    const tokens = packed
      .flatMap((target) => target.tokens.filter((token) => !run.sources.inDirective(token)))
      .sort((a, b) => a - b);
    const locals = new Set(packed.flatMap((target) => target.locals ?? []));
    let pass: Pass | undefined;
    if (packed[0]?.kind === 'base') {
      run.taint.affect([]);
      pass = new Pass(run, job, { configuration, tokens: [], locals, everything: false });
    }
    const everything = pass !== undefined && !this.bases.has(pass.bases);
    if (everything) this.bases.add(pass!.bases);
    run.taint.affect(packed.flatMap(({ affects }) => affects));
    pass = new Pass(run, job, { configuration, tokens, locals, everything });
    pass.keep();
    this.passes++;
    for (const target of packed) {
      const route = this.routeTo(target);
      route.state = target.reached(pass) || route.state === 'missed' ? 'settled' : 'missed';
    }
    for (const misreading of pass.misreadings) this.retry(misreading, packed);
  }

  /** Pins that agree can still take away a declaration, so the function is read again with that declaration too. */
  private retry({ first, last, declarations }: Misreading, packed: readonly Target[]): void {
    const inside = packed.filter(({ tokens: [subject] }) => subject! >= first && subject! <= last);
    const places = inside.map(({ tokens }) => tokens.filter((token) => token !== first));
    for (const tokens of places.length > 0 || this.isPrimary(first) ? places : [[]]) {
      const all = [...new Set([first, ...tokens, ...declarations])];
      const key = `again ${all.join()}`;
      const reached = (pass: Pass): boolean => all.every((token) => pass.hasRead(token));
      this.retries.set(key, { key, kind: 'code', tokens: all, affects: [], undefine: [], slight: false, reached });
    }
  }
}
