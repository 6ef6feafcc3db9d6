/** When a named call such as `add_T` computes exactly what the operator did (C11 6.3.1). */
import { cached } from '../../src/base/collections.js';
import type { Expression } from '../../src/c/syntax/syntax.js';
import { operandsOf, withoutGroups } from '../../src/c/syntax/walk.js';
import { compatible } from '../../src/c/types/derive.js';
import { bare, qualifiersOf, VOLATILE } from '../../src/c/types/types.js';
import type { Arithmetic, BareType, CType, FloatingType, IntegerType, Typedef } from '../../src/c/types/types.js';
import { isObject } from '../../src/decide/order/effects.js';
import type { StrongTypes } from '../../src/decide/strong.js';
import type { Context, Offer } from './model.js';
import { isUnrounded } from './precision.js';

const FLOAT_PRECISION = 24;

export function isNullPointer(node: Expression): boolean {
  const inner = withoutGroups(node);
  if (inner.kind === 'cast' && bare(inner.type).kind === 'pointer') return isNullPointer(inner.operand);
  return inner.value === 0n || (inner.kind === 'literal' && !inner.string && bare(inner.type).kind === 'pointer');
}

/**
 * Whether it is a volatile object that is not local, and so may be a device's register. Each access must go through the
 * member. Clang 14 passes such a struct as if it were not volatile, and GCC 16 drops a copy of it that nothing uses.
 */
export function mayBeDevice(node: Expression): boolean {
  const inner = withoutGroups(node);
  const isLocal = inner.kind === 'name' && inner.refers === 'automatic';
  return (qualifiersOf(node.type) & VOLATILE) !== 0 && isObject(inner) && !isLocal;
}

/** As `mayBeDevice`, for code that suits a struct as it stands. What an earlier run migrated is left as it is. */
export const isDevice = (node: Expression, types: StrongTypes): boolean =>
  mayBeDevice(node) && types.isFresh(node.type);

/** Whether a type is the base of `strong`, qualifiers aside. */
export const hasBaseOf = (type: CType, strong: Typedef): boolean =>
  compatible({ ...bare(type), qualifiers: 0 }, { ...bare(strong.type), qualifiers: 0 }) === true;

/** Whether arithmetic on the type happens in `int`. */
export function isNarrow(base: BareType, arithmetic: Arithmetic): boolean {
  const promoted = arithmetic.promoted(base);
  return base.kind === 'integer' && promoted.kind === 'integer' && base.rank < promoted.rank;
}

function holdsValue(type: IntegerType, value: bigint): boolean {
  return (type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value)) === value;
}

/** Goes by rank as well as width, so that the answer also holds where `long` is narrower. */
function holdsType(type: IntegerType, other: IntegerType): boolean {
  if (type.signed === other.signed) return other.rank <= type.rank;
  return type.signed && other.bits < type.bits && other.bits < 32;
}

function holdsNumber(type: FloatingType, value: number): boolean {
  return type.precision > FLOAT_PRECISION || (type.precision === FLOAT_PRECISION && Math.fround(value) === value);
}

function isOfOtherEnum(node: Expression, enumeration: NonNullable<IntegerType['enumeration']>): boolean {
  if (node.kind === 'name' && node.refers === 'enumerator') return !enumeration.names.has(node.name);
  const type = bare(node.type);
  return type.kind === 'integer' && (type.enumeration ?? enumeration) !== enumeration;
}

/** Whether converting an expression to the base keeps its value, so that no compiler warns of it. */
export function convertsExactly(node: Expression, base: BareType): boolean {
  const type = bare(node.type);
  const { value } = node;
  if (base.kind === 'integer' && type.kind === 'integer') {
    if (base.enumeration && isOfOtherEnum(withoutGroups(node), base.enumeration)) return false;
    return typeof value === 'bigint' ? holdsValue(base, value) : holdsType(base, type);
  }
  if (base.kind === 'floating' && type.kind === 'floating') {
    if (type.complex && !base.complex) return false;
    return (
      type.precision <= base.precision ||
      (typeof value === 'number' && type.precision <= 53 && holdsNumber(base, value))
    );
  }
  if (base.kind === 'floating' && type.kind === 'integer')
    return typeof value === 'bigint'
      ? BigInt(Number(value)) === value && holdsNumber(base, Number(value))
      : type.bits <= base.precision;
  if (base.kind === 'record' && type.kind === 'record') return base.structure === type.structure;
  return base.kind === 'pointer' && isNullPointer(node);
}

/** Whether an operator computes in the base's own promoted type, when `node` is its other operand. */
function computesInBase(node: Expression, base: BareType, arithmetic: Arithmetic): boolean {
  const own = arithmetic.promoted(base);
  const common = arithmetic.common(base, node.type);
  if (own.kind === 'integer' && common.kind === 'integer')
    return own.rank === common.rank && own.signed === common.signed;
  if (own.kind === 'floating' && common.kind === 'floating')
    return own.precision === common.precision && own.complex === common.complex;
  return base.kind === 'pointer' || base.kind === 'record';
}

/** Whether a plain operand can be wrapped without changing the result of arithmetic. */
export function joinsArithmetic(node: Expression, base: BareType, arithmetic: Arithmetic): boolean {
  return computesInBase(node, base, arithmetic) && convertsExactly(node, base);
}

/** As `joinsArithmetic`; a comparison may also be made in a wider type, if that holds every value of the base. */
export function joinsComparison(node: Expression, base: BareType, arithmetic: Arithmetic): boolean {
  if (!convertsExactly(node, base)) return false;
  const common = arithmetic.common(base, node.type);
  return base.kind !== 'integer' || common.kind !== 'integer' || common.signed || !base.signed;
}

/** A long sum is asked about once for each of its operators. */
const disputed = new WeakMap<Expression, boolean>();

/** Whether compilers disagree about its type, since that comes from an enumerator. See `Enumeration.mayExceedInt`. */
export function hasDisputedType(node: Expression): boolean {
  if (node.kind === 'name') return node.enumeration?.mayExceedInt === true;
  if (!['group', 'unary', 'binary', 'conditional', 'selection', 'statements'].includes(node.kind)) return false;
  return cached(disputed, node, () => operandsOf(node).some(hasDisputedType));
}

/** Whether `T_(node)` stands for the expression in any arithmetic, under any compiler. */
export const wrapsExactly = (node: Expression, strong: Typedef, cx: Context): boolean =>
  hasBaseOf(node.type, strong) && !hasDisputedType(node) && !isUnrounded(node, cx);

/** False for a constant that the build may redefine: `-DSTEP=0.5` would make `T_(STEP)` lose the fraction. */
export function isInvariable({ node }: Offer, cx: Context): boolean {
  return !hasDisputedType(node) && (node.value === undefined || !cx.editor.isConfigurable(node));
}
