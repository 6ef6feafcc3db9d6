import type { ArithmeticOperator, Comparison, Expression } from '../../src/c/syntax/syntax.js';
import type { Typedef } from '../../src/c/types/types.js';
import { withoutGroups } from '../../src/c/syntax/walk.js';
import { wanting } from './model.js';
import type { Context, Offer } from './model.js';
import { isStrong, typeOf } from '../../src/decide/strong.js';
import type { Operation } from './spelling.js';

export const OPERATIONS: Readonly<Record<ArithmeticOperator | Comparison, Operation>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'mod',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr',
  '>': 'gt',
  '>=': 'gte',
  '<': 'lt',
  '<=': 'lte',
  '==': 'eq',
  '!=': 'neq',
};

/** Deeper calls are unreadable, and compilers limit the nesting of brackets. */
export const MAX_DEPTH = 12;

/** Whether the offer has the type as it stands, with nothing lost. */
export function isFirm(offer: Offer, strong: Typedef): boolean {
  return isStrong(offer.type, strong) && !offer.soft && !offer.overflows;
}

/** Whether a plain operand is a constant whose type and value the build cannot change. */
export function isSettled({ node }: Offer, cx: Context): boolean {
  return node.value === undefined || !cx.editor.isConfigurable(node);
}

/** The function for an operator, if one may be written there. */
export function callFor(
  operation: Operation,
  strong: Typedef,
  node: Expression,
  at: number,
  cx: Context,
): string | undefined {
  return cx.mayCall && cx.editor.mayRestyle(node, at) ? cx.spelling(strong).operation(operation) : undefined;
}

export function passAsArgument(offer: Offer, strong: Typedef, at: number, cx: Context): void {
  cx.require(offer, wanting(typeOf(strong)));
  const inner = withoutGroups(offer.node);
  if (offer.node.kind === 'group' && !(inner.kind === 'binary' && inner.operator === ','))
    cx.editor.unparenthesise(offer.node, at);
}

/** `left OP right` becomes `name(left, right)`. */
export function writeCall(
  name: string,
  strong: Typedef,
  node: Expression,
  left: Offer,
  right: Offer,
  cx: Context,
): void {
  const at = left.node.last + 1;
  const purpose = { kind: 'operation', type: strong.name } as const;
  passAsArgument(left, strong, at, cx);
  passAsArgument(right, strong, at, cx);
  cx.editor.separate(at, purpose);
  cx.editor.surround(node, at, { before: `${name}(`, after: ')' });
}
