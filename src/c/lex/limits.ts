/** Limits on input, far above real code. Past one, the unit ends with an error. `project` limits the size of a file. */
export const LIMITS = {
  includeDepth: 200,
  inclusionsPerUnit: 500_000,
  /** Tokens made or moved, intermediate ones included, by one macro invocation in file text. */
  expansionSize: 8_000_000,
  /** An invocation of more than this is finished before any of it is parsed. Text that no build compiles gets no more. */
  largeExpansion: 20_000,
  /**
   * How many tokens macros and repeated includes may make of a unit: `base`, and `factor` for each that is written.
   * Code that touches the type is kept with its provenance, which takes several times the memory, and so gets less.
   */
  output: { base: 1_000_000, factor: 4 },
  keptOutput: { base: 400_000, factor: 2 },
  /** The most that one unit may keep. A table of the type takes two tokens an entry, and each takes up to 600 bytes. */
  keptTokens: 6_000_000,
  /** Tokens and directives that the macros and conditions of one unit handle. */
  unitWork: 16_000_000,
  /** Tokens in one unit. */
  unitSize: 32_000_000,
  /** Expansions under way at once, those of arguments included. */
  macroDepth: 2_000,
  /** Parentheses and operators nested in one `#if`. */
  conditionDepth: 1_000,
  /** Further problems in the same unit are not reported. */
  problemsPerUnit: 100,
} as const;

/** Ends a unit. The stream catches it and reports it. */
export class LimitExceeded extends Error {
  constructor(
    message: string,
    readonly token: number,
  ) {
    super(message);
  }
}
