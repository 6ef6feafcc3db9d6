/**
 * Finds the other headers that an `#include` names when its macro has another of the project's definitions:
 *
 *     #ifdef SMP
 *     #define PORT_H "smp.h"
 *     #else
 *     #define PORT_H "single.h"
 *     #endif
 *     #include PORT_H
 *
 * Only a pass can tell which file that is. The job can reach the file from then on, and so gets goals in it.
 */
import { cached } from '../../../base/collections.js';
import type { Definition } from '../../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../../c/lex/directives.js';
import type { SourceStore } from '../../../c/lex/sources.js';
import { literalHeaderName } from '../../../c/preprocess/includes.js';
import type { Job } from '../../passes/job.js';
import type { Goal } from '../goal.js';
import { throughMacros } from '../specifier-macros.js';

/** The definitions of all the macros that can help to name the header. */
export function definitionsNaming(sources: SourceStore, { operand, end }: Directive): Definition[] {
  if (operand >= end || literalHeaderName(sources, operand)) return [];
  const names = throughMacros(sources, sources.tokens.syms.subarray(operand, end));
  return [...names].flatMap((sym) => sources.definitionsOfSym(sym));
}

export class NamedByMacros {
  private readonly includes = new Map<LexedFile, readonly (readonly [Directive, Definition])[]>();

  constructor(
    private readonly sources: SourceStore,
    private readonly isAlternative: (job: Job, definition: Definition) => boolean,
  ) {}

  of(job: Job, files: readonly LexedFile[]): Goal[] {
    return (job.reach.open ? files : [])
      .flatMap((lexed) => this.includesOf(lexed))
      .filter(
        ([{ parent }, definition]) =>
          this.isAlternative(job, definition) || this.isOwnAndUnused(job, definition, parent),
      )
      .map(([{ hash }, { nameToken }]) => ({
        key: `${hash} by ${nameToken}`,
        kind: 'variation',
        tokens: [nameToken, hash],
        reached: (hasRead) => {
          for (const [lexed, at] of job.reach.files)
            if (at === hash && !job.entered.has(lexed) && !job.namedBy.has(lexed)) job.namedBy.set(lexed, nameToken);
          return hasRead(nameToken) && hasRead(hash);
        },
      }));
  }

  /** Whether the job has the definition, and passes over the arm with the `#include`. */
  private isOwnAndUnused(job: Job, { nameToken }: Definition, arm: Directive | undefined): boolean {
    const around = this.sources.armAt(nameToken);
    const isOwn = around ? job.taken.has(around) : job.entered.has(this.sources.lexedAt(nameToken));
    return isOwn && arm !== undefined && !job.taken.has(arm);
  }

  private includesOf(lexed: LexedFile): readonly (readonly [Directive, Definition])[] {
    return cached(this.includes, lexed, () =>
      lexed.directives
        .filter(({ includes }) => includes)
        .flatMap((include) => definitionsNaming(this.sources, include).map((each) => [include, each] as const)),
    );
  }
}
