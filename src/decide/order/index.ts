/**
 * In `total + next()` and `stack[top] = pop()`, compilers read a variable at one moment if the operands are scalars
 * and at another if they are structs. No spelling keeps both GCC's order and Clang's, so where the call may change
 * the variable, a declaration keeps its base.
 */
import type { Expression, Site } from '../../c/syntax/syntax.js';
import { forEachExpression, withoutGroups } from '../../c/syntax/walk.js';
import { bare, type CType } from '../../c/types/types.js';
import type { StrongTypes } from '../strong.js';
import type { Effects } from './effects.js';

/** GCC swaps the operands of these operators, so that a variable comes last. */
const SWAPPED = new Set(['+', '*', '&', '|', '^', '<', '<=', '>', '>=', '==', '!=']);

/** The variable that is left of an operand once GCC has dropped its casts and moved its constants out. */
function variableIn(operand: Expression): Expression | undefined {
  const node = withoutGroups(operand);
  if (node.kind === 'cast' || (node.kind === 'unary' && '+-~'.includes(node.operator))) return variableIn(node.operand);
  if (node.kind === 'binary' && node.right.value !== undefined) return variableIn(node.left);
  if (node.kind === 'binary' && node.left.value !== undefined) return variableIn(node.right);
  return node.kind === 'name' ? node : undefined;
}

/** The type of the declaration that must keep its base for this expression to keep its order. */
function culpritIn(node: Expression, effects: Effects, types: StrongTypes): CType | undefined {
  if (node.kind === 'binary' && node.operator !== '&&' && node.operator !== '||' && node.operator !== ',') {
    const variable = variableIn(node.left);
    if (!variable || !types.strongOf(variable.type) || bare(variable.type).kind === 'array') return undefined;
    const moves = SWAPPED.has(node.operator) || (node.operator === '-' && withoutGroups(node.right).kind !== 'call');
    return moves && effects.changes(node.right, variable) ? variable.type : undefined;
  }
  if (node.kind !== 'assignment' || node.operator) return undefined;
  let value = withoutGroups(node.right);
  while (value.kind === 'cast') value = withoutGroups(value.operand);
  return value.kind === 'call' && types.isFresh(value.type) && effects.addressInterferes(node.left, value)
    ? value.type
    : undefined;
}

export function orderSensitiveTypes(site: Site, effects: Effects, types: StrongTypes): CType[] {
  const found: CType[] = [];
  forEachExpression(site, (node) => {
    const culprit = culpritIn(node, effects, types);
    if (culprit) found.push(culprit);
  });
  return found;
}
