/**
 * A pointer to a struct also points to its first member (C11 6.7.2.1), so one level of pointer is cast. Deeper pointers
 * and function types cannot be cast safely: their declarations keep the base type instead.
 *
 *     typedef int T;
 *     void sum(const int *); void halve(T *); void rows(int **);
 *     void f(T *weights, int plain) {
 *       sum(weights);            =>  sum((T_raw *)weights);
 *       halve(&plain);           =>  halve((T *)&plain);
 *       T **table; rows(table);  =>  T_raw **table; rows(table);
 *     }
 */
import type { Expression, Span } from '../src/c/syntax/syntax.js';
import { pointerTo } from '../src/c/types/derive.js';
import { bare, type CType, qualifiersOf } from '../src/c/types/types.js';
import { pointeeOf, qualifierText, slotOf } from '../src/decide/strong.js';
import { allowAliasing, allowConversion } from './support/aliasing.js';
import { isNullPointer } from './support/exactness.js';
import type { Context } from './support/model.js';

/** Asks that the declarations behind these types keep their base, and refuses the code if one cannot. */
export function requireBases({ first }: Span, types: readonly CType[], cx: Context): void {
  for (const type of types) {
    const strong = cx.strongOf(type);
    if (strong && !cx.requestBase(type, 'signature'))
      cx.refuse(first, strong, `${strong.name} is part of a pointer type here that must stay compatible with its base`);
  }
}

/** Makes both sides of a conversion between pointers agree, wherever a cast would not be enough. */
export function reconcilePointers(node: Expression, has: CType, wanted: CType, cx: Context): void {
  const from = pointeeOf(has);
  const to = pointeeOf(wanted);
  allowConversion(node, from, to, cx);
  // After `memcpy(&p, &q, sizeof p)` a `T *p` may point to another type.
  const held = from && to && bare(to).kind === 'void' && bare(from).kind === 'pointer' && cx.strongOf(pointeeOf(from)!);
  if (held) allowAliasing(pointeeOf(from)!, cx);

  const functions = [from, to].flatMap((type) => (type && bare(type).kind === 'function' ? [type] : []));
  if (functions.length === 1) {
    // A function is converted to or from `void *` or a number, so we cannot see the type through which it is called.
    const result = bare(wanted);
    const isNeverCalled =
      result.kind === 'void' || (result.kind === 'integer' && (result.bits === 1 || !cx.isCastTo(functions[0]!)));
    if (!isNullPointer(node) && !isNeverCalled) requireBases(node, cx.passedByValue(functions[0]!), cx);
  } else if (from && to && !cx.strongOf(cx.elementOf(from)) && !cx.strongOf(cx.elementOf(to))) {
    requireBases(node, cx.differences(from, to).flat(), cx);
  }
}

function cast(node: Expression, from: CType, to: CType, cx: Context): void {
  const [source, result] = [cx.elementOf(from), cx.elementOf(to)];
  const gained = cx.strongOf(result);
  const strong = (gained ?? cx.strongOf(source))!;
  // After `long T;` a cast cannot name the type.
  if (gained && cx.site.hides.includes(strong.name)) return requireBases(node, [result], cx);
  const name = gained ? strong.name : cx.spelling(strong).raw;
  let lengths = '';
  let part = gained ? to : from;
  for (let shape = bare(part); shape.kind === 'array' && !cx.strongOf(part); shape = bare(part)) {
    lengths += `[${shape.length ?? ''}]`;
    part = shape.of;
  }
  cx.editor.convert(node, {
    before: `(${qualifierText(qualifiersOf(source))}${name} ${lengths ? `(*)${lengths}` : '*'})`,
    after: '',
    binds: 'prefix',
    inward: true,
    purpose: { kind: 'pointer', type: strong.name, slot: slotOf(cx.strongOf(source) ? source : result) },
  });
}

/** Whether one pointer points to the struct, and the other to its base or to another struct. */
export function needsCast(has: CType, wanted: CType, cx: Context): boolean {
  const from = pointeeOf(has);
  const to = pointeeOf(wanted);
  if (!from || !to || [bare(from).kind, bare(to).kind].some((kind) => kind === 'void' || kind === 'unknown'))
    return false;
  return cx.strongOf(cx.elementOf(from))?.name !== cx.strongOf(cx.elementOf(to))?.name;
}

export function convertPointer(node: Expression, has: CType, wanted: CType, cx: Context): void {
  if (!pointeeOf(has) && !pointeeOf(wanted)) return;
  reconcilePointers(node, has, wanted, cx);
  if (needsCast(has, wanted, cx)) cast(node, pointeeOf(has)!, pointeeOf(wanted)!, cx);
}

export function toBasePointer(node: Expression, has: CType, cx: Context): CType {
  const from = pointeeOf(has);
  if (!from) return has;
  requireBases(node, cx.passedByValue(from), cx);
  if (!cx.strongOf(from)) return has;
  cast(node, from, cx.rawOf(from), cx);
  return pointerTo(cx.rawOf(from));
}
