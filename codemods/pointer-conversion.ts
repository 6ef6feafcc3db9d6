/**
 *     sum(weights, 3); halve(&plain);      sum((const T_raw *)weights, 3); halve((T *)&plain);
 *
 * A pointer to a struct also points to its first member (C11 6.7.2.1), so one level of pointer is cast.
 * Deeper pointers and function types cannot be cast safely: their declarations keep the base instead.
 */
import { pointerTo } from '../src/c/types/derive.js';
import type { Expression, Span } from '../src/c/syntax/syntax.js';
import { bare, qualifiersOf } from '../src/c/types/types.js';
import type { CType } from '../src/c/types/types.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { isNullPointer } from './support/exactness.js';
import type { Context } from './support/model.js';
import {
  differences,
  elementOf,
  isStrong,
  passedByValue,
  pointeeOf,
  qualifierText,
  rawOf,
  slotOf,
  strongOf,
} from '../src/decide/strong.js';

const ALLOCATOR = /alloc/i;

function isFreshMemory(node: Expression): boolean {
  const inner = withoutGroups(node);
  return inner.kind === 'call' && inner.callee.kind === 'name' && ALLOCATOR.test(inner.callee.name);
}

export function keepBase(node: Span, types: readonly CType[], cx: Context): void {
  for (const type of types) {
    const strong = strongOf(type);
    if (strong && !cx.findings.demote(type, 'signature'))
      cx.findings.refuse(
        node.first,
        strong,
        `${strong.name} is part of a pointer type here that must stay compatible with its base`,
      );
  }
}

/** Makes both sides of a conversion between pointers agree, wherever a cast would not be enough. */
export function reconcilePointers(node: Expression, has: CType, wanted: CType, cx: Context): void {
  const from = pointeeOf(has);
  const to = pointeeOf(wanted);
  const target = to && strongOf(elementOf(to));
  // Struct types that differ are assumed not to overlap, where the base types were the same.
  if (target && !(from && isStrong(elementOf(from), target)) && !isNullPointer(node) && !isFreshMemory(node))
    cx.findings.mayAlias(target);
  // Through `void *`, as by `memcpy`, the pointer itself may be replaced with one to another type.
  const held = from && to && bare(to).kind === 'void' && bare(from).kind === 'pointer' && strongOf(pointeeOf(from)!);
  if (held) cx.findings.mayAlias(held);

  const functions = [from, to].flatMap((type) => (type && bare(type).kind === 'function' ? [type] : []));
  if (functions.length === 1) {
    // The function crosses over as an object pointer or a number, and the other side's type is not known.
    const result = bare(wanted);
    const isLost =
      result.kind === 'void' ||
      (result.kind === 'integer' && (result.bits === 1 || !cx.findings.isCastTo(functions[0]!)));
    if (!isNullPointer(node) && !isLost) keepBase(node, passedByValue(functions[0]!), cx);
  } else if (from && to && !strongOf(elementOf(from)) && !strongOf(elementOf(to))) {
    keepBase(node, differences(from, to).flat(), cx);
  }
}

/** Whether the site gives the type's name to a variable, as in `long T;`, so that a cast cannot use it. */
function isHidden(name: string, { site, editor }: Context): boolean {
  for (let at = site.first + 1; at < site.last; at++) {
    if (editor.spelling(at) !== name) continue;
    const before = editor.spelling(at - 1);
    const followsType = /^[\w*]+$/.test(before) && !/^(const|volatile|register|struct|union|enum)$/.test(before);
    if (followsType && /^[;,=)[]$/.test(editor.spelling(at + 1))) return true;
  }
  return false;
}

function cast(node: Expression, from: CType, to: CType, cx: Context): void {
  const source = elementOf(from);
  const target = elementOf(to);
  const strong = (strongOf(target) ?? strongOf(source))!;
  if (strongOf(target) && isHidden(strong.name, cx)) return keepBase(node, [target], cx);
  const name = strongOf(target) ? strong.name : cx.spelling(strong).raw;
  let lengths = '';
  for (
    let part = strongOf(target) ? to : from, shape = bare(part);
    shape.kind === 'array' && !strongOf(part);
    shape = bare(part)
  ) {
    lengths += `[${shape.length ?? ''}]`;
    part = shape.of;
  }
  cx.editor.convert(node, {
    before: `(${qualifierText(qualifiersOf(source))}${name} ${lengths ? `(*)${lengths}` : '*'})`,
    after: '',
    binds: 'prefix',
    inward: true,
    purpose: { kind: 'pointer', type: strong.name, slot: slotOf(strongOf(source) ? source : target) },
  });
}

/** Whether the pointers differ in just the way that one cast mends. */
export function needsCast(has: CType, wanted: CType): boolean {
  const from = pointeeOf(has);
  const to = pointeeOf(wanted);
  if (!from || !to || [bare(from).kind, bare(to).kind].some((kind) => kind === 'void' || kind === 'unknown'))
    return false;
  return strongOf(elementOf(from))?.name !== strongOf(elementOf(to))?.name;
}

export function convertPointer(node: Expression, has: CType, wanted: CType, cx: Context): void {
  if (!pointeeOf(has) && !pointeeOf(wanted)) return;
  reconcilePointers(node, has, wanted, cx);
  if (needsCast(has, wanted)) cast(node, pointeeOf(has)!, pointeeOf(wanted)!, cx);
}

export function toBasePointer(node: Expression, has: CType, cx: Context): CType {
  const from = pointeeOf(has);
  if (!from) return has;
  keepBase(node, passedByValue(from), cx);
  if (!strongOf(from)) return has;
  cast(node, from, rawOf(from), cx);
  return pointerTo(rawOf(from));
}
