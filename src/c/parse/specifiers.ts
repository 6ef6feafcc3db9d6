/** Reads declaration specifiers (C11 6.7.1 to 6.7.5), which may come in any order. */
import type { Word } from '../grammar/words.js';
import { atAttribute, NO_ATTRIBUTES, readAttributes, withKeyword } from './attributes.js';
import type { Parser } from './parser.js';
import { readTypeName } from './declarators.js';
import { qualified, UNKNOWN, unqualified, VOID } from '../types/derive.js';
import { readConstant, readExpression } from './expressions.js';
import { countOf } from '../typing/fold.js';
import { guessUndeclared, opensTypeName, skipDecorationCall } from './lookahead.js';
import type { Platform } from '../types/platform.js';
import type { Span } from '../syntax/syntax.js';
import { readEnum, readRecord } from './tags.js';
import { ATOMIC, bare, CONST, type CType, RESTRICT, VOLATILE } from '../types/types.js';

export class Specifiers implements Span {
  last: number;
  type: CType = UNKNOWN;
  storage: string | undefined = undefined;
  /** Whether initialisers must be constant, even in a block. */
  constant = false;
  inline = false;
  /** Whether the type comes from the initialiser. */
  inferred = false;
  keywordAt: number | undefined = undefined;
  typedefAt: number | undefined = undefined;
  /** The first and last type specifier, and whether anything else lies between them. -1 if there is none. */
  typeFirst = -1;
  typeLast = -1;
  scattered = false;
  /** The braces of a struct, union or enum defined here. */
  body: Span | undefined = undefined;
  attributes = NO_ATTRIBUTES;

  constructor(readonly first: number) {
    this.last = first - 1;
  }
}

/** The keywords of an arithmetic type, as they accumulate. */
interface Basic {
  core: string | undefined;
  sign: string | undefined;
  longs: number;
  complex: boolean;
  bits: number | undefined;
}

export function qualifierOf({ kind, text }: Word): number {
  return kind === 'atomic' ? ATOMIC : text === 'const' ? CONST : text === 'volatile' ? VOLATILE : RESTRICT;
}

function addBasic(basic: Basic, text: string): void {
  if (text === 'long') basic.longs++;
  else if (text === '__int64') basic.longs = 2;
  else if (text === 'signed' || text === 'unsigned') basic.sign = text;
  else if (text === '_Complex') basic.complex = true;
  else if (text !== 'int' || basic.core === undefined) basic.core = text;
}

function basicType(platform: Platform, { core, sign, longs, complex, bits }: Basic, other: CType | undefined): CType {
  if (complex) {
    const real = other
      ? bare(other)
      : platform.floating(longs > 0 && core === 'double' ? 'long double' : (core ?? 'double'));
    return real?.kind === 'floating' ? { ...real, complex } : UNKNOWN;
  }
  if (other) return other;
  switch (core) {
    case 'void':
      return VOID;
    case '_Bool':
      return platform.integer(core);
    case 'float':
    case 'double':
      return platform.floating(longs > 0 ? 'long double' : core)!;
    case '_BitInt':
      return bits && bits <= 65535 ? platform.bitPrecise(bits, sign !== 'unsigned') : UNKNOWN;
    case 'char':
      return platform.integer(sign === undefined ? core : sign === 'signed' ? 'signed char' : 'unsigned char');
    default: {
      const name = longs > 1 ? 'long long' : longs > 0 ? 'long' : (core ?? 'int');
      return platform.integer(sign === 'unsigned' ? `unsigned ${name}` : name);
    }
  }
}

