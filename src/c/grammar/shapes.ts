/**
 * The structure of expressions, from tree-sitter-c.
 *
 * A shape is one level of an expression, with a letter for each operand and operator: whatever is in
 * brackets has been read on its own. `*p++ = (T)a - b[i]` has the shape `px.=cx+x.`. Operators that bind
 * alike share a letter, which keeps shapes few, so that each is parsed once in a run. It also steps around
 * the grammar's faults: it reads `-x++` as `(-x)++`, and takes no `__real__ x` on the left of `=`.
 */
import type Parser from 'tree-sitter';
import { cached } from '../../base/collections.js';
import { parseC } from './tree-sitter.js';

const TEXT = {
  x: 'x',
  /** Any prefix operator, a cast, and any postfix operator. */
  p: '*',
  c: '(int)',
  '.': '.x',
  '*': '/',
  '+': '+',
  s: '<<',
  '<': '<',
  e: '==',
  '&': '&',
  '^': '^',
  '|': '|',
  a: '&&',
  o: '||',
  '?': '?:',
  '=': '=',
} as const;

export type Piece = keyof typeof TEXT;

/** Every piece is padded to this width, so that an offset names a piece. */
const WIDTH = 6;
/** After `return` only an expression can follow. On its own, `x * x;` might be a declaration. */
const OPENING = 'return ';
const LONGEST_KEPT = 200;

const orders = new Map<string, readonly number[] | undefined>();

/** The indices of a shape's pieces, each operator after its operands. Undefined if it is no expression. */
export function postfixOrder(shape: string): readonly number[] | undefined {
  return shape.length > LONGEST_KEPT ? parse(shape) : cached(orders, shape, () => parse(shape));
}

function parse(shape: string): number[] | undefined {
  const text = `${OPENING}${[...shape].map((piece) => TEXT[piece as Piece].padEnd(WIDTH)).join('')};`;
  const tree = parseC(text);
  if (tree.rootNode.hasError) return undefined;
  const order = lower(tree.walk());
  return order.length === shape.length ? order : undefined;
}

function lower(cursor: Parser.TreeCursor): number[] {
  const order: number[] = [];
  /** The first piece of each operand that is still waiting for its operator. */
  const starts: number[] = [];
  const pieceAt = (offset: number): number => Math.floor((offset - OPENING.length) / WIDTH);
  for (;;) {
    while (cursor.gotoFirstChild());
    for (;;) {
      switch (cursor.nodeType) {
        case 'identifier':
          starts.push(pieceAt(cursor.startIndex));
          order.push(starts.at(-1)!);
          break;
        case 'pointer_expression':
        case 'cast_expression':
          order.push(--starts[starts.length - 1]!);
          break;
        case 'field_expression':
          order.push(pieceAt(cursor.endIndex - 1));
          break;
        case 'binary_expression':
        case 'assignment_expression':
        case 'conditional_expression':
          order.push(starts.pop()! - 1);
          break;
      }
      if (cursor.gotoNextSibling()) break;
      if (!cursor.gotoParent()) return order;
    }
  }
}
