/**
 * Arithmetic becomes a named call where that is exact and reads well. Otherwise the operator stays, on raw values.
 *
 *     typedef int T;
 *     void f(T a, T b, T c, int n) {
 *       a = a + b - c;  =>  a = sub_T(add_T(a, b), c);
 *       n = a * 9 / 5;  =>  n = value_T(a) * 9 / 5;
 *       a = a + n - 1;  =>  a = T_(value_T(a) + n - 1);
 *       a = -b;         =>  a = neg_T(b);
 *     }
 */
import type { ArithmeticOperator, Binary, Unary } from '../src/c/syntax/syntax.js';
import { isArithmetic, pointerTo } from '../src/c/types/derive.js';
import { bare, type BareType, type CType, type Typedef } from '../src/c/types/types.js';
import { pointeeOf, typeOf } from '../src/decide/strong.js';
import { convert } from './conversion.js';
import { needsCast } from './pointer-conversion.js';
import { role } from './role.js';
import { isDevice, isInvariable, isNarrow, joinsArithmetic } from './support/exactness.js';
import { type Context, isWanted, type Offer, RAW, wanting } from './support/model.js';
import { callFor, type Infix, isFirm, offerOperands, passAsArgument, writeCall } from './support/named-call.js';
import { isUnrounded } from './support/precision.js';
import { calling, operationOf } from './support/spelling.js';

/** Calls that nest deeper are unreadable, and compilers limit the nesting of brackets. */
const MAX_DEPTH = 12;
/** With these operators it makes no difference whether an operand is truncated first, or only the result. */
const MODULAR = new Set(['+', '-', '*', '&', '|', '^']);
/** In `t * 2` the 2 is a factor, and no value of the type, so it is never wrapped. */
const SCALING = new Set(['*', '/', '%', '<<', '>>']);
/** The operators whose result always fits the type of their operands. */
const CLOSED = new Set(['&', '|', '^', '%', '>>']);

const isComplex = (type: BareType): boolean => type.kind === 'floating' && type.complex;

/** Whether `operand` can be an argument of the function for `operator`. */
export function suits(operand: Offer, operator: ArithmeticOperator, strong: Typedef, cx: Context): boolean {
  const base = bare(strong.type);
  const { arithmetic } = cx.site;
  if (isUnrounded(operand.node, cx)) return false;
  // Wrapping a real operand would give it an imaginary part of zero, whose sign can change the result.
  if (isComplex(base) !== isComplex(bare(operand.node.type)) || isDevice(operand.node, cx)) return false;
  if (!cx.isStrong(operand.type, strong))
    return !SCALING.has(operator) && joinsArithmetic(operand.node, base, arithmetic) && isInvariable(operand, cx);
  return !operand.overflows || (MODULAR.has(operator) && base.kind === 'integer' && base.bits > 1);
}

/** Leaves the operator as it is, and makes both operands raw. Gives the type of the first that is a pointer. */
export function keepOperator({ at, left, right }: Infix, cx: Context): CType | undefined {
  const strong = cx.strongOf(left.type) ?? cx.strongOf(right.type);
  if (strong && (isFirm(left, strong, cx) || isFirm(right, strong, cx)))
    cx.editor.note(at, { kind: 'raw-operation', type: strong.name });
  const first = cx.require(left, RAW);
  const second = cx.require(right, RAW);
  if (needsCast(second, first, cx) || (pointeeOf(first) && pointeeOf(second) && !cx.strongOf(pointeeOf(first)!)))
    convert(right.node, second, wanting(bare(first)), cx);
  const pointee = pointeeOf(first) ?? pointeeOf(second);
  return pointee && pointerTo(pointee);
}

/** Takes every infix operator that the codemods before it in `index.ts` have left. */
export function arithmetic(node: Binary, cx: Context): Offer {
  const operator = node.operator as ArithmeticOperator;
  const infix = offerOperands(node, cx);
  const { at, left, right } = infix;
  const type = bare(node.type);
  const keep = (): CType => {
    const pointer = keepOperator(infix, cx);
    return type.kind === 'pointer' && pointer ? pointer : type;
  };
  const depth = Math.max(left.depth ?? 0, right.depth ?? 0) + 1;
  if (depth > MAX_DEPTH) return { node, type, depth: depth - 1, settle: keep };
  const byRole = role(infix, operator, keep, cx);
  if (byRole) return { ...byRole, depth };

  const strong = cx.strongOf(left.type) ?? cx.strongOf(right.type);
  const bothStrong = strong && cx.isStrong(left.type, strong) && cx.isStrong(right.type, strong);
  const isTypedConstant = ({ node }: Offer): boolean => cx.editor.isConstantOf(node, strong!.name);
  const exact =
    strong &&
    (bothStrong || !(left.lone || right.lone) || isTypedConstant(left) || isTypedConstant(right)) &&
    isArithmetic(bare(strong.type)) &&
    suits(left, operator, strong, cx) &&
    suits(right, operator, strong, cx) &&
    !cx.effects.interfere(node.left, node.right);
  const name = exact && callFor(operationOf(operator)!, strong, node, at, cx);
  if (!name) return { node, type, depth: depth - 1, settle: keep };

  const base = bare(strong.type);
  const narrow = isNarrow(base, cx.site.arithmetic);
  const closed = CLOSED.has(operator) || (operator === '/' && base.kind === 'integer' && !base.signed);
  const overflows = narrow && (!closed || left.overflows === true || right.overflows === true);
  // A call rounds its result, which is right only where the type is wanted.
  const soft =
    narrow || isUnrounded(node, cx) || !bothStrong || !(isFirm(left, strong, cx) || isFirm(right, strong, cx));
  return {
    node,
    type: typeOf(strong),
    soft,
    overflows,
    lone: !bothStrong && depth === 1 && !isTypedConstant(left) && !isTypedConstant(right),
    depth,
    settle(want) {
      if ((soft && !isWanted(want, strong, cx)) || want.kind === 'lvalue') return keep();
      writeCall(name, strong, infix, cx);
      return typeOf(strong);
    },
  };
}

/** `-t`, `~t` and `+t`. */
export function sign(node: Unary, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const type = bare(node.type);
  const keep = (): CType => (cx.require(operand, RAW), type);
  const strong = cx.strongOf(operand.type);
  const depth = (operand.depth ?? 0) + 1;
  const exact = strong && node.operator !== '+' && depth <= MAX_DEPTH && suits(operand, '-', strong, cx);
  const name = exact && callFor(node.operator === '-' ? 'neg' : 'not', strong, node, node.first, cx);
  if (!name) return { node, type, settle: keep };

  const overflows = isNarrow(bare(strong.type), cx.site.arithmetic);
  return {
    node,
    type: typeOf(strong),
    soft: true,
    overflows,
    depth,
    settle(want) {
      if (!isWanted(want, strong, cx)) return keep();
      const purpose = { kind: 'operation', type: strong.name } as const;
      passAsArgument(operand, strong, node.first, cx);
      cx.editor.remove({ first: node.first, last: node.first }, purpose);
      cx.editor.surround(node, node.first, calling(name));
      return typeOf(strong);
    },
  };
}
