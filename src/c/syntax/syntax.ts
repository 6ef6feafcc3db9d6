/**
 * Typed syntax: what reading hands to the codemods.
 *
 * A top-level declaration becomes a flat list of items, in the order in which they end. Statements leave
 * no trace, and neither does an item that cannot touch a tracked type. Expressions inside types (array
 * sizes, `typeof`), and all but the last statement of `({ })`, are items of their own.
 * Positions count output tokens. Implicit conversions are not nodes.
 */
import type { Excerpt, SourceToken } from '../lex/provenance.js';
import type { Options } from '../../project/model.js';
import type { Reading } from './reading.js';
import type { Inference, Slot } from '../types/slot.js';
import type {
  Arithmetic,
  Attribute,
  CType,
  Enumeration,
  FunctionType,
  Member,
  Structure,
  Typedef,
} from '../types/types.js';

export interface Span {
  readonly first: number;
  readonly last: number;
}

interface Typed extends Span {
  /**
   * Arrays and functions have not decayed. Names, members, elements, calls, casts, assignments, increments,
   * commas and parentheses keep typedef names; arithmetic does not. Members and elements take on the
   * qualifiers of their object.
   */
  readonly type: CType;
  /** The value of an arithmetic constant expression, where it is known. */
  readonly value: bigint | number | undefined;
}

export interface Name extends Typed {
  readonly kind: 'name';
  readonly name: string;
  /** Parameters are `automatic`; a parameter of array type has its adjusted type here. */
  readonly refers: 'automatic' | 'static' | 'function' | 'enumerator' | 'undeclared';
  /** For an enumerator. */
  readonly enumeration?: Enumeration | undefined;
}

/** A number, a character, adjacent strings, `&&label`, `nullptr`. */
export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly string: boolean;
}

/** `( )`, or a leading `__extension__`. */
export interface Group extends Typed {
  readonly kind: 'group';
  readonly parenthesised: boolean;
  readonly operand: Expression;
}

export interface Unary extends Typed {
  readonly kind: 'unary';
  readonly operator: '+' | '-' | '~' | '!' | '*' | '&' | '__real__' | '__imag__';
  readonly operand: Expression;
}

