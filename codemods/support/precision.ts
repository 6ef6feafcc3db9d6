/**
 * Where a floating value is more precise than its type. An argument is rounded to its parameter's type, so such a value
 * may be wrapped, or passed to a named call, only where the original rounded it too, as an assignment does.
 *
 *     a * b + c     may be *fused* into one operation, which rounds once (C11 6.5p8)
 *     g - 0.1f      is *widened* on the x87: operations and constants have the precision of long double (5.2.4.2.2p9)
 */
import { cached } from '../../src/base/collections.js';
import type { Expression } from '../../src/c/syntax/syntax.js';
import { bare } from '../../src/c/types/types.js';
import type { Target } from '../../src/project/model.js';
import type { Context } from './model.js';

/** A chain of conditionals is asked about once for each link. */
const known = new WeakMap<Expression, boolean>();

function hasExcess(node: Expression, target: Target): boolean {
  const type = bare(node.type);
  if (type.kind !== 'floating') return false;
  // `__fp16` is a format for storage alone.
  const isWidened = type.precision < target.leastPrecision || type.name === '__fp16';
  const handsOn = (...operands: (Expression | undefined)[]): boolean =>
    cached(known, node, () => operands.some((operand) => operand !== undefined && hasExcess(operand, target)));
  switch (node.kind) {
    case 'literal':
      return isWidened;
    case 'binary':
      return node.operator === ',' ? handsOn(node.right) : isWidened || (target.fuses && node.operator === '*');
    // C says that a cast rounds, but Clang fuses across one, and GCC's own dialects may keep the precision.
    case 'cast':
    case 'group':
    case 'unary':
      return handsOn(node.operand);
    case 'conditional':
      return handsOn(node.then ?? node.condition, node.otherwise);
    case 'statements':
      return handsOn(node.result);
    case 'selection':
      return handsOn(...node.arms.map(({ value }) => value));
    default:
      return false;
  }
}

export const isUnrounded = (node: Expression, cx: Context): boolean => hasExcess(node, cx.site.arithmetic.target);
