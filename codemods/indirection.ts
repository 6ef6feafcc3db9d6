/**
 * Subscripts, `*`, `&` and members.
 *
 *     typedef int T;
 *     void get(int *);
 *     void f(T t, T *p, int *v) {
 *       v[t] = 0;  =>  v[value_T(t)] = 0;
 *       *p += 2;   =>  p->value += 2;
 *       get(&t);   =>  get(&t.value);
 *     }
 */
import type { Access, Expression, Subscript, Unary } from '../src/c/syntax/syntax.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { pointerTo, trackedTypedef } from '../src/c/types/derive.js';
import { bare, type CType, qualifiersOf } from '../src/c/types/types.js';
import { pointeeOf, qualifierText, slotOf, unnamed } from '../src/decide/strong.js';
import { member } from './conversion.js';
import { needsCast } from './pointer-conversion.js';
import { allowAliasing } from './support/aliasing.js';
import { isSwitchableAt } from './support/forms.js';
import { ANY, type Context, fixed, LVALUE, type Offer, RAW } from './support/model.js';
import { oldMeaning } from './support/old-meaning.js';

/** The type that the parser gave an element, unless the rewrite has changed what the pointer points to. */
function elementType(declared: CType, pointer: CType, cx: Context): CType {
  const pointee = pointeeOf(pointer);
  return pointee && cx.strongOf(pointee)?.name !== cx.strongOf(declared)?.name ? pointee : declared;
}

export function subscript(node: Subscript, cx: Context): Offer {
  const left = cx.rewrite(node.left, RAW);
  const right = cx.rewrite(node.right, RAW);
  return fixed(node, elementType(node.type, pointeeOf(left) ? left : right, cx));
}

export function dereference(node: Unary, cx: Context): Offer | undefined {
  if (node.operator !== '*') return undefined;
  const type = elementType(node.type, cx.rewrite(node.operand, RAW), cx);
  const strong = cx.strongOf(type);
  const postfix = ['name', 'call', 'access', 'subscript'].includes(node.operand.kind);
  if (!strong || !postfix || isSwitchableAt(node.first, strong, cx)) return fixed(node, type);
  return {
    node,
    type,
    settle(want) {
      if (want.kind !== 'lvalue' || !cx.editor.mayRestyle(node, node.first) || !cx.editor.textOf(node, node.first))
        return type;
      const purpose = { kind: 'unwrap', type: strong.name, slot: slotOf(type) } as const;
      cx.editor.remove({ first: node.first, last: node.first }, purpose);
      cx.editor.surround(node, node.first, { before: '', after: `->${cx.spelling(strong).memberName}` });
      return cx.rawOf(type);
    },
  };
}

/** `&a[i]` reaches the rest of the array, and `&*p` may be null. `&a[i].value` does neither, so these get a cast. */
function isElement(operand: Expression): boolean {
  const inner = withoutGroups(operand);
  return inner.kind === 'subscript' || (inner.kind === 'unary' && inner.operator === '*');
}

export function address(node: Unary, cx: Context): Offer | undefined {
  if (node.operator !== '&') return undefined;
  const operand = cx.offer(node.operand);
  const type = pointerTo(operand.type);
  return {
    node,
    type,
    settle(want) {
      const toBase =
        want.kind === 'unchecked' ||
        (want.kind === 'type' && needsCast(type, want.type, cx) && !cx.strongOf(pointeeOf(want.type)!));
      return pointerTo(cx.require(operand, toBase && !isElement(node.operand) ? LVALUE : ANY));
    },
  };
}

export function complexPart(node: Unary, cx: Context): Offer | undefined {
  if (node.operator !== '__real__' && node.operator !== '__imag__') return undefined;
  cx.rewrite(node.operand, LVALUE);
  return fixed(node, cx.rawOf(node.type));
}

/** `p->id`, where `p` points to a struct that the migration wraps in another. */
function intoWrappedRecord(node: Access, pointee: CType, cx: Context): void {
  const strong = cx.strongOf(pointee)!;
  const spelling = cx.spelling(strong);
  const slot = slotOf(pointee);
  const at = node.last - 1;
  if (
    !isSwitchableAt(at, strong, cx) &&
    cx.editor.mayRestyle(node, at) &&
    cx.editor.textOf({ first: at, last: node.last }, at)
  ) {
    cx.editor.replace(at, `->${spelling.memberName}.`, { kind: 'unwrap', type: strong.name, slot });
    return;
  }
  const before = `((${qualifierText(qualifiersOf(pointee))}${spelling.raw} *)`;
  const purpose = { kind: 'pointer', type: strong.name, slot } as const;
  cx.editor.convert(node.operand, { before, after: ')', binds: 'prefix', inward: false, purpose });
}

/** An earlier run wrote `t.value`, but code merged since makes `t` keep its base. A plain `n.value` is not ours. */
function dropMember(node: Access, cx: Context): void {
  const tracked = trackedTypedef((node.arrow && pointeeOf(node.operand.type)) || node.operand.type);
  if (!tracked) return;
  const purpose = { kind: 'unwrap', type: tracked.name } as const;
  cx.editor.replace(node.last - 1, node.arrow ? '[0]' : '', purpose);
  cx.editor.replace(node.last, '', purpose);
}

/** `t.value`, in code that must also compile with the type as a scalar. */
function switchMember(node: Access, holder: CType, cx: Context): void {
  const dot = node.last - 1;
  if (!cx.editor.mayRestyle(node, dot)) return;
  const { before, after, purpose } = member(holder, cx.strongOf(holder)!, cx);
  cx.editor.remove({ first: dot, last: dot }, purpose);
  cx.editor.replace(node.last, '', purpose);
  cx.editor.surround(node, dot, { before: node.arrow ? `${before}*` : before, after });
}

export function access(node: Access, cx: Context): Offer {
  const restored = oldMeaning(node, cx);
  if (restored) return restored;
  if (node.member === 'wrapped') {
    const object = cx.rewrite(node.operand, ANY);
    const holder = node.arrow ? (pointeeOf(object) ?? object) : object;
    if (!cx.strongOf(holder)) dropMember(node, cx);
    else if (isSwitchableAt(node.last - 1, cx.strongOf(holder)!, cx)) switchMember(node, holder, cx);
    return fixed(node, unnamed(node.type));
  }
  const object = cx.rewrite(node.operand, node.arrow ? RAW : LVALUE);
  const pointee = node.arrow ? pointeeOf(object) : undefined;
  const record = bare(pointee ?? object);
  const pointed = bare(node.type).kind === 'pointer' && cx.strongOf(pointeeOf(node.type)!);
  // A `T *` in a union may have been stored, through another member, as a pointer to another type.
  if (pointed && record.kind === 'record' && record.structure.keyword === 'union')
    allowAliasing(pointeeOf(node.type)!, cx);
  if (pointee && cx.strongOf(pointee)) intoWrappedRecord(node, pointee, cx);
  return fixed(node, node.type);
}
