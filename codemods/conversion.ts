/**
 *     set(5); printf("%d", t);      set(T_(5)); printf("%d", value_T(t));
 *
 * Closes the gap between what an expression has and what its context wants.
 */
import { compatible, decayed } from '../src/c/types/derive.js';
import type { Expression } from '../src/c/syntax/syntax.js';
import { ATOMIC, bare, qualifiersOf, VOLATILE } from '../src/c/types/types.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import { convertPointer, toBasePointer } from './pointer-conversion.js';
import { isDevice } from './support/exactness.js';
import { ANY, LVALUE, wanting } from './support/model.js';
import type { Context, Conversion, Offer, Purpose, Want } from './support/model.js';
import { isStrong, rawOf, slotOf, strongOf } from '../src/decide/strong.js';
import type { Affixes } from './support/spelling.js';

export function enclosing({ before, after }: Affixes, purpose: Purpose, inward = true): Conversion {
  return { before, after, binds: 'enclosing', inward, purpose };
}

export const calling = (name: string): Affixes => ({ before: `${name}(`, after: ')' });

export function member(type: CType, strong: Typedef, cx: Context, inward = false): Conversion {
  const { before, after } = cx.spelling(strong).member;
  return {
    before,
    after,
    binds: before ? 'enclosing' : 'postfix',
    inward,
    purpose: { kind: 'unwrap', type: strong.name, slot: slotOf(type) },
  };
}

export function unwrapping(type: CType, strong: Typedef, cx: Context, inward = false): Conversion {
  // A call would copy the struct: an array would not decay, and an access would not be the same one.
  const copyable = bare(type).kind !== 'array' && !(qualifiersOf(type) & (VOLATILE | ATOMIC));
  if (!cx.mayCall || !copyable || cx.spelling(strong).readsMember) return member(type, strong, cx, inward);
  return enclosing(
    calling(cx.spelling(strong).unwrap),
    { kind: 'unwrap', type: strong.name, slot: slotOf(type) },
    inward,
  );
}

export function wrapping(type: CType, strong: Typedef, cx: Context): Conversion {
  const spelling = cx.spelling(strong);
  return enclosing(cx.mayCall ? calling(spelling.wrap) : spelling.literal, {
    kind: 'wrap',
    type: strong.name,
    slot: slotOf(type),
  });
}

/** In scalar form a conversion is a macro, whose argument the commas of a compound literal would split. */
function shieldCommas(node: Expression, strong: Typedef, cx: Context): void {
  let [parentheses, braces] = [0, 0];
  for (let at = node.first; at <= node.last; at++) {
    const text = cx.editor.spelling(at);
    parentheses += Number(text === '(') - Number(text === ')');
    braces += Number(text === '{') - Number(text === '}');
    if (text === ',' && braces > 0 && parentheses === 0)
      return cx.editor.convert(node, enclosing(calling(''), { kind: 'wrap', type: strong.name }, false));
  }
}

/** A cast to a union, or an argument for a transparent one, initialises the member of the value's own type. */
function memberFor(node: Expression, wanted: CType): CType | undefined {
  const union = bare(wanted);
  if (union.kind !== 'record' || union.structure.keyword !== 'union' || bare(node.type).kind === 'record')
    return undefined;
  return union.structure.members?.find(({ type }) => compatible(bare(type), decayed(bare(node.type))))?.type;
}

export function convert(node: Expression, has: CType, want: Want, cx: Context): CType {
  if (want.kind === 'any') return has;
  const alternative = want.kind === 'type' && memberFor(node, want.type);
  if (alternative) want = wanting(alternative);
  const from = strongOf(has);
  if (from) {
    if (want.kind === 'type' && isStrong(want.type, from) && !isDevice(node)) return has;
    // Compilers fold a constant scalar, but not always a struct's member.
    if (cx.constant && want.kind !== 'lvalue' && bare(has).kind !== 'array') cx.findings.demote(has, 'constant');
    const rewrapped = want.kind === 'type' && strongOf(want.type) !== undefined;
    if (cx.spelling(from).switchable) shieldCommas(node, from, cx);
    cx.editor.convert(node, want.kind === 'lvalue' ? member(has, from, cx) : unwrapping(has, from, cx, rewrapped));
    has = rawOf(has);
  }
  if (want.kind === 'unchecked') return toBasePointer(node, has, cx);
  if (want.kind !== 'type') return has;

  convertPointer(node, has, want.type, cx);
  const to = strongOf(want.type);
  if (to && !from && cx.spelling(to).switchable) shieldCommas(node, to, cx);
  if (to) cx.editor.convert(node, wrapping(want.type, to, cx));
  return want.type;
}

/** Rewrites an expression whose value nothing uses. */
export function discard(offer: Offer, cx: Context): void {
  cx.require(offer, isDevice(offer.node) ? LVALUE : ANY);
}
