/**
 * The vocabulary of the codemods. A value is *strong* if it has the struct's type, and *raw* if it has the base type.
 *
 * Going up the tree, each expression makes an *offer*: the type that it can have. Coming down, its parent says what it
 * *wants*. The expression then *settles*: it makes its own edits, and gives the type that it now has. `conversion.ts`
 * wraps or unwraps whatever still differs. An offer is *soft* if the expression reads as well raw.
 *
 *     T a, b; int n;    the sum offers    the `=` wants    and the result is
 *     a = a + b;        T                 T                a = add_T(a, b);
 *     n = a + b;        T                 int              n = value_T(add_T(a, b));
 *     a = a + 1;        T, soft           T                a = add_T(a, T_(1));
 *     n = a + 1;        T, soft           int              n = value_T(a) + 1;
 *
 * Codemods see the program with its macros expanded, and a position such as `at` counts those tokens. The `Editor`
 * traces each edit back to the source, and `src/rewrite/placement.ts` checks that all uses of that text agree.
 */
import type { BodyFrame } from '../../src/c/lex/provenance.js';
import type { Outline } from '../../src/c/outline/index.js';
import type {
  Access,
  Call,
  Declaration,
  Expression,
  Group,
  InitialiserList,
  Item,
  Span,
} from '../../src/c/syntax/syntax.js';
import type { Slot } from '../../src/c/types/slot.js';
import type { CType, Typedef } from '../../src/c/types/types.js';
import type { Requests } from '../../src/decide/declarations/requests.js';
import type { Effects } from '../../src/decide/order/effects.js';
import type { Affixes, Names, Spelling } from './spelling.js';

export type Want =
  /** Strong or raw, as the expression prefers. */
  | { readonly kind: 'any' }
  /** A value of the base type: `value_T(t)`. */
  | { readonly kind: 'raw' }
  /** As `raw`, for a term of arithmetic that keeps all its operators. Only `value_T(t)` will do, which checks the type. */
  | { readonly kind: 'term' }
  /** The base as an object that can be written: `t.value`. */
  | { readonly kind: 'lvalue' }
  /** As `raw`, and a `T *` becomes a `T_raw *` too. For an argument that no prototype checks. */
  | { readonly kind: 'unchecked' }
  /** A value that is converted to this type as if by assignment. */
  | { readonly kind: 'type'; readonly type: CType };

export const ANY: Want = { kind: 'any' };
export const RAW: Want = { kind: 'raw' };
export const TERM: Want = { kind: 'term' };
export const LVALUE: Want = { kind: 'lvalue' };
export const UNCHECKED: Want = { kind: 'unchecked' };
export const wanting = (type: CType): Want => ({ kind: 'type', type });

export interface Offer {
  readonly node: Expression;
  readonly type: CType;
  /** It settles as strong only if that type is wanted, and otherwise stays raw: `t + 1`. */
  readonly soft?: boolean;
  /** Its value may not fit the base, as `a + b` for a `char`. Strong only where it is truncated anyway. */
  readonly overflows?: boolean;
  /** It is one strong operand with a plain one. A further plain operand makes the whole stay raw: `t + n - 1`. */
  readonly lone?: boolean;
  /** How many named calls it would nest. */
  readonly depth?: number;
  /** It keeps its operators whatever is wanted, and so must the arithmetic around it: `T_(value_T(t) * 2 + value_T(u))`. */
  readonly flat?: boolean | undefined;
  /** The expansion whose invocation it may turn into a call, leaving the macro's body as it is. */
  readonly replaces?: BodyFrame;
  /** Makes the expression's own edits, once, and gives the type it has after them. */
  settle(want: Want): CType;
}

/** The offer of an expression that has made its edits already, or needs none. */
export const fixed = (node: Expression, type: CType): Offer => ({ node, type, settle: () => type });

/** `operation` is a named call, and `raw-operation` an operator that is kept, on raw values. */
export type EditKind =
  'operation' | 'raw-operation' | 'wrap' | 'unwrap' | 'initialiser' | 'cast' | 'pointer' | 'declaration';

/** What an edit counts as in the summary. It would be needless if `slot` kept its base type. */
export interface Purpose {
  readonly kind: EditKind;
  readonly type: string;
  readonly slot?: Slot | undefined;
}

/** Text that goes around a value to change its type. */
export interface Conversion extends Affixes {
  /** Which operands need parentheses first: `postfix` as for `.value`, `prefix` as for a cast. */
  readonly binds: 'enclosing' | 'postfix' | 'prefix';
  /** With `#define SET(x) t = x`, whether it goes into the argument, `SET(T_(5))`, and not into the body. */
  readonly inward: boolean;
  readonly purpose: Purpose;
}

/**
 * Marks an expression whose text serves several uses, so that it cannot be spelled to suit this one: a macro's whole
 * `body`, an argument that is `sealed` as it is, or one that is `unwrapped` for all its uses.
 */
export type Boundary = 'body' | 'sealed' | 'unwrapped';

