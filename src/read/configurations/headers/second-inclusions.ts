/**
 * Finds where another configuration includes a header once more, and it has no guard. If it declares a tracked type,
 * the generated block then needs one, since C11 allows a typedef to be repeated, but not a struct. If it is a template,
 * its text must also serve the macros that are set for it there:
 *
 *     #ifdef STATS
 *     #define ITEM int
 *     #include "least.h"      is included for `T` too
 *     #endif
 */
import { basename } from 'node:path';
import { cached } from '../../../base/collections.js';
import type { Directive, LexedFile } from '../../../c/lex/directives.js';
import type { SourceToken } from '../../../c/lex/provenance.js';
import { literalHeaderName } from '../../../c/preprocess/includes.js';
import type { Typedef } from '../../../c/types/types.js';
import { isSource } from '../../../project/files/languages.js';
import type { Job } from '../../passes/job.js';
import type { Run } from '../../passes/run.js';
import { touches } from '../../relevance/marks.js';
import type { Arms } from '../arms.js';
import { tokensIn } from '../declared-names.js';
import type { Goal } from '../goal.js';

export class SecondInclusions {
  private readonly declaring = new Set<LexedFile>();
  /** By file: each `#include` in it, with the last part of the name that it gives. */
  private readonly includes = new Map<LexedFile, ReadonlyMap<Directive, string>>();
  private readonly unguarded = new Map<LexedFile, boolean>();
  private readonly texts = new Map<LexedFile, readonly SourceToken[]>();
  private readonly instantiating = new Map<string, boolean>();

  constructor(
    private readonly run: Pick<Run, 'sources' | 'relevance' | 'coverage'>,
    private readonly arms: Arms,
  ) {}

  addTracked({ nameToken, owned, generated }: Typedef): void {
    const { sources } = this.run;
    if (owned && !generated && !sources.armAt(nameToken)) this.declaring.add(sources.lexedAt(nameToken));
  }

  /** The goals at each `#include` of such a header in these files. */
  of(job: Job, files: readonly LexedFile[]): Goal[] {
    const unguarded = files.filter((lexed) => lexed !== job.main && this.isUnguarded(lexed));
    const headers = new Map(unguarded.map((lexed) => [basename(lexed.file.path), lexed]));
    const goals: Goal[] = [];
    for (const lexed of headers.size === 0 ? [] : files) {
      for (const [include, name] of this.includesOf(lexed)) {
        const header = headers.get(name);
        if (header) goals.push(...this.at(job, include, header));
      }
    }
    return goals;
  }

  private at(job: Job, include: Directive, header: LexedFile): Goal[] {
    const { sources, coverage } = this.run;
    const { parent, hash } = include;
    const lexed = sources.lexedAt(hash);
    const isTaken = parent ? job.taken.has(parent) : job.entered.has(lexed);
    const isTemplate =
      coverage.answersFor(job, lexed) && (coverage.isInSite(hash) || this.instantiates(include, header));
    const goalFor = (subject: SourceToken, within: readonly SourceToken[]): Goal => ({
      key: `${subject} through ${hash}`,
      kind: subject === hash ? 'code' : 'variation',
      tokens: subject === hash ? [hash] : [subject, hash],
      within,
      reached: (hasRead) => hasRead(subject) && hasRead(hash),
    });
    if (!isTemplate)
      return !isTaken && this.declaring.has(header) && job.entered.has(header) ? [goalFor(hash, [])] : [];
    // An arm that was read for one includer means something else for the next. A whole source, which a test may
    // include, is explored as a unit of its own.
    const code = isSource(header.file.path) ? [] : [...this.arms.codeOf(header)];
    const arms = code.flatMap(([arm, [range]]) => (arm && !(isTaken && job.taken.has(arm)) ? range!.first : []));
    const text = cached(this.texts, header, () => tokensIn([header]));
    return [...(isTaken ? [] : [hash]), ...arms].map((subject) => goalFor(subject, text));
  }

  private isUnguarded(lexed: LexedFile): boolean {
    const isOnce = ({ kind, operand }: Directive): boolean =>
      kind === 'pragma' && this.run.sources.text(operand) === 'once';
    return cached(this.unguarded, lexed, () => !lexed.guard && !lexed.directives.some(isOnce));
  }

  private includesOf(lexed: LexedFile): ReadonlyMap<Directive, string> {
    const nameIn = ({ operand }: Directive): string =>
      basename(literalHeaderName(this.run.sources, operand)?.name ?? '');
    const includes = () => lexed.directives.filter((each) => each.includes);
    return cached(this.includes, lexed, () => new Map(includes().map((each) => [each, nameIn(each)])));
  }

  /** Whether the header can touch the type, and spells a macro that is defined in the run of directives above. */
  private instantiates(include: Directive, header: LexedFile): boolean {
    const { sources, relevance } = this.run;
    const spellsMacro = (): boolean => {
      const { directives } = sources.lexedAt(include.hash);
      const text = sources.tokens.syms.subarray(header.first, header.end);
      for (let i = include.index - 1; i >= 0 && directives[i]!.end === directives[i + 1]!.hash; i--) {
        const { definition, includes } = directives[i]!;
        if (includes) break;
        if (definition && text.includes(definition.sym)) return true;
      }
      return false;
    };
    const isTemplate = cached(this.instantiating, `${include.hash} ${header.id}`, spellsMacro);
    return isTemplate && touches(relevance.within(header.first, header.end));
  }
}
