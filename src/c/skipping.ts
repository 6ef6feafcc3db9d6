/**
 * All that the C front end may leave out, as questions to its caller. Most of a large project has nothing to do with
 * the caller's task, and text that is skipped costs next to nothing.
 *
 * Every member is optional, and one that is missing means "read it". So `{}` skips nothing.
 */
import type { Word } from './grammar/words.js';
import type { SourceToken } from './lex/provenance.js';
import type { Binding } from './typing/scopes.js';
import type { HeaderWatcher } from './preprocess/inclusions.js';
import type { CType } from './types/types.js';

/** The token of file text to go on from, or undefined to have the text read. */
type Resumption = SourceToken | undefined;

export interface Skipping {
  // The preprocessor asks these about raw text, before it expands any of it.

  /** Asked at each `#include`, and may supply what the header defines and declares. */
  readonly headers?: HeaderWatcher | undefined;
  /** A function's body. `needed` says that `value` has refused the function's type. */
  readonly body?: (brace: SourceToken, needed: boolean) => Resumption;
  /** The braces of `int table[256] = { ... }`. `declaration` holds the syms before the `{`. */
  readonly table?: (brace: SourceToken, declaration: Int32Array) => Resumption;
  /** Asked wherever a declaration may start at file scope, or a statement in a body. */
  readonly declaration?: ((first: SourceToken) => Resumption) | undefined;
  readonly statement?: ((first: SourceToken) => Resumption) | undefined;

  // The parser asks these about expanded tokens. It skips an expression or an initialiser list if all agree.

  /** Each name in it. A member, and a name that is not declared, have no binding. */
  readonly name?: ((word: Word, binding: Binding | undefined) => boolean) | undefined;
  /** The type that it initialises, or is returned as. */
  readonly value?: ((type: CType, braced: boolean) => boolean) | undefined;
}
