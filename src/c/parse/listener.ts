/**
 * What the parser tells its caller. The parser keeps no tree: it reports each declaration and full expression as it
 * ends, and the caller keeps those that it wants.
 */
import type { Word } from '../grammar/words.js';
import type { Call, Declaration, FullExpression, Span } from '../syntax/syntax.js';
import type { CType, Member, Structure, Typedef } from '../types/types.js';
import type { Selected } from '../typing/operators.js';
import type { Declared, Part } from './declarators.js';
import type { Binding } from '../typing/scopes.js';
import type { Specifiers } from './specifiers.js';

/** How to read one declaration or function at file scope. */
export interface TopLevel {
  /** Whether it lies in one of the project's own files. */
  readonly owned: boolean;
  /** If false, as for a system header, only the names that it declares are needed, and no function body. */
  readonly detailed: boolean;
}

export interface Problem {
  readonly id: 'syntax-error' | 'nesting-limit' | 'unclear-initialiser' | 'unknown-member';
  readonly message: string;
  readonly position: number;
}

export interface Listener {
  /** Called around each construct at file scope. `end` returns false to stop the parser. */
  begin(position: number): TopLevel;
  end(span: Span): boolean;
  /** Called between statements, where other text may be parsed in the present scope. */
  pause(position: number): void;

  // Declarations

  /** Gives the type that the specifiers have for one declarator, which is usually just `specifiers.type`. */
  specified(specifiers: Specifiers, declared: Declared, part: Part | 'type-name' | undefined): CType;
  /** Gives the object that is to stand for a new typedef. */
  typedef(specifiers: Specifiers, declared: Declared): Typedef;
  /** A name has come into scope, or a struct has gained a member. */
  declared(name: Word, type: CType, isMember: boolean): void;
  declaration(context: Declaration['context'], specifiers: Specifiers, all: readonly Declared[], of?: Structure): void;
  /** A call has declared an unknown function as `int f()`. */
  implicitDeclaration(nameAt: number, type: CType): void;
  /** A new struct or union has been named without a body, as in `struct job *p;`. */
  structureNamed(structure: Structure): void;
  /** Called at the `{` of its definition, and once it has its members. `written` keeps those of incomplete type. */
  structureOpened(structure: Structure): void;
  structureCompleted(structure: Structure, tag: Word | undefined, written: readonly Member[]): void;

  // Expressions. The parser takes a checkpoint, reports the uses in an expression, and asks whether it is wanted.

  readonly checkpoint: number;
  usesType(type: CType): void;
  usesName(binding: Binding): void;
  /** A name that the unit does not declare. `as` is a position if it is an operand, of which nothing is known. */
  usesUndeclared(name: Word, as: 'lent' | 'specifier' | 'callee' | number): void;
  /** Gives what `object.name` selects, which is usually what the parser has `found`. */
  usesMember(object: CType, name: Word, found: Selected, position: number): Selected;
  /** Gives the node for a call, which is usually the one that the parser has made. */
  called?(call: Call): Call;
  initialises(type: CType, braced: boolean): void;
  wanted(checkpoint: number): boolean;
  expression(item: FullExpression): void;

  // Bad C

  problem(problem: Problem): void;
  /** The parser has given up on a statement, a member or a declaration, which began at the checkpoint. */
  unreadable(problem: Problem, span: Span, checkpoint: number): void;

  // Questions

  /** A declaration from elsewhere for a name or a tag that the unit lacks, as when a header is missing. */
  lendName(name: Word): Binding | undefined;
  lendTag(tag: Word): CType | undefined;
  /** Whether the caller cares about values of this type or, with `braced`, about a list that initialises one. */
  caresFor(type: CType, braced: boolean): boolean;
  /** The same for tokens that will not be parsed. */
  mayCareFor(span: Span): boolean;
  /**
   * The caller may have `typedef struct { int value; } T;` read as `typedef int T;`. Such a typedef is a wrapper, and
   * its initialiser may have one more pair of braces, or the designator `.value`.
   */
  wrapperOf(type: CType): Typedef | undefined;
  /** The type of the value in `T t = { value };`, for a scalar or a wrapper. */
  contentsOf(type: CType): CType;
}
