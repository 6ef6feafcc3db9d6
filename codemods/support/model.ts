/**
 * How codemods talk to each other and to placement.
 *
 * Going up the tree, each expression makes an offer: the type it would have if left to itself. Coming down,
 * its context says what it wants. The expression then settles on a spelling, and whatever gap remains
 * between what it has and what is wanted becomes a conversion.
 */
import type { Call, Expression, Group, Site, Span, TypeName } from '../../src/c/syntax/syntax.js';
import type { Slot } from '../../src/c/types/slot.js';
import type { CType, Typedef } from '../../src/c/types/types.js';
import type { Findings } from '../../src/decide/declarations/index.js';
import type { Affixes, Spelling } from './spelling.js';

export type Want =
  | { readonly kind: 'any' }
  /** A value of the base type. */
  | { readonly kind: 'raw' }
  /** The base as an object that can be written. */
  | { readonly kind: 'lvalue' }
  /** As `raw`, and a pointer to the type becomes one to its base: no prototype will check it. */
  | { readonly kind: 'unchecked' }
  /** A value that is converted to this type as if by assignment. */
  | { readonly kind: 'type'; readonly type: CType };

export const ANY: Want = { kind: 'any' };
export const RAW: Want = { kind: 'raw' };
export const LVALUE: Want = { kind: 'lvalue' };
export const UNCHECKED: Want = { kind: 'unchecked' };
export const wanting = (type: CType): Want => ({ kind: 'type', type });

export interface Offer {
  readonly node: Expression;
  readonly type: CType;
  /** Strong only on request, since it reads as well or better raw. */
  readonly soft?: boolean;
  /** Computed in a wider type, so strong only where it is about to be truncated anyway. */
  readonly overflows?: boolean;
  /** Arithmetic in which one strong value meets only plain ones. */
  readonly lone?: boolean;
  /** How many named calls it would nest. */
  readonly depth?: number;
  /** Makes the expression's own edits, once, and gives the type it has after them. */
  settle(want: Want): CType;
}

export const fixed = (node: Expression, type: CType): Offer => ({ node, type, settle: () => type });

/** `operation` is a named call, and `raw-operation` an operator that is kept, on raw values. */
export type SiteKind =
  'operation' | 'raw-operation' | 'wrap' | 'unwrap' | 'initialiser' | 'cast' | 'pointer' | 'declaration';

/** What an edit is, for the summary, and which declaration could make it unnecessary. */
export interface Purpose {
  readonly kind: SiteKind;
  readonly type: string;
  readonly slot?: Slot | undefined;
}

export interface Conversion extends Affixes {
  /** Which operands need parentheses first: `postfix` as for `.value`, `prefix` as for a cast. */
  readonly binds: 'enclosing' | 'postfix' | 'prefix';
  /** Whether it belongs with the value, in a macro's argument, rather than with its consumer in the body. */
  readonly inward: boolean;
  readonly purpose: Purpose;
}

/**
 * A stretch of text that several uses share, so that its spelling cannot follow any one of them:
 * a whole macro body, or an argument that stays as it is or is unwrapped for all its uses.
 */
export type Boundary = 'body' | 'sealed' | 'unwrapped';

/** Takes edits on output tokens, and finds them a place in the source. */
export interface Editor {
  /** Whether a construct can be respelled as a whole, in the text that holds the token `at`. */
  mayRestyle(span: Span, at: number): boolean;
  /** Whether some text of ours stands for exactly this span. */
  isOnePiece(span: Span): boolean;
  /** Whether the token lies in a macro that must go on working for plain numbers. */
  isGeneric(at: number): boolean;
  /** Whether the expression is an argument whose type a macro takes, and that macro cannot take a struct. */
  isInferredRaw(node: Expression): boolean;
  /** Whether the operator must work on raw values, since its operands differ between configurations. */
  isKept(at: number): boolean;
  /** Whether the build can give a macro in the span another value, and so another type. */
  isConfigurable(span: Span): boolean;
  /** Whether the expression is a named constant that gets the type in its definition. */
  isConstantOf(node: Expression, type: string): boolean;
  /** The type that a macro takes, where the expression is all of its argument. */
  typeOfParameter(node: Expression): Typedef | undefined;
  isInMacroBody(at: number): boolean;
  /** Whether an operator or cast has been rewritten into a call. */
  isCall(node: Expression): boolean;
  /** Whether the expression is all of a macro argument, parentheses aside. */
  isArgument(node: Expression): boolean;
  boundary(node: Expression): Boundary | undefined;
  /** The source of a span that lies wholly in the same text as the token `at`, on one line. */
  textOf(span: Span, at: number): string | undefined;
  spelling(at: number): string;
  /** Replaces one token; where that is all of a macro argument which must stay, the parameter instead. */
  replace(at: number, text: string, purpose: Purpose): void;
  /** Deletes tokens and the spaces after them. */
  remove(span: Span, purpose: Purpose): void;
  /** Replaces an infix operator with a comma. */
  separate(at: number, purpose: Purpose): void;
  /** Puts text around a span, in the text that holds the token `at`. */
  surround(span: Span, at: number, affixes: Affixes): void;
  /** Deletes parentheses that lie in the same text as the token `at`, unless they are in use. */
  unparenthesise(group: Group, at: number): void;
  convert(node: Expression | Span, conversion: Conversion, where?: 'at-boundary' | { readonly beside: number }): void;
  /** Writes `NAME_raw` for a `NAME` that is defined as `T_(NAME_raw)`. False if the call is no such thing. */
  useTwin(call: Call, purpose: Purpose): boolean;
  /** Counts a construct that is rewritten only through its operands. */
  note(at: number, purpose: Purpose): void;
  comment(after: Span, text: string): void;
}

export interface Context {
  readonly site: Site;
  readonly editor: Editor;
  readonly findings: Findings;
  /** Inside a constant expression, where no call and no struct may stand. */
  readonly constant: boolean;
  /** Whether generated functions may be called here. */
  readonly mayCall: boolean;
  /** The comparisons that keep their operator, as an expression around them has asked before it made their offers. */
  readonly keptComparisons: Set<Expression>;
  spelling(strong: Typedef): Spelling;
  /** The name for the base that goes with a second name of a strong type, if it has one. */
  rawAlias(alias: Typedef): string | undefined;
  /** The type that a generated function belongs to. */
  ownerOf(name: string): string | undefined;
  offer(node: Expression): Offer;
  /** Settles an offer and converts it; gives the type it ends up with. */
  require(offer: Offer, want: Want): CType;
  rewrite(node: Expression, want: Want): CType;
  /** Rewrites part of an expression with `constant` set otherwise. */
  withConstant(constant: boolean, rewrite: () => void): void;
  /** Rewrites part of an expression without the generated functions. */
  withoutCalls<Result>(rewrite: () => Result): Result;
  /** Makes a type name mean the base; gives the type that it then names. */
  respell(typeName: TypeName): CType;
  /** Whether the result could depend on which of the two is evaluated first. */
  interfere(a: Expression, b: Expression): boolean;
}
