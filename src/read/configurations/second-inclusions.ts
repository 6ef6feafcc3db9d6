/**
 * Finds where another configuration may include a tracked type's header twice. C11 allows a typedef to be repeated,
 * but not a struct, so the generated block then needs a guard:
 *
 *     #include "tick.h"       has no guard of its own
 *     #ifdef ALL_IN_ONE
 *     #include "timer.c"      includes "tick.h" again
 *     #endif
 */
import { basename } from 'node:path';
import { cached } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { literalHeaderName } from '../../c/preprocess/includes.js';
import type { Typedef } from '../../c/types/types.js';
import type { Job } from '../passes/job.js';

export class SecondInclusions {
  private readonly unguarded = new Set<LexedFile>();
  private readonly includes = new Map<LexedFile, readonly Directive[]>();

  constructor(private readonly sources: SourceStore) {}

  addTracked({ nameToken, owned, generated }: Typedef): void {
    const lexed = this.sources.lexedAt(nameToken);
    const isOnce = ({ kind, operand }: Directive): boolean =>
      kind === 'pragma' && this.sources.text(operand) === 'once';
    if (owned && !generated && !this.sources.armAt(nameToken) && !lexed.directives.some(isOnce))
      this.unguarded.add(lexed);
  }

  /** The `#` of each `#include` in these files that the job passes over, and that names such a header which it has. */
  of(job: Job, files: readonly LexedFile[]): SourceToken[] {
    const names = [...this.unguarded].filter((lexed) => job.entered.has(lexed)).map(({ file }) => basename(file.path));
    return (names.length === 0 ? [] : files).flatMap((lexed) =>
      cached(this.includes, lexed, () => lexed.directives.filter(({ includes }) => includes))
        .filter(({ parent }) => !(parent ? job.taken.has(parent) : job.entered.has(lexed)))
        .filter(({ operand }) => names.includes(basename(literalHeaderName(this.sources, operand)?.name ?? '')))
        .map(({ hash }) => hash),
    );
  }
}
