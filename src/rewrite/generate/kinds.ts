/** The kinds of base type, and the operations that a type has, by its kind and its role. */
import { type Idiom, type Operation, OPERATIONS } from '../../../codemods/support/spelling.js';
import { bare, type CType } from '../../c/types/types.js';
import type { Role } from '../../decide/roles/model.js';

export type BaseKind = 'integer' | 'boolean' | 'floating' | 'complex' | 'pointer' | 'array' | 'record';

const EQUALITY: readonly Operation[] = ['eq', 'neq'];
const COMPARISONS: readonly Operation[] = ['gt', 'gte', 'lt', 'lte', ...EQUALITY];
const ARITHMETIC: readonly Operation[] = ['add', 'sub', 'mul', 'div'];

/** What the block of a type with no role defines even if nothing uses it. */
export const STANDING: readonly Operation[] = [...ARITHMETIC, ...COMPARISONS];

export const isComparison = (operation: Operation): boolean => COMPARISONS.includes(operation);

const ALLOWED: Readonly<Record<BaseKind, readonly Operation[]>> = {
  integer: OPERATIONS,
  // `~flag` is always true, and compilers warn of it.
  boolean: OPERATIONS.filter((operation) => operation !== 'not'),
  floating: [...STANDING, 'neg'],
  complex: [...ARITHMETIC, ...EQUALITY, 'neg'],
  pointer: EQUALITY,
  array: [],
  record: [],
};

const OF_ROLE: Readonly<Record<Role['kind'], readonly Operation[]>> = {
  handle: EQUALITY,
  flags: [...EQUALITY, 'and', 'or', 'xor', 'not'],
  quantity: [...COMPARISONS, 'add', 'sub', 'neg'],
  point: COMPARISONS,
};

/** The functions that a block defines even if nothing uses them. */
export const standingFor = (kind: BaseKind, role: Role | undefined): Operation[] =>
  (role ? OF_ROLE[role.kind] : STANDING).filter((operation) => ALLOWED[kind].includes(operation));

/** Whether a block can have a function for this operation between values of its type. */
export const allows = (kind: BaseKind, role: Role | undefined, operation: Operation): boolean =>
  ALLOWED[kind].includes(operation) &&
  (!role || OF_ROLE[role.kind].includes(operation) || (role.kind === 'flags' && /^sh[lr]$/.test(operation)));

/** `min_T` and `max_T` need an order, and `load_T` needs a `T_`. */
export const allowsIdiom = (kind: BaseKind, role: Role | undefined, idiom: Idiom): boolean =>
  idiom === 'load' ? kind !== 'array' : allows(kind, role, 'lt');

/** Undefined for what no struct can hold, and for what is not known. */
export function kindOf(type: CType): BaseKind | undefined {
  const base = bare(type);
  switch (base.kind) {
    case 'integer':
      return base.bits === 1 ? 'boolean' : 'integer';
    case 'floating':
      return base.complex ? 'complex' : 'floating';
    case 'pointer':
    case 'array':
    case 'record':
      return base.kind;
    case 'void':
    case 'function':
    case 'unknown':
      return undefined;
  }
}

/** The kind whose block compiles for both, when one declaration means either according to the configuration. */
export function commonKind(a: BaseKind, b: BaseKind): BaseKind | undefined {
  if (a === b) return a;
  const either = (...kinds: BaseKind[]): boolean => kinds.includes(a) || kinds.includes(b);
  if (either('array')) return undefined;
  if (either('record')) return 'record';
  if (either('pointer', 'boolean')) return 'pointer';
  return either('complex') ? 'complex' : 'floating';
}
