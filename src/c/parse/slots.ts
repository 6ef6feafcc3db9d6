/** Gives each declarator that uses a tracked typedef a slot of its own, the same one in every unit. */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import type { Specifiers } from './specifiers.js';
import type { Slot } from '../types/slot.js';
import { bare, type CType, type NamedType, type Typedef } from '../types/types.js';

function leadsToTracked(type: CType): boolean {
  for (;;) {
    if (type.kind === 'pointer') type = type.to;
    else if (type.kind === 'array') type = type.of;
    else if (type.kind !== 'named' || !type.typedef.involved) return false;
    else if (type.typedef.tracked) return true;
    else type = type.typedef.type;
  }
}

export function slotFor(
  { stream, options }: Parser,
  { type, typedefAt }: Specifiers,
  nameAt: number | undefined,
): Slot | undefined {
  if (typedefAt === undefined || !leadsToTracked(type)) return undefined;
  const key = `${stream.identity(typedefAt)}|${nameAt === undefined ? '' : stream.identity(nameAt)}`;
  let slot = options.slots.get(key);
  if (!slot) options.slots.set(key, (slot = { token: stream.spelledAt(typedefAt) }));
  return slot;
}

/** The typedef name is at the top of the type, except in `_Atomic(T *)` and `typeof(T[2])`. */
export function withSlot(type: CType, slot: Slot): CType {
  if (type.kind === 'pointer') return { ...type, to: withSlot(type.to, slot) };
  if (type.kind === 'array') return { ...type, of: withSlot(type.of, slot) };
  return type.kind === 'named' ? { kind: 'named', qualifiers: type.qualifiers, typedef: type.typedef, slot } : type;
}

/** A variable or a function's result (0), or one of its parameters (from 1). */
export interface Part {
  readonly of: Word;
  readonly index: number;
}

/** Whether `type` is the typedef's base, under one of the names that the base itself goes by. */
function spellsBase(type: CType, typedef: Typedef): boolean {
  if (type.kind === 'named') {
    for (let base = typedef.type; base.kind === 'named'; base = base.typedef.type)
      if (base.typedef.name === type.typedef.name) return !base.typedef.generated;
    return false;
  }
  const base = bare(typedef.type);
  return (type.kind === 'integer' || type.kind === 'floating') && type.kind === base.kind && type.name === base.name;
}

/** The tracked type to read the specifiers as, if they could be respelled so. See `Slot.aligned`. */
export function alignedType(c: Parser, specifiers: Specifiers, { of, index }: Part): NamedType | undefined {
  const { stream, options } = c;
  const { type, typeFirst, typeLast, scattered, body } = specifiers;
  const name = c.top.editable ? options.alignment?.(of.sym, index) : undefined;
  const named = name === undefined ? undefined : c.scopes.lookUp(name)?.type;
  if (named?.kind !== 'named' || !named.typedef.tracked || !spellsBase(type, named.typedef)) return undefined;
  if (typeFirst < 0 || scattered || body) return undefined;
  const token = stream.origin(typeFirst);
  for (let at = typeFirst; at <= typeLast; at++)
    if (stream.origin(at) !== token + at - typeFirst || stream.spelledAt(at) !== stream.origin(at)) return undefined;
  const key = `${token} ${of.text} ${named.typedef.name}`;
  let slot = options.slots.get(key);
  if (!slot) options.slots.set(key, (slot = { token, aligned: true }));
  return { kind: 'named', qualifiers: type.qualifiers, typedef: named.typedef, slot };
}
