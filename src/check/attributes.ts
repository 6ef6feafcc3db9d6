/** Steps over attributes, keeping the few that change a type. */
import type { Context } from './context.js';
import { qualified, UNKNOWN } from './derive.js';
import { bare, type CType } from './types.js';

export interface Attributes {
  readonly packed?: boolean;
  readonly vector?: boolean;
  /** The machine mode, such as `DI`. */
  readonly mode?: string;
}

export const NO_ATTRIBUTES: Attributes = {};

const MODE_BITS = new Map([
  ['QI', 8],
  ['byte', 8],
  ['HI', 16],
  ['SI', 32],
  ['DI', 64],
  ['TI', 128],
]);
const EFFECTS = new Map<string, keyof Attributes>([
  ['packed', 'packed'],
  ['__packed__', 'packed'],
  ['mode', 'mode'],
  ['__mode__', 'mode'],
  ['vector_size', 'vector'],
  ['__vector_size__', 'vector'],
  ['ext_vector_type', 'vector'],
  ['__ext_vector_type__', 'vector'],
]);

export function atAttribute({ reader }: Context): boolean {
  const { kind } = reader.word;
  return kind === 'attribute' || (kind === '[' && reader.peek().kind === '[');
}

export function readAttributes(c: Context, found = NO_ATTRIBUTES): Attributes {
  const { reader } = c;
  while (atAttribute(c)) {
    if (reader.accept('attribute') && !reader.at('(')) reader.fail("'('");
    let depth = 0;
    do {
      const { kind, text } = reader.word;
      if (kind === '(' || kind === '[') depth++;
      else if (kind === ')' || kind === ']') depth--;
      else if (kind === ';' || kind === 'end') reader.fail("')'");
      else if (kind === 'identifier' && depth === 2) {
        const effect = EFFECTS.get(text);
        if (effect) found = { ...found, [effect]: effect === 'mode' ? reader.peek(2).text.replaceAll('__', '') : true };
      }
      reader.next();
    } while (depth > 0);
  }
  return found;
}

export function withAttributes({ platform }: Context, type: CType, { vector, mode }: Attributes): CType {
  if (vector) return UNKNOWN;
  if (mode === undefined) return type;
  const shape = bare(type);
  const bits = mode === 'word' || mode === 'pointer' ? platform.target.pointer * 8 : MODE_BITS.get(mode);
  return shape.kind === 'integer' && bits ? qualified(platform.ofWidth(bits, shape.signed), type.qualifiers) : UNKNOWN;
}
