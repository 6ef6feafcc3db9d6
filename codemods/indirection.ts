/**
 *     v[t]; *p += 2; modf(x, &t);      v[value_T(t)]; p->value += 2; modf(x, &t.value);
 */
import { pointerTo, trackedTypedef } from '../src/c/types/derive.js';
import type { Access, Expression, Subscript, Unary } from '../src/c/syntax/syntax.js';
import { bare, qualifiersOf } from '../src/c/types/types.js';
import type { CType } from '../src/c/types/types.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { member } from './conversion.js';
import { needsCast } from './pointer-conversion.js';
import { ANY, fixed, LVALUE, RAW } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { pointeeOf, qualifierText, rawOf, slotOf, strongOf, unnamed } from '../src/decide/strong.js';

/** The checker's type for an element, unless the pointer to it has lost its strength on the way. */
function elementType(declared: CType, pointer: CType): CType {
  const pointee = pointeeOf(pointer);
  return pointee && strongOf(pointee)?.name !== strongOf(declared)?.name ? pointee : declared;
}

export function subscript(node: Subscript, cx: Context): Offer {
  const left = cx.rewrite(node.left, RAW);
  const right = cx.rewrite(node.right, RAW);
  return fixed(node, elementType(node.type, pointeeOf(left) ? left : right));
}

export function dereference(node: Unary, cx: Context): Offer {
  const type = elementType(node.type, cx.rewrite(node.operand, RAW));
  const strong = strongOf(type);
  const postfix = ['name', 'call', 'access', 'subscript'].includes(node.operand.kind);
  if (!strong || !postfix || cx.spelling(strong).switchable) return fixed(node, type);
  return {
    node,
    type,
    settle(want) {
      if (want.kind !== 'lvalue' || !cx.editor.mayRestyle(node, node.first) || !cx.editor.textOf(node, node.first))
        return type;
      const purpose = { kind: 'unwrap', type: strong.name, slot: slotOf(type) } as const;
      cx.editor.remove({ first: node.first, last: node.first }, purpose);
      cx.editor.surround(node, node.first, { before: '', after: `->${cx.spelling(strong).memberName}` });
      return rawOf(type);
    },
  };
}

/** The address of an element reaches the rest of its array, and may be null; that of its member does neither. */
function isElement(operand: Expression): boolean {
  const inner = withoutGroups(operand);
  return inner.kind === 'subscript' || (inner.kind === 'unary' && inner.operator === '*');
}

export function address(node: Unary, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const type = pointerTo(operand.type);
  return {
    node,
    type,
    settle(want) {
      const toBase =
        want.kind === 'unchecked' ||
        (want.kind === 'type' && needsCast(type, want.type) && !strongOf(pointeeOf(want.type)!));
      return pointerTo(cx.require(operand, toBase && !isElement(node.operand) ? LVALUE : ANY));
    },
  };
}

/** `p->id`, where `p` points to a struct that the migration wraps in another. */
function intoWrappedRecord(node: Access, pointee: CType, cx: Context): void {
  const strong = strongOf(pointee)!;
  const spelling = cx.spelling(strong);
  const slot = slotOf(pointee);
  const at = node.last - 1;
  if (!spelling.switchable && cx.editor.mayRestyle(node, at) && cx.editor.textOf({ first: at, last: node.last }, at)) {
    cx.editor.replace(at, `->${spelling.memberName}.`, { kind: 'unwrap', type: strong.name, slot });
    return;
  }
  const before = `((${qualifierText(qualifiersOf(pointee))}${spelling.raw} *)`;
  cx.editor.convert(node.operand, {
    before,
    after: ')',
    binds: 'prefix',
    inward: false,
    purpose: { kind: 'pointer', type: strong.name, slot },
  });
}

/** `t.value`, where new code has made `t` go back to its base. */
function dropMember(node: Access, cx: Context): void {
  const purpose = {
    kind: 'unwrap',
    type: trackedTypedef(node.arrow ? pointeeOf(node.operand.type)! : node.operand.type)!.name,
  } as const;
  cx.editor.replace(node.last - 1, node.arrow ? '[0]' : '', purpose);
  cx.editor.replace(node.last, '', purpose);
}

/** `t.value`, in code that must also compile with the type as a scalar. */
function switchMember(node: Access, holder: CType, cx: Context): void {
  const dot = node.last - 1;
  if (!cx.editor.mayRestyle(node, dot)) return;
  const { before, after, purpose } = member(holder, strongOf(holder)!, cx);
  cx.editor.remove({ first: dot, last: dot }, purpose);
  cx.editor.replace(node.last, '', purpose);
  cx.editor.surround(node, dot, { before: node.arrow ? `${before}*` : before, after });
}

export function access(node: Access, cx: Context): Offer {
  if (node.member === 'wrapped') {
    const object = cx.rewrite(node.operand, ANY);
    const holder = node.arrow ? (pointeeOf(object) ?? object) : object;
    if (!strongOf(holder)) dropMember(node, cx);
    else if (cx.spelling(strongOf(holder)!).switchable) switchMember(node, holder, cx);
    return fixed(node, unnamed(node.type));
  }
  const object = cx.rewrite(node.operand, node.arrow ? RAW : LVALUE);
  const pointee = node.arrow ? pointeeOf(object) : undefined;
  const record = bare(pointee ?? object);
  const target = pointeeOf(node.type);
  // Another member of the union may have stored a pointer to another type.
  if (
    record.kind === 'record' &&
    record.structure.keyword === 'union' &&
    bare(node.type).kind === 'pointer' &&
    strongOf(target!)
  )
    cx.findings.mayAlias(strongOf(target!)!);
  if (pointee && strongOf(pointee)) intoWrappedRecord(node, pointee, cx);
  return fixed(node, node.type);
}
