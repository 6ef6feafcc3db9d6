/** C types. They keep their typedef names, and always describe the program as if it were not migrated. */
import type { SourceToken, Sym } from '../lex/provenance.js';
import type { Platform } from './platform.js';
import type { Inference, Slot } from './slot.js';

export const CONST = 1;
export const VOLATILE = 2;
export const RESTRICT = 4;
export const ATOMIC = 8;

interface Qualified {
  /** A set of CONST, VOLATILE, RESTRICT and ATOMIC. A named type includes those of its typedef. */
  readonly qualifiers: number;
}

export interface VoidType extends Qualified {
  readonly kind: 'void';
}

/** What an undeclared name, or a type from a missing header, has. */
export interface UnknownType extends Qualified {
  readonly kind: 'unknown';
}

export interface IntegerType extends Qualified {
  readonly kind: 'integer';
  /** The usual spelling: `_Bool`, `char`, `unsigned long`. For an enum, that of its compatible type. */
  readonly name: string;
  readonly rank: number;
  /** 1 for `_Bool`. */
  readonly bits: number;
  readonly signed: boolean;
  /** Set for an enum; one object for each. */
  readonly enumeration?: Enumeration;
}

/** Where an enumerator is written: its name, and the last token before its comma. */
export interface Enumerator {
  readonly name: SourceToken;
  readonly last: SourceToken;
}

export interface Enumeration {
  attributes?: readonly Attribute[];
  readonly tag: string | undefined;
  readonly names: Set<string>;
  readonly owned: boolean;
  /**
   * Whether some enumerator may not fit an `int`. C23 then gives them all the enum's type, and newer compilers do so in
   * every mode. Older ones keep `SMALL` an `int` in `enum { SMALL = 1, LARGE = 0xffffffff }`.
   */
  mayExceedInt?: boolean;
  /** For one of the project's enums at file scope: its braces, and the enumerators that no macro makes or adorns. */
  braces?: { readonly open: SourceToken; readonly close: SourceToken };
  spelled?: Map<string, Enumerator>;
  /** The first typedef that names it. */
  typedef?: Typedef;
}

export interface FloatingType extends Qualified {
  readonly kind: 'floating';
  readonly name: string;
  /** Bits in the significand: 24 for `float`. */
  readonly precision: number;
  readonly complex: boolean;
}

export interface PointerType extends Qualified {
  readonly kind: 'pointer';
  readonly to: CType;
}

/** Qualifiers of an array are found on its element. */
export interface ArrayType extends Qualified {
  readonly kind: 'array';
  readonly of: CType;
  readonly length: number | undefined;
  /** The enum whose enumerator gives the length, as in `[COUNT]` or `[LAST + 1]`. */
  readonly counts?: Enumeration | undefined;
}

export interface FunctionType extends Qualified {
  readonly kind: 'function';
  readonly returns: CType;
  /** As declared: arrays are not yet adjusted to pointers. An old-style definition has them too. */
  readonly parameters: readonly CType[];
  readonly variadic: boolean;
  readonly prototype: boolean;
}

/** An attribute of any syntax. An `asm` label counts as one, named `asm`, or `register` if it names a register. */
export interface Attribute {
  /** Without its vendor, and without underscores around it. */
  readonly name: string;
  /** The words between its parentheses. */
  readonly operands: readonly string[];
  /** For `aligned`, an upper bound in bytes, if one is known. */
  readonly alignment?: number | undefined;
  /** For `cleanup`, the function's type. */
  readonly calls?: FunctionType | undefined;
}

export interface Member {
  readonly name: string | undefined;
  readonly type: CType;
  readonly bitWidth: number | undefined;
}

