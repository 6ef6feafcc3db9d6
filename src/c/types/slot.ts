/** The two places in a type where the migration has a choice: a typedef name in a declaration, and a `typeof`. */
import type { SourceToken } from '../lex/provenance.js';
import type { CType } from './types.js';

/**
 * One declarator's use of a tracked typedef, or of an alias of one: `T a, *b;` has two. It is the same object in every
 * unit, and is the key in the table of declarations that keep their base type.
 */
export interface Slot {
  /** Where the typedef name is spelled. */
  readonly token: SourceToken;
  /**
   * Set where the text spells the base and another declaration of the same thing spells the typedef, as `long` does in
   * `void f(T); void f(long n) {}`. It becomes `T` unless the declaration keeps its base type.
   */
  readonly aligned?: boolean;
}

/** What `typeof` or `__auto_type` takes from an expression that involves a tracked type. */
export interface Inference {
  readonly original: CType;
  /** During a rewrite, the type of the rewritten expression; otherwise `original`. See `TemporaryWrites`. */
  type: CType;
}
