/** Reads struct, union and enum specifiers (C11 6.7.2.1 to 6.7.2.3). */
import type { Word } from '../grammar/words.js';
import type { SourceToken } from '../lex/provenance.js';
import { attributeNamed, NO_ATTRIBUTES, readAttributes } from './attributes.js';
import type { Parser } from './parser.js';
import { readStaticAssertion } from './declarations.js';
import { readDeclarator, readTypeName } from './declarators.js';
import { structureOf, UNKNOWN, unqualified } from '../types/derive.js';
import { readConstant } from './expressions.js';
import { convert, countOf, type Value } from '../typing/fold.js';
import { isDecoration, startsTypeName } from './lookahead.js';
import type { Platform } from '../types/platform.js';
import { recovering } from './recovery.js';
import { noteRedefinition } from './redefinitions.js';
import { implied } from '../typing/operators.js';
import type { Span } from '../syntax/syntax.js';
import { readSpecifiers, type Specifiers } from './specifiers.js';
import {
  bare,
  type CType,
  type Enumeration,
  type IntegerType,
  type Member,
  type RecordType,
  type Structure,
} from '../types/types.js';

function readTag(p: Parser): Word | undefined {
  const { cursor } = p;
  // In `struct PACKED job {` the first name can only be a macro from a missing header.
  const hasTwoNames = cursor.at('identifier') && cursor.peek().kind === 'identifier';
  if (hasTwoNames && isDecoration(p, cursor.word) && cursor.peek(2).kind === '{') cursor.next();
  if (cursor.at('identifier')) return cursor.name();
  return cursor.at('{') || cursor.at(':') ? undefined : cursor.fail("a name or '{'");
}

export function readRecord(p: Parser, keyword: Structure['keyword'], specifiers: Specifiers): CType {
  const { cursor, scopes, listener } = p;
  const alone = cursor.next() === specifiers.first;
  const attributes = readAttributes(p, NO_ATTRIBUTES);
  const tag = readTag(p);
  const known = tag && scopes.lookUpTag(tag.sym);
  const defines = cursor.at('{');
  let type: RecordType | undefined;
  if (known?.type.kind === 'record') {
    const declaresAnew = defines || (alone && cursor.at(';'));
    const sameScope = known.depth === scopes.depth && !(defines && known.type.structure.members);
    if (!declaresAnew || sameScope) type = known.type;
  }
  // A pointer or a typedef may well come before the struct's definition; an object cannot.
  const needsBody = !defines && !cursor.at(';') && !cursor.at('*') && specifiers.storage !== 'typedef';
  const lent = tag && !type && needsBody ? listener.lendTag(tag) : undefined;
  if (lent) return lent;
  if (!type) {
    type = { kind: 'record', qualifiers: 0, structure: { keyword, tag: tag?.text, members: undefined } };
    if (tag) scopes.bindTag(tag.sym, type);
    if (!defines) listener.structureNamed(type.structure);
  }
  if (!defines) return type;
  const { structure } = type;
  listener.structureOpened(structure);
  const first = cursor.next();
  const members: Member[] = [];
  cursor.descend();
  while (!cursor.at('}') && !cursor.at('end')) recovering(p, 'member', () => readMembers(p, members, structure));
  cursor.ascend();
  specifiers.body = { first, last: cursor.expect('}') };
  structure.attributes = readAttributes(p, attributes);
  structure.brace ??= p.stream.spelledAt(first);
  // Bad code may define a struct again inside itself, or make it its own member. No type may come to contain itself.
  if (structure.members) return type;
  const isIncomplete = ({ type }: Member): boolean => structureOf(type) !== undefined && !structureOf(type)!.members;
  structure.members = members.map((member) => (isIncomplete(member) ? { ...member, type: UNKNOWN } : member));
  listener.structureCompleted(structure, tag, members);
  const visible = known?.type.kind === 'record' ? known.type.structure : undefined;
  // Before C23 a second definition in one scope is an error, so it must be meant for a newer compiler.
  const mayRepeat = p.standard >= 2023 || (visible !== structure && known?.depth === scopes.depth);
  if (tag && mayRepeat && p.top.detailed) noteRedefinition(p, structure, visible, specifiers.body.last);
  return type;
}

