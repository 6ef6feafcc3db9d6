/** What `--verify` found. */
import type { Diagnostic } from '../../base/diagnostics/index.js';

export interface Agreement {
  readonly total: number;
  readonly identical: number;
  /** Each function or variable, with the display path of the unit that defines it. */
  readonly differing: readonly { readonly name: string; readonly unit: string }[];
}

/** One form of the migrated code, set against the original. */
export interface FormComparison {
  readonly functions: Agreement;
  readonly data: Agreement;
}

export interface Verification {
  /** False if any diagnostic is an error; nothing may then be written. */
  readonly passed: boolean;
  /** How many units were compiled before and after. */
  readonly units: number;
  /** Display paths of the units that did not compile before the migration, and so could not be compared. */
  readonly skipped: readonly string[];
  /** How many other configurations, and C++ files, were compiled before and after. Their functions are not counted. */
  readonly configurations: number;
  readonly cxxFiles: number;
  /** With `STRONGIFY_SCALAR` defined: evidence of equal behaviour. */
  readonly scalar: FormComparison;
  /** As it will be written: evidence of no cost. */
  readonly struct: FormComparison;
  readonly diagnostics: readonly Diagnostic[];
}

const NONE: Agreement = { total: 0, identical: 0, differing: [] };

/** For a migration that the compiler has already rejected. */
export const NOTHING_COMPARED: Verification = {
  passed: false,
  units: 0,
  skipped: [],
  configurations: 0,
  cxxFiles: 0,
  scalar: { functions: NONE, data: NONE },
  struct: { functions: NONE, data: NONE },
  diagnostics: [],
};
