/** Reads struct, union and enum specifiers (C11 6.7.2.1 to 6.7.2.3). */
import type { Word } from '../grammar/words.js';
import type { SourceToken } from '../lex/provenance.js';
import { attributeNamed, NO_ATTRIBUTES, readAttributes } from './attributes.js';
import type { Parser } from './parser.js';
import { emitDeclaration, readStaticAssertion } from './declarations.js';
import { readDeclarator } from './declarators.js';
import { holdsTracked, involves, UNKNOWN, unqualified } from '../types/derive.js';
import { readConstant } from './expressions.js';
import { convert, countOf } from '../typing/fold.js';
import { isDecoration, startsTypeName } from './lookahead.js';
import type { Platform } from '../types/platform.js';
import { recovering } from './recovery.js';
import { readSpecifiers, type Specifiers } from './specifiers.js';
import {
  type Attribute,
  bare,
  type CType,
  type Enumeration,
  type IntegerType,
  type Member,
  type RecordType,
  type Structure,
} from '../types/types.js';

function readTag(c: Parser): Word | undefined {
  const { reader } = c;
  if (reader.at('identifier') && reader.peek().kind === 'identifier' && isDecoration(c, reader.word)) {
    // A tag that is followed by a name and a brace can only be a macro from a missing header.
    if (reader.peek(2).kind === '{') reader.next();
  }
  if (reader.at('identifier')) return reader.name();
  return reader.at('{') || reader.at(':') ? undefined : reader.fail("a name or '{'");
}

export function readRecord(c: Parser, keyword: Structure['keyword'], specifiers: Specifiers): CType {
  const { reader, scopes } = c;
  const alone = reader.next() === specifiers.first;
  const attributes = readAttributes(c, NO_ATTRIBUTES);
  const tag = readTag(c);
  const known = tag && scopes.lookUpTag(tag.sym);
  const defines = reader.at('{');
  let type: RecordType | undefined;
  if (known?.type.kind === 'record') {
    const declaresAnew = defines || (alone && reader.at(';'));
    const sameScope = known.depth === scopes.depth && !(defines && known.type.structure.members);
    if (!declaresAnew || sameScope) type = known.type;
  }
  // A pointer or a typedef may well come before the struct's definition; an object cannot.
  const needsBody = !defines && !reader.at(';') && !reader.at('*') && specifiers.storage !== 'typedef';
  const lent = tag && !type && needsBody && c.top.editable ? c.options.lender?.tag(tag) : undefined;
  if (lent) return (c.doubt(tag!.text), lent);
  if (!type) {
    type = {
      kind: 'record',
      qualifiers: 0,
      structure: { keyword, tag: tag?.text, members: undefined, holdsTracked: false },
    };
    if (tag) scopes.bindTag(tag.sym, type);
    if (!defines) c.forward.declared.push(type.structure);
  }
  if (!defines) return type;
  c.forward.open(type.structure, c.top.owned);
  const first = reader.next();
  const members: Member[] = [];
  reader.descend();
  while (!reader.at('}') && !reader.at('end')) recovering(c, 'member', () => readMembers(c, members, type.structure));
  reader.ascend();
  specifiers.body = { first, last: reader.expect('}') };
  type.structure.attributes = readAttributes(c, attributes);
  type.structure.brace ??= c.stream.spelledAt(first);
  if (c.top.owned) c.structures.push(type.structure);
  complete(c, type.structure, members, tag);
  return type;
}

/** Sets `Structure.convertible`, given one of the union's names and the attributes that go with it. */
export function noteConversions(
  { stream: { sources } }: Parser,
  structure: Structure,
  name: Word | undefined,
  attributes: readonly Attribute[],
): boolean {
  if (structure.keyword !== 'union' || !structure.members?.some(({ type }) => involves(type))) return false;
  const isCast = (token: SourceToken): boolean => {
    const open = sources.text(token - 1) === 'union' ? token - 2 : token - 1;
    const isBare = sources.text(open) === '(' && sources.text(token + 1) === ')';
    return (
      isBare && !/^(sizeof|_*[Aa]lignof_*)$/.test(sources.text(open - 1)) && !/^[{;,)]$/.test(sources.text(token + 2))
    );
  };
  return (structure.convertible ||=
    attributeNamed(attributes, 'transparent_union') !== undefined ||
    (name !== undefined && sources.occurrencesOf(name.text).some(isCast)));
}

function complete(c: Parser, structure: Structure, members: readonly Member[], tag: Word | undefined): void {
  // Bad code may define a struct again inside itself, or make it its own member; it must not come to contain itself.
  if (structure.members) return;
  c.forward.complete(structure, {
    members: members.map((member) => (isOpen(member.type) ? { ...member, type: UNKNOWN } : member)),
    holdsTracked: members.some((member) => holdsTracked(member.type)),
  });
  if (noteConversions(c, structure, tag, structure.attributes ?? []) && tag) {
    c.scopes.involvedMembers.set(tag.sym, true);
    c.options.taint(tag.sym);
  }
  if (!structure.holdsTracked || c.scopes.depth > 0) return;
  // A function can initialise such a struct without naming any member.
  if (tag) c.taintHolder(tag.sym);
  for (const sym of structure.earlyNames ?? []) c.taintHolder(sym);
}

