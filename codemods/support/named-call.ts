/** What the codemods share to turn `a + b` into `add_T(a, b)`. */
import type { ArithmeticOperator, Binary, Comparison, Span } from '../../src/c/syntax/syntax.js';
import { withoutGroups } from '../../src/c/syntax/walk.js';
import type { Typedef } from '../../src/c/types/types.js';
import { typeOf } from '../../src/decide/strong.js';
import { type Context, type Offer, operatorOf, wanting } from './model.js';
import type { Affixes, Operation } from './spelling.js';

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

export const isComparison = (operator: string): operator is Comparison => /^([<>]=?|[=!]=)$/.test(operator);

/** Deeper calls are unreadable, and compilers limit the nesting of brackets. */
export const MAX_DEPTH = 12;

/** Whether the offer is strong whatever is wanted of it, and loses nothing by that. */
export function isFirm(offer: Offer, strong: Typedef, cx: Context): boolean {
  return cx.isStrong(offer.type, strong) && !offer.soft && !offer.overflows;
}

/** False for a constant that the build may redefine: `-DSTEP=0.5` would make `T_(STEP)` lose the fraction. */
export function isInvariable({ node }: Offer, cx: Context): boolean {
  return node.value === undefined || !cx.editor.isConfigurable(node);
}

/** The function for the operator at `at`, if a call may be written there. */
export function callFor(operation: Operation, strong: Typedef, node: Span, at: number, cx: Context) {
  return cx.mayCall && cx.editor.mayRestyle(node, at) ? cx.spelling(strong).operation(operation) : undefined;
}

/** Makes an operand strong, and drops parentheses that an argument does not need. */
export function passAsArgument(offer: Offer, strong: Typedef, at: number, cx: Context): void {
  cx.require(offer, wanting(typeOf(strong)));
  const inner = withoutGroups(offer.node);
  if (offer.node.kind === 'group' && !(inner.kind === 'binary' && inner.operator === ','))
    cx.editor.unparenthesise(offer.node, at);
}

export const calling = (name: string): Affixes => ({ before: `${name}(`, after: ')' });

/** `left OP right` becomes `name(left, right)`. */
export function writeCall(name: string, strong: Typedef, node: Binary, operands: readonly Offer[], cx: Context): void {
  const at = operatorOf(node);
  for (const operand of operands) passAsArgument(operand, strong, at, cx);
  cx.editor.separate(at, { kind: 'operation', type: strong.name });
  cx.editor.surround(node, at, calling(name));
}
