import type { Diagnostic } from './types.js';

/** Wrong usage or environment. C code that cannot be migrated is no exception: it gives a plan with errors. */
export class StrongifyError extends Error {
  override readonly name = 'StrongifyError';

  constructor(
    readonly diagnostic: Diagnostic,
    /** What the run had found until then, which may be the cause. */
    readonly earlier: readonly Diagnostic[] = [],
  ) {
    super(diagnostic.message);
  }
}
