/** What spreading is asked, the graph that it reads, and what it decides. choose.ts explains the method. */
import type { Place } from '../../base/diagnostics/index.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { CType } from '../../c/types/types.js';

/** A plain declaration from which a new type grows. */
export interface Seed {
  readonly type: string;
  /** Absolute. */
  readonly path: string;
  readonly line: number;
  readonly declaration: string;
}

export interface SpreadRequest {
  /** Whether every type spreads. One that has seeds always does. */
  readonly spread: boolean;
  readonly seeds: readonly Seed[];
  /** By `Retyping.key`, the declarations to leave as they are. */
  readonly keepPlain: readonly string[];
}

/** How a declarator and its specifiers are written, in tokens of one file. */
export interface Text {
  /** The first of the specifiers, in the build that was read. */
  readonly start: SourceToken;
  /** Those of the specifiers that name the type. */
  readonly type: readonly [first: SourceToken, last: SourceToken];
  /** The first token of the declarator. */
  readonly declarator: SourceToken;
  /** The comma before it, unless it may start with an attribute, which after a split would apply to the rest too. */
  readonly comma: SourceToken | undefined;
  /** Where the declaration or function at file scope that holds it begins. */
  readonly top: SourceToken;
}

/** Something that holds numbers: a declarator, a cast to a pointer, or the result of `a + b` or `c ? a : b`. */
export class Holder {
  /** Undefined for a sum, and for the one holder per type that stands for all that is declared outside the project. */
  token: SourceToken | undefined;
  /** Undefined unless its type can be respelled. */
  text: Text | undefined;
  /** Why it must keep its type, whichever type is spreading. */
  obstacle: string | undefined;
  /** The spreading types whose names mean something else, or nothing, where it is declared. */
  hidden: Set<string> | undefined;
  /** How often it meets what cannot be strong, as in `n = 0`, in `if (n)` and in `n = a * b`. */
  readonly plain = { constant: 0, read: 0, number: 0 };

  constructor(
    readonly name: string | undefined,
    /** As its specifiers spell it. Undefined for a sum. */
    readonly type: CType | undefined,
  ) {}
}

export type DeclaredHolder = Holder & { readonly token: SourceToken; readonly type: CType };
export type Respellable = DeclaredHolder & { readonly text: Text };

/** Two holders meet, which takes a conversion if only one of them is strong. */
export interface Flow {
  readonly kind: 'copy' | 'pointer' | 'equality' | 'arithmetic';
  readonly from: Holder;
  readonly to: Holder;
  readonly token: SourceToken;
}

export interface Graph {
  readonly declared: readonly DeclaredHolder[];
  readonly flows: readonly Flow[];
  /** Pairs that must have one type, as a parameter must in a prototype and in the definition. */
  readonly ties: readonly (readonly [Holder, Holder])[];
}

/** A plain declaration that takes a type. */
export interface Retyping {
  /** The same in every run over the same files. */
  readonly key: string;
  readonly name: string | undefined;
  readonly type: string;
  readonly place: Place;
  readonly reason: string;
}
