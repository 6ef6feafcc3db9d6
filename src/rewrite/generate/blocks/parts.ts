/** What a block is made from, and the parts that its text is made of. */
import { type Idiom, isUnary, type Operation, OPERATIONS, OPERATORS } from '../../../../codemods/support/spelling.js';
import type { Role } from '../../../decide/roles/model.js';
import type { Locals, NameKind, Names } from '../blueprints/names.js';
import type { BaseKind } from '../kinds.js';
import type { Preamble } from './preamble.js';
import type { Switch } from './switch.js';

export interface Block {
  readonly names: Names;
  readonly locals: Locals;
  readonly kind: BaseKind;
  readonly role: Role | undefined;
  /** The names of the type by which two points differ. */
  readonly difference: Names | undefined;
  /** How the member's type is spelled: type specifiers, without qualifiers. */
  readonly base: string;
  /** The typedef that gives `base` its name, if the block holds it. */
  readonly baseDeclaration: string | undefined;
  /** `const`, `volatile` or a macro for them; empty if there is none. */
  readonly qualifiers: string;
  /** Whether the base has a `const` member, and so can be initialised but not assigned. */
  readonly unassignable: boolean;
  readonly operations: ReadonlySet<Operation>;
  readonly idioms: readonly Idiom[];
  readonly raw: boolean;
  /** Whether it defines `T_typed`. */
  readonly typed: boolean;
  readonly mayAlias: boolean;
  /** What chooses the scalar form, if there is one. */
  readonly scalar: Switch | undefined;
  /** Whether code that C++ may read spells a name. */
  readonly isUsedInCxx: (name: NameKind) => boolean;
  /** Whether C++ is compiled with `-Wuseless-cast`. */
  readonly warnsOfUselessCasts: boolean;
  /** Whether the scalar form declares its enum under the type's own name, and not as `T_raw`. */
  readonly namesEnum: boolean;
  /** The macros that an earlier block defines for this one. */
  readonly inherited: readonly Preamble[];
  /** Whether one unit may meet the block twice. */
  readonly guarded: boolean;
  /** Whether it stands in a file that is compiled, where an unused macro draws a warning. */
  readonly inMainFile: boolean;
}

/** Names a part that a later run can find in a block, or add to it. `if` and `else` are those of the switch. */
export type Key =
  NameKind | `scalar ${NameKind | 'type'}` | 'struct' | 'qualified' | 'enum name' | 'if' | 'else' | 'guard end';

export interface Part {
  readonly key?: Key;
  readonly lines: readonly string[];
}

export const part = (key: Key, ...lines: string[]): Part => ({ key, lines });
export const when = (condition: boolean, ...parts: Part[]): Part[] => (condition ? parts : []);

/** `#if defined(NAME)` counts as a use of the macro, which keeps `-Wunused-macros` quiet. */
export function markMacrosUsed({ inMainFile }: Block, macros: readonly string[]): string[] {
  if (!inMainFile || macros.length === 0) return [];
  return [`#if ${macros.map((name) => `defined(${name})`).join(' && ')}`, '#endif /* for -Wunused-macros */'];
}

export const markUsed = (block: Block, macros: readonly NameKind[]): string[] =>
  markMacrosUsed(
    block,
    macros.map((name) => block.names[name]),
  );

export const operationsOf = (block: Block): Operation[] =>
  OPERATIONS.filter((operation) => block.operations.has(operation));

export function applied(operation: Operation, left: string, right: string): string {
  return isUnary(operation) ? `${OPERATORS[operation]}${left}` : `${left} ${OPERATORS[operation]} ${right}`;
}

/** The macros of both forms. `{ 1, 2 }` cannot be a macro's argument, so it becomes `T_begin { 1, 2 } T_end`. */
export function formMacrosOf(kind: BaseKind): NameKind[] {
  if (kind === 'array') return ['member', 'open', 'close'];
  return kind === 'record' ? ['member', 'open', 'close', 'literal'] : ['member', 'initialiser', 'literal'];
}
