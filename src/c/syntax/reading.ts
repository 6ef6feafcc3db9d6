/** How far a reading of some text is to be trusted. */

/** Text that is read with errors, or that no configuration compiles. */
export const SALVAGED = 1;
/** Another `#if` configuration, or a file that the build leaves out, which reads without error. */
export const EXPLORED = 2;
/** A build that the user names. */
export const NAMED = 3;

export type Rank = typeof SALVAGED | typeof EXPLORED | typeof NAMED;

export interface Reading {
  readonly rank: Rank;
  /** The main file, as shown to people. */
  readonly unit: string;
  /** What sets it apart from the unit's usual build, as compiler flags; empty if nothing does. */
  readonly flags: string;
  /** Whether it differs from a named build only in the project's own options, as a debug build does. */
  readonly variant?: boolean;
  /** Set for text that no compiler is known to see: `#if 0`, a macro that nothing expands, a dropped argument. */
  readonly uncompiled?: boolean;
}

export const describeReading = ({ unit, flags }: Reading): string => (flags ? `${unit} with ${flags}` : unit);

/**
 * Orders readings by trust. Within a rank, a variant of a named build weighs more, as does a salvaged unit under its
 * own flags.
 */
export const weightOf = ({ rank, variant, flags, uncompiled }: Partial<Reading> & Pick<Reading, 'rank'>): number =>
  2 * rank + Number(variant === true || (rank === SALVAGED && flags === '' && !uncompiled));
