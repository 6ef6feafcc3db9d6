/**
 * The structure of expressions, from tree-sitter-c. No other file sees tree-sitter.
 *
 * A shape is one level of an expression, with a letter for each operand and operator: whatever is in
 * brackets has been read on its own. `*p++ = (T)a - b[i]` has the shape `px.=cx+x.`. Operators that bind
 * alike share a letter, which keeps shapes few, so that each is parsed once in a run. It also steps around
 * the grammar's faults: it reads `-x++` as `(-x)++`, and takes no `__real__ x` on the left of `=`.
 */
import { createRequire } from 'node:module';
import type Parser from 'tree-sitter';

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
/** Only an expression can follow; on its own, `x * x;` might be a declaration. */
const OPENING = 'return ';
const CHUNK = 8192;
const LONGEST_KEPT = 200;

const orders = new Map<string, readonly number[] | undefined>();
let parser: Parser | undefined;

function load(): Parser {
  const require = createRequire(import.meta.url);
  const TreeSitter = require('tree-sitter') as typeof Parser;
  const { name, language } = require('tree-sitter-c') as Parser.Language;
  const loaded = new TreeSitter();
  // Without node types the binding skips building a class for each, which a cursor never uses.
  loaded.setLanguage({ name, language, nodeTypeInfo: [] });
  return loaded;
}

/** The indices of a shape's pieces, each operator after its operands. Undefined if it is no expression. */
export function postfixOrder(shape: string): readonly number[] | undefined {
  let order = orders.get(shape);
  if (order === undefined && !orders.has(shape)) {
    order = parse(shape);
    if (shape.length <= LONGEST_KEPT) orders.set(shape, order);
  }
  return order;
}

function parse(shape: string): number[] | undefined {
  let text = OPENING;
  for (const piece of shape) text += TEXT[piece as Piece].padEnd(WIDTH);
  text += ';';
  const tree = (parser ??= load()).parse((offset) => text.slice(offset, offset + CHUNK));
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
