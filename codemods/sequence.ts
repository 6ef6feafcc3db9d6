/**
 * Truth tests, and the constructs that only hand a value on: parentheses, commas and `({ })`.
 *
 *     typedef int T;
 *     void f(T a, T b, int n) {
 *       n = a && !b;   =>  n = value_T(a) && !value_T(b);
 *       a = (n++, 5);  =>  a = (n++, T_(5));
 *     }
 */
import type { Binary, Group, StatementExpression, Unary } from '../src/c/syntax/syntax.js';
import { operandsOf } from '../src/c/syntax/walk.js';
import type { CType } from '../src/c/types/types.js';
import { discard } from './conversion.js';
import { isDevice } from './support/exactness.js';
import { ANY, type Context, fixed, LVALUE, type Offer, RAW, type Want } from './support/model.js';

export function truth(node: Unary | Binary, cx: Context): Offer | undefined {
  if (node.operator !== '!' && node.operator !== '&&' && node.operator !== '||') return undefined;
  for (const operand of operandsOf(node)) cx.rewrite(operand, RAW);
  return fixed(node, node.type);
}

export function group(node: Group, cx: Context): Offer {
  const inner = cx.offer(node.operand);
  const settle = (want: Want): CType => {
    const type = inner.settle(want);
    if (cx.editor.isCall(node.operand)) cx.editor.unparenthesise(node, node.operand.first);
    return type;
  };
  return { ...inner, node, settle };
}

export function comma(node: Binary, cx: Context): Offer | undefined {
  if (node.operator !== ',') return undefined;
  discard(cx.offer(node.left), cx);
  const right = cx.offer(node.right);
  // A macro's result is converted where it is used, so that the body need not change.
  const inMacro = cx.editor.isInMacroBody(node.left.last + 1);
  return { ...right, node, settle: (want) => (inMacro ? right.settle(want) : cx.require(right, want)) };
}

export function statements(node: StatementExpression, cx: Context): Offer {
  return fixed(node, node.result ? cx.rewrite(node.result, isDevice(node.result, cx) ? LVALUE : ANY) : node.type);
}
