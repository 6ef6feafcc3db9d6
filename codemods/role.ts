/**
 *     start + wait      add_instant(start, wait)      with --role instant=point:millis
 *     now - start       diff_instant(now, start)
 *     wait * 2          scale_millis(wait, 2)         with --role millis=quantity
 *
 * The operations whose operands differ in type. Each is a macro for `R_(value_A(a) OP value_B(b))`, so it is exact
 * wherever its result is converted to an `R` anyway.
 */
import { compatible, isArithmetic } from '../src/c/types/derive.js';
import type { ArithmeticOperator, Binary, Expression } from '../src/c/syntax/syntax.js';
import { ATOMIC, bare, qualifiersOf, VOLATILE } from '../src/c/types/types.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import { isStrong, strongOf, typeOf } from '../src/decide/strong.js';
import { RAW } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { MAX_DEPTH, passAsArgument } from './support/named-call.js';

export interface RoleCall {
  readonly name: string;
  readonly result: Typedef;
}

function lookUp(operator: ArithmeticOperator, left: Offer, right: Offer, cx: Context): RoleCall | undefined {
  const [a, b] = [strongOf(left.type), strongOf(right.type)];
  if (!a) return undefined;
  const { scale, point } = cx.spelling(a);
  if (scale && operator === '*' && !b && isArithmetic(bare(right.type))) return { name: scale, result: a };
  if (!point || !b || (operator !== '+' && operator !== '-')) return undefined;
  if (b.name === point.difference.name) return { name: operator === '+' ? point.add : point.sub, result: a };
  return b.name === a.name && operator === '-' ? { name: point.diff, result: point.difference } : undefined;
}

/** The macro for an operator or a compound assignment, if it may be written there. */
export function roleCall(
  node: Expression,
  operator: ArithmeticOperator,
  left: Offer,
  right: Offer,
  cx: Context,
): RoleCall | undefined {
  const call = lookUp(operator, left, right, cx);
  if (!call) return undefined;
  const at = left.node.last + 1;
  const isPlainValue = ({ node, overflows }: Offer): boolean =>
    !overflows && !(qualifiersOf(node.type) & (VOLATILE | ATOMIC));
  const mayFuse =
    cx.site.arithmetic.target.excessPrecision && [left, right].some(({ type }) => bare(type).kind === 'floating');
  // In a macro's argument, braces would not shield a comma, and `__LINE__` might be another line's.
  const fitsMacro = cx.editor.mayRestyle(node, at) && cx.editor.textOf(node, at)?.includes('{') === false;
  const isExact = isPlainValue(left) && isPlainValue(right) && !mayFuse && !cx.interfere(left.node, right.node);
  return cx.mayCall && fitsMacro && isExact ? call : undefined;
}

export function passAsItIs(operand: Offer, at: number, cx: Context): void {
  const strong = strongOf(operand.type);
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
      if (want.kind !== 'type' || !isStrong(want.type, result)) return keep();
      const at = node.left.last + 1;
      for (const operand of [left, right]) passAsItIs(operand, at, cx);
      cx.editor.separate(at, { kind: 'operation', type: strongOf(left.type)!.name });
      cx.editor.surround(node, at, { before: `${name}(`, after: ')' });
      return typeOf(result);
    },
  };
}
