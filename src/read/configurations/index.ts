/** Which other configurations matter, and what do they add? */
import type { Compilable } from '../model.js';
import type { Job, Run } from '../passes/run.js';
import { Arms } from './arms.js';
import { Explorer } from './explorer.js';
import { Goals } from './goals.js';

export class Exploration {
  readonly arms: Arms;
  readonly targets: Goals;
  private readonly explorers = new Map<Job, Explorer>();

  constructor(private readonly run: Run) {
    this.arms = new Arms(run.sources);
    this.targets = new Goals(run, this.arms);
  }

  get configurations(): Compilable['explored'] {
    return [...this.explorers.values()].flatMap(({ configurations }) => configurations);
  }

  of(job: Job): Explorer {
    if (!this.explorers.has(job)) this.explorers.set(job, new Explorer(this.run, job, this.arms, this.targets));
    return this.explorers.get(job)!;
  }

  /** Explores each job that has been read, the highest rank first. False if there was nothing to do. */
  explore(): boolean {
    const { jobs, request } = this.run;
    const read = request.configurations ? jobs.filter(({ done }) => done).sort((a, b) => b.rank - a.rank) : [];
    let progressed = false;
    for (const [done, job] of read.entries()) {
      request.progress?.(done, read.length, 'configurations');
      if (this.of(job).explore()) progressed = true;
    }
    return progressed;
  }

  /** Comes last, when all the ports have been read, and what their macros call is known. */
  exploreOtherPorts(): void {
    for (const job of this.run.jobs)
      if (job.done && this.run.request.configurations) this.of(job).explore(() => this.targets.keptElsewhere(job));
  }

  /** A macro is partly read if it only ever dropped an argument that another of its definitions keeps. */
  noteDroppers(): void {
    const { run, targets } = this;
    for (const [token, drop] of run.jobs.flatMap(({ uses }) => [...uses.drops])) {
      const { sym } = drop.macro;
      if (!run.partlyRead.has(sym) && targets.isStillDropped(token) && targets.keepersOf(drop).length > 0)
        run.partlyRead.add(sym);
    }
  }
}
