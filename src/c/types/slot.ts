import type { SourceToken } from '../lex/provenance.js';
import type { CType } from './types.js';

export type RawReason =
  | 'bit-field'
  | 'atomic'
  | 'main'
  | 'array-parameter'
  | 'string'
  | 'old-style'
  | 'external'
  | 'signature'
  | 'shared-text'
  | 'attribute'
  | 'constant'
  | 'pragma'
  | 'varies'
  | 'macro-twin'
  | 'order';

/**
 * One declarator's use of a tracked typedef, or of an alias of one. It is the same object in every unit.
 * Whether something is strong is a property of its slot.
 */
export interface Slot {
  /** Where the typedef name is spelled. */
  readonly token: SourceToken;
  /**
   * Set where the text spells the base, and another declaration of the same thing may spell the typedef, as in
   * `void f(T); void f(long n) {}`. It is respelled if it stays strong, and otherwise left as it is.
   */
  readonly aligned?: boolean;
  /** Set once the declaration is known to keep the base type. */
  raw?: RawReason | undefined;
}

/** What `typeof` or `__auto_type` takes from an expression that involves a tracked type. */
export interface Inference {
  readonly original: CType;
  /** What it comes to after the rewrite; starts as `original`. */
  type: CType;
}
