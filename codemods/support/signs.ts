/**
 * A compiler warns where a signed operand meets an unsigned one, unless it sees that the operand is never negative. It
 * sees that of `a < b`, and not of `lt_T(a, b)`, which may return any `int`.
 */
import type { Expression } from '../../src/c/syntax/syntax.js';
import { bare } from '../../src/c/types/types.js';
import type { Context } from './model.js';

const COMPARISONS = new Set(['<', '<=', '>', '>=', '==', '!=']);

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
      if (COMPARISONS.has(node.operator)) return [node];
      if (node.operator === '&&' || node.operator === '||') return [];
      return (node.operator === ',' ? [node.right] : [node.left, node.right]).flatMap(comparisonsIn);
    default:
      return [];
  }
}

/** For two operands that are compared, or are the arms of a `?:`. */
export function keepComparisonsIn(a: Expression, b: Expression, cx: Context): void {
  const isSigned = ({ type }: Expression): boolean => {
    const shape = bare(type);
    return shape.kind === 'integer' && shape.signed;
  };
  const common = cx.site.arithmetic.common(a.type, b.type);
  if (common.kind !== 'integer' || common.signed) return;
  for (const node of [a, b].filter(isSigned).flatMap(comparisonsIn)) cx.keptComparisons.add(node);
}
