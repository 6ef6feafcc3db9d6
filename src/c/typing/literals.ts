/** The types and values of numbers, characters and strings (C11 6.4.4 and 6.4.5). */
import { ESCAPES } from '../lex/lexer.js';
import { UNKNOWN } from '../types/derive.js';
import { convert, type Value } from './fold.js';
import type { Platform } from '../types/platform.js';
import type { ArrayType, CType, IntegerType } from '../types/types.js';

export interface Constant {
  readonly type: CType;
  readonly value: Value;
}

const UNREADABLE: Constant = { type: UNKNOWN, value: undefined };
const INTEGER = /^(0x[\da-f]+|0b[01]+|0o?[0-7]*|[1-9]\d*)(u?)(ll|l|i8|i16|i32|i64|wb|)(u?)$/;
const DECIMAL = /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)([a-z]\w*|)$/;
const HEXADECIMAL = /^0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+)(\w*)$/;
const FLOATING_SUFFIXES = new Map([
  ['', 'double'],
  ['d', 'double'],
  ['f', 'float'],
  ['l', 'long double'],
  ['q', '__float128'],
  ['w', '__float80'],
]);

/** A program repeats a few numbers many times, so the first ones are kept. */
const numbers = new WeakMap<Platform, Map<string, Constant>>();
const MOST_KEPT = 100_000;

export function numberConstant(spelling: string, platform: Platform, standard: number): Constant {
  let known = numbers.get(platform);
  if (!known) numbers.set(platform, (known = new Map()));
  let constant = known.get(spelling);
  if (constant) return constant;
  constant = readNumber(spelling, platform, standard);
  if (known.size < MOST_KEPT) known.set(spelling, constant);
  return constant;
}

function readNumber(spelling: string, platform: Platform, standard: number): Constant {
  const text = spelling.toLowerCase().replaceAll("'", '');
  const integer = INTEGER.exec(text);
  if (!integer) return floatingConstant(text, platform);
  const [, digits = '', before, length = '', after] = integer;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits === '0o' ? 0 : digits);
  const unsigned = Boolean(before || after);
  if (length === 'wb')
    return { type: platform.bitPrecise(value.toString(2).length + (unsigned ? 0 : 1), !unsigned), value };
  const constant = (type: IntegerType): Constant => ({ type, value: convert(value, type) });
  if (length.startsWith('i')) return constant(platform.ofWidth(Number(length.slice(1)), !unsigned));
  // It has the first type that holds it. Only in C89 can a decimal number become unsigned without a `u`.
  for (const name of ['int', 'long', 'long long'].slice(length.length)) {
    const signed = platform.integer(name);
    if (!unsigned && value >> BigInt(signed.bits - 1) === 0n) return constant(signed);
    const mayBeUnsigned = unsigned || digits.startsWith('0') || (standard < 1999 && name === 'long');
    if (mayBeUnsigned && value >> BigInt(signed.bits) === 0n) return constant(platform.integer(`unsigned ${name}`));
  }
  return constant(platform.integer('unsigned long long'));
}

function floatingConstant(text: string, platform: Platform): Constant {
  const hexadecimal = HEXADECIMAL.exec(text);
  const match = hexadecimal ?? DECIMAL.exec(text);
  if (!match) return UNREADABLE;
  const suffix = match.at(-1)!.replace(/[ij]/, '');
  const usual = suffix === '' && platform.target.singleConstants ? 'float' : FLOATING_SUFFIXES.get(suffix);
  const real = platform.floating(usual ?? suffix.replace(/^f/, '_Float'));
  if (!real) return UNREADABLE;
  if (suffix !== match.at(-1)) return { type: { ...real, complex: true }, value: undefined };
  if (!hexadecimal) return { type: real, value: convert(Number(match[1]), real) };
  const [, whole = '', fraction = '', exponent] = hexadecimal;
  // In two steps, since one power of two could underflow where the result does not.
  const value = Number(BigInt(`0x0${whole}${fraction}`)) * 2 ** (-4 * fraction.length) * 2 ** Number(exponent);
  return { type: real, value: convert(value, real) };
}

function prefixOf(spelling: string): string {
  return spelling.slice(0, spelling.search(/["']/));
}

function unitType(prefix: string, platform: Platform): IntegerType {
  if (prefix === 'L') return platform.wideCharacter;
  return prefix === 'u' || prefix === 'U'
    ? platform.ofWidth(prefix === 'u' ? 16 : 32, false)
    : platform.integer('char');
}

/** Undefined where the code units depend on the source or execution character set. */
function codeUnits(spelling: string, wide: boolean): number[] | undefined {
  if (prefixOf(spelling).endsWith('R')) return undefined;
  const body = spelling.slice(prefixOf(spelling).length + 1, -1);
  const units: number[] = [];
  for (const [plain, octal, hexadecimal, escaped] of body.matchAll(/\\(?:([0-7]{1,3})|x([\da-fA-F]+)|([^]))|[^]/g)) {
    // `\u`, and the escapes with braces: `\x{41}`, `\o{101}` and `\N{NAME}`.
    if (/[uUxoN]/.test(escaped ?? '') || (wide && plain.charCodeAt(0) > 127)) return undefined;
    if (octal !== undefined) units.push(parseInt(octal, 8));
    else if (hexadecimal !== undefined) units.push(parseInt(hexadecimal.slice(-8), 16));
    else units.push(escaped === undefined ? plain.charCodeAt(0) : (ESCAPES[escaped] ?? escaped.charCodeAt(0)));
  }
  return units;
}

export function characterConstant(spelling: string, platform: Platform): Constant {
  const prefix = prefixOf(spelling);
  const unit = prefix === 'u8' ? platform.integer('unsigned char') : unitType(prefix, platform);
  const type = prefix === '' ? platform.int : unit;
  const units = codeUnits(spelling, prefix !== '');
  if (!units || units.length === 0 || units.length > 8) return { type, value: undefined };
  if (units.length === 1 || prefix !== '') return { type, value: convert(BigInt(units.at(-1)!), unit) };
  const packed = units.reduce((value, each) => (value << 8n) | BigInt(each & 0xff), 0n);
  return { type, value: convert(packed, type) };
}

/** The type of adjacent string literals. */
export function stringType(spellings: readonly string[], platform: Platform): ArrayType {
  const of = unitType(spellings.map((spelling) => prefixOf(spelling).replace('R', '')).find(Boolean) ?? '', platform);
  let length: number | undefined = 1;
  for (const spelling of spellings) {
    const units = codeUnits(spelling, of.bits > 8)?.length;
    length = length === undefined || units === undefined ? undefined : length + units;
  }
  return { kind: 'array', qualifiers: 0, of, length };
}
