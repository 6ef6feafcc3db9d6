/** What structs and unions have to do with the tracked types. */
import type { Word } from '../../c/grammar/words.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { attributeNamed } from '../../c/parse/attributes.js';
import { holdsTracked, involves, migratedTypedef, qualified } from '../../c/types/derive.js';
import { type Attribute, bare, type CType, type Member, qualifiersOf, type Structure } from '../../c/types/types.js';
import type { Selected } from '../../c/typing/operators.js';
import type { Collector } from './collector.js';
import type { UnitTables } from './model.js';

/**
 * Whether the name seems to stand in a cast, as in `(union u)x` or `(const U)x`. The answer decides which bodies are
 * read, so it is needed before any is parsed, and for every use of the name in the project.
 */
function isCast(sources: Sources, token: SourceToken): boolean {
  const isSpecifier = (at: SourceToken): boolean => /^(union|const|volatile)$/.test(sources.text(at));
  let [open, close] = [token - 1, token + 1];
  while (isSpecifier(open)) open--;
  while (isSpecifier(close)) close++;
  if (sources.text(open) !== '(' || sources.text(close) !== ')') return false;
  return !/^(sizeof|_*[Aa]lignof_*)$/.test(sources.text(open - 1)) && !/^[{;,)]$/.test(sources.text(close + 1));
}

/** Sets and returns `Structure.convertible`, given one of the union's names and the attributes that go with it. */
export function noteConversions(
  sources: Sources,
  union: Structure,
  name: Word | undefined,
  attributes: readonly Attribute[] = [],
): boolean {
  if (union.keyword !== 'union' || !union.members?.some(({ type }) => involves(type))) return false;
  return (union.convertible ||=
    attributeNamed(attributes, 'transparent_union') !== undefined ||
    (name !== undefined && sources.occurrencesOf(name.text).some((token) => isCast(sources, token))));
}

export function noteStructure(
  collector: Collector,
  structure: Structure,
  tag: Word | undefined,
  members: readonly Member[],
): void {
  const { stream, tables, settings, forward } = collector;
  structure.holdsTracked = members.some(({ type }) => holdsTracked(type));
  forward.complete(structure);
  if (noteConversions(stream.sources, structure, tag, structure.attributes) && tag) {
    tables.involvedMembers.set(tag.sym, true);
    settings.onInvolved?.(tag.sym);
  }
  if (!structure.holdsTracked || tables.scopes.depth > 0) return;
  if (tag) settings.onHolder?.(tag.sym);
  for (const sym of structure.earlyNames ?? []) settings.onHolder?.(sym);
}

/** A migrated `T` is read as its base, so `t.value` selects the same value again. Undefined for any other member. */
export function selectWrapped({ wrappedMembers }: UnitTables, object: CType, name: Word): Selected | undefined {
  const migrated = migratedTypedef(object);
  if (migrated?.member === name.text)
    return { member: 'wrapped', type: qualified(migrated.type, qualifiersOf(object)) };
  // `(c ? a : b).value` has lost the typedef name, but only a migrated type lets a scalar have a member.
  const shape = bare(object);
  const isWrapped = shape.kind !== 'record' && shape.kind !== 'unknown' && wrappedMembers.get(name.sym);
  return isWrapped ? { member: 'wrapped', type: shape } : undefined;
}

/** Whether a struct's members are all known, so that one that is not found is surely wrong. */
export function isFullyKnown(type: CType): boolean {
  const shape = bare(type);
  const isKnown = (member: Member): boolean =>
    member.name !== undefined || member.bitWidth !== undefined || isFullyKnown(member.type);
  return shape.kind === 'record' && shape.structure.members?.every(isKnown) === true;
}
