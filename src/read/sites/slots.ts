/** Gives each declarator that uses a tracked typedef a slot of its own, the same one in every unit. */
import type { Declared, Part } from '../../c/parse/declarators.js';
import type { Collector } from './collector.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import { cached } from '../../base/collections.js';
import type { Slot } from '../../c/types/slot.js';
import { bare, type CType, type NamedType, type Typedef } from '../../c/types/types.js';

function leadsToTracked(type: CType): boolean {
  for (;;) {
    if (type.kind === 'pointer') type = type.to;
    else if (type.kind === 'array') type = type.of;
    else if (type.kind !== 'named' || !type.typedef.involved) return false;
    else if (type.typedef.tracked) return true;
    else type = type.typedef.type;
  }
}

/** The type of the specifiers for one declarator, with that declarator's slot in it. */
export function specifiedType(
  collector: Collector,
  specifiers: Specifiers,
  declared: Declared,
  part: Part | 'type-name' | undefined,
): CType {
  const { stream, tables, settings } = collector;
  const { type, typedefAt } = specifiers;
  const { nameAt, derivations } = declared;
  // `(long)x` makes a new value, while `(long *)p` points at one that has a declaration somewhere.
  const identified =
    part === 'type-name' && derivations.length === 0 ? undefined : settings.identify?.(collector, specifiers, declared);
  if (part === 'type-name') return identified ?? type;
  if (identified || typedefAt === undefined || !leadsToTracked(type))
    return (part && alignedType(collector, specifiers, part)) ?? identified ?? type;
  const key = `${stream.identity(typedefAt)}|${nameAt === undefined ? '' : stream.identity(nameAt)}`;
  const slot = cached(tables.slots, key, () => ({ token: stream.spelledAt(typedefAt) }));
  return withSlot(type, slot);
}

/** The typedef name is at the top of the type, except in `_Atomic(T *)` and `typeof(T[2])`. */
function withSlot(type: CType, slot: Slot): CType {
  if (type.kind === 'pointer') return { ...type, to: withSlot(type.to, slot) };
  if (type.kind === 'array') return { ...type, of: withSlot(type.of, slot) };
  return type.kind === 'named' ? { kind: 'named', qualifiers: type.qualifiers, typedef: type.typedef, slot } : type;
}

export function slotIn(specified: CType): Slot | undefined {
  if (specified.kind === 'pointer') return slotIn(specified.to);
  if (specified.kind === 'array') return slotIn(specified.of);
  return specified.kind === 'named' ? specified.slot : undefined;
}

/** Whether `type` spells the typedef's base. After `typedef uint32_t T;`, both `uint32_t` and `unsigned` do. */
function spellsBase(type: CType, typedef: Typedef): boolean {
  if (type.kind === 'named') {
    for (let base = typedef.type; base.kind === 'named'; base = base.typedef.type)
      if (base.typedef.name === type.typedef.name) return !base.typedef.generated;
    return false;
  }
  const base = bare(typedef.type);
  return (type.kind === 'integer' || type.kind === 'floating') && type.kind === base.kind && type.name === base.name;
}

/** Reads the `long` of `void f(long n)` as `T`, if another declaration says `void f(T)`. See `Slot.aligned`. */
function alignedType(collector: Collector, specifiers: Specifiers, { of, index }: Part): NamedType | undefined {
  const { stream, tables, settings, construct } = collector;
  const { type, typeFirst, typeLast, scattered, body } = specifiers;
  const name = construct.detailed ? settings.alignment?.(of.sym, index) : undefined;
  const named = name === undefined ? undefined : tables.scopes.lookUp(name)?.type;
  if (named?.kind !== 'named' || !named.typedef.tracked || !spellsBase(type, named.typedef)) return undefined;
  if (typeFirst < 0 || scattered || body) return undefined;
  const token = stream.origin(typeFirst);
  for (let at = typeFirst; at <= typeLast; at++)
    if (stream.origin(at) !== token + at - typeFirst || stream.spelledAt(at) !== stream.origin(at)) return undefined;
  const key = `${token} ${of.text} ${named.typedef.name}`;
  const slot = cached(tables.slots, key, () => ({ token, aligned: true }));
  return { kind: 'named', qualifiers: type.qualifiers, typedef: named.typedef, slot };
}
