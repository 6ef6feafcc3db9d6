/** The kinds of base type, and the operations that each allows. */
import type { Operation } from '../../../codemods/support/spelling.js';
import { bare, type CType } from '../../c/types/types.js';

export type BaseKind = 'integer' | 'boolean' | 'floating' | 'complex' | 'pointer' | 'array' | 'record';

/** In the order of a block. */
export const OPERATORS: Readonly<Record<Operation, string>> = {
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
};

export const OPERATIONS = Object.keys(OPERATORS) as readonly Operation[];

export const EQUALITY: readonly Operation[] = ['eq', 'neq'];
export const COMPARISONS: readonly Operation[] = ['gt', 'gte', 'lt', 'lte', ...EQUALITY];
const ARITHMETIC: readonly Operation[] = ['add', 'sub', 'mul', 'div'];

/** Written whether or not anything uses them. */
export const STANDING: readonly Operation[] = [...ARITHMETIC, ...COMPARISONS];

export const isComparison = (operation: Operation): boolean => COMPARISONS.includes(operation);
export const isUnary = (operation: Operation): boolean => operation === 'neg' || operation === 'not';

const ALLOWED: Readonly<Record<BaseKind, readonly Operation[]>> = {
  integer: OPERATIONS,
  // The complement of a truth value is always true, and compilers say so.
  boolean: OPERATIONS.filter((operation) => operation !== 'not'),
  floating: [...STANDING, 'neg'],
  complex: [...ARITHMETIC, ...EQUALITY, 'neg'],
  pointer: EQUALITY,
  array: [],
  record: [],
};

export const allows = (kind: BaseKind, operation: Operation): boolean => ALLOWED[kind].includes(operation);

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

/** Whether an lvalue of this type may read and write any object (C11 6.5p7). */
export function isCharacter(type: CType): boolean {
  const base = bare(type);
  return base.kind === 'integer' && base.enumeration === undefined && base.name.endsWith('char');
}
