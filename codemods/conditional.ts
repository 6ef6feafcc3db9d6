/**
 *     t ? t : 4      value_T(t) ? t : T_(4)
 *
 * Both arms must end up with one type.
 */
import { pointerTo } from '../src/c/types/derive.js';
import type { Conditional } from '../src/c/syntax/syntax.js';
import { bare } from '../src/c/types/types.js';
import type { CType, Typedef } from '../src/c/types/types.js';
import { convert } from './conversion.js';
import { isNarrow, isNullPointer, joinsArithmetic } from './support/exactness.js';
import { RAW, wanting } from './support/model.js';
import type { Context, Offer } from './support/model.js';
import { isFirm, isSettled } from './support/named-call.js';
import { keepComparisonsIn } from './support/signs.js';
import { isMigrated, isStrong, pointeeOf, strongOf, typeOf } from '../src/decide/strong.js';

function suits(arm: Offer, strong: Typedef, cx: Context): boolean {
  return (
    isStrong(arm.type, strong) ||
    (joinsArithmetic(arm.node, bare(strong.type), cx.site.arithmetic) && isSettled(arm, cx))
  );
}

function rawArms(node: Conditional, then: Offer, otherwise: Offer, cx: Context): CType {
  const first = cx.require(then, RAW);
  const second = cx.require(otherwise, RAW);
  const [x, y] = [pointeeOf(first), pointeeOf(second)];
  if (!x || isNullPointer(then.node)) return y ? pointerTo(y) : bare(node.type);
  if (!y || isNullPointer(otherwise.node)) return pointerTo(x);
  if (bare(x).kind === 'void' || bare(y).kind === 'void') return bare(node.type);
  return convert(otherwise.node, second, wanting(pointerTo(x)), cx);
}

export function conditional(node: Conditional, cx: Context): Offer {
  // In `a ?: b` the condition is also the first arm.
  if (node.then) cx.rewrite(node.condition, RAW);
  keepComparisonsIn(node.then ?? node.condition, node.otherwise, cx);
  const then = cx.offer(node.then ?? node.condition);
  const otherwise = cx.offer(node.otherwise);
  const strong = strongOf(then.type) ?? strongOf(otherwise.type);
  const both = strong && isFirm(then, strong) && isFirm(otherwise, strong);
  const at = node.condition.last + 1;
  const exact =
    strong &&
    node.then &&
    !cx.constant &&
    suits(then, strong, cx) &&
    suits(otherwise, strong, cx) &&
    !cx.editor.isGeneric(at) &&
    !cx.editor.isKept(at) &&
    (both || cx.editor.mayRestyle(node, at));
  if (!exact) {
    const type = rawArms(node, then, otherwise, cx);
    return { node, type, settle: () => type };
  }

  const soft = !both || (isNarrow(bare(strong.type), cx.site.arithmetic) && !isMigrated(strong));
  return {
    node,
    type: typeOf(strong),
    soft,
    overflows: then.overflows === true || otherwise.overflows === true,
    depth: Math.max(then.depth ?? 0, otherwise.depth ?? 0),
    settle(want) {
      if (soft && !(want.kind === 'type' && isStrong(want.type, strong))) return rawArms(node, then, otherwise, cx);
      cx.require(then, wanting(typeOf(strong)));
      return cx.require(otherwise, wanting(typeOf(strong)));
    },
  };
}
