/**
 * Wraps or unwraps an expression whose type is not the one that is wanted.
 *
 *     typedef int T;
 *     volatile T now;
 *     void f(T t, int n) {
 *       t = n;    =>  t = T_(n);
 *       n = t;    =>  n = value_T(t);
 *       t = now;  =>  t = load_T(now);
 *       (t)++;    =>  (t.value)++;
 *     }
 */
import type { Expression } from '../src/c/syntax/syntax.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { compatible, decayed } from '../src/c/types/derive.js';
import { ATOMIC, bare, type CType, qualifiersOf, type Typedef, VOLATILE } from '../src/c/types/types.js';
import { framesGiving } from '../src/decide/frames.js';
import { isObject } from '../src/decide/order/objects.js';
import { slotOf } from '../src/decide/strong.js';
import { convertPointer, toBasePointer } from './pointer-conversion.js';
import { isDevice } from './support/exactness.js';
import { isSwitchableAt } from './support/forms.js';
import { ANY, isWanted, LVALUE, wanting } from './support/model.js';
import type { Context, Conversion, Offer, Purpose, Want } from './support/model.js';
import { type Affixes, calling } from './support/spelling.js';

export function enclosing({ before, after, plain }: Affixes, purpose: Purpose, inward = true): Conversion {
  return { before, after, plain, binds: 'enclosing', inward, purpose };
}

export function member(type: CType, strong: Typedef, cx: Context, inward = false): Conversion {
  const { before, after, plain } = cx.spelling(strong).member;
  const purpose = { kind: 'unwrap', type: strong.name, slot: slotOf(type) } as const;
  return { before, after, plain, binds: before ? 'enclosing' : 'postfix', inward, purpose };
}

export function unwrapping(type: CType, strong: Typedef, cx: Context, inward = false, checks = false): Conversion {
  const { unwrap, readsMember } = cx.spelling(strong);
  // A call would copy the struct, so an array would not decay, and a volatile access would not be the same one.
  const copyable = bare(type).kind !== 'array' && !(qualifiersOf(type) & (VOLATILE | ATOMIC));
  if (!cx.mayCall || !copyable || (readsMember && !checks)) return member(type, strong, cx, inward);
  return enclosing(calling(unwrap), { kind: 'unwrap', type: strong.name, slot: slotOf(type) }, inward);
}

export function wrapping(type: CType, strong: Typedef, cx: Context): Conversion {
  const { wrap, literal } = cx.spelling(strong);
  return enclosing(cx.mayCall ? calling(wrap) : literal, { kind: 'wrap', type: strong.name, slot: slotOf(type) });
}

/** A cast to a union, or an argument for a transparent one, initialises the member of the value's own type. */
function memberFor(node: Expression, wanted: CType): CType | undefined {
  const union = bare(wanted);
  if (union.kind !== 'record' || union.structure.keyword !== 'union' || bare(node.type).kind === 'record')
    return undefined;
  return union.structure.members?.find(({ type }) => compatible(bare(type), decayed(bare(node.type))))?.type;
}

const POSTFIX = new Set(['name', 'access', 'subscript', 'call']);

function parenthesised(conversion: Conversion): Conversion {
  const affixes = { before: '((', after: `)${(conversion.plain ?? conversion).after})` };
  return conversion.plain ? { ...conversion, plain: affixes } : { ...conversion, ...affixes, binds: 'enclosing' };
}

/** Puts `.value` where a reader sees what it belongs to: `(double)(p->t.value)`, and not `(double)(p->t).value`. */
function takeMember(node: Expression, conversion: Conversion, cx: Context): void {
  const isWhole = (part: Expression, kind?: string): boolean =>
    framesGiving(part, cx.site).some((frame) => frame.kind === (kind ?? frame.kind));
  const isParameter = (part: Expression): boolean =>
    isWhole(part, 'argument') && cx.editor.isInMacroBody(part.first - 1);
  const isPrefixed = cx.prefixed.has(node);
  let inner = node;
  while (inner.kind === 'group' && inner.parenthesised && !isWhole(inner)) inner = inner.operand;
  const needsParentheses = isParameter(inner) || !(POSTFIX.has(inner.kind) || cx.editor.isCall(inner));
  if (inner !== node) cx.editor.convert(isPrefixed || !needsParentheses ? inner : node, conversion);
  else if (
    isPrefixed &&
    (isParameter(node) ? !cx.editor.isGeneric(node.first - 1) : needsParentheses && !isWhole(node))
  )
    cx.editor.convert(node, parenthesised(conversion));
  else cx.editor.convert(node, conversion);
}

