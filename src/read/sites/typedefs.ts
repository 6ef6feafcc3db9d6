/** Makes the object for each typedef: tracked or not, and perhaps already migrated by an earlier run. */
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Parser } from '../../c/parse/parser.js';
import type { Collector } from './collector.js';
import type { Declared } from '../../c/parse/declarators.js';
import { involves, qualified, structureOf } from '../../c/types/derive.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import type { Span } from '../../c/syntax/syntax.js';
import { noteConversions } from './structures.js';
import {
  bare,
  type CType,
  type Member,
  type TypedefShape,
  type ShapeRange,
  type Typedef,
} from '../../c/types/types.js';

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

function newTypedef(
  collector: Collector,
  specifiers: Specifiers,
  { word, nameAt, type, attributes }: Declared,
): Typedef {
  const { stream, settings, tables, construct, unit } = collector;
  const name = word!.text;
  const fileScope = tables.scopes.depth === 0;
  const nameToken = stream.spelledAt(nameAt!);
  const generated = fileScope && settings.isGenerated(stream.spelledAt(specifiers.keywordAt!));
  const earlier = generated ? takeOver(name, nameToken, type) : undefined;
  if (earlier) return earlier;
  const member = generated ? wrappedMember(specifiers, type) : undefined;
  const base = member ? qualified(member.type, type.qualifiers) : type;
  const tracked = generated ? member !== undefined : fileScope && settings.tracks(name);
  if (base.kind === 'record') noteConversions(stream.sources, base.structure, word, attributes);
  const traits = { owned: construct.owned, generated, tracked, involved: tracked || involves(base) };
  const typedef = { name, type: base, nameToken, member: member?.name, attributes, shape: undefined, ...traits };
  if (base.kind === 'integer' && base.enumeration) base.enumeration.typedef ??= typedef;
  unit.typedefs.push({ typedef, fileScope });
  return typedef;
}

export function createTypedef(collector: Collector, specifiers: Specifiers, declared: Declared): Typedef {
  const { stream, settings, tables } = collector;
  const { sym } = declared.word!;
  const typedef = newTypedef(collector, specifiers, declared);
  if (typedef.member !== undefined) tables.wrappedMembers.set(stream.sources.intern(typedef.member), true);
  const structure = tables.scopes.depth === 0 ? structureOf(typedef.type) : undefined;
  if (structure?.holdsTracked) settings.onHolder?.(sym);
  else if (structure && !structure.members) (structure.earlyNames ??= new Set()).add(sym);
  return typedef;
}

function isComplete({ earlyEnums }: Parser, type: CType): boolean {
  const shape = bare(type);
  if (shape.kind === 'record') return shape.structure.members !== undefined;
  return shape.kind !== 'integer' || ![...earlyEnums.values()].some((early) => early.enumeration === shape.enumeration);
}

/** Gives the owned, tracked typedefs of the declaration that has just ended their shape. */
export function recordShapes(
  { stream, parser }: Collector,
  specifiers: Specifiers,
  declarators: readonly Declared[],
): void {
  const wanted = declarators.filter(({ typedef }) => typedef?.tracked && typedef.owned);
  if (wanted.length === 0) return;
  const start = specifiers.first;
  const range = ({ first, last }: Span): ShapeRange => ({ first: first - start, last: last - start });
  const tokens = Array.from({ length: parser.cursor.position - start }, (_, index) => ({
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
    complete: isComplete(parser, specifiers.type),
  };
  for (const { typedef } of wanted) Object.assign(typedef!, { shape });
}
