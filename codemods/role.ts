/**
 * With roles, operands of different types have named operations too. Each is a macro that applies the operator to
 * the raw values and wraps the result, so it is exact wherever the result is converted to that type anyway.
 *
 *     --role instant=point:millis --role millis=quantity
 *     typedef long instant; typedef long millis;
 *     void f(instant now, instant start, millis wait) {
 *       now = start + wait;  =>  now = add_instant(start, wait);
 *       wait = now - start;  =>  wait = diff_instant(now, start);
 *       wait = wait * 2;     =>  wait = scale_millis(wait, 2);
 *     }
 */
import type { ArithmeticOperator, Span } from '../src/c/syntax/syntax.js';
import { isArithmetic } from '../src/c/types/derive.js';
import { ATOMIC, bare, type CType, qualifiersOf, type Typedef, VOLATILE } from '../src/c/types/types.js';
import { typeOf } from '../src/decide/strong.js';
import { hasBaseOf, hasDisputedType } from './support/exactness.js';
import { type Context, isWanted, type Offer, RAW } from './support/model.js';
import { type Infix, passAsArgument } from './support/named-call.js';
import { isUnrounded } from './support/precision.js';
import { calling } from './support/spelling.js';

interface RoleCall {
  readonly name: string;
  readonly result: Typedef;
}

function lookUp(operator: ArithmeticOperator, left: Offer, right: Offer, cx: Context): RoleCall | undefined {
  const [a, b] = [cx.strongOf(left.type), cx.strongOf(right.type)];
  if (!a) return undefined;
  const { scale, point } = cx.spelling(a);
  if (scale && operator === '*' && !b && isArithmetic(bare(right.type))) return { name: scale, result: a };
  if (!point || !b || (operator !== '+' && operator !== '-')) return undefined;
  if (b.name === point.difference.name) return { name: operator === '+' ? point.add : point.sub, result: a };
  return b.name === a.name && operator === '-' ? { name: point.diff, result: point.difference } : undefined;
}

/** The macro for an operator or a compound assignment, if it may be written there. */
export function roleCall({ node, at, left, right }: Infix<Span>, operator: ArithmeticOperator, cx: Context) {
  const call = lookUp(operator, left, right, cx);
  if (!call) return undefined;
  const isPlainValue = ({ node, overflows }: Offer): boolean =>
    !overflows && !(qualifiersOf(node.type) & (VOLATILE | ATOMIC)) && !isUnrounded(node, cx);
  // In a macro's argument, a `__LINE__` on a second line might change.
  const fitsMacro = cx.editor.mayRestyle(node, at) && cx.editor.textOf(node, at) && !cx.editor.hasBareComma(node);
  const isExact = isPlainValue(left) && isPlainValue(right) && !cx.effects.interfere(left.node, right.node);
  return cx.mayCall && fitsMacro && isExact ? call : undefined;
}

export function passAsItIs(operand: Offer, at: number, cx: Context): void {
  const strong = cx.strongOf(operand.type);
  if (strong) passAsArgument(operand, strong, at, cx);
  else cx.require(operand, RAW);
}

/** `keep` leaves the operator as it is. */
export function role(infix: Infix, operator: ArithmeticOperator, keep: () => CType, cx: Context): Offer | undefined {
  const call = roleCall(infix, operator, cx);
  if (!call) return undefined;
  const { node, at, left, right } = infix;
  const { name, result } = call;
  return {
    node,
    type:
      hasBaseOf(node.type, result) && !hasDisputedType(node) ? typeOf(result) : { ...bare(node.type), qualifiers: 0 },
    soft: true,
    settle(want) {
      if (!isWanted(want, result, cx)) return keep();
      for (const operand of [left, right]) passAsItIs(operand, at, cx);
      cx.editor.separate(at, { kind: 'operation', type: cx.strongOf(left.type)!.name });
      cx.editor.surround(node, at, calling(name));
      return typeOf(result);
    },
  };
}
