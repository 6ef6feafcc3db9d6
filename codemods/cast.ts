/**
 *     (T)x        T_(x), or T_((T_raw)x) if the cast may change the value
 *     (T)1 << n   (T_raw)1 << n
 *     (int)t      (int)value_T(t), or (int)t.value if that is another kind of type
 */
import { compatible, pointerTo, unqualified } from '../src/c/types/derive.js';
import type { Cast } from '../src/c/syntax/syntax.js';
import { bare } from '../src/c/types/types.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { discard, wrapping } from './conversion.js';
import { needsCast, reconcilePointers } from './pointer-conversion.js';
import { convertsExactly } from './support/exactness.js';
import { fixed, LVALUE, RAW, wanting } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { elementOf, isStrong, pointeeOf, rawOf, slotOf, strongOf, typeOf } from '../src/decide/strong.js';

/** The kinds of type that `-Wbad-function-cast` tells apart. */
function kindOf(type: CType): string {
  const shape = bare(type);
  if (shape.kind === 'integer') return shape.enumeration ? 'enum' : shape.bits === 1 ? 'boolean' : 'integer';
  return shape.kind === 'floating' && shape.complex ? 'complex' : shape.kind;
}

function castRaw(node: Cast, operand: Offer, cx: Context): void {
  // Casting the result of a call to another kind of type may draw a warning.
  const mayDiffer = kindOf(node.type) !== kindOf(operand.type) || cx.editor.isKept(node.first);
  const avoidsCall = mayDiffer && withoutGroups(node.operand).kind !== 'call';
  reconcilePointers(node.operand, cx.require(operand, avoidsCall ? LVALUE : RAW), node.type, cx);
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
    // It would be cast and then wrapped, which pays only where the type is wanted.
    overflows: !redundant && !convertsExactly(node.operand, bare(strong.type)),
    depth: operand.depth ?? 0,
    settle(want) {
      if (soft && !(want.kind === 'type' && isStrong(want.type, strong))) return raw();
      if (redundant) cx.require(operand, wanting(typeOf(strong)));
      else if (convertsExactly(node.operand, bare(strong.type))) {
        cx.require(operand, RAW);
        cx.editor.convert(node.operand, { ...wrapping(node.type, strong, cx), purpose }, { beside: node.first });
      } else return raw();
      cx.editor.remove(parentheses, purpose);
      return typeOf(strong);
    },
  };
}

/** Makes `(const long *)` say `(const T *)`. False unless the cast is that simple. */
function retarget(node: Cast, wanted: CType, cx: Context): boolean {
  const strong = strongOf(wanted);
  const text = cx.editor.textOf({ first: node.first, last: node.operand.first - 1 }, node.first);
  const [, qualifiers] =
    /^\(\s*((?:(?:const|volatile)\s+)*)(?:(?!const\b|volatile\b)\w+\b\s*)+\*\s*\)$/.exec(text ?? '') ?? [];
  if (
    !strong ||
    qualifiers === undefined ||
    !compatible(unqualified(bare(wanted)), unqualified(bare(pointeeOf(node.type)!)))
  )
    return false;
  const [first, last] = [node.first + qualifiers.split(/\s+/).length, node.operand.first - 3];
  const purpose = { kind: 'pointer', type: strong.name, slot: slotOf(wanted) } as const;
  cx.editor.remove({ first, last: last - 1 }, purpose);
  cx.editor.replace(last, strong.name, purpose);
  return true;
}

export function cast(node: Cast, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const strong = strongOf(node.type);
  if (strong) return toStrong(node, strong, operand, cx);
  if (bare(node.type).kind === 'void') return (discard(operand, cx), fixed(node, node.type));
  if (bare(node.type).kind === 'record') return (cx.require(operand, wanting(node.type)), fixed(node, node.type));

  const pointee = pointeeOf(node.type);
  if (!pointee || node.type.kind !== 'pointer') return (castRaw(node, operand, cx), fixed(node, node.type));
  return {
    node,
    type: node.type,
    settle(want) {
      // `(T_raw *)p` says in one cast what `(T_raw *)(T *)p` would say in two, and so does `(T *)p` for the reverse.
      const wanted = want.kind === 'type' && needsCast(node.type, want.type) ? pointeeOf(want.type) : undefined;
      const wantsBase = wanted ? !strongOf(elementOf(wanted)) : want.kind === 'unchecked';
      const mayRespell = (wanted ?? wantsBase) && cx.editor.mayRestyle(node, node.first);
      if (mayRespell && wantsBase && strongOf(pointee) && node.typeName.typedefAt !== undefined) {
        cx.require(operand, RAW);
        cx.respell(node.typeName);
        return pointerTo(rawOf(pointee));
      }
      const isRetargeted = mayRespell && wanted && !strongOf(pointee) && retarget(node, wanted, cx);
      const type = isRetargeted ? pointerTo({ ...wanted, qualifiers: pointee.qualifiers }) : node.type;
      castRaw({ ...node, type }, operand, cx);
      return type;
    },
  };
}