/** `load_T` is a macro, whose argument may hold no directive and no bare comma. */
function loaderFor(node: Expression, strong: Typedef, cx: Context): string | undefined {
  const { editor } = cx;
  if (!cx.mayCall || !isObject(withoutGroups(node)) || editor.hasBareComma(node)) return undefined;
  const spelling = cx.spelling(strong);
  const isUncut = (editor.isInMacroBody(node.first) && !spelling.switchable) || editor.mayRestyle(node, node.first);
  return isUncut ? spelling.idiom('load') : undefined;
}

/** Makes a strong value from an object by reading its member, where a copy of the struct would not be the same read. */
export function load(node: Expression, has: CType, cx: Context): void {
  const strong = cx.strongOf(has)!;
  const name = loaderFor(node, strong, cx);
  const purpose = { kind: 'unwrap', type: strong.name, slot: slotOf(has) } as const;
  cx.editor.convert(node, name ? enclosing(calling(name), purpose) : member(has, strong, cx, true));
  if (!name) convert(node, cx.rawOf(has), wanting(has), cx);
}

export function convert(node: Expression, has: CType, want: Want, cx: Context): CType {
  if (want.kind === 'any') return has;
  const alternative = want.kind === 'type' && memberFor(node, want.type);
  if (alternative) want = wanting(alternative);
  const from = cx.strongOf(has);
  if (from) {
    if (isWanted(want, from, cx) && !isDevice(node, cx)) return has;
    // Compilers accept `static int n = limit;` for a `const` scalar, but not always for a struct's member.
    if (cx.constant && want.kind !== 'lvalue' && bare(has).kind !== 'array') cx.requestBase(has, 'constant');
    const rewrapped = want.kind === 'type' && cx.strongOf(want.type) !== undefined;
    if (want.kind === 'type' && isWanted(want, from, cx) && cx.mayCall) return (load(node, has, cx), want.type);
    const conversion =
      want.kind === 'lvalue' ? member(has, from, cx) : unwrapping(has, from, cx, rewrapped, want.kind === 'term');
    const isPostfix = conversion.binds === 'postfix' || (conversion.plain && !isSwitchableAt(node.first, from, cx));
    if (isPostfix && !rewrapped) takeMember(node, conversion, cx);
    else cx.editor.convert(node, conversion);
    has = cx.rawOf(has);
  }
  if (want.kind === 'unchecked') return toBasePointer(node, has, cx);
  if (want.kind !== 'type') return has;

  convertPointer(node, has, want.type, cx);
  const to = cx.strongOf(want.type);
  // Where no call may stand the wrap is a compound literal, `(T){ n }`, which C++ lacks.
  if (to && !cx.mayCall && !cx.constant && cx.isReadByCxx && cx.requestBase(want.type, 'c++')) return want.type;
  if (to) cx.editor.convert(node, wrapping(want.type, to, cx));
  return want.type;
}

/** Rewrites an expression whose value nothing uses. */
export function discard(offer: Offer, cx: Context): void {
  cx.require(offer, isDevice(offer.node, cx) ? LVALUE : ANY);
}

/** Passes an argument so that it is read in its turn, as a scalar is, and not after the other arguments. */
export function passInItsTurn(argument: Expression, parameter: CType, cx: Context): void {
  const strong = cx.strongOf(argument.type);
  const offer = cx.offer(argument);
  const isPlainCopy = strong && cx.isStrong(offer.type, strong) && cx.isStrong(parameter, strong);
  if (isPlainCopy && loaderFor(argument, strong, cx)) load(argument, cx.require(offer, ANY), cx);
  else convert(argument, cx.require(offer, LVALUE), wanting(parameter), cx);
}