export interface Structure {
  readonly keyword: 'struct' | 'union';
  readonly tag: string | undefined;
  /** Where its `{` is spelled, which is the same in every configuration. */
  brace?: SourceToken;
  attributes?: readonly Attribute[];
  /** The first definition that C23 makes it compatible with. */
  repeats?: Structure;
  /** Undefined until it is complete. */
  members: readonly Member[] | undefined;
  /** Whether the type of a member, or of a member's member, involves a tracked type. */
  holdsTracked?: boolean | undefined;
  /** The typedef names that it got at file scope before it was complete. */
  earlyNames?: Set<Sym>;
  /** Set for a union with an involved member, if a cast or `transparent_union` may make one of a plain value. */
  convertible?: boolean;
}

export interface RecordType extends Qualified {
  readonly kind: 'record';
  readonly structure: Structure;
}

/** One output token of a typedef's declaration. */
export interface ShapeToken {
  /** The token of file text that gave rise to it: itself, or the name of the outermost macro. */
  readonly origin: SourceToken;
  /** Differs from `origin` if and only if the token comes from a macro. */
  readonly spelledAt: SourceToken;
  readonly text: string;
}

/** Indices into `TypedefShape.tokens`, both inclusive. */
export interface ShapeRange {
  readonly first: number;
  readonly last: number;
}

/** The shape of a typedef's declaration. The typedefs of one declaration share it. */
export interface TypedefShape {
  /** The whole declaration, from any `__extension__` to the closing `;`, which is the last. */
  readonly tokens: readonly ShapeToken[];
  /** The index of the `typedef` keyword, which lies among the specifiers. */
  readonly keyword: number;
  readonly specifiers: ShapeRange;
  /** The index of the typedef name among the specifiers, if there is one. */
  readonly typedefAt: number | undefined;
  /** The braces of a struct, union or enum that the specifiers define. */
  readonly body: ShapeRange | undefined;
  /** Each range takes in trailing attributes. */
  readonly declarators: readonly (ShapeRange & { readonly name: string; readonly nameAt: number })[];
  /** False if the specifiers name a struct, union or enum that is defined only later, or never. */
  readonly complete: boolean;
}

export interface Typedef {
  readonly name: string;
  /** For one that is already migrated, its base: the type of the struct's only member. */
  readonly type: CType;
  readonly nameToken: SourceToken;
  readonly owned: boolean;
  /** Whether an earlier run wrote it: a migrated type, or a helper such as `T_raw`. */
  readonly generated: boolean;
  /** Whether the run is about this type. Only a file-scope typedef is, and every migrated one is. */
  readonly tracked: boolean;
  /** The name of the struct's member, if it is already migrated. */
  readonly member: string | undefined;
  /** Whether it is tracked, or its type names a tracked one through aliases, pointers, arrays or signatures. */
  readonly involved: boolean;
  readonly attributes: readonly Attribute[];
  /** Set for an owned, tracked typedef whose declaration parses. */
  readonly shape?: TypedefShape | undefined;
}

export interface NamedType extends Qualified {
  readonly kind: 'named';
  readonly typedef: Typedef;
  readonly slot: Slot | undefined;
}

export interface InferredType extends Qualified {
  readonly kind: 'inferred';
  readonly inference: Inference;
}

/** A type with no name at its top. */
export type BareType =
  VoidType | UnknownType | IntegerType | FloatingType | PointerType | ArrayType | FunctionType | RecordType;

export type CType = BareType | NamedType | InferredType;

export function bare(type: CType): BareType {
  for (;;) {
    if (type.kind === 'named') type = type.typedef.type;
    else if (type.kind === 'inferred') type = type.inference.type;
    else return type;
  }
}

export function qualifiersOf(type: CType): number {
  if (type.kind === 'named') return type.qualifiers | qualifiersOf(type.typedef.type);
  if (type.kind === 'inferred') return type.qualifiers | qualifiersOf(type.inference.type);
  return type.qualifiers;
}

/** The conversions of C11 6.3.1, for one target. Types that are not arithmetic pass through. */
export type Arithmetic = Pick<Platform, 'target' | 'promoted' | 'common'>;
