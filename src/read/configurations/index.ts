/** Explores the `#if` configurations that the flags do not select, as far as they matter to a tracked type. */
import { cached } from '../../base/collections.js';
import type { Sym } from '../../c/lex/provenance.js';
import type { Compilable, OnProgress } from '../model.js';
import type { Job } from '../passes/job.js';
import type { Passes } from '../passes/pass.js';
import type { Run } from '../passes/run.js';
import { Arms } from './arms.js';
import { Explorer } from './explorer.js';
import { Goals } from './goals.js';

export class Exploration {
  readonly arms: Arms;
  readonly goals: Goals;
  private readonly explorers = new Map<Job, Explorer>();

  constructor(
    private readonly run: Run,
    private readonly passes: Passes,
  ) {
    this.arms = new Arms(run.sources);
    this.goals = new Goals(run, this.arms);
  }

  get configurations(): Compilable['explored'] {
    return [...this.explorers.values()].flatMap(({ configurations }) => configurations);
  }

  of(job: Job): Explorer {
    return cached(this.explorers, job, () => new Explorer(this.run, job, this.arms, this.goals, this.passes));
  }

  /** Explores each job that has been read, the highest rank first. False if there was nothing to do. */
  explore(jobs: readonly Job[], progress: OnProgress | undefined): boolean {
    const read = jobs.filter(({ done }) => done).sort((a, b) => b.rank - a.rank);
    let progressed = false;
    for (const [done, job] of read.entries()) {
      progress?.(done, read.length, 'configurations');
      if (this.of(job).explore()) progressed = true;
    }
    return progressed;
  }

  /** Reads each dropped argument with another port's macro. This comes last, when what that macro calls is known. */
  exploreOtherPorts(jobs: readonly Job[]): void {
    for (const job of jobs) if (job.done) this.of(job).explore(() => this.goals.keptElsewhere(job));
  }

  /** The macros that have only ever dropped some argument which another of their definitions keeps. */
  droppers(jobs: readonly Job[]): Set<Sym> {
    const { goals } = this;
    const macros = new Set<Sym>();
    for (const [token, drop] of jobs.flatMap(({ uses }) => [...uses.drops])) {
      const { sym } = drop.macro;
      if (!macros.has(sym) && goals.isStillDropped(token) && goals.keepersOf(drop).length > 0) macros.add(sym);
    }
    return macros;
  }
}
