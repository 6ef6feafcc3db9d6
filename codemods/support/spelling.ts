/** The generated names, as the codemods see them. `src/rewrite/generate` chooses them. */
import type { Typedef } from '../../src/c/types/types.js';
import type { StrongTypes } from '../../src/decide/strong.js';
import type { SourceFile } from '../../src/project/model.js';

/** In the order in which a block defines them. */
export const OPERATORS = {
  add: '+',
  sub: '-',
  neg: '-',
  mul: '*',
  div: '/',
  mod: '%',
  and: '&',
  or: '|',
  xor: '^',
  not: '~',
  shl: '<<',
  shr: '>>',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
  eq: '==',
  neq: '!=',
} as const;

export type Operation = keyof typeof OPERATORS;
export const OPERATIONS = Object.keys(OPERATORS) as readonly Operation[];
export const isUnary = (operation: Operation): boolean => operation === 'neg' || operation === 'not';

export const operationOf = (operator: string | undefined, unary = false): Operation | undefined =>
  OPERATIONS.find((operation) => OPERATORS[operation] === operator && isUnary(operation) === unary);

/** What a block can gain that stands for no single operator: `min_T(a, b)`, `max_T(a, b)` and `load_T(a)`. */
export const IDIOMS = ['min', 'max', 'load'] as const;
export type Idiom = (typeof IDIOMS)[number];

/** Text to put before and after an expression. */
export interface Affixes {
  readonly before: string;
  readonly after: string;
  /** What does the same in a file that needs only the struct: `.value` for `T_member(x)`. */
  readonly plain?: Affixes | undefined;
}

export const calling = (name: string): Affixes => ({ before: `${name}(`, after: ')' });

/** How one strong type is written where it is used. */
export interface Spelling {
  /** `T_`, `value_T` and `T_raw`. */
  readonly wrap: string;
  readonly unwrap: string;
  readonly raw: string;
  /**
   * What gives a constant, enumerator or macro the type in its definition: `#define NONE T_(255)`. It is `wrap`, unless
   * the type has a scalar form. There it must leave its argument as it is, so that the name means what it always did.
   */
  readonly wrapOfName: string;
  /** The struct's member. */
  readonly memberName: string;
  /** Whether a raw value is read as that member, and not through `value_T`. */
  readonly readsMember: boolean;
  /** Whether the code must also compile with the type as a scalar, so that `.value` and braces go through macros. */
  readonly switchable: boolean;
  /** Whether that holds for one file. Where only C++ has the scalar form, most sources do not need it. */
  isSwitchableIn(file: SourceFile): boolean;
  /** Whether C may be built with the scalar form, which must then give the machine code that the base did. */
  readonly isScalarInC: boolean;
  /** Whether the struct has the attribute `may_alias`, or can be given it. A library's cannot. */
  readonly mayAlias: boolean;
  /**
   * `add_T` and kin; undefined if the type's role, or its base in any configuration, forbids it. Both operands, of
   * shifts too, are strong. Codemods ask through `callFor`.
   */
  operation(operation: Operation): string | undefined;
  /** Undefined if the type's role, base or form has no such thing. */
  idiom(idiom: Idiom): string | undefined;
  /** The macro `scale_T`, for a quantity. */
  readonly scale: string | undefined;
  /** The macros of a point, which take or give its difference. */
  readonly point: ({ readonly difference: Typedef } & Readonly<Record<'add' | 'sub' | 'diff', string>>) | undefined;
  /** The base as an lvalue: `.value` after a postfix expression, or a macro call where switchable. */
  readonly member: Affixes;
  /** An initialiser that may be constant: `{ ` and ` }`, or a macro call where switchable. */
  readonly initialiser: Affixes;
  /** A value made without a call: `(T){ ` and ` }`, or a macro call where switchable. */
  readonly literal: Affixes;
}

export interface Names {
  spelling(type: string): Spelling;
  /** For `typedef T lamps;`, the name `lamps_raw`, if it can be declared. */
  rawAlias(alias: Typedef, types: StrongTypes): string | undefined;
  /** The functions that earlier runs generated, with the type that each belongs to. */
  readonly generated: ReadonlyMap<string, string>;
}
