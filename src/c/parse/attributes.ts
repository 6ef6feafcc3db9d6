/** Reads attributes in their GNU, Microsoft and C23 forms. */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import { qualified, UNKNOWN } from '../types/derive.js';
import { readConstant, readExpression } from './expressions.js';
import { countOf } from '../typing/fold.js';
import { type Attribute, bare, type CType, type FunctionType } from '../types/types.js';
import { withoutGroups } from '../syntax/walk.js';

export const NO_ATTRIBUTES: readonly Attribute[] = [];

/** The attributes that change a type. Where `TopLevel.detailed` is false, no others are kept. */
const CHANGES_TYPE = new Set([
  'packed',
  'mode',
  'vector_size',
  'ext_vector_type',
  'aligned',
  'align',
  'may_alias',
  'overloadable',
]);

const MODE_BITS = new Map([
  ['QI', 8],
  ['byte', 8],
  ['HI', 16],
  ['SI', 32],
  ['DI', 64],
  ['TI', 128],
]);

export function atAttribute({ cursor }: Parser): boolean {
  const { kind } = cursor.word;
  return kind === 'attribute' || (kind === '[' && cursor.peek().kind === '[');
}

export const plainName = (text: string): string => text.replace(/^__(.+)__$/, '$1');

export const attributeNamed = (attributes: readonly Attribute[], name: string): Attribute | undefined =>
  attributes.find((attribute) => attribute.name === name);

/** The words from the cursor to a closing bracket. */
export function wordsUntil({ cursor }: Parser, close: number): string[] {
  return Array.from({ length: close - cursor.position }, (_, i) => cursor.peek(i).text);
}

/** The alignment of a type is not worked out, but is never more than its size. */
function readAlignment(p: Parser): number | undefined {
  const operand = withoutGroups(readConstant(p));
  if (operand.kind !== 'query' || operand.operator !== 'alignof') return countOf(operand);
  const { type } = operand.operand ?? operand.typeNames[0]!;
  return alignmentsOf(type).length === 0 ? p.platform.sizeOf(type) : undefined;
}

/** The cursor is at the `(` after the name, and is left at the `)`. */
function readOperands(p: Parser, name: string): Attribute {
  const { cursor } = p;
  const close = cursor.closing(cursor.position);
  if (cursor.kindAt(close) !== ')') cursor.fail("')'");
  cursor.next();
  const operands = wordsUntil(p, close);
  let alignment: number | undefined;
  let calls: FunctionType | undefined;
  if (operands.length > 0 && (name === 'aligned' || name === 'align')) alignment = readAlignment(p);
  else if (name === 'cleanup') {
    const type = bare(p.lookUp(cursor.word)?.type ?? UNKNOWN);
    if (type.kind === 'function') p.listener.usesType((calls = type));
  } else if (name === 'assume' && p.scopes.depth > 0) {
    const { checkpoint } = p.listener;
    p.offer(checkpoint, { kind: 'expression', role: 'assumption', expression: readExpression(p) });
  }
  cursor.seek(close);
  return { name, operands, alignment, calls };
}

/** Gives `found` together with the attributes at the cursor. Without `found`, they are only stepped over. */
export function readAttributes(p: Parser, found?: readonly Attribute[]): readonly Attribute[] {
  const { cursor } = p;
  while (atAttribute(p)) {
    const { text: keyword } = cursor.word;
    if (cursor.accept('attribute') && !cursor.at('(')) cursor.fail("'('");
    // The names stand inside two brackets in `__attribute__((a))` and `[[a]]`, and inside one in `__declspec(a)`.
    const level = keyword === '__declspec' ? 1 : keyword === '__pragma' ? NaN : 2;
    let depth = 0;
    do {
      const { kind, text } = cursor.word;
      if (kind === '(' || kind === '[') depth++;
      else if (kind === ')' || kind === ']') depth--;
      else if (kind === ';' || kind === 'end') cursor.fail("')'");
      else if (found && depth === level && kind !== ',' && kind !== ':' && cursor.peek().kind !== ':') {
        const name = plainName(text);
        if (p.top.detailed || CHANGES_TYPE.has(name)) {
          const hasOperands = cursor.peek().kind === '(';
          if (hasOperands) cursor.next();
          found = [...found, hasOperands ? readOperands(p, name) : { name, operands: [] }];
        }
      }
      cursor.next();
    } while (depth > 0);
  }
  return found ?? NO_ATTRIBUTES;
}

/** `_Nullable` and `__ptr32` count as attributes, since a struct could not have them. */
export function withKeyword({ text }: Word, found: readonly Attribute[]): readonly Attribute[] {
  return text === '_Nullable' || text === '__ptr32' ? [...found, { name: text, operands: [] }] : found;
}

/** The attributes of the typedefs that a type goes through, of an enum, and of an array's elements. */
export function inheritedAttributes(type: CType): readonly Attribute[] {
  if (type.kind === 'array') return inheritedAttributes(type.of);
  if (type.kind === 'integer') return type.enumeration?.attributes ?? [];
  return type.kind === 'named' ? [...type.typedef.attributes, ...inheritedAttributes(type.typedef.type)] : [];
}

export const isAlignment = ({ name }: Attribute): boolean => name === 'aligned' || name === 'align';

const alignmentsOf = (type: CType): Attribute[] => inheritedAttributes(type).filter(isAlignment);

export function withAttributes({ platform }: Parser, type: CType, attributes: readonly Attribute[]): CType {
  if (attributes.length === 0) return type;
  if (attributeNamed(attributes, 'vector_size') ?? attributeNamed(attributes, 'ext_vector_type')) return UNKNOWN;
  const mode = attributeNamed(attributes, 'mode')?.operands[0]?.replaceAll('__', '');
  if (mode === undefined) return type;
  const shape = bare(type);
  const bits = mode === 'word' || mode === 'pointer' ? platform.target.pointer * 8 : MODE_BITS.get(mode);
  return shape.kind === 'integer' && bits ? qualified(platform.ofWidth(bits, shape.signed), type.qualifiers) : UNKNOWN;
}
