/**
 * Reads each job again in the configurations that its flags do not select.
 *
 * Each round lists the job's targets, packs as many as agree into one set of pins, and makes one pass with
 * them. A target that its pass misses is tried once more with its arms forced.
 */
import type { Definition } from '../preprocess/definition.js';
import type { Directive } from '../preprocess/directives.js';
import type { Configuration } from '../preprocess/macro-table.js';
import type { SourceToken, Sym } from '../preprocess/provenance.js';
import type { Arms } from './arms.js';
import { Pass } from './pass.js';
import type { Job, Run } from './run.js';
import { Solver } from './solver.js';
import type { Target, Targets } from './targets.js';

/** Bounds the passes over one job. What is left after them is listed as not analysed. */
const PASSES_PER_JOB = 200;

/** How far a target has got in one job. */
const FRESH = 0;
const MISSED = 1;
const SETTLED = 2;

interface Progress {
  readonly states: Map<string, number>;
  /** The bases that all its bodies have been read with. */
  readonly bases: Set<string>;
  passes: number;
}

export class Explorer {
  private readonly progress = new Map<Job, Progress>();

  constructor(
    private readonly run: Run,
    private readonly arms: Arms,
    private readonly targets: Targets,
  ) {}

  /** False if there was nothing to do. */
  explore(job: Job): boolean {
    let progress = this.progress.get(job);
    if (progress === undefined) this.progress.set(job, (progress = { states: new Map(), bases: new Set([job.bases]), passes: 0 }));
    const { states, passes } = progress;
    let baseline: Map<Sym, Definition> | undefined;
    while (progress.passes < PASSES_PER_JOB) {
      const pending = this.targets.of(job).filter(({ key }) => states.get(key) !== SETTLED);
      if (pending.length === 0) break;
      baseline ??= new Map(Array.from(job.baseline, (id) => [this.run.sources.definitions[id]!.sym, this.run.sources.definitions[id]!]));
      // Other bases get passes of their own, so that every other target is read with the job's own base.
      const ordinary = pending.filter(({ base }) => !base);
      const solver = new Solver(this.arms, baseline);
      const packed = (ordinary.length > 0 ? ordinary : pending).filter((target) => this.pack(job, target, solver, baseline!, states));
      if (packed.length > 0) this.read(job, packed, solver.configuration, progress);
    }
    return progress.passes > passes;
  }

  private pack(job: Job, target: Target, solver: Solver, baseline: ReadonlyMap<Sym, Definition>, states: Map<string, number>): boolean {
    const path = this.pathTo(job, target.tokens);
    const exclusive = new Set(path.map(({ opener }) => opener)).size < path.length;
    const unforced = new Set<Directive>();
    if (exclusive || path.some((arm) => this.arms.exclusionOf(arm) !== undefined)) {
      states.set(target.key, SETTLED);
      return false;
    }
    if (!states.has(target.key)) {
      const alone = new Solver(this.arms, baseline);
      const solved = alone.request(path, unforced, target.undefine);
      const foreign = target.slight && (!solved || alone.changed.some((sym) => this.arms.describesPlatform(sym)));
      states.set(target.key, foreign ? SETTLED : solved ? FRESH : MISSED);
    }
    const state = states.get(target.key);
    return state !== SETTLED && solver.request(path, state === MISSED ? new Set(path) : unforced, target.undefine);
  }

  /** The arms around the tokens, and around the directives that include their files. */
  private pathTo(job: Job, tokens: readonly SourceToken[]): Directive[] {
    const { sources } = this.run;
    const path = new Set<Directive>();
    const places = new Set(tokens);
    for (const token of places) {
      const lexed = sources.lexedAt(token);
      if (!lexed.file.owned) continue;
      for (let arm = sources.armAt(token); arm !== undefined; arm = arm.parent) {
        if (!this.arms.isGuard(arm) || (!job.taken.has(arm) && lexed.directives[0] !== arm)) path.add(arm);
      }
      const includedAt = job.reach.files.get(lexed);
      if (includedAt) places.add(includedAt);
    }
    return [...path];
  }

  private read(job: Job, packed: readonly Target[], configuration: Configuration, progress: Progress): void {
    const { run } = this;
    const tokens = packed.flatMap((target) => target.tokens).sort((a, b) => a - b);
    run.taint.affect(packed.flatMap(({ affects }) => affects));
    let pass = new Pass(run, job, { configuration, tokens, everything: false });
    if (packed[0]!.base && !progress.bases.has(pass.bases)) {
      progress.bases.add(pass.bases);
      pass = new Pass(run, job, { configuration, tokens, everything: true });
    }
    pass.keep();
    progress.passes++;
    for (const target of packed) progress.states.set(target.key, target.reached(pass) ? SETTLED : progress.states.get(target.key)! + 1);
  }
}
