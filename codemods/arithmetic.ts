/**
 * Arithmetic becomes a named call where that is exact and reads well. Otherwise all its operators stay, on raw
 * values, so that it reads from left to right.
 *
 *     typedef int T;
 *     void f(T a, T b, T c, int n) {
 *       a = a + b - c;      =>  a = sub_T(add_T(a, b), c);
 *       a = a + b - c + a;  =>  a = T_(value_T(a) + value_T(b) - value_T(c) + value_T(a));
 *       n = (a - b) / 5;    =>  n = (value_T(a) - value_T(b)) / 5;
 *       a = a + n - 1;      =>  a = T_(value_T(a) + n - 1);
 *       a = -b;             =>  a = neg_T(b);
 *     }
 */
import type { ArithmeticOperator, Binary, Unary } from '../src/c/syntax/syntax.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { isArithmetic, pointerTo } from '../src/c/types/derive.js';
import { bare, type BareType, type CType, type Typedef } from '../src/c/types/types.js';
import { pointeeOf, typeOf } from '../src/decide/strong.js';
import { convert } from './conversion.js';
import { needsCast } from './pointer-conversion.js';
import { role } from './role.js';
import { hasBaseOf, isInvariable, isNarrow, joinsArithmetic, mayBeDevice } from './support/exactness.js';
import { type Context, isWanted, type Offer, RAW, TERM, type Want, wanting } from './support/model.js';
import { callFor, type Infix, isFirm, offerOperands, passAsArgument, writeCall } from './support/named-call.js';
import { isUnrounded } from './support/precision.js';
import { calling, operationOf } from './support/spelling.js';

/** Calls that nest deeper must be read from the inside out. */
export const MAX_DEPTH = 2;
/** With these operators it makes no difference whether an operand is truncated first, or only the result. */
const MODULAR = new Set(['+', '-', '*', '&', '|', '^']);
/** In `t * 2` the 2 is a factor, and no value of the type, so it is never wrapped. */
const SCALING = new Set(['*', '/', '%', '<<', '>>']);
/** The operators whose result always fits the type of their operands. */
const CLOSED = new Set(['&', '|', '^', '%', '>>']);

const isComplex = (type: BareType): boolean => type.kind === 'floating' && type.complex;

const unwraps = (want: Want, cx: Context): boolean =>
  want.kind === 'type' ? !cx.strongOf(want.type) : want.kind === 'raw' || want.kind === 'unchecked';

/** Whether `operand` can be an argument of the function for `operator`. */
export function suits(operand: Offer, operator: ArithmeticOperator, strong: Typedef, cx: Context): boolean {
  const base = bare(strong.type);
  const { arithmetic } = cx.site;
  if (isUnrounded(operand.node, cx) || (mayBeDevice(operand.node) && !cx.spelling(strong).idiom('load'))) return false;
  // Wrapping a real operand would give it an imaginary part of zero, whose sign can change the result.
  if (isComplex(base) !== isComplex(bare(operand.node.type))) return false;
  if (!cx.isStrong(operand.type, strong))
    return !SCALING.has(operator) && joinsArithmetic(operand.node, base, arithmetic) && isInvariable(operand, cx);
  return !operand.overflows || (MODULAR.has(operator) && base.kind === 'integer' && base.bits > 1);
}

/** Leaves the operator as it is, and makes both operands raw. Gives the type of the first that is a pointer. */
export function keepOperator({ at, left, right }: Infix, cx: Context, want = RAW): CType | undefined {
  const strong = cx.strongOf(left.type) ?? cx.strongOf(right.type);
  if (strong && (isFirm(left, strong, cx) || isFirm(right, strong, cx)))
    cx.editor.note(at, { kind: 'raw-operation', type: strong.name });
  const first = cx.require(left, want);
  const second = cx.require(right, want);
  if (needsCast(second, first, cx) || (pointeeOf(first) && pointeeOf(second) && !cx.strongOf(pointeeOf(first)!)))
    convert(right.node, second, wanting(bare(first)), cx);
  const pointee = pointeeOf(first) ?? pointeeOf(second);
  return pointee && pointerTo(pointee);
}

/** A volatile operand is passed through `load_T`, and a plain variable through `T_`. */
const depthOf = ({ depth, node, type }: Offer, cx: Context): number =>
  depth ?? Number(mayBeDevice(node) || (!cx.strongOf(type) && node.value === undefined));

/** Whether it is a value of the type, and no mere cast to it. */
const isOfType = (operand: Offer, cx: Context): boolean =>
  cx.strongOf(operand.type) !== undefined && !(operand.soft && withoutGroups(operand.node).kind === 'cast');

