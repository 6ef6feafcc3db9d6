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
  /** The positions of the keyword `typedef`, and of a typedef name. */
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

/** With no type specifier, the type is `int`. `abstract` says that no declarator need follow. */
export function readSpecifiers(p: Parser, abstract: boolean): Specifiers {
  const { cursor } = p;
  const specifiers = new Specifiers(cursor.position);
  const basic: Basic = { core: undefined, sign: undefined, longs: 0, complex: false, bits: undefined };
  let other: CType | undefined;
  let qualifiers = 0;
  let hasAuto = false;
  for (;;) {
    const { position, word } = cursor;
    hasAuto ||= word.kind === 'storage' && word.text === 'auto';
    if (word.kind === 'identifier') {
      if (other || basic.core || basic.sign || basic.longs || specifiers.inferred) break;
      if (basic.complex && !p.platform.predeclaredType(word.text)) break;
      other = p.typeNamed(word);
      if (!other && skipDecorationCall(p)) continue;
      if (other && p.lookUp(word)?.lent) p.listener.usesUndeclared(word, 'lent');
      if (other?.kind === 'named') specifiers.typedefAt = position;
      else if (!other) {
        const guess = p.isUndeclared(word) ? guessUndeclared(p, abstract) : 'declarator';
        if (guess === 'declarator') break;
        if (guess === 'type') other = UNKNOWN;
        p.listener.usesUndeclared(word, 'specifier');
      }
      cursor.next();
      if (!other) continue;
    } else if (word.kind === 'basic') {
      addBasic(basic, word.text);
      cursor.next();
    } else if (word.kind === 'qualifier' || (word.kind === 'atomic' && cursor.peek().kind !== '(')) {
      qualifiers |= qualifierOf(word);
      cursor.next();
      continue;
    } else if (word.kind === 'bit-int') {
      cursor.next();
      cursor.expect('(');
      basic.core = word.text;
      basic.bits = countOf(readConstant(p));
      cursor.expect(')');
    } else if (readOtherThanType(p, specifiers)) continue;
    else if (word.specifier) {
      cursor.descend();
      other = readCompound(p, specifiers);
      cursor.ascend();
    } else break;
    if (specifiers.typeFirst < 0) specifiers.typeFirst = position;
    else if (specifiers.typeLast !== position - 1) specifiers.scattered = true;
    specifiers.typeLast = cursor.position - 1;
  }
  specifiers.last = cursor.position - 1;
  specifiers.inferred ||= specifiers.typeFirst < 0 && p.standard >= 2023 && hasAuto;
  specifiers.type = qualified(basicType(p.platform, basic, other), qualifiers);
  return specifiers;
}

function readOtherThanType(p: Parser, specifiers: Specifiers): boolean {
  const { cursor } = p;
  const { kind, text } = cursor.word;
  switch (kind) {
    case 'storage':
      if (text === 'typedef') specifiers.keywordAt = cursor.position;
      if (text === 'static' || text === 'constexpr' || text === '_Thread_local') specifiers.constant = true;
      // C23's `auto` may stand beside another storage class.
      if (text !== '_Thread_local' && (text !== 'auto' || !specifiers.storage)) specifiers.storage = text;
      break;
    case 'inline':
      specifiers.inline = true;
      break;
    case 'auto-type':
      specifiers.inferred = true;
      break;
    case 'ignored':
      specifiers.attributes = withKeyword(cursor.word, specifiers.attributes);
      break;
    case 'extension':
      break;
    case 'alignas':
      cursor.next();
      if (opensTypeName(p, cursor.expect('('), true)) readTypeName(p);
      else readConstant(p);
      cursor.expect(')');
      return true;
    default:
      if (!atAttribute(p)) return false;
      specifiers.attributes = readAttributes(p, specifiers.attributes);
      return true;
  }
  cursor.next();
  return true;
}

/** A type specifier that has more than one token. */
function readCompound(p: Parser, specifiers: Specifiers): CType {
  const { cursor } = p;
  const { kind, text } = cursor.word;
  if (kind === 'struct' || kind === 'union') return readRecord(p, kind, specifiers);
  if (kind === 'enum') return readEnum(p, specifiers);
  cursor.next();
  let type: CType;
  if (opensTypeName(p, cursor.expect('('), true) || kind === 'atomic') {
    ({ type, typedefAt: specifiers.typedefAt } = readTypeName(p));
  } else type = readTypeOfExpression(p);
  cursor.expect(')');
  return kind === 'atomic' ? qualified(type, ATOMIC) : text === 'typeof' ? type : unqualified(type);
}

function readTypeOfExpression(p: Parser): CType {
  const { checkpoint } = p.listener;
  const expression = readExpression(p);
  const { type } = expression;
  const inference = { original: type, type };
  if (!p.offer(checkpoint, { kind: 'expression', role: 'typeof', inference, expression })) return type;
  return { kind: 'inferred', qualifiers: 0, inference };
}
