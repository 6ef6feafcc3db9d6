/**
 * Two values of the type are compared by a named call. Wrapping a plain operand would check nothing.
 *
 *     typedef int T;
 *     void f(T a, T b, int n) {
 *       n = a > b;  =>  n = gt_T(a, b);
 *       n = a > n;  =>  n = value_T(a) > n;
 *     }
 */
import type { Binary, Expression } from '../src/c/syntax/syntax.js';
import { isConstantVariable, withoutGroups } from '../src/c/syntax/walk.js';
import { bare, type Typedef } from '../src/c/types/types.js';
import { keepOperator, MAX_DEPTH } from './arithmetic.js';
import { isInvariable, joinsComparison, mayBeDevice } from './support/exactness.js';
import { type Context, fixed, type Offer, RAW, TERM } from './support/model.js';
import { callFor, isComparison, writeCall } from './support/named-call.js';
import { isUnrounded } from './support/precision.js';
import { hidesSigns, keepComparisonsIn, madeUnsigned } from './support/signs.js';
import { operationOf } from './support/spelling.js';

function suits(operand: Offer, strong: Typedef, cx: Context): boolean {
  const { arithmetic } = cx.site;
  const base = bare(strong.type);
  if (isUnrounded(operand.node, cx)) return false;
  return cx.isStrong(operand.type, strong)
    ? !operand.overflows && (!mayBeDevice(operand.node) || cx.spelling(strong).idiom('load') !== undefined)
    : cx.editor.isConstantOf(operand.node, strong.name) &&
        joinsComparison(operand.node, base, arithmetic) &&
        isInvariable(operand, cx);
}

/** After `const T limit = 9;` GCC does not warn of the signs in `limit < size`. It would if `limit` were a struct. */
export function keepSignsKnown(node: Binary, cx: Context): void {
  for (const operand of madeUnsigned(node.left, node.right, cx).map(withoutGroups))
    if (cx.strongOf(operand.type) && isConstantVariable(operand, cx.site)) cx.requestBase(operand.type, 'constant');
  keepComparisonsIn(node.left, node.right, cx);
}

export function comparison(node: Binary, cx: Context): Offer | undefined {
  const { operator } = node;
  if (!isComparison(operator)) return undefined;
  keepSignsKnown(node, cx);
  const offer = (operand: Expression): Offer =>
    hidesSigns(operand, node, cx)
      ? cx.within({ callFree: true }, () => fixed(operand, cx.rewrite(operand, RAW)))
      : cx.offer(operand);
  const infix = { node, at: node.left.last + 1, left: offer(node.left), right: offer(node.right) };
  const { at, left, right } = infix;
  const firmType = ({ soft, overflows, type }: Offer) => (soft || overflows ? undefined : cx.strongOf(type));
  const strong = firmType(left) ?? firmType(right);
  const exact =
    strong && suits(left, strong, cx) && suits(right, strong, cx) && !cx.effects.interfere(node.left, node.right);
  const flat = [left, right].some((operand) => operand.flat === true || (operand.depth ?? 0) >= MAX_DEPTH);
  const name = exact && !cx.keptComparisons.has(node) && callFor(operationOf(operator)!, strong, node, at, cx);
  return {
    node,
    type: node.type,
    settle(want) {
      if (name && !flat && want.kind !== 'lvalue') writeCall(name, strong, infix, cx);
      else keepOperator(infix, cx, name && flat ? TERM : RAW);
      return node.type;
    },
  };
}