/** With no type specifier, the type is `int`. */
export function readSpecifiers(c: Parser, abstract: boolean): Specifiers {
  const { reader } = c;
  const specifiers = new Specifiers(reader.position);
  const basic: Basic = { core: undefined, sign: undefined, longs: 0, complex: false, bits: undefined };
  let other: CType | undefined;
  let qualifiers = 0;
  for (;;) {
    const { position, word } = reader;
    if (word.kind === 'identifier') {
      if (other || basic.core || basic.sign || basic.longs || specifiers.inferred) break;
      if (basic.complex && !c.platform.predeclaredType(word.text)) break;
      other = c.typeNamed(word);
      if (!other && skipDecorationCall(c)) continue;
      if (other && c.lookUp(word)?.lent) c.doubt(word.text);
      if (other?.kind === 'named') specifiers.typedefAt = position;
      else if (!other) {
        const guess = c.isUndeclared(word) ? guessUndeclared(c, abstract) : 'declarator';
        if (guess === 'declarator') break;
        if (guess === 'type') other = UNKNOWN;
        c.doubt(word.text);
      }
      reader.next();
      if (!other) continue;
    } else if (word.kind === 'basic') {
      addBasic(basic, word.text);
      reader.next();
    } else if (word.kind === 'qualifier' || (word.kind === 'atomic' && reader.peek().kind !== '(')) {
      qualifiers |= qualifierOf(word);
      reader.next();
      continue;
    } else if (word.kind === 'bit-int') {
      reader.next();
      reader.expect('(');
      basic.core = word.text;
      basic.bits = countOf(readConstant(c));
      reader.expect(')');
    } else if (readOtherThanType(c, specifiers)) continue;
    else if (word.specifier) {
      reader.descend();
      other = readCompound(c, specifiers);
      reader.ascend();
    } else break;
    if (specifiers.typeFirst < 0) specifiers.typeFirst = position;
    else if (specifiers.typeLast !== position - 1) specifiers.scattered = true;
    specifiers.typeLast = reader.position - 1;
  }
  specifiers.last = reader.position - 1;
  specifiers.inferred ||= specifiers.typeFirst < 0 && c.standard >= 2023 && specifiers.storage === 'auto';
  specifiers.type = qualified(basicType(c.platform, basic, other), qualifiers);
  return specifiers;
}

function readOtherThanType(c: Parser, specifiers: Specifiers): boolean {
  const { reader } = c;
  const { kind, text } = reader.word;
  switch (kind) {
    case 'storage':
      if (text === 'typedef') specifiers.keywordAt = reader.position;
      if (text === 'static' || text === 'constexpr' || text === '_Thread_local') specifiers.constant = true;
      if (text !== '_Thread_local') specifiers.storage = text;
      break;
    case 'inline':
      specifiers.inline = true;
      break;
    case 'auto-type':
      specifiers.inferred = true;
      break;
    case 'ignored':
      specifiers.attributes = withKeyword(reader.word, specifiers.attributes);
      break;
    case 'extension':
      break;
    case 'alignas':
      reader.next();
      if (opensTypeName(c, reader.expect('('), true)) readTypeName(c);
      else readConstant(c);
      reader.expect(')');
      return true;
    default:
      if (!atAttribute(c)) return false;
      specifiers.attributes = readAttributes(c, specifiers.attributes);
      return true;
  }
  reader.next();
  return true;
}

/** A type specifier that has more than one token. */
function readCompound(c: Parser, specifiers: Specifiers): CType {
  const { reader } = c;
  const { kind, text } = reader.word;
  if (kind === 'struct' || kind === 'union') return readRecord(c, kind, specifiers);
  if (kind === 'enum') return readEnum(c, specifiers);
  reader.next();
  let type: CType;
  if (opensTypeName(c, reader.expect('('), true) || kind === 'atomic') {
    ({ type, typedefAt: specifiers.typedefAt } = readTypeName(c));
  } else type = readTypeOfExpression(c);
  reader.expect(')');
  return kind === 'atomic' ? qualified(type, ATOMIC) : text === 'typeof' ? type : unqualified(type);
}

function readTypeOfExpression(c: Parser): CType {
  const before = c.touches;
  const expression = readExpression(c);
  const { type } = expression;
  if (!c.conclude(before)) return type;
  const inference = { original: type, type };
  c.emit({ kind: 'expression', role: 'typeof', inference, expression });
  return { kind: 'inferred', qualifiers: 0, inference };
}
