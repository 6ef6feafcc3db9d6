/**
 *     (T)x        T_(x)
 *     (T)1 << n   (T_raw)1 << n
 *     (int)t      (int)value_T(t)
 */
import { isArithmetic, pointerTo } from '../src/check/derive.js';
import type { Cast } from '../src/check/syntax.js';
import { bare } from '../src/check/types.js';
import type { CType, Typedef } from '../src/check/types.js';
import { wrapping } from './conversion.js';
import { needsCast, reconcilePointers } from './pointer-conversion.js';
import { convertsExactly, isNullPointer } from './support/exactness.js';
import { ANY, fixed, LVALUE, RAW, wanting } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { elementOf, isStrong, pointeeOf, rawOf, strongOf, typeOf } from '../src/decide/strong.js';

/** Whether passing the operand to `T_` converts it as the cast did, and as quietly. */
function convertsQuietly(node: Cast, strong: Typedef, cx: Context): boolean {
  const base = bare(strong.type);
  const from = bare(node.operand.type);
  if (convertsExactly(node.operand, base)) return true;
  if (!isArithmetic(base) || !isArithmetic(from) || node.operand.value !== undefined) return false;
  return !cx.warnsOfConversions && !(base.kind === 'integer' && (base.enumeration ?? base.bits === 1));
}

function castRaw(node: Cast, operand: Offer, cx: Context): void {
  // Casting the result of a call to another kind of type is what this warning is about.
  const avoidCall = cx.site.options.flags.includes('-Wbad-function-cast') && !operand.soft && !operand.depth;
  reconcilePointers(node.operand, cx.require(operand, avoidCall ? LVALUE : RAW), node.type, cx);
}

function toStrong(node: Cast, strong: Typedef, operand: Offer, cx: Context): Offer {
  const raw = (): CType => {
    castRaw(node, operand, cx);
    cx.respell(node.typeName);
    return rawOf(node.type);
  };
  const parentheses = { first: node.first, last: node.operand.first - 1 };
  const restylable =
    !cx.constant && cx.editor.mayRestyle(node, node.first) && cx.editor.textOf(parentheses, node.first);
  if (!restylable) return fixed(node, raw());

  const purpose = { kind: 'cast', type: strong.name } as const;
  const redundant = isStrong(operand.type, strong);
  const soft = !redundant || operand.soft === true;
  return {
    node,
    type: typeOf(strong),
    soft,
    depth: operand.depth ?? 0,
    settle(want) {
      if (soft && !(want.kind === 'type' && isStrong(want.type, strong))) return raw();
      if (redundant) cx.require(operand, wanting(typeOf(strong)));
      else if (
        convertsQuietly(node, strong, cx) &&
        (bare(strong.type).kind !== 'pointer' || isNullPointer(node.operand))
      ) {
        cx.require(operand, RAW);
        cx.editor.convert(node.operand, { ...wrapping(node.type, strong, cx), purpose }, { beside: node.first });
      } else return raw();
      cx.editor.remove(parentheses, purpose);
      return typeOf(strong);
    },
  };
}

export function cast(node: Cast, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const strong = strongOf(node.type);
  if (strong) return toStrong(node, strong, operand, cx);
  if (bare(node.type).kind === 'void') return (cx.require(operand, ANY), fixed(node, node.type));
  if (bare(node.type).kind === 'record') return (cx.require(operand, wanting(node.type)), fixed(node, node.type));

  const pointee = pointeeOf(node.type);
  if (!pointee || !strongOf(pointee) || node.typeName.typedefAt === undefined || node.type.kind !== 'pointer')
    return (castRaw(node, operand, cx), fixed(node, node.type));
  return {
    node,
    type: node.type,
    settle(want) {
      // `(T_raw *)p` says in one cast what `(T_raw *)(T *)p` would say in two.
      const wantsBase =
        want.kind === 'type' && needsCast(node.type, want.type) && !strongOf(elementOf(pointeeOf(want.type)!));
      if (!(wantsBase || want.kind === 'unchecked') || !cx.editor.mayRestyle(node, node.first))
        return (castRaw(node, operand, cx), node.type);
      cx.require(operand, RAW);
      cx.respell(node.typeName);
      return pointerTo(rawOf(pointee));
    },
  };
}
