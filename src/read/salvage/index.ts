/** What can be said of the text that no configuration compiles? What cannot be read even so is listed. */
import type { Parser } from '../../c/parse/parser.js';
import type { Exploration } from '../configurations/index.js';
import type { Goal } from '../configurations/goals.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import { READ } from '../../c/lex/lexer.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { keepText } from '../passes/coverage.js';
import type { Focus } from '../relevance/pruning.js';
import type { Job, Run } from '../passes/run.js';
import { type Fragment, fragmentsOf } from './fragments.js';
import { withoutPlaceholders } from './parameters.js';
import { FragmentReader } from './reader.js';

class Salvage {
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
    const targets = new Map(
      fragments.filter((each) => this.isLegible(each)).map((each) => [this.targetFor(each), each]),
    );
    this.exploration.of(job).explore(
      () => [...targets.keys()],
      (packed) => this.asideFor(packed.map((target) => targets.get(target)!)),
    );
    for (const fragment of fragments) if (!this.done.has(fragment)) this.list(fragment);
  }

  private isLegible(fragment: Fragment): boolean {
    if (fragment.kind === 'argument') return fragment.whole;
    return fragment.kind === 'macro' || this.exploration.arms.exclusionOf(fragment.arm) !== 'c++';
  }

  private targetFor(fragment: Fragment): Goal {
    const { kind, anchor, first } = fragment;
    const reached = (): boolean => this.done.has(fragment);
    const within = kind === 'macro' ? [] : [first];
    return {
      key: `${kind} ${first}`,
      kind: 'code',
      tokens: [anchor],
      within,
      affects: [],
      undefine: [],
      slight: false,
      reached,
    };
  }

  private asideFor(fragments: readonly Fragment[]): Focus['aside'] {
    const { sources, bodies } = this.run;
    const isLocal = ({ kind, anchor }: Fragment): boolean => kind !== 'macro' && bodies.text.holds(anchor);
    let pending = fragments;
    const pause = (c: Parser, position: number): void => {
      const { reader } = c.stream as UnitStream;
      const [start, here] = [c.stream.origin(c.top.first), c.stream.origin(position)];
      const due = pending.filter((fragment) => {
        const { anchor, kind } = fragment;
        const isHere =
          c.scopes.depth === 0 ? !isLocal(fragment) : kind !== 'macro' && start <= anchor && anchor <= here;
        if (!isHere || (c.scopes.depth > 0 && sources.lexedAt(start) !== sources.lexedAt(here))) return false;
        const arm = sources.armAt(anchor);
        return arm === undefined ? reader.inclusions.entered.has(sources.lexedAt(anchor)) : reader.taken.has(arm);
      });
      if (due.length === 0) return;
      pending = pending.filter((fragment) => !due.includes(fragment));
      reader.expander.interrupted(() => due.forEach((fragment) => this.read(fragment, c)));
    };
    return { pause, macros: fragments.flatMap((fragment) => (fragment.kind === 'macro' ? fragment.macro.sym : [])) };
  }

  private read(fragment: Fragment, around: Parser): void {
    const { stream, checked } = this.reader.read(fragment, around);
    this.done.add(fragment);
    keepText(this.run, stream, { ...checked, faults: [] }, true);
    const fault = checked.faults.find(({ diagnostic }) => fragment.kind === 'macro' || diagnostic.severity === 'error');
    // A lone word that means nothing here is there to be pasted or quoted.
    const isWord = fragment.kind === 'argument' && fragment.end === fragment.first + 1;
    const problem = stream.cutBy ?? (isWord ? undefined : fault?.diagnostic.message);
    if (problem && !this.hasGap(fragment)) this.list(fragment, withoutPlaceholders(problem));
  }

  /** Whether a pass has failed on the same text, which lists it. */
  private hasGap({ kind, first, end }: Fragment): boolean {
    const { flags } = this.run.sources.tokens;
    const isInside = (token: SourceToken): boolean => first <= token && token < end && (flags[token]! & READ) === 0;
    return kind === 'arm' && this.run.findings.gaps.some(({ tokens }) => tokens.some(isInside));
  }

  private list(fragment: Fragment, why?: string): void {
    const { findings, sources } = this.run;
    const because = why === undefined ? '' : `, and ${why}`;
    switch (fragment.kind) {
      case 'macro':
        return findings.list(
          'macro',
          fragment.macro.nameToken,
          `nothing expands this definition of '${fragment.macro.name}'${because}`,
        );
      case 'argument':
        return findings.list(
          'macro',
          fragment.name,
          `'${fragment.drop.macro.name}' drops the argument with '${sources.text(fragment.name)}'${because}`,
        );
      case 'arm': {
        const exclusion = this.exploration.arms.exclusionOf(fragment.arm);
        if (exclusion === 'c++') return findings.list('c++', fragment.arm.hash, 'this arm is not compiled as C');
        const reason = exclusion ? 'this arm is never compiled' : 'no configuration was found that reaches this arm';
        return findings.list('arm', fragment.arm.hash, reason + because);
      }
    }
  }
}

export function salvageFragments(run: Run, exploration: Exploration): void {
  const salvage = new Salvage(run, exploration);
  const byJob = new Map<Job, Fragment[]>();
  for (const fragment of fragmentsOf(run, exploration))
    if (!byJob.get(fragment.job)?.push(fragment)) byJob.set(fragment.job, [fragment]);
  for (const [job, fragments] of byJob) salvage.readAll(job, fragments);
}
