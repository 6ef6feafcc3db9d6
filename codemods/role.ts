/**
 * With roles, operands of different types have named operations too. Each is a macro for `R_(value_A(a) OP
 * value_B(b))`, so it is exact wherever its result is converted to an `R` anyway.
 *
 *     --role instant=point:millis --role millis=quantity
 *     typedef long instant; typedef long millis;
 *     void f(instant now, instant start, millis wait) {
 *       now = start + wait;  =>  now = add_instant(start, wait);
 *       wait = now - start;  =>  wait = diff_instant(now, start);
 *       wait = wait * 2;     =>  wait = scale_millis(wait, 2);
 *     }
 */
import type { ArithmeticOperator, Binary, Span } from '../src/c/syntax/syntax.js';
import { compatible, isArithmetic } from '../src/c/types/derive.js';
import { ATOMIC, bare, type CType, qualifiersOf, type Typedef, VOLATILE } from '../src/c/types/types.js';
import { typeOf } from '../src/decide/strong.js';
import { type Context, isWanted, type Offer, operatorOf, RAW } from './support/model.js';
import { calling, MAX_DEPTH, passAsArgument } from './support/named-call.js';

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
export function roleCall(node: Span, operator: ArithmeticOperator, left: Offer, right: Offer, cx: Context) {
  const call = lookUp(operator, left, right, cx);
  if (!call) return undefined;
  const at = left.node.last + 1;
  const isPlainValue = ({ node, overflows }: Offer): boolean =>
    !overflows && !(qualifiersOf(node.type) & (VOLATILE | ATOMIC));
  const mayFuse =
    cx.site.arithmetic.target.excessPrecision && [left, right].some(({ type }) => bare(type).kind === 'floating');
  // As a macro's argument, `{ 1, 2 }` would be split at its comma, and a `__LINE__` on a second line might change.
  const fitsMacro = cx.editor.mayRestyle(node, at) && cx.editor.textOf(node, at)?.includes('{') === false;
  const isExact = isPlainValue(left) && isPlainValue(right) && !mayFuse && !cx.effects.interfere(left.node, right.node);
  return cx.mayCall && fitsMacro && isExact ? call : undefined;
}

export function passAsItIs(operand: Offer, at: number, cx: Context): void {
  const strong = cx.strongOf(operand.type);
  if (strong) passAsArgument(operand, strong, at, cx);
  else cx.require(operand, RAW);
}

export function role(
  node: Binary,
  operator: ArithmeticOperator,
  left: Offer,
  right: Offer,
  keep: () => CType,
  cx: Context,
): Offer | undefined {
  const depth = Math.max(left.depth ?? 0, right.depth ?? 0) + 1;
  const call = depth <= MAX_DEPTH ? roleCall(node, operator, left, right, cx) : undefined;
  if (!call) return undefined;
  const { name, result } = call;
  const [own, base] = [node.type, result.type].map((type) => ({ ...bare(type), qualifiers: 0 }));
  return {
    node,
    type: compatible(own!, base!) ? typeOf(result) : own!,
    soft: true,
    depth,
    settle(want) {
      if (!isWanted(want, result, cx)) return keep();
      const at = operatorOf(node);
      for (const operand of [left, right]) passAsItIs(operand, at, cx);
      cx.editor.separate(at, { kind: 'operation', type: cx.strongOf(left.type)!.name });
      cx.editor.surround(node, at, calling(name));
      return typeOf(result);
    },
  };
}
