/** Finds in a tree what the text calls, reads, writes and takes the address of, and where the grammar may be wrong. */
import { isDeclared } from './names.js';
import { childFor, enclosing, type Node } from './tree.js';

export interface Access {
  /**
   * `macro` is a macro's name, wherever it stands. `nested` is a function inside another, whose variables it shares.
   * `unknown` text may do anything.
   */
  readonly kind: 'call' | 'read' | 'write' | 'address' | 'macro' | 'nested' | 'unknown';
  readonly first: number;
  readonly last: number;
  /** The token `v` in `v`, `v.a.b` or `v(1)`. Undefined if a pointer leads to the object or function. */
  readonly variable?: number | undefined;
  /** The token `b` in `v.a.b` or `p->b`. */
  readonly member?: number | undefined;
}

/** Whether it may take the address of the variable at this token, or of a member of that. */
export const mayTakeAddress = ({ kind, first, last, variable }: Access, token: number): boolean =>
  kind === 'unknown' ? first <= token && token <= last : kind === 'address' && variable === token;

function objectOf(node: Node): Pick<Access, 'variable' | 'member'> {
  if (node.type === 'identifier') return { variable: node.first };
  if (node.type === 'parenthesized_expression') return objectOf(node.children[1]!);
  if (node.type !== 'field_expression') return {};
  const { variable } = node.children.some(({ type }) => type === '.') ? objectOf(node.children[0]!) : {};
  return { variable, member: node.last };
}

const access = (kind: Access['kind'], { first, last }: Node, object = {}): Access => ({ kind, first, last, ...object });

/** The parser may have misread the neighbours of a fault too, so its whole statement is unknown. */
const unknown = (node: Node): Access => access('unknown', enclosing(node, /_statement$|^declaration$/) ?? node);

/** The grammar reads `-x++` as `(-x)++`. */
function postfixOperand(node: Node): Node {
  const isPrefixed = /^(unary|pointer|update|cast|sizeof)_/.test(node.type) && node.children[0]!.field !== 'argument';
  return isPrefixed ? postfixOperand(node.children.at(-1)!) : node;
}

const firstLeaf = (node: Node): Node => (node.children[0] ? firstLeaf(node.children[0]) : node);
const lastLeaf = (node: Node): Node => (node.children[0] ? lastLeaf(node.children.at(-1)!) : node);
const leftmost = (node: Node): Node => (node.type === 'binary_expression' ? leftmost(node.children[0]!) : node);

/** In `FIELD(x) = 1`, only the macro knows what is written. */
const write = (object: Node): Access =>
  object.type === 'call_expression' || object.isMissing ? unknown(object) : access('write', object, objectOf(object));

export function accessesAt(node: Node, isMacro: (name: number) => boolean): Access | Access[] {
  const { children, parent } = node;
  const [left, right] = [children[0]!, children.at(-1)!];
  switch (node.type) {
    case 'identifier':
    case 'type_identifier':
      if (isDeclared(node) || node.field === 'function' || node.field === 'name') return [];
      return access('read', node, { variable: node.first });
    case 'subscript_expression':
    case '->':
      return access('read', node);
    case 'pointer_expression':
      return left.type === '*' ? access('read', node) : access('address', right, objectOf(right));
    case 'binary_expression': {
      // `(t)&x` is a cast, if `t` is a type that is not known here.
      const mayBeCast = children[1]!.type === '&' && lastLeaf(left).type === ')';
      return mayBeCast ? access('address', right, objectOf(leftmost(right))) : [];
    }
    case 'cast_expression': {
      // `(f)(x)` and `(n)++ - 1` are no casts, unless the name is a type.
      const isGuess = children[1]!.children.length === 1 && children[1]!.children[0]!.type === 'type_identifier';
      return isGuess && /^(\(|\+\+|--)$/.test(firstLeaf(right).type) ? unknown(node) : [];
    }
    case 'call_expression':
    case 'macro_type_specifier':
      return access('call', left, left.type === 'identifier' ? objectOf(left) : {});
    case 'assignment_expression':
      // The grammar accepts `LOCK(m) *p = 1` as `LOCK(m) * (p = 1)`.
      return parent!.type === 'binary_expression' ? unknown(node) : write(left);
    case 'update_expression':
      return write(left.field === 'argument' ? postfixOperand(left) : right);
    case 'declaration': {
      // These may be statements: `LOCK x = 1;`, `LOCK(m) x = 1;`, and `f(x);` where another file has a type `f`.
      const type = childFor(node, /^type$/)!;
      const mayHideStatement = /^(type_identifier|macro_type_specifier)$/.test(type.type) && isMacro(type.first);
      return mayHideStatement || children[1]!.type === 'parenthesized_declarator' ? unknown(node) : [];
    }
    case 'function_definition':
      return parent!.type === 'translation_unit' ? [] : access('nested', node);
    case 'gnu_asm_expression':
    case 'ERROR':
      return unknown(node);
    default:
      // A macro may supply a `;`.
      return node.isMissing && node.type !== ';' ? unknown(node) : [];
  }
}