/** Answers questions about the source text behind the expanded tokens, and collects the edits to it. */
export interface Editor {
  /** Whether the construct may be turned into a call, in the file or macro body that holds the token `at`. */
  mayRestyle(span: Span, at: number): boolean;
  /** Whether it would end early as a macro's argument, as `(int[]){ 1, 2 }[i]` and `a[i++, j]` do (C11 6.10.3p11). */
  hasBareComma(span: Span): boolean;
  /** Whether another configuration makes this local declaration `static`. */
  mayBeStatic(declaration: Declaration): boolean;
  /** Whether some editable text stands for exactly this span. */
  isOnePiece(span: Span): boolean;
  /** Whether the token lies in a macro that must go on working for plain numbers. */
  isGeneric(at: number): boolean;
  /** Whether the expression is the argument in a macro's `typeof(x)`, and that macro must be given raw values. */
  isInferredRaw(node: Expression): boolean;
  /** Whether the operator must stay, on raw values, since its operands differ between configurations. */
  keepsOperator(at: number): boolean;
  /**
   * Whether a named build needs this cast, whatever the present configuration makes of it. `(T)n` stays, though some
   * `#if` arm gives `n` the base of `T`, since the patch must not depend on whether a pass has read the cast so.
   */
  isNeededCast(node: Span): boolean;
  /** Whether the build can give a macro in the span another value, and so another type. */
  isConfigurable(span: Span): boolean;
  /** Whether the expression is a constant, an enumerator or a macro that may get the type in its definition. */
  isConstantOf(node: Expression, type: string): boolean;
  /** Whether it is such a name, and the code cannot be built as C89, where a list holds only constants. */
  standsInList(node: Expression, type: string): boolean;
  /** The type that a macro's parameter has been given, if the expression is the whole argument for it. */
  typeOfParameter(node: Expression): Typedef | undefined;
  isInMacroBody(at: number): boolean;
  /** Whether the expression is all that some macro with parameters expands to, parentheses aside. */
  isWholeMacro(node: Expression): boolean;
  /** Whether an operator or cast has been rewritten into a call. */
  isCall(node: Expression): boolean;
  /** Whether the expression is a whole macro argument, parentheses aside. */
  isArgument(node: Expression): boolean;
  boundary(node: Expression): Boundary | undefined;
  /** The source of a span, if it lies in the same text as the token `at`, on one line and without comments. */
  textOf(span: Span, at: number): string | undefined;
  tokenText(at: number): string;

  /** Replaces one token. If it is a sealed macro argument, the parameter in the body is replaced instead. */
  replace(at: number, text: string, purpose: Purpose): void;
  /** Deletes tokens and the spaces after them. */
  remove(span: Span, purpose: Purpose): void;
  /** Replaces an infix operator with a comma. */
  separate(at: number, purpose: Purpose): void;
  /** Puts text around a span, in the text that holds the token `at`. Ask `mayRestyle` first. */
  surround(span: Span, at: number, affixes: Affixes): void;
  /** Deletes parentheses that lie in the same text as the token `at`, unless a conversion relies on them. */
  unparenthesise(group: Group, at: number): void;
  /** Puts a conversion in the best text for it, unless `where` says which. */
  convert(node: Expression | Span, conversion: Conversion, where?: 'at-boundary' | { readonly beside: number }): void;
  /** Sends a restored expression to the macro as it was: `LIMIT_raw` for `LIMIT`. False if the macro can have no twin. */
  useTwin(node: Call | Access, purpose: Purpose): boolean;
  /** Whether the token lies in a library's macro that takes the type: `#define MIN(a, b) (lt_T(a, b) ? (a) : (b))`. */
  isInTypedLibraryMacro(at: number): boolean;
  /** Takes away the braces, or the `T_init`, that an earlier run has put around one value. */
  dropBraces(list: InitialiserList, purpose: Purpose): void;
  /** Whether the expression is a macro's argument that must be spelled alike for all its uses. */
  isSealed(node: Expression): boolean;
  /** What puts another name in the place of the macro's or function's. Undefined if the name must stay. */
  renamer(invoked: BodyFrame | Call): ((name: string, purpose: Purpose) => void) | undefined;
  /** Counts, for the summary, a construct that is rewritten only through its operands. */
  note(at: number, purpose: Purpose): void;
  /** `inMacro` is the source token to put it after, if that is to be one of a macro's body. */
  comment(after: Span, text: string, inMacro?: number): void;
}

/** All that a codemod may ask and do. `Requests` brings `strongOf` and its kin, and the `request...` methods. */
export interface Context extends Requests {
  readonly editor: Editor;
  readonly effects: Effects;
  readonly outline: Outline;
  readonly names: Names;
  /** Inside a constant expression, where no call and no struct may stand. */
  readonly constant: boolean;
  /** Whether generated functions may be called here. */
  readonly mayCall: boolean;
  /** Whether the site lies in a header that C++ may include. */
  readonly isReadByCxx: boolean;
  /** The comparisons that must keep their operator: see `signs.ts`. */
  readonly keptComparisons: Set<Expression>;
  /** The operands of casts and of `&`, after which `(x).value` would read as a member of the result. */
  readonly prefixed: ReadonlySet<Expression>;
  /** The items inside each `({ })` that may give way to `min_T`. They wait for that to be decided. */
  readonly deferred: Map<BodyFrame, Item[]>;
  /** Whether two types meet anywhere in the expression. */
  hasMix(node: Expression): boolean;
  spelling(strong: Typedef): Spelling;
  /** Whether the project may cast a number to a pointer to such a function. */
  readonly isCastTo: (called: CType) => boolean;
  /** Runs the codemod for an operand. It may edit at once, so call this once for each operand. */
  offer(node: Expression): Offer;
  /** Settles an offer and converts it to what is wanted. Gives the type that it ends up with. */
  require(offer: Offer, want: Want): CType;
  /** `offer`, then `require`. */
  rewrite(node: Expression, want: Want): CType;
  rewriteItems(items: readonly Item[]): void;
  /** Rewrites part of an expression as constant or not, or without the generated functions. */
  within<Result>(mode: { constant?: boolean; callFree?: true }, rewrite: () => Result): Result;
}

export const isWanted = (want: Want, strong: Typedef, cx: Context): boolean =>
  want.kind === 'type' && cx.isStrong(want.type, strong);