/** The offer of the named call for an operator, if that is exact. `keep` leaves the operator as it is. */
function named(infix: Infix, operator: ArithmeticOperator, keep: () => CType, cx: Context): Offer | undefined {
  const { node, at, left, right } = infix;
  const strong = cx.strongOf(left.type) ?? cx.strongOf(right.type);
  if (!strong) return undefined;
  const bothStrong = cx.isStrong(left.type, strong) && cx.isStrong(right.type, strong);
  const hasConstant = [left, right].some((operand) => cx.editor.isConstantOf(operand.node, strong.name));
  const hasDevice = mayBeDevice(left.node) || mayBeDevice(right.node);
  const exact =
    (bothStrong || ((hasConstant || !(left.lone || right.lone)) && !hasDevice)) &&
    isArithmetic(bare(strong.type)) &&
    suits(left, operator, strong, cx) &&
    suits(right, operator, strong, cx) &&
    !cx.effects.interfere(node.left, node.right);
  const name = exact && callFor(operationOf(operator)!, strong, node, at, cx);
  if (!name) return undefined;

  const base = bare(strong.type);
  const narrow = isNarrow(base, cx.site.arithmetic);
  const closed = CLOSED.has(operator) || (operator === '/' && base.kind === 'integer' && !base.signed);
  const isAnyFirm = isFirm(left, strong, cx) || isFirm(right, strong, cx);
  // A call rounds its result, which is right only where the type is wanted.
  const soft = narrow || isUnrounded(node, cx) || hasDevice || !bothStrong || !isAnyFirm;
  return {
    node,
    type: typeOf(strong),
    soft,
    overflows: narrow && (!closed || left.overflows === true || right.overflows === true),
    lone: !bothStrong && !left.depth && !right.depth && !hasConstant,
    settle(want) {
      if ((soft && !isWanted(want, strong, cx)) || want.kind === 'lvalue') return keep();
      writeCall(name, strong, infix, cx);
      return typeOf(strong);
    },
  };
}

/** Arithmetic that keeps its operators, and is wrapped as a whole where `call` would have given the type. */
function flattened(call: Offer, at: number, keep: () => CType, cx: Context): Offer {
  const { node } = call;
  const strong = cx.strongOf(call.type);
  const settle = (want: Want): CType => {
    const type = keep();
    if (!strong) return type;
    const { wrap, raw } = cx.spelling(strong);
    // The call would have cut its result to the base, and no compiler would have warned of that.
    const isCut = isWanted(want, strong, cx) && !hasBaseOf(type, strong);
    if (!isCut && (want.kind !== 'any' || call.soft)) return type;
    cx.editor.surround(node, at, isCut ? { before: `${wrap}((${raw})(`, after: '))' } : calling(wrap));
    return call.type;
  };
  return { ...call, flat: true, settle };
}

/** Takes every infix operator that the codemods before it in `index.ts` have left. */
export function arithmetic(node: Binary, cx: Context): Offer {
  const operator = node.operator as ArithmeticOperator;
  const infix = offerOperands(node, cx);
  const { at, left, right } = infix;
  const type = bare(node.type);
  const keep = (want: Want): CType => {
    const pointer = keepOperator(infix, cx, want);
    return type.kind === 'pointer' && pointer ? pointer : type;
  };
  const strong = cx.strongOf(left.type) ?? cx.strongOf(right.type);
  const term = strong && !cx.spelling(strong).readsMember ? TERM : RAW;
  const depth = Math.max(depthOf(left, cx), depthOf(right, cx)) + 1;
  const isInFlat = left.flat === true || right.flat === true;
  const call = role(infix, operator, () => keep(term), cx) ?? named(infix, operator, () => keep(term), cx);
  const hasValue = isOfType(left, cx) || isOfType(right, cx);
  if (!call) {
    const flat = isInFlat || (hasValue && type.kind !== 'pointer');
    return { node, type, flat, settle: (want) => keep(want.kind === 'term' ? want : term) };
  }
  if (isInFlat || !hasValue || depth > MAX_DEPTH) return flattened(call, at, () => keep(TERM), cx);
  // An unwrap is one more call.
  const isTooDeep = (want: Want): boolean => depth === MAX_DEPTH && term === TERM && unwraps(want, cx);
  return {
    ...call,
    depth,
    settle: (want) => (want.kind === 'term' || isTooDeep(want) ? keep(TERM) : call.settle(want)),
  };
}

/** `-t`, `~t` and `+t`. */
export function sign(node: Unary, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const type = bare(node.type);
  const keep = (want: Want): CType => (cx.require(operand, want.kind === 'term' ? TERM : RAW), type);
  const strong = cx.strongOf(operand.type);
  const depth = (operand.depth ?? 0) + 1;
  const exact = strong && node.operator !== '+' && !mayBeDevice(operand.node) && suits(operand, '-', strong, cx);
  const name = exact && callFor(node.operator === '-' ? 'neg' : 'not', strong, node, node.first, cx);
  if (!name) return { node, type, flat: operand.flat, settle: keep };

  const call: Offer = {
    node,
    type: typeOf(strong),
    soft: true,
    overflows: isNarrow(bare(strong.type), cx.site.arithmetic),
    depth,
    settle(want) {
      if (!isWanted(want, strong, cx)) return keep(want);
      const purpose = { kind: 'operation', type: strong.name } as const;
      passAsArgument(operand, strong, node.first, cx);
      cx.editor.remove({ first: node.first, last: node.first }, purpose);
      cx.editor.surround(node, node.first, calling(name));
      return typeOf(strong);
    },
  };
  return operand.flat || depth > MAX_DEPTH ? flattened(call, node.first, () => keep(TERM), cx) : call;
}
