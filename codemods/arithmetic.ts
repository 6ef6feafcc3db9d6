/**
 *     a + b - c      sub_T(add_T(a, b), c)
 *     t * 9 / 5      value_T(t) * 9 / 5
 *     t + n - 1      value_T(t) + n - 1      one conversion reads better than a wrap for each plain operand
 *
 * A named call is used only where it is exact. Otherwise the operator stays, on raw values.
 */
import { isArithmetic, pointerTo } from '../src/c/types/derive.js';
import type { ArithmeticOperator, Binary, Expression, Unary } from '../src/c/syntax/syntax.js';
import { bare } from '../src/c/types/types.js';
import type { BareType, CType, Typedef } from '../src/c/types/types.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { convert } from './conversion.js';
import { needsCast } from './pointer-conversion.js';
import { role } from './role.js';
import { isDevice, isNarrow, joinsArithmetic } from './support/exactness.js';
import { RAW, wanting } from './support/model.js';
import type { Context, Offer, Want } from './support/model.js';
import { callFor, isFirm, isSettled, MAX_DEPTH, OPERATIONS, passAsArgument, writeCall } from './support/named-call.js';
import { isStrong, pointeeOf, strongOf, typeOf } from '../src/decide/strong.js';

/** The low bits of their result depend only on the low bits of their operands. */
const MODULAR = new Set(['+', '-', '*', '&', '|', '^']);
/** With a plain operand these scale the value; the operand is no quantity of the type. */
const SCALING = new Set(['*', '/', '%', '<<', '>>']);
/** Their result always fits the type of their operands. */
const CLOSED = new Set(['&', '|', '^', '%', '>>']);

const isWanted = (want: Want, strong: Typedef): boolean => want.kind === 'type' && isStrong(want.type, strong);

const isComplex = (type: BareType): boolean => type.kind === 'floating' && type.complex;

function isFloatingArithmetic(node: Expression): boolean {
  const inner = withoutGroups(node);
  return inner.kind === 'binary' && bare(inner.type).kind === 'floating';
}

/** Whether `operand` can be an argument of the function for `operator`. */
export function suits(operand: Offer, operator: ArithmeticOperator, strong: Typedef, cx: Context): boolean {
  const base = bare(strong.type);
  const { arithmetic } = cx.site;
  if (arithmetic.target.excessPrecision && isFloatingArithmetic(operand.node)) return false;
  // A real operand has no imaginary part, where a wrapped one would bring a zero and its sign.
  if (isComplex(base) !== isComplex(bare(operand.node.type)) || isDevice(operand.node)) return false;
  if (!isStrong(operand.type, strong))
    return !SCALING.has(operator) && joinsArithmetic(operand.node, base, arithmetic) && isSettled(operand, cx);
  return !operand.overflows || (MODULAR.has(operator) && base.kind === 'integer' && base.bits > 1);
}

/** Rewrites both operands to raw values; gives the first that is a pointer. */
export function keepOperator(left: Offer, right: Offer, cx: Context): CType | undefined {
  const strong = strongOf(left.type) ?? strongOf(right.type);
  if (strong && (isFirm(left, strong) || isFirm(right, strong)))
    cx.editor.note(left.node.last + 1, { kind: 'raw-operation', type: strong.name });
  const first = cx.require(left, RAW);
  const second = cx.require(right, RAW);
  if (needsCast(second, first) || (pointeeOf(first) && pointeeOf(second) && !strongOf(pointeeOf(first)!)))
    convert(right.node, second, wanting(bare(first)), cx);
  const pointee = pointeeOf(first) ?? pointeeOf(second);
  return pointee && pointerTo(pointee);
}

export function arithmetic(node: Binary, operator: ArithmeticOperator, cx: Context): Offer {
  const left = cx.offer(node.left);
  const right = cx.offer(node.right);
  const type = bare(node.type);
  const keep = (): CType => {
    const pointer = keepOperator(left, right, cx);
    return type.kind === 'pointer' && pointer ? pointer : type;
  };
  const byRole = role(node, operator, left, right, keep, cx);
  if (byRole) return byRole;
  const strong = strongOf(left.type) ?? strongOf(right.type);
  const depth = Math.max(left.depth ?? 0, right.depth ?? 0) + 1;
  const bothStrong = strong && isStrong(left.type, strong) && isStrong(right.type, strong);
  const isTyped = ({ node }: Offer): boolean => cx.editor.isConstantOf(node, strong!.name);
  const exact =
    strong &&
    (bothStrong || !(left.lone || right.lone) || isTyped(left) || isTyped(right)) &&
    isArithmetic(bare(strong.type)) &&
    depth <= MAX_DEPTH &&
    suits(left, operator, strong, cx) &&
    suits(right, operator, strong, cx) &&
    !cx.interfere(node.left, node.right);
  const name = exact && callFor(OPERATIONS[operator], strong, node, node.left.last + 1, cx);
  if (!name) return { node, type, depth: depth - 1, settle: keep };

  const base = bare(strong.type);
  const narrow = isNarrow(base, cx.site.arithmetic);
  const closed = CLOSED.has(operator) || (operator === '/' && base.kind === 'integer' && !base.signed);
  const overflows = narrow && (!closed || left.overflows === true || right.overflows === true);
  const fusable = cx.site.arithmetic.target.excessPrecision && base.kind === 'floating';
  const soft = narrow || fusable || !bothStrong || !(isFirm(left, strong) || isFirm(right, strong));
  return {
    node,
    type: typeOf(strong),
    soft,
    overflows,
    lone: !bothStrong && depth === 1 && !isTyped(left) && !isTyped(right),
    depth,
    settle(want) {
      if ((soft && !isWanted(want, strong)) || want.kind === 'lvalue') return keep();
      writeCall(name, strong, node, left, right, cx);
      return typeOf(strong);
    },
  };
}

/** `-t`, `~t` and `+t`. */
export function sign(node: Unary, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const type = bare(node.type);
  const keep = (): CType => (cx.require(operand, RAW), type);
  const strong = strongOf(operand.type);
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
      if (!isWanted(want, strong)) return keep();
      const purpose = { kind: 'operation', type: strong.name } as const;
      passAsArgument(operand, strong, node.first, cx);
      cx.editor.remove({ first: node.first, last: node.first }, purpose);
      cx.editor.surround(node, node.first, { before: `${name}(`, after: ')' });
      return typeOf(strong);
    },
  };
}