/** Whether an object of this type would be, or hold, a struct that is not complete. */
function isOpen(type: CType): boolean {
  const shape = bare(type);
  if (shape.kind === 'array') return isOpen(shape.of);
  return shape.kind === 'record' && !shape.structure.members;
}

function readMembers(c: Parser, members: Member[], structure: Structure): void {
  const { reader } = c;
  if (reader.accept(';')) return;
  if (reader.at('static-assert')) return readStaticAssertion(c);
  const specifiers = readSpecifiers(c, reader.peek().kind === ';');
  if (specifiers.last < specifiers.first) reader.fail('a member');
  if (reader.accept(';')) {
    const { kind } = bare(specifiers.type);
    const anonymous =
      specifiers.type.kind !== 'record' || specifiers.type.structure.tag === undefined || !specifiers.body;
    if (kind === 'unknown' || (kind === 'record' && anonymous))
      members.push({ name: undefined, type: specifiers.type, bitWidth: undefined });
    return;
  }
  const declared = [];
  do {
    const declarator = readDeclarator(c, specifiers, reader.at(':') ? 'abstract' : 'named');
    const { word, type } = declarator;
    let bitWidth: number | undefined;
    if (reader.accept(':')) {
      const shape = bare(type);
      bitWidth = countOf(readConstant(c)) ?? (shape.kind === 'integer' ? shape.bits : c.platform.int.bits);
      readAttributes(c);
      declarator.bitField = true;
      declarator.last = reader.position - 1;
    }
    members.push({ name: word?.text, type, bitWidth });
    if (word && involves(type)) {
      c.scopes.involvedMembers.set(word.sym, true);
      c.options.taint(word.sym);
    }
    declared.push(declarator);
  } while (reader.accept(','));
  if (!reader.at('}')) reader.expect(';');
  emitDeclaration(c, 'member', specifiers, declared, structure);
}

/** The compatible type that gcc and clang choose: the first that holds every value, and unsigned if it can be. */
function compatibleType(platform: Platform, values: readonly bigint[], packed: boolean): IntegerType {
  const signed = values.some((value) => value < 0n) || platform.signedEnums;
  let bits = packed || platform.shortEnums ? 8 : platform.int.bits;
  const fits = (value: bigint): boolean =>
    value === (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
  while (bits < 64 && !values.every(fits)) bits *= 2;
  return platform.ofWidth(bits, signed);
}

export function readEnum(c: Parser, specifiers: Specifiers): CType {
  const { reader, scopes, platform } = c;
  reader.next();
  const attributes = readAttributes(c, NO_ATTRIBUTES);
  const tag = readTag(c);
  let fixed: IntegerType | undefined;
  if (reader.at(':') && startsTypeName(c, reader.peek())) {
    reader.next();
    reader.descend();
    const underlying = bare(readSpecifiers(c, true).type);
    reader.ascend();
    if (underlying.kind === 'integer') fixed = unqualified(underlying);
  }
  const enumeration: Enumeration = { tag: tag?.text, names: new Set<string>(), owned: c.top.owned };
  if (!reader.at('{')) {
    const known = tag && scopes.lookUpTag(tag.sym);
    if (known) return known.type;
    const type = { ...(fixed ?? platform.integer('unsigned int')), enumeration };
    if (tag) {
      scopes.bindTag(tag.sym, type);
      c.earlyEnums.set(tag.sym, type);
    }
    return type;
  }
  const first = reader.position;
  const enumerators = readEnumerators(c, fixed, enumeration);
  specifiers.body = { first, last: reader.position - 1 };
  enumeration.attributes = readAttributes(c, attributes);
  const packed = attributeNamed(enumeration.attributes, 'packed') !== undefined;
  let type: IntegerType = { ...(fixed ?? compatibleType(platform, [...enumerators.values()], packed)), enumeration };
  const early = tag && c.earlyEnums.get(tag.sym);
  // GNU C lets a typedef name an enum before its definition, so the earlier type is completed in place.
  if (early && scopes.lookUpTag(tag.sym)?.depth === scopes.depth && c.earlyEnums.delete(tag.sym))
    type = Object.assign(early, type);
  if (tag) scopes.bindTag(tag.sym, type);
  for (const [name, value] of enumerators) {
    enumeration.names.add(name.text);
    if (fixed || convert(value, platform.int) !== value) c.declareEnumerator(name, type, value, enumeration);
  }
  return type;
}

/** Declares the enumerators, and gives those whose value is known. */
function readEnumerators(c: Parser, fixed: IntegerType | undefined, enumeration: Enumeration): Map<Word, bigint> {
  const { reader, platform } = c;
  const enumerators = new Map<Word, bigint>();
  let value: bigint | undefined = 0n;
  reader.expect('{');
  while (!reader.at('}')) {
    const name = reader.name();
    readAttributes(c);
    if (reader.accept('=')) {
      const given = readConstant(c).value;
      value = typeof given === 'bigint' ? given : undefined;
    }
    const fitsInt = value === undefined || convert(value, platform.int) === value;
    const type = fixed ?? (fitsInt ? platform.int : compatibleType(platform, [value!], false));
    c.declareEnumerator(name, type, value, enumeration);
    if (value !== undefined) enumerators.set(name, value++);
    if (!reader.accept(',')) break;
  }
  reader.expect('}');
  return enumerators;
}
