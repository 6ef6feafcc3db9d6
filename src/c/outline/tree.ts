/** Has tree-sitter-c parse a list of tokens, and copies its tree, since each look at a native node is slow. */
import { parseC } from '../grammar/tree-sitter.js';
import { AFTER_ALL, type Sources } from '../lex/provenance.js';

/** What a piece of text is, and so how to read it. */
export type Form = 'expressions' | 'statements' | 'declarations';

/** What must stand around each form to make it a whole file. */
const SURROUNDINGS: Readonly<Record<Form, readonly [string, string]>> = {
  expressions: ['int x = f(', ');'],
  statements: ['void f(void) {', ';}'],
  declarations: ['', ';'],
};

export interface Node {
  /** The grammar's name for it. An `ERROR` has no children here, since its parts are only the parser's guesses. */
  readonly type: string;
  /** The grammar's name for its part in its parent, such as `left`. */
  readonly field: string | undefined;
  readonly parent: Node | undefined;
  readonly children: Node[];
  /** Its first and last token. If it has none, `last` is less than `first`. */
  readonly first: number;
  last: number;
  /** Whether the parser made it up, as it does with a `;` that the text lacks. */
  isMissing: boolean;
  /** For an `ERROR`, the spellings of its tokens. */
  skipped?: readonly string[];
}

/** Every node, each before its children. The tokens ascend, and the grammar sees them as `spellings`. */
export function parseTokens(tokens: readonly number[], spellings: readonly string[], form: Form): Node[] {
  const [before, after] = SURROUNDINGS[form];
  const cursor = parseC(`${before} ${spellings.join(' ')} ${after}`).walk();
  const nodes: Node[] = [];
  let [passed, offset] = [0, before.length];
  for (let parent: Node | undefined; ;) {
    const { nodeType: type, currentFieldName: field } = cursor;
    const first = tokens[passed] ?? AFTER_ALL;
    let node: Node = { type, field, parent, children: [], first, last: -1, isMissing: false };
    nodes.push(node);
    parent?.children.push(node);
    if (type !== 'ERROR' && cursor.gotoFirstChild()) {
      parent = node;
      continue;
    }
    const start = passed;
    for (const end = cursor.endIndex; offset + 1 + (spellings[passed]?.length ?? Infinity) <= end;)
      offset += 1 + spellings[passed++]!.length;
    const last = (node.last = tokens[passed - 1] ?? -1);
    node.isMissing = last < first && cursor.nodeIsMissing;
    if (type === 'ERROR') node.skipped = spellings.slice(start, passed);
    while (!cursor.gotoNextSibling()) {
      if (!cursor.gotoParent()) return nodes;
      node = node.parent!;
      node.last = last;
    }
    parent = node.parent;
  }
}

/** Whether the text does not parse here. */
export const isFault = ({ type, isMissing }: Node): boolean => type === 'ERROR' || isMissing;

/** Whether any of the node's text, up to the token `last`, does not parse. */
export const hasFault = (node: Node, last = node.last): boolean =>
  isFault(node) || node.children.some((child) => child.first <= last + 1 && hasFault(child, last));

export const childFor = (node: Node, field: RegExp): Node | undefined =>
  node.children.find((child) => field.test(child.field ?? ''));

/** The node itself or the nearest one around it whose type fits. */
export function enclosing(node: Node | undefined, type: RegExp): Node | undefined {
  while (node && !type.test(node.type)) node = node.parent;
  return node;
}

export function tokensFrom(first: number, end: number): number[] {
  const tokens = [];
  for (let token = first; token < end; token++) tokens.push(token);
  return tokens;
}

export const textsOf = (sources: Sources, first: number, end: number): string[] =>
  tokensFrom(first, end).map((token) => sources.text(token));
