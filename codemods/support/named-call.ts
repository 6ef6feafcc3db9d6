/** What the codemods share to turn `a + b` into `add_T(a, b)`. */
import type { Assignment, Binary, Comparison, Span } from '../../src/c/syntax/syntax.js';
import { withoutGroups } from '../../src/c/syntax/walk.js';
import type { Typedef } from '../../src/c/types/types.js';
import { typeOf } from '../../src/decide/strong.js';
import { load } from '../conversion.js';
import { mayBeDevice } from './exactness.js';
import { ANY, type Context, type Offer, wanting } from './model.js';
import { calling, type Operation } from './spelling.js';

export const isComparison = (operator: string): operator is Comparison => /^([<>]=?|[=!]=)$/.test(operator);

/** Whether the offer is strong whatever is wanted of it, and loses nothing by that. */
export function isFirm(offer: Offer, strong: Typedef, cx: Context): boolean {
  return cx.isStrong(offer.type, strong) && !offer.soft && !offer.overflows;
}

/** An operator between two operands, which have made their offers. `at` is its position. */
export interface Infix<Node = Binary> {
  readonly node: Node;
  readonly at: number;
  readonly left: Offer;
  readonly right: Offer;
}

export function offerOperands<Node extends Binary | Assignment>(node: Node, cx: Context, left = cx.offer(node.left)) {
  return { node, at: node.left.last + 1, left, right: cx.offer(node.right) };
}

/** The function for the operator at `at`, if a call may be written there. */
export function callFor(operation: Operation, strong: Typedef, node: Span, at: number, cx: Context) {
  if (!cx.mayCall || !cx.editor.mayRestyle(node, at)) return undefined;
  const spelling = cx.spelling(strong);
  // In the scalar form the operations are macros.
  return spelling.switchable && cx.editor.hasBareComma(node) ? undefined : spelling.operation(operation);
}

/** Makes an operand strong, and drops parentheses that an argument does not need. */
export function passAsArgument(offer: Offer, strong: Typedef, at: number, cx: Context): void {
  const { node } = offer;
  if (mayBeDevice(node) && cx.isStrong(offer.type, strong)) load(node, cx.require(offer, ANY), cx);
  else cx.require(offer, wanting(typeOf(strong)));
  if (node.kind === 'group' && !cx.editor.hasBareComma(withoutGroups(node))) cx.editor.unparenthesise(node, at);
}

/** `left OP right` becomes `name(left, right)`. */
export function writeCall(name: string, strong: Typedef, { node, at, left, right }: Infix, cx: Context): void {
  for (const operand of [left, right]) passAsArgument(operand, strong, at, cx);
  cx.editor.separate(at, { kind: 'operation', type: strong.name });
  cx.editor.surround(node, at, calling(name));
}
