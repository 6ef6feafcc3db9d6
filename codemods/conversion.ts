/**
 *     set(5); printf("%d", t);      set(T_(5)); printf("%d", value_T(t));
 *
 * Closes the gap between what an expression has and what its context wants.
 */
import type { Expression } from '../src/check/syntax.js';
import { ATOMIC, bare, qualifiersOf, VOLATILE } from '../src/check/types.js';
import type { CType, Typedef } from '../src/check/types.js';
import { convertPointer, toBasePointer } from './pointer-conversion.js';
import type { Context, Conversion, Want } from './support/model.js';
import { isStrong, rawOf, slotOf, strongOf } from './support/strong.js';

export function member(type: CType, strong: Typedef, cx: Context): Conversion {
  const affixes = cx.spelling(strong).member;
  const purpose = { kind: 'unwrap', type: strong.name, slot: slotOf(type) } as const;
  return { ...affixes, binds: affixes.before ? 'enclosing' : 'postfix', inward: false, purpose };
}

export function unwrapping(type: CType, strong: Typedef, cx: Context): Conversion {
  // A call would copy the struct: an array would not decay, and an access would not be the same one.
  const copyable = bare(type).kind !== 'array' && !(qualifiersOf(type) & (VOLATILE | ATOMIC));
  if (!cx.mayCall || !copyable) return member(type, strong, cx);
  const purpose = { kind: 'unwrap', type: strong.name, slot: slotOf(type) } as const;
  return { before: `${cx.spelling(strong).unwrap}(`, after: ')', binds: 'enclosing', inward: false, purpose };
}

export function wrapping(type: CType, strong: Typedef, cx: Context): Conversion {
  const spelling = cx.spelling(strong);
  const affixes = cx.mayCall ? { before: `${spelling.wrap}(`, after: ')' } : spelling.literal;
  return { ...affixes, binds: 'enclosing', inward: true, purpose: { kind: 'wrap', type: strong.name, slot: slotOf(type) } };
}

export function convert(node: Expression, has: CType, want: Want, cx: Context): CType {
  if (want.kind === 'any') return has;
  const from = strongOf(has);
  if (from) {
    if (want.kind === 'type' && isStrong(want.type, from)) return has;
    const unwrap = want.kind === 'lvalue' ? member(has, from, cx) : unwrapping(has, from, cx);
    cx.editor.convert(node, { ...unwrap, inward: want.kind === 'type' && strongOf(want.type) !== undefined });
    has = rawOf(has);
  }
  if (want.kind === 'unchecked') return toBasePointer(node, has, cx);
  if (want.kind !== 'type') return has;

  convertPointer(node, has, want.type, cx);
  const to = strongOf(want.type);
  if (to) cx.editor.convert(node, wrapping(want.type, to, cx));
  return want.type;
}
