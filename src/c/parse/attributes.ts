/** Reads attributes in their GNU, Microsoft and C23 forms. */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import { qualified, UNKNOWN } from '../types/derive.js';
import { readConstant, readExpression } from './expressions.js';
import { countOf } from '../typing/fold.js';
import { type Attribute, bare, type CType, type FunctionType } from '../types/types.js';
import { withoutGroups } from '../syntax/walk.js';

export const NO_ATTRIBUTES: readonly Attribute[] = [];

/** The only ones that matter in text that is not ours. */
const CHANGES_TYPE = new Set(['packed', 'mode', 'vector_size', 'ext_vector_type', 'aligned', 'align', 'may_alias']);

const MODE_BITS = new Map([
  ['QI', 8],
  ['byte', 8],
  ['HI', 16],
  ['SI', 32],
  ['DI', 64],
  ['TI', 128],
]);

export function atAttribute({ reader }: Parser): boolean {
  const { kind } = reader.word;
  return kind === 'attribute' || (kind === '[' && reader.peek().kind === '[');
}

const plainName = (text: string): string => text.replace(/^__(.+)__$/, '$1');

export const attributeNamed = (attributes: readonly Attribute[], name: string): Attribute | undefined =>
  attributes.find((attribute) => attribute.name === name);

/** The words from the cursor to a closing bracket. */
export function wordsUntil({ reader }: Parser, close: number): string[] {
  return Array.from({ length: close - reader.position }, (_, i) => reader.peek(i).text);
}

/** The alignment of a type is not worked out, but is never more than its size. */
function readAlignment(c: Parser): number | undefined {
  const operand = withoutGroups(readConstant(c));
  if (operand.kind !== 'query' || operand.operator !== 'alignof') return countOf(operand);
  const { type } = operand.operand ?? operand.typeNames[0]!;
  return alignmentsOf(type).length === 0 ? c.platform.sizeOf(type) : undefined;
}

/** The cursor is at the `(` after the name, and is left at the `)`. */
function readOperands(c: Parser, name: string): Attribute {
  const { reader } = c;
  const close = reader.closing(reader.position);
  if (reader.kindAt(close) !== ')') reader.fail("')'");
  reader.next();
  const operands = wordsUntil(c, close);
  let alignment: number | undefined;
  let calls: FunctionType | undefined;
  if (operands.length > 0 && (name === 'aligned' || name === 'align')) alignment = readAlignment(c);
  else if (name === 'cleanup') {
    const type = bare(c.lookUp(reader.word)?.type ?? UNKNOWN);
    if (type.kind === 'function') c.see((calls = type));
  } else if (name === 'assume' && c.scopes.depth > 0) {
    const before = c.touches;
    const expression = readExpression(c);
    if (c.conclude(before)) c.emit({ kind: 'expression', role: 'assumption', expression });
  }
  reader.seek(close);
  return { name, operands, alignment, calls };
}

/** Adds those at the cursor to `found`. Without it, they are only stepped over. */
export function readAttributes(c: Parser, found?: readonly Attribute[]): readonly Attribute[] {
  const { reader } = c;
  while (atAttribute(c)) {
    const { text: keyword } = reader.word;
    if (reader.accept('attribute') && !reader.at('(')) reader.fail("'('");
    const level = keyword === '__declspec' ? 1 : keyword === '__pragma' ? NaN : 2;
    let depth = 0;
    do {
      const { kind, text } = reader.word;
      if (kind === '(' || kind === '[') depth++;
      else if (kind === ')' || kind === ']') depth--;
      else if (kind === ';' || kind === 'end') reader.fail("')'");
      else if (found && depth === level && kind !== ',' && kind !== ':' && reader.peek().kind !== ':') {
        const name = plainName(text);
        if (c.top.editable || CHANGES_TYPE.has(name)) {
          const hasOperands = reader.peek().kind === '(';
          if (hasOperands) reader.next();
          found = [...found, hasOperands ? readOperands(c, name) : { name, operands: [] }];
        }
      }
      reader.next();
    } while (depth > 0);
  }
  return found ?? NO_ATTRIBUTES;
}

/** A vendor's keyword that only a pointer can have counts as an attribute. */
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