function readMembers(p: Parser, members: Member[], structure: Structure): void {
  const { cursor } = p;
  if (cursor.accept(';')) return;
  if (cursor.at('static-assert')) return readStaticAssertion(p);
  const specifiers = readSpecifiers(p, cursor.peek().kind === ';');
  if (specifiers.last < specifiers.first) cursor.fail('a member');
  if (cursor.accept(';')) {
    const { kind } = bare(specifiers.type);
    const anonymous =
      specifiers.type.kind !== 'record' || specifiers.type.structure.tag === undefined || !specifiers.body;
    if (kind === 'unknown' || (kind === 'record' && anonymous))
      members.push({ name: undefined, type: specifiers.type, bitWidth: undefined });
    return;
  }
  const declared = [];
  do {
    const declarator = readDeclarator(p, specifiers, cursor.at(':') ? 'abstract' : 'named');
    const { word, type } = declarator;
    let bitWidth: number | undefined;
    if (cursor.accept(':')) {
      const shape = bare(type);
      bitWidth = countOf(readConstant(p)) ?? (shape.kind === 'integer' ? shape.bits : p.platform.int.bits);
      readAttributes(p);
      declarator.bitField = true;
      declarator.last = cursor.position - 1;
    }
    members.push({ name: word?.text, type, bitWidth });
    if (word) p.listener.declared(word, type, true);
    declared.push(declarator);
  } while (cursor.accept(','));
  if (!cursor.at('}')) cursor.expect(';');
  p.listener.declaration('member', specifiers, declared, structure);
}

