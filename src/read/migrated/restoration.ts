/**
 * Code that is merged after a migration was written for the macros as they were. So the reader *restores* what an
 * earlier run wrote in a macro's body: the node keeps its tokens, but has the type and value of the text it replaced.
 *
 *     #define LIMIT T_(100)             drift < LIMIT      is read as    drift < 100
 *     #define HALF(x) div_T(x, T_(2))   HALF(offset)       is read as    offset / 2
 *
 * `codemods/support/old-meaning.ts` then writes the code so that it means this.
 */
import type { Expression } from '../../c/syntax/syntax.js';
import type { CType } from '../../c/types/types.js';
import type { TypedName } from './typed-names.js';

interface Common {
  /** The migrated type, by name and as the block declares it. A unit that lacks the block has no `strong`. */
  readonly type: string;
  readonly strong: CType | undefined;
  /** Whether the old text is known. Otherwise it may have had a cast to the type, which the migration has dropped. */
  readonly isKnown: boolean;
  /** Whether the item computes the same with or without such a cast. */
  isAlike: boolean;
}

export type Restoration = Common &
  (
    | {
        readonly kind: 'name';
        readonly name: TypedName;
        /** Set where the name is only handed on as a value of the type. Its node is then as the parser made it. */
        staysStrong: boolean;
      }
    | {
        /** `value_T(x)`, `add_T(x, y)` or `x.value`, with an operand that is not of the type. */
        readonly kind: 'operation';
        /** Undefined if it only takes the value out. */
        readonly operator: string | undefined;
        /** Without the `T_( )` around each. */
        readonly operands: readonly Expression[];
        /** Whether the operands are all of the type after all, as typed names are, so that the text compiles. */
        readonly compiles: boolean;
        /** Whether the project's own text holds it, and not a generated macro. */
        readonly isWritten: boolean;
      }
    /** Any other `T_(n)` in a macro's body. Its node is as the parser made it. */
    | { readonly kind: 'conversion' }
  );

export const restorations = new WeakMap<Expression, Restoration>();

/** Whether a struct would change what the item computes, and the definition does not tell which was meant. */
export const isUnclear = ({ isKnown, isAlike }: Restoration): boolean => !isKnown && !isAlike;
