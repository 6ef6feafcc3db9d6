export type Severity = 'error' | 'warning' | 'note';

/** One kind of diagnostic. Its key in the catalogue is its stable id. */
export interface Entry {
  readonly severity: Severity;
  /** What it means and why it matters, for the manual. */
  readonly meaning: string;
  /** The next step, printed under the message. */
  readonly advice: string;
}