/** The compatible type that gcc and clang choose: the first that holds every value, and unsigned if it can be. */
function compatibleType(platform: Platform, values: readonly bigint[], packed: boolean): IntegerType {
  const signed = values.some((value) => value < 0n) || platform.target.signedEnums;
  let bits = packed || platform.target.shortEnums ? 8 : platform.int.bits;
  const fits = (value: bigint): boolean =>
    value === (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
  while (bits < 64 && !values.every(fits)) bits *= 2;
  return platform.ofWidth(bits, signed);
}

/** The `: T` of `enum e : T`. */
function readUnderlying(p: Parser): IntegerType | undefined {
  const { checkpoint } = p.listener;
  p.cursor.next();
  const typeName = readTypeName(p);
  p.offer(checkpoint, {
    kind: 'expression',
    role: 'constant',
    expression: implied('underlying', typeName, [typeName]),
  });
  const type = bare(typeName.type);
  return type.kind === 'integer' ? unqualified(type) : undefined;
}

/** Whether an `#if` arm between an enum's braces gives an enumerator a value, which may be any. */
function hasOptionalValue({ stream }: Parser, body: Span): boolean {
  const { sources } = stream;
  const [open, close] = [stream.origin(body.first), stream.origin(body.last)];
  if (sources.directiveBefore(open) === sources.directiveBefore(close) || sources.file(open) !== sources.file(close))
    return false;
  const arm = sources.armAt(open);
  for (let token = open; token < close; token++)
    if (sources.text(token) === '=' && sources.armAt(token) !== arm) return true;
  return false;
}

export function readEnum(p: Parser, specifiers: Specifiers): CType {
  const { cursor, scopes, platform } = p;
  cursor.next();
  const attributes = readAttributes(p, NO_ATTRIBUTES);
  const tag = readTag(p);
  const fixed = cursor.at(':') && startsTypeName(p, cursor.peek()) ? readUnderlying(p) : undefined;
  const enumeration: Enumeration = { tag: tag?.text, names: new Set<string>(), owned: p.top.owned };
  if (!cursor.at('{')) {
    const known = tag && scopes.lookUpTag(tag.sym);
    if (known) return known.type;
    const type = { ...(fixed ?? platform.integer('unsigned int')), enumeration };
    if (tag) {
      scopes.bindTag(tag.sym, type);
      p.earlyEnums.set(tag.sym, type);
    }
    return type;
  }
  const first = cursor.position;
  const enumerators = readEnumerators(p, fixed, enumeration);
  specifiers.body = { first, last: cursor.position - 1 };
  if (!fixed) enumeration.mayExceedInt ||= hasOptionalValue(p, specifiers.body);
  enumeration.attributes = readAttributes(p, attributes);
  const packed = attributeNamed(enumeration.attributes, 'packed') !== undefined;
  let type: IntegerType = { ...(fixed ?? compatibleType(platform, [...enumerators.values()], packed)), enumeration };
  const early = tag && p.earlyEnums.get(tag.sym);
  // GNU C lets a typedef name an enum before its definition, so the earlier type is completed in place.
  if (early && scopes.lookUpTag(tag.sym)?.depth === scopes.depth && p.earlyEnums.delete(tag.sym))
    type = Object.assign(early, type);
  if (tag) scopes.bindTag(tag.sym, type);
  for (const [name, value] of enumerators) {
    enumeration.names.add(name.text);
    if (fixed || convert(value, platform.int) !== value) declareEnumerator(p, name, type, value, enumeration);
  }
  return type;
}

function declareEnumerator(p: Parser, name: Word, type: CType, value: Value, enumeration: Enumeration): void {
  p.scopes.bind(name.sym, { kind: 'enumerator', type, value, linkage: undefined, enumeration, shared: false });
  // In a function it may hide a typedef.
  if (p.scopes.depth > 0) p.listener.declared(name, type, false);
}

/** The token at a position, unless a macro has brought it. */
function tokenInFile({ stream }: Parser, position: number): SourceToken | undefined {
  return stream.origin(position) === stream.spelledAt(position) ? stream.origin(position) : undefined;
}

/** Notes where the enumerator that has just been read is written. */
function noteSpelling(p: Parser, enumeration: Enumeration, nameAt: number): void {
  const { sources } = p.stream;
  const [name, next] = [tokenInFile(p, nameAt), tokenInFile(p, p.cursor.position)];
  if (name === undefined || next === undefined || sources.directiveBefore(name) !== sources.directiveBefore(next))
    return;
  if (next === name + 1 || sources.text(name + 1) === '=')
    (enumeration.spelled ??= new Map()).set(sources.text(name), { name, last: next - 1 });
}

/** Declares the enumerators, and gives those whose value is known. */
function readEnumerators(p: Parser, fixed: IntegerType | undefined, enumeration: Enumeration): Map<Word, bigint> {
  const { cursor, platform } = p;
  const enumerators = new Map<Word, bigint>();
  let value: bigint | undefined = 0n;
  const isKept = enumeration.owned && p.scopes.depth === 0;
  const openAt = cursor.position;
  cursor.expect('{');
  while (!cursor.at('}')) {
    const nameAt = cursor.position;
    const name = cursor.name();
    readAttributes(p);
    const given = cursor.accept('=') ? readConstant(p) : undefined;
    if (given) value = typeof given.value === 'bigint' ? given.value : undefined;
    const fitsInt = value === undefined || convert(value, platform.int) === value;
    const mayBeAny = given && value === undefined && platform.promoted(given.type) !== platform.int;
    if (!fixed && (!fitsInt || mayBeAny)) enumeration.mayExceedInt = true;
    const type = fixed ?? (fitsInt ? platform.int : compatibleType(platform, [value!], false));
    declareEnumerator(p, name, type, value, enumeration);
    if (value !== undefined) enumerators.set(name, value++);
    if (isKept) noteSpelling(p, enumeration, nameAt);
    if (!cursor.accept(',')) break;
  }
  const closeAt = cursor.position;
  cursor.expect('}');
  const [open, close] = isKept ? [tokenInFile(p, openAt), tokenInFile(p, closeAt)] : [];
  if (open !== undefined && close !== undefined) enumeration.braces = { open, close };
  return enumerators;
}
