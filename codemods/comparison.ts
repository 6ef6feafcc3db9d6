/**
 *     a > b          gt_T(a, b)
 *     t > n          value_T(t) > n        wrapping a plain value would check nothing
 */
import type { Binary, Comparison } from '../src/c/syntax/syntax.js';
import { bare } from '../src/c/types/types.js';
import type { Typedef } from '../src/c/types/types.js';
import { isConstantVariable, withoutGroups } from '../src/c/syntax/walk.js';
import { keepOperator } from './arithmetic.js';
import { isDevice, joinsComparison } from './support/exactness.js';
import type { Context, Offer } from './support/model.js';
import { callFor, isSettled, OPERATIONS, writeCall } from './support/named-call.js';
import { keepComparisonsIn } from './support/signs.js';
import { isStrong, strongOf } from '../src/decide/strong.js';

function suits(operand: Offer, strong: Typedef, cx: Context): boolean {
  const { arithmetic } = cx.site;
  const base = bare(strong.type);
  if (arithmetic.target.excessPrecision && base.kind === 'floating' && withoutGroups(operand.node).kind === 'binary')
    return false;
  return isStrong(operand.type, strong)
    ? !operand.overflows && !isDevice(operand.node)
    : cx.editor.isConstantOf(operand.node, strong.name) &&
        joinsComparison(operand.node, base, arithmetic) &&
        isSettled(operand, cx);
}

/** GCC sees through a `const` scalar, and does not warn of its sign if it is positive. */
function keepSignKnown(node: Binary, cx: Context): void {
  const common = cx.site.arithmetic.common(node.left.type, node.right.type);
  if (common.kind !== 'integer' || common.signed) return;
  for (const operand of [withoutGroups(node.left), withoutGroups(node.right)]) {
    const [strong, base] = [strongOf(operand.type), bare(operand.type)];
    if (strong && base.kind === 'integer' && base.signed && isConstantVariable(operand, cx.site))
      cx.findings.demote(operand.type, 'constant');
  }
}

export function comparison(node: Binary, operator: Comparison, cx: Context): Offer {
  if (strongOf(node.left.type) ?? strongOf(node.right.type)) keepSignKnown(node, cx);
  keepComparisonsIn(node.left, node.right, cx);
  const left = cx.offer(node.left);
  const right = cx.offer(node.right);
  const strong = [left, right]
    .map((side) => (side.soft || side.overflows ? undefined : strongOf(side.type)))
    .find(Boolean);
  const exact = strong && suits(left, strong, cx) && suits(right, strong, cx) && !cx.interfere(node.left, node.right);
  const name =
    exact && !cx.keptComparisons.has(node) && callFor(OPERATIONS[operator], strong, node, node.left.last + 1, cx);
  return {
    node,
    type: node.type,
    settle(want) {
      if (name && want.kind !== 'lvalue') writeCall(name, strong, node, left, right, cx);
      else keepOperator(left, right, cx);
      return node.type;
    },
  };
}