export interface Increment extends Typed {
  readonly kind: 'increment';
  readonly operator: '++' | '--';
  readonly prefix: boolean;
  readonly operand: Expression;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

/** The operator is the token after `left`. */
export interface Binary extends Typed {
  readonly kind: 'binary';
  readonly operator: ArithmeticOperator | Comparison | '&&' | '||' | ',';
  readonly left: Expression;
  readonly right: Expression;
}

export interface Assignment extends Typed {
  readonly kind: 'assignment';
  /** Undefined for plain `=`. */
  readonly operator: ArithmeticOperator | undefined;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional extends Typed {
  readonly kind: 'conditional';
  readonly condition: Expression;
  /** Undefined in `a ?: b`. */
  readonly then: Expression | undefined;
  readonly otherwise: Expression;
}

export interface TypeName extends Span {
  readonly type: CType;
  /** The position of the typedef name among its specifiers, if there is one. */
  readonly typedefAt: number | undefined;
}

export interface Cast extends Typed {
  readonly kind: 'cast';
  readonly typeName: TypeName;
  readonly operand: Expression;
}

export interface Call extends Typed {
  readonly kind: 'call';
  readonly callee: Expression;
  /** Undefined for an undeclared function and for a builtin with no fixed signature. */
  readonly signature: FunctionType | undefined;
  readonly arguments: readonly Expression[];
}

export interface Subscript extends Typed {
  readonly kind: 'subscript';
  readonly left: Expression;
  readonly right: Expression;
}

export interface Access extends Typed {
  readonly kind: 'access';
  readonly operand: Expression;
  readonly arrow: boolean;
  /** `wrapped` is the member of a migrated type, and gives its base. Undefined if there is no such member. */
  readonly member: Member | 'wrapped' | undefined;
}

/** What a declaration asks of a type or a variable, although it spells no operator. */
export type Implied =
  /** The type name in `enum e : T`. */
  | 'underlying'
  /** The types of one member in two compatible definitions of a struct. The span is the `}` of the second. */
  | 'redefined'
  /** The variable of `if (T x = f())`, or of such a `switch`. The span is the `)`. */
  | 'tested';

/** `sizeof`, `_Alignof`, `_Countof`, `offsetof` and `__builtin_types_compatible_p`. `limit` is `_Minof` or `_Maxof`. */
export interface Query extends Typed {
  readonly kind: 'query';
  readonly operator: 'sizeof' | 'alignof' | 'countof' | 'limit' | 'offsetof' | 'compatible' | Implied;
  readonly typeNames: readonly TypeName[];
  /** For `offsetof`, the designator as accesses and subscripts on a literal of the record's type. */
  readonly operand: Expression | undefined;
}

export interface VaArg extends Typed {
  readonly kind: 'va-arg';
  readonly list: Expression;
  readonly typeName: TypeName;
}

export interface CompoundLiteral extends Typed {
  readonly kind: 'compound-literal';
  readonly typeName: TypeName;
  readonly initialiser: InitialiserList;
}

export interface StatementExpression extends Typed {
  readonly kind: 'statements';
  readonly result: Expression | undefined;
}

/** `_Generic`, or `__builtin_choose_expr`, whose arms have no type name. */
export interface Selection extends Typed {
  readonly kind: 'selection';
  /** For `_Generic(T, ...)`, a literal of the type that `controlType` names. */
  readonly control: Expression;
  readonly controlType?: TypeName | undefined;
  readonly arms: readonly { readonly typeName: TypeName | undefined; readonly value: Expression }[];
  readonly chosen: number | undefined;
}

export type Expression =
  | Name
  | Literal
  | Group
  | Unary
  | Increment
  | Binary
  | Assignment
  | Conditional
  | Cast
  | Call
  | Subscript
  | Access
  | Query
  | VaArg
  | CompoundLiteral
  | StatementExpression
  | Selection;

interface Initialises extends Span {
  /** The type of the object or subobject that it initialises. The span leaves out any designators. */
  readonly target: CType;
  /** Whether it is the first value of an enclosing subobject whose braces are elided. */
  readonly opensElided: boolean;
  /** Each member designator, with the type that it selects a member of. That of a migrated type's member is left out. */
  readonly designators: readonly { readonly dot: number; readonly of: CType }[];
  /** Each index designator, with the type that it selects an element of. */
  readonly indices: readonly { readonly bracket: number; readonly of: CType }[];
}

export interface InitialiserValue extends Initialises {
  readonly kind: 'value';
  readonly expression: Expression;
  /** The bare numbers that follow it in an array. A large table has too many for a node each; see `elementsOf`. */
  readonly row?: readonly Pick<Literal, 'type' | 'value'>[];
}

export interface InitialiserList extends Initialises {
  readonly kind: 'list';
  /** Set when these are the braces of an already migrated aggregate: the element initialises its base. */
  readonly wrapper: boolean;
  readonly elements: readonly Initialiser[];
  /**
   * For each array, struct or union whose braces are elided here, the span from its first value to its last, inner ones
   * first. In `int a[2][2] = { 1, 2, 3, 4 }` there are two. A subobject that a designator leads into has none, and
   * neither has a migrated type's wrapper.
   */
  readonly elided: readonly Span[];
}

export type Initialiser = InitialiserValue | InitialiserList;

/** The span leaves out the initialiser, and takes in a bit-field's width and trailing attributes. */
export interface Declarator extends Span {
  readonly name: string | undefined;
  readonly nameAt: number | undefined;
  readonly type: CType;
  /** What its specifiers alone say. */
  readonly specified: CType;
  readonly slot: Slot | undefined;
  /**
   * The type specifiers, if they spell a base and are read as the tracked type of another declaration. See
   * `Slot.aligned`.
   */
  readonly aligned: Span | undefined;
  readonly bitField: boolean;
  /** Its own and its specifiers'. */
  readonly attributes: readonly Attribute[];
  readonly initialiser: Initialiser | undefined;
  /** Set for `__auto_type` and C23 `auto`. */
  readonly inference: Inference | undefined;
  /** What it declares, in a typedef. */
  readonly typedef: Typedef | undefined;
}

/** The span takes in the closing `;`, if any, and no function body. */
export interface Declaration extends Span {
  readonly kind: 'declaration';
  /** `for` is also the head of an `if` or a `switch`. */
  readonly context: 'file' | 'block' | 'for' | 'member' | 'parameter';
  /** Whether its initialisers must be constant: static storage, or `constexpr`. */
  readonly constant: boolean;
  readonly specifiers: Span;
  /** What it declares members of. */
  readonly structure: Structure | undefined;
  /** The position of the typedef name among the specifiers, if there is one. */
  readonly typedefAt: number | undefined;
  readonly declarators: readonly Declarator[];
}

export type FullExpression = { readonly kind: 'expression'; readonly expression: Expression } & (
  | {
      /** `value` is any other use of a number: a `switch`, an array size in a block, `goto *`, an `asm` input. */
      readonly role: 'discarded' | 'condition' | 'value' | 'constant' | 'asm-output' | 'macro-body' | 'assumption';
    }
  /** `tailOf` is the type of the function, if the statement has the attribute `musttail`. */
  | { readonly role: 'return'; readonly returns: CType; readonly tailOf?: CType | undefined }
  /** A named constant as a `case` of a `switch` on something that has a typedef. */
  | { readonly role: 'constant'; readonly caseOf: Expression }
  | { readonly role: 'typeof'; readonly inference: Inference }
);

export type Item = Declaration | FullExpression;

export const spanOf = (item: Item): Span => (item.kind === 'expression' ? item.expression : item);

/** A top-level declaration or function that has at least one item. */
export interface Site extends Span {
  readonly excerpt: Excerpt;
  readonly items: readonly Item[];
  readonly arithmetic: Arithmetic;
  readonly options: Options;
  /** The name of the function, if it is a definition of one. */
  readonly defines: string | undefined;
  /** Whether it is an inline definition with external linkage, which may not call a static function. */
  readonly externalInline: boolean;
  /** Whether it defines one function inside another, as GNU C allows. */
  readonly nests: boolean;
  /** The tracked types whose names it declares again in an inner scope, as `long a, T;` does. */
  readonly hides: readonly string[];
  /** What could not be read, in order. No item lies in it. */
  readonly unread: readonly Span[];
  /** The most trusted of the readings that found this same site. */
  reading: Reading;
}

/** One declaration of a function or of a variable with linkage, an implicit one included. */
export interface Linked {
  readonly name: string;
  /** The name as written, where a macro such as `#define open debug_open` gives it another. */
  readonly renames: string | undefined;
  /** The main file, for internal linkage. */
  readonly privateTo: string | undefined;
  readonly type: CType;
  readonly definition: boolean;
  /** Made by a call of an undeclared function. */
  readonly implicit: boolean;
  readonly attributes: readonly Attribute[];
  readonly nameToken: SourceToken;
  readonly owned: boolean;
  reading: Reading;
}
