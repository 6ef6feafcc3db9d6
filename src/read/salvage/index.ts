/** Parses the fragments that no configuration compiles, each in the scope around it. What still fails is listed. */
import { groupBy } from '../../base/collections.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Goal } from '../configurations/goal.js';
import type { Exploration } from '../configurations/index.js';
import type { Unanalysed } from '../model.js';
import { notRead } from '../outcomes.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import type { Revisit } from '../relevance/pruning.js';
import type { Collector } from '../sites/collector.js';
import { type Fragment, fragmentsOf } from './fragments.js';
import { withoutPlaceholders } from './parameters.js';
import { FragmentReader } from './reader.js';

class Salvage {
  readonly unanalysed: Unanalysed[] = [];
  private readonly reader: FragmentReader;
  private readonly done = new Set<Fragment>();

  constructor(
    private readonly run: Run,
    private readonly exploration: Exploration,
  ) {
    this.reader = new FragmentReader(run);
  }

  /** Explores the job as far as the place of each fragment, and reads it there. */
  readAll(job: Job, fragments: readonly Fragment[]): void {
    const goals = new Map(fragments.filter((each) => this.isLegible(each)).map((each) => [this.goalFor(each), each]));
    this.exploration.of(job).explore(
      () => [...goals.keys()],
      (packed) => this.asideFor(packed.map((goal) => goals.get(goal)!)),
    );
    for (const fragment of fragments) if (!this.done.has(fragment)) this.list(fragment);
  }

  private isLegible(fragment: Fragment): boolean {
    if (fragment.kind === 'argument') return fragment.whole;
    return fragment.kind === 'macro' || this.exploration.arms.exclusionOf(fragment.arm) !== 'c++';
  }

  private goalFor(fragment: Fragment): Goal {
    const { kind, anchor, first } = fragment;
    const reached = (): boolean => this.done.has(fragment);
    return {
      key: `${kind} ${first}`,
      kind: 'code',
      tokens: [anchor],
      within: kind === 'macro' ? [] : [first],
      reached,
    };
  }

  private asideFor(fragments: readonly Fragment[]): Revisit['aside'] {
    const { sources, text } = this.run;
    const isLocal = ({ kind, anchor }: Fragment): boolean => kind !== 'macro' && text.bodies.text.holds(anchor);
    let pending = fragments;
    const pause = (around: Collector, position: number): void => {
      const { stream, construct, tables } = around;
      const { reader } = stream;
      const inBody = tables.scopes.depth > 0;
      const [start, here] = [stream.origin(construct.first), stream.origin(position)];
      const due = pending.filter((fragment) => {
        const { anchor, kind } = fragment;
        const isHere = inBody ? kind !== 'macro' && start <= anchor && anchor <= here : !isLocal(fragment);
        if (!isHere || (inBody && sources.lexedAt(start) !== sources.lexedAt(here))) return false;
        const arm = sources.armAt(anchor);
        return arm === undefined ? reader.inclusions.entered.has(sources.lexedAt(anchor)) : reader.taken.has(arm);
      });
      if (due.length === 0) return;
      pending = pending.filter((fragment) => !due.includes(fragment));
      reader.expander.interrupted(() => due.forEach((fragment) => this.read(fragment, around)));
    };
    return { pause, macros: fragments.flatMap((fragment) => (fragment.kind === 'macro' ? fragment.macro.sym : [])) };
  }

  private read(fragment: Fragment, around: Collector): void {
    const { coverage, findings } = this.run;
    const { stream, parsed } = this.reader.read(fragment, around);
    this.done.add(fragment);
    coverage.addText(stream, parsed.plain, findings.addSites(parsed.sites), true);
    const fault = parsed.faults.find(({ diagnostic }) => fragment.kind === 'macro' || diagnostic.severity === 'error');
    // A lone word that means nothing here is there to be pasted or quoted.
    const isWord = fragment.kind === 'argument' && fragment.end === fragment.first + 1;
    const problem = stream.cutBy ?? (isWord ? undefined : fault?.diagnostic.message);
    if (!problem) return;
    // If a pass has failed on the same arm, its gap lists it.
    if (fragment.kind !== 'arm' || coverage.openGaps(fragment.first, fragment.end).length === 0)
      this.list(fragment, `, and ${withoutPlaceholders(problem)}`);
  }

  private list(fragment: Fragment, because = ''): void {
    const [kind, token, reason] = this.describe(fragment);
    this.unanalysed.push({ kind, place: this.run.sources.place(token), reason: notRead(reason + because) });
  }

  private describe(fragment: Fragment): [Unanalysed['kind'], SourceToken, string] {
    switch (fragment.kind) {
      case 'macro':
        return ['macro', fragment.macro.nameToken, `nothing expands this definition of '${fragment.macro.name}'`];
      case 'argument': {
        const { name, drop } = fragment;
        return ['macro', name, `'${drop.macro.name}' drops the argument with '${this.run.sources.text(name)}'`];
      }
      case 'arm': {
        const exclusion = this.exploration.arms.exclusionOf(fragment.arm);
        if (exclusion === 'c++') return ['c++', fragment.arm.hash, 'this arm is not compiled as C'];
        const reason = exclusion ? 'this arm is never compiled' : 'no configuration was found that reaches this arm';
        return ['arm', fragment.arm.hash, reason];
      }
    }
  }
}

/** Gives the fragments that could not be parsed. */
export function salvageFragments(run: Run, exploration: Exploration, jobs: readonly Job[]): Unanalysed[] {
  const salvage = new Salvage(run, exploration);
  const byJob = groupBy(fragmentsOf(run, exploration, jobs), ({ job }) => job);
  for (const [job, fragments] of byJob) salvage.readAll(job, fragments);
  return salvage.unanalysed;
}
