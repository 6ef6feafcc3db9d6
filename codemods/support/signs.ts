/**
 * A compiler warns where a signed operand meets an unsigned one, unless it sees that the operand is never negative. It
 * sees that in `(a < b) == size`, but not in `lt_T(a, b) == size`, so such a comparison keeps its operator.
 */
import type { Binary, Expression } from '../../src/c/syntax/syntax.js';
import { withoutGroups } from '../../src/c/syntax/walk.js';
import { bare, type BareType } from '../../src/c/types/types.js';
import type { Context } from './model.js';
import { isComparison } from './named-call.js';

/** The comparisons whose 0 or 1 goes into the value of an expression. */
function comparisonsIn(node: Expression): Expression[] {
  switch (node.kind) {
    case 'group':
    case 'cast':
      return comparisonsIn(node.operand);
    case 'assignment':
      return comparisonsIn(node.right);
    case 'conditional':
      return [node.then ?? node.condition, node.otherwise].flatMap(comparisonsIn);
    case 'binary':
      if (isComparison(node.operator)) return [node];
      if (node.operator === '&&' || node.operator === '||') return [];
      return (node.operator === ',' ? [node.right] : [node.left, node.right]).flatMap(comparisonsIn);
    default:
      return [];
  }
}

/** Those of two operands that are signed and get converted to an unsigned type. */
export function madeUnsigned(a: Expression, b: Expression, cx: Context): Expression[] {
  const common = cx.site.arithmetic.common(a.type, b.type);
  if (common.kind !== 'integer' || common.signed) return [];
  const isSigned = (type: BareType): boolean => type.kind === 'integer' && type.signed;
  return [a, b].filter(({ type }) => isSigned(bare(type)));
}

/** For two operands that are compared, or are the arms of a `?:`. Call it before they make their offers. */
export function keepComparisonsIn(a: Expression, b: Expression, cx: Context): void {
  for (const node of madeUnsigned(a, b, cx).flatMap(comparisonsIn)) cx.keptComparisons.add(node);
}

/** Nor does GCC warn of `u - u == n`, which it reads as `0 == n`. It sees that through members, and not through calls. */
export function hidesSigns(operand: Expression, comparison: Binary, cx: Context): boolean {
  const node = withoutGroups(operand);
  if (node.kind !== 'binary' || !/^[-^]$/.test(node.operator) || !cx.strongOf(node.left.type)) return false;
  const { syms, offset } = cx.site.excerpt;
  const [left, right] = [node.left, node.right]
    .map(withoutGroups)
    .map(({ first, last }) => syms.slice(first - offset, last + 1 - offset).join());
  return left === right && cx.effects.isPure(node) && madeUnsigned(comparison.left, comparison.right, cx).length > 0;
}
