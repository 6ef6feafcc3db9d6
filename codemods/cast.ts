/**
 * A cast to the type becomes a wrap where the type is wanted, and otherwise a cast to the base.
 *
 *     typedef int T;
 *     void f(T t, short s, long n, double d) {
 *       t = (T)s;       =>  t = T_(s);
 *       t = (T)n;       =>  t = T_((T_raw)n);
 *       n = (T)1 << n;  =>  n = (T_raw)1 << n;
 *       n = (long)t;    =>  n = (long)value_T(t);
 *       d = (double)t;  =>  d = (double)t.value;
 *     }
 */
import type { Cast } from '../src/c/syntax/syntax.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { compatible, pointerTo, unqualified } from '../src/c/types/derive.js';
import { bare, type CType, type Typedef } from '../src/c/types/types.js';
import { pointeeOf, slotOf, typeOf } from '../src/decide/strong.js';
import { discard, wrapping } from './conversion.js';
import { needsCast, reconcilePointers } from './pointer-conversion.js';
import { castsToBase } from './support/aliasing.js';
import { convertsExactly } from './support/exactness.js';
import { type Context, fixed, isWanted, LVALUE, type Offer, RAW, wanting } from './support/model.js';
import { isAtomicBase, respell } from './type-query.js';

/** The kinds of type that `-Wbad-function-cast` tells apart. */
function kindOf(type: CType): string {
  const shape = bare(type);
  if (shape.kind === 'integer') return shape.enumeration ? 'enum' : shape.bits === 1 ? 'boolean' : 'integer';
  return shape.kind === 'floating' && shape.complex ? 'complex' : shape.kind;
}

function castRaw(node: Cast, operand: Offer, cx: Context): void {
  // `(double)value_T(t)` would draw a warning from `-Wbad-function-cast`, and `(double)t.value` does not.
  const mayDiffer = kindOf(node.type) !== kindOf(operand.type) || cx.editor.keepsOperator(node.first);
  const avoidsCall = mayDiffer && withoutGroups(node.operand).kind !== 'call';
  reconcilePointers(node.operand, cx.require(operand, avoidsCall ? LVALUE : RAW), node.type, cx);
}

function toStrong(node: Cast, strong: Typedef, operand: Offer, cx: Context): Offer {
  const raw = (): CType => {
    castRaw(node, operand, cx);
    respell(node.typeName, cx);
    return cx.rawOf(node.type);
  };
  const parentheses = { first: node.first, last: node.operand.first - 1 };
  const restylable =
    !cx.constant && cx.editor.mayRestyle(node, node.first) && cx.editor.textOf(parentheses, node.first);
  if (!restylable) return fixed(node, raw());

  const purpose = { kind: 'cast', type: strong.name } as const;
  // `#define AS(x) ((T)(x))` must not become `(x)`, which would not convert what later code passes to it.
  const isAllItDoes = cx.editor.isWholeMacro(node) && cx.editor.isArgument(node.operand);
  const redundant = cx.isStrong(operand.type, strong) && !isAllItDoes;
  const soft = !redundant || operand.soft === true;
  const isExact = !redundant && convertsExactly(node.operand, bare(strong.type)) && !cx.editor.isNeededCast(node);
  return {
    node,
    type: typeOf(strong),
    soft,
    // A cast that may change the value has to stay inside the wrap, so the wrap gains nothing unless it is wanted.
    overflows: !redundant && !isExact,
    depth: operand.depth ?? 0,
    settle(want) {
      if (soft && !isWanted(want, strong, cx)) return raw();
      if (redundant) cx.require(operand, wanting(typeOf(strong)));
      else if (isExact) {
        cx.require(operand, RAW);
        cx.editor.convert(node.operand, { ...wrapping(node.type, strong, cx), purpose }, { beside: node.first });
      } else return raw();
      cx.editor.remove(parentheses, purpose);
      return typeOf(strong);
    },
  };
}

/** Makes `(const long *)` say `(const T *)`. False unless the cast is that simple. */
function pointToStrong(node: Cast, wanted: CType, cx: Context): boolean {
  const strong = cx.strongOf(wanted);
  const text = cx.editor.textOf({ first: node.first, last: node.typeName.last + 1 }, node.first);
  const [, qualifiers] =
    /^\(\s*((?:(?:const|volatile)\s+)*)(?:(?!const\b|volatile\b)\w+\b\s*)+\*\s*\)$/.exec(text ?? '') ?? [];
  if (!strong || qualifiers === undefined) return false;
  if (!compatible(unqualified(bare(wanted)), unqualified(bare(pointeeOf(node.type)!)))) return false;
  const [first, last] = [node.first + qualifiers.split(/\s+/).length, node.typeName.last - 1];
  const purpose = { kind: 'pointer', type: strong.name, slot: slotOf(wanted) } as const;
  cx.editor.remove({ first, last: last - 1 }, purpose);
  cx.editor.replace(last, strong.name, purpose);
  return true;
}

export function cast(node: Cast, cx: Context): Offer {
  const operand = cx.offer(node.operand);
  const strong = cx.strongOf(node.type);
  if (strong) return toStrong(node, strong, operand, cx);
  if (bare(node.type).kind === 'void') return (discard(operand, cx), fixed(node, node.type));
  if (bare(node.type).kind === 'record') return (cx.require(operand, wanting(node.type)), fixed(node, node.type));

  const pointee = pointeeOf(node.type);
  if (!pointee || node.type.kind !== 'pointer') return (castRaw(node, operand, cx), fixed(node, node.type));
  if (isAtomicBase(node.typeName, cx)) {
    const type = respell(node.typeName, cx);
    castRaw({ ...node, type }, operand, cx);
    return fixed(node, type);
  }
  return {
    node,
    type: node.type,
    settle(want) {
      // Respell this cast and avoid a second one: `(T_raw *)p` for `(T_raw *)(T *)p`, and `(T *)p` for `(T *)(int *)p`.
      const mustBeRaw = castsToBase(node, want, cx);
      const wanted = want.kind === 'type' && needsCast(node.type, want.type, cx) ? pointeeOf(want.type) : undefined;
      const wantsBase = mustBeRaw || (wanted ? !cx.strongOf(cx.elementOf(wanted)) : want.kind === 'unchecked');
      const mayRespell = (wanted ?? wantsBase) && cx.editor.mayRestyle(node, node.first);
      if (mayRespell && wantsBase && cx.strongOf(pointee) && node.typeName.typedefAt !== undefined) {
        cx.require(operand, RAW);
        respell(node.typeName, cx);
        return pointerTo(cx.rawOf(pointee));
      }
      const isRepointed = mayRespell && wanted && !cx.strongOf(pointee) && pointToStrong(node, wanted, cx);
      const type = isRepointed ? pointerTo({ ...wanted, qualifiers: pointee.qualifiers }) : node.type;
      castRaw({ ...node, type }, operand, cx);
      return type;
    },
  };
}
