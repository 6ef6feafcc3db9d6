/**
 *     if (a && !b) x = (f(), 5);      if (value_T(a) && !value_T(b)) x = (f(), T_(5));
 *
 * Truth tests, and the constructs that only hand a value on.
 */
import type { Binary, Expression, Group, StatementExpression } from '../src/c/syntax/syntax.js';
import { discard } from './conversion.js';
import { isDevice } from './support/exactness.js';
import { ANY, fixed, LVALUE, RAW } from './support/model.js';
import type { Context, Offer } from './support/model.js';

function handOn(node: Expression, { type, soft, overflows, lone, depth }: Offer, settle: Offer['settle']): Offer {
  return { node, type, soft, overflows, lone, depth, settle };
}

export function truth(node: Expression, operands: readonly Expression[], cx: Context): Offer {
  for (const operand of operands) cx.rewrite(operand, RAW);
  return fixed(node, node.type);
}

export function group(node: Group, cx: Context): Offer {
  const inner = cx.offer(node.operand);
  return handOn(node, inner, (want) => {
    const type = inner.settle(want);
    if (cx.editor.isCall(node.operand)) cx.editor.unparenthesise(node, node.operand.first);
    return type;
  });
}

export function comma(node: Binary, cx: Context): Offer {
  discard(cx.offer(node.left), cx);
  const right = cx.offer(node.right);
  // A macro's result is converted where it is used, so that the body need not change.
  const inMacro = cx.editor.isInMacroBody(node.left.last + 1);
  return handOn(node, right, (want) => (inMacro ? right.settle(want) : cx.require(right, want)));
}

export function statements(node: StatementExpression, cx: Context): Offer {
  return fixed(node, node.result ? cx.rewrite(node.result, isDevice(node.result) ? LVALUE : ANY) : node.type);
}
