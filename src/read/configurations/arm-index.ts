/**
 * Finds the few arms that a job may have to explore. A header can have thousands, and be included by thousands of
 * jobs, so no job may go through them all.
 */
import { cached } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import type { Arms } from './arms.js';
import {
  type Around,
  type Declared,
  declaredBy,
  spellingAround,
  textAround,
  type TokenRange,
  tokensIn,
} from './declared-names.js';

/**
 * The code of one arm or, with no arm, the code of a file outside all its conditionals. An `#endif` stands for the
 * choice of no arm at all, and has the ranges of the last arm that this leaves out.
 */
export interface ArmCode {
  readonly lexed: LexedFile;
  readonly arm: Directive | undefined;
  readonly ranges: readonly TokenRange[];
  /** What it seems to declare, alone or with the text around it. */
  readonly declared: ReadonlyMap<Sym, Declared>;
  /** Those names, without each `alias`. */
  readonly names: readonly Sym[];
  /** If it is only a part of a declaration or statement, the rest of that. */
  readonly around: readonly SourceToken[];
}

/** What is left means the same without an arm that starts or ends so: one more test, branch, label or element. */
const STARTS_APART = /^(&&|\|\||,|if|else|case)$/;
const ENDS_APART = /^(&&|\|\||[,;:{}]|else)$/;

export const isOwnCode = (job: Job, { arm, lexed }: ArmCode): boolean =>
  arm === undefined ? job.entered.has(lexed) : job.taken.has(arm);

/** Where a pass must go to read the code, or to read what is around it without it. */
export const wayTo = ({ arm, ranges }: ArmCode): { tokens: SourceToken[]; omits?: Directive } =>
  arm?.kind === 'endif' ? { tokens: [arm.hash], omits: arm } : { tokens: [ranges[0]!.first] };

export class ArmIndex {
  private readonly unread = new Map<LexedFile, readonly ArmCode[]>();
  private readonly replacing = new Map<Job, Map<ArmCode, boolean>>();
  private readonly byName = new Map<Sym, ArmCode[]>();
  private readonly spellings = new Map<SourceToken, string>();

  constructor(
    private readonly run: Pick<Run, 'sources' | 'text' | 'coverage'>,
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
    for (const name of names) for (const code of this.declaring(name)) found.get(code.lexed)?.add(code);
    const byPlace = (a: ArmCode, b: ArmCode): number => a.ranges[0]!.first - b.ranges[0]!.first;
    return [...found.values()].flatMap((codes) => [...codes].sort(byPlace));
  }

  /** In all the files that `find` has been given. */
  declaring(name: Sym): readonly ArmCode[] {
    return this.byName.get(name) ?? [];
  }

  /**
   * Whether the code may give the name another meaning than the job's own code does. A typedef that is repeated word for
   * word does not, and neither does a member of a struct that takes the place of none.
   */
  redeclares(job: Job, code: ArmCode, name: Sym): boolean {
    const { token, kind } = code.declared.get(name)!;
    const own = (sym: Sym): Declared[] =>
      this.declaring(sym)
        .filter((other) => isOwnCode(job, other))
        .map((other) => other.declared.get(sym)!);
    if (kind === 'member') {
      const { arm, declared } = code;
      if (arm && (arm.previous || arm.next!.kind !== 'endif')) return true;
      const replaces = ([sym, each]: [Sym, Declared]): boolean =>
        each.kind !== 'member' && own(sym).some((other) => other.kind !== 'member');
      return cached(
        cached(this.replacing, job, () => new Map<ArmCode, boolean>()),
        code,
        () => [...declared].some(replaces),
      );
    }
    if (code.around.length > 0 || !this.spellingAt(token).startsWith('typedef ')) return true;
    const others = own(name);
    if (others.length === 0) return kind !== 'alias';
    return !others.some((other) => this.spellingAt(other.token) === this.spellingAt(token));
  }

  private spellingAt(name: SourceToken): string {
    return cached(this.spellings, name, () => spellingAround(this.run.sources, name));
  }

  isRead({ lexed, arm }: ArmCode): boolean {
    return arm === undefined ? this.run.coverage.entered.has(lexed) : this.run.coverage.hasTaken(arm);
  }

  private index(lexed: LexedFile): ArmCode[] {
    const all = [...this.arms.codeOf(lexed)]
      // An arm that holds a block counts, since it gives the type another base. The arms inside a block do not.
      .filter(([arm]) => this.arms.exclusionOf(arm) === undefined && !(arm && this.run.text.isGenerated(arm.hash)))
      .map(([arm, ranges]) => this.codeOf(lexed, arm, ranges))
      .flatMap((code) => (this.mattersByAbsence(code) ? [code, { ...code, arm: code.arm!.next }] : [code]));
    for (const code of all) for (const name of code.declared.keys()) cached(this.byName, name, () => []).push(code);
    return all;
  }

  private codeOf(lexed: LexedFile, arm: Directive | undefined, ranges: readonly TokenRange[]): ArmCode {
    const { sources } = this.run;
    const { before, after }: Around = arm ? textAround(sources, arm, ranges) : { before: [], after: [] };
    const text = !arm && isSource(lexed.file.path) ? [] : tokensIn(ranges);
    const all = declaredBy(sources, before.concat(text, after));
    // `new_type(T, int);` declares `T`, though it looks like a call.
    for (const token of text)
      if (/^new_(aliasing_)?type$/.test(sources.text(token))) all.push({ token: token + 2, kind: 'name' });
    all.sort((a, b) => Number(b.kind === 'member') - Number(a.kind === 'member'));
    const declared = new Map(all.map((each) => [sources.sym(each.token), each]));
    const names = [...declared.keys()].filter((sym) => declared.get(sym)!.kind !== 'alias');
    return { lexed, arm, ranges, declared, names, around: [...before, ...after] };
  }

  /** Whether it has no `#else`, and what is around it means something else without it. */
  private mattersByAbsence({ arm, ranges, around }: ArmCode): boolean {
    const { sources } = this.run;
    if (around.length === 0 || arm!.kind === 'else' || arm!.next!.kind !== 'endif') return false;
    return !STARTS_APART.test(sources.text(ranges[0]!.first)) && !ENDS_APART.test(sources.text(ranges.at(-1)!.end - 1));
  }
}
