/** Gives each declarator that uses a tracked typedef a slot of its own, the same one in every unit. */
import type { Context } from './context.js';
import type { Specifiers } from './specifiers.js';
import type { CType, Slot } from './types.js';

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
  { stream, options }: Context,
  { type, typedefAt }: Specifiers,
  nameAt: number | undefined,
): Slot | undefined {
  if (typedefAt === undefined || !leadsToTracked(type)) return undefined;
  const key = `${stream.identity(typedefAt)}|${nameAt === undefined ? '' : stream.identity(nameAt)}`;
  let slot = options.slots.get(key);
  if (!slot) options.slots.set(key, (slot = { token: stream.spelledAt(typedefAt), raw: undefined }));
  return slot;
}

/** The typedef name is at the top of the type, except in `_Atomic(T *)` and `typeof(T[2])`. */
export function withSlot(type: CType, slot: Slot): CType {
  if (type.kind === 'pointer') return { ...type, to: withSlot(type.to, slot) };
  if (type.kind === 'array') return { ...type, of: withSlot(type.of, slot) };
  return type.kind === 'named' ? { kind: 'named', qualifiers: type.qualifiers, typedef: type.typedef, slot } : type;
}
