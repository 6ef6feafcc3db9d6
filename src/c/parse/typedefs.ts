/** Declares typedefs, and recognises those that an earlier run migrated. */
import type { SourceToken } from '../lex/provenance.js';
import type { Parser } from './parser.js';
import type { Declared } from './declarators.js';
import { involves, qualified, structureOf } from '../types/derive.js';
import type { Specifiers } from './specifiers.js';
import type { Span } from '../syntax/syntax.js';
import { noteConversions } from './tags.js';
import {
  bare,
  type CType,
  type Member,
  type TypedefShape,
  type ShapeRange,
  qualifiersOf,
  type Typedef,
} from '../types/types.js';

/** The only member of the struct that a generated typedef defines. */
function wrappedMember(specifiers: Specifiers, type: CType): Member | undefined {
  if (type.kind !== 'record' || !specifiers.body) return undefined;
  const { keyword, tag, members } = type.structure;
  return keyword === 'struct' && tag === undefined && members?.length === 1 ? members[0] : undefined;
}

/**
 * A qualified type is migrated in two steps: `typedef struct { int value; } T_plain; typedef const T_plain T;`.
 * The second takes over the first one's typedef, so that both names stand for one strong type.
 */
function takeOver(name: string, nameToken: SourceToken, type: CType): Typedef | undefined {
  if (type.kind !== 'named' || type.typedef.member === undefined || !type.typedef.name.startsWith(`${name}_`))
    return undefined;
  return Object.assign(type.typedef, { name, nameToken, type: qualified(type.typedef.type, type.qualifiers) });
}

function createTypedef(c: Parser, specifiers: Specifiers, { word, nameAt, type, attributes }: Declared): Typedef {
  const name = word!.text;
  const fileScope = c.scopes.depth === 0;
  const nameToken = c.stream.spelledAt(nameAt!);
  const generated = fileScope && c.options.isGenerated(c.stream.spelledAt(specifiers.keywordAt!));
  const earlier = generated ? takeOver(name, nameToken, type) : undefined;
  if (earlier) return earlier;
  const member = generated ? wrappedMember(specifiers, type) : undefined;
  const base = member ? qualified(member.type, type.qualifiers) : type;
  const tracked = generated ? member !== undefined : fileScope && c.options.tracks(name);
  if (base.kind === 'record') noteConversions(c, base.structure, word, attributes);
  const involved = tracked || involves(base);
  const { owned } = c.top;
  const typedef = {
    name,
    type: base,
    nameToken,
    owned,
    generated,
    tracked,
    member: member?.name,
    involved,
    attributes,
    shape: undefined,
  };
  if (base.kind === 'integer' && base.enumeration) base.enumeration.typedef ??= typedef;
  c.typedefs.push({ typedef, fileScope });
  return typedef;
}

export function declareTypedef(c: Parser, specifiers: Specifiers, declared: Declared): void {
  const word = declared.word!;
  const typedef = (declared.typedef = createTypedef(c, specifiers, declared));
  c.declare(word, 'typedef', { kind: 'named', qualifiers: qualifiersOf(typedef.type), typedef, slot: undefined });
  if (typedef.member !== undefined) c.scopes.wrappedMembers.set(c.stream.sources.intern(typedef.member), true);
  const structure = c.scopes.depth === 0 ? structureOf(typedef.type) : undefined;
  if (structure?.holdsTracked) c.taintHolder(word.sym);
  else if (structure && !structure.members) (structure.earlyNames ??= new Set()).add(word.sym);
}

function isComplete(c: Parser, type: CType): boolean {
  const shape = bare(type);
  if (shape.kind === 'record') return shape.structure.members !== undefined;
  return (
    shape.kind !== 'integer' || ![...c.earlyEnums.values()].some((early) => early.enumeration === shape.enumeration)
  );
}

/** Gives the owned, tracked typedefs of the declaration that has just ended their shape. */
export function recordShapes(c: Parser, specifiers: Specifiers, declarators: readonly Declared[]): void {
  const wanted = declarators.filter(({ typedef }) => typedef?.tracked && typedef.owned);
  if (wanted.length === 0) return;
  const { stream } = c;
  const start = specifiers.first;
  const range = ({ first, last }: Span): ShapeRange => ({ first: first - start, last: last - start });
  const tokens = Array.from({ length: c.reader.position - start }, (_, index) => ({
    origin: stream.origin(start + index),
    spelledAt: stream.spelledAt(start + index),
    text: stream.sources.spelling(stream.sym(start + index)),
  }));
  const shape: TypedefShape = {
    tokens,
    keyword: specifiers.keywordAt! - start,
    specifiers: range(specifiers),
    typedefAt: specifiers.typedefAt === undefined ? undefined : specifiers.typedefAt - start,
    body: specifiers.body && range(specifiers.body),
    declarators: declarators.map((each) => ({ ...range(each), name: each.word!.text, nameAt: each.nameAt! - start })),
    complete: isComplete(c, specifiers.type),
    fromMacro: tokens.some((token) => token.origin !== token.spelledAt),
  };
  for (const { typedef } of wanted) Object.assign(typedef!, { shape });
}
