/**
 * Finds the few arms that a job may have to explore. A header can have thousands, and be included by thousands of
 * jobs, so no job may go through them all.
 */
import { cached } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { Sym } from '../../c/lex/provenance.js';
import type { Run } from '../passes/run.js';
import type { Arms, TokenRange } from './arms.js';

/** The code of one arm or, with no arm, the code of a file outside all its conditionals. */
export interface ArmCode {
  readonly lexed: LexedFile;
  readonly arm: Directive | undefined;
  readonly ranges: readonly TokenRange[];
}

export class ArmIndex {
  private readonly unread = new Map<LexedFile, readonly ArmCode[]>();
  private readonly declaring = new Map<Sym, ArmCode[]>();

  constructor(
    private readonly run: Pick<Run, 'text' | 'coverage'>,
    private readonly arms: Arms,
  ) {}

  /** The code in these files that no pass has read, or that declares one of the names. In the order of the text. */
  find(files: readonly LexedFile[], names: readonly Sym[]): ArmCode[] {
    const found = new Map<LexedFile, Set<ArmCode>>();
    for (const lexed of files) {
      const unread = (this.unread.get(lexed) ?? this.index(lexed)).filter((code) => !this.isRead(code));
      this.unread.set(lexed, unread);
      found.set(lexed, new Set(unread));
    }
    for (const name of names) this.declaring.get(name)?.forEach((code) => found.get(code.lexed)?.add(code));
    const byPlace = (a: ArmCode, b: ArmCode): number => a.ranges[0]!.first - b.ranges[0]!.first;
    return [...found.values()].flatMap((codes) => [...codes].sort(byPlace));
  }

  isRead({ lexed, arm }: ArmCode): boolean {
    return arm === undefined ? this.run.coverage.entered.has(lexed) : this.run.coverage.hasTaken(arm);
  }

  private index(lexed: LexedFile): ArmCode[] {
    const all = [...this.arms.codeOf(lexed)]
      .filter(
        ([arm, ranges]) => this.arms.exclusionOf(arm) === undefined && !this.run.text.isGenerated(ranges[0]!.first),
      )
      .map(([arm, ranges]) => ({ lexed, arm, ranges }));
    for (const code of all)
      for (const name of code.arm ? this.arms.declaredIn(code.arm, code.ranges) : [])
        cached(this.declaring, name, () => []).push(code);
    return all;
  }
}
