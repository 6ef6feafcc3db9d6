/**
 * Both arms of a `?:` must end up with one type.
 *
 *     typedef int T;
 *     void f(T t, int n) {
 *       t = t ? t : 4;  =>  t = value_T(t) ? t : T_(4);
 *       n = n ? t : 4;  =>  n = n ? value_T(t) : 4;
 *     }
 */
import type { Conditional, Expression } from '../src/c/syntax/syntax.js';
import { withoutGroups } from '../src/c/syntax/walk.js';
import { pointerTo } from '../src/c/types/derive.js';
import { bare, type BareType, type CType, type Typedef } from '../src/c/types/types.js';
import { pointeeOf, typeOf } from '../src/decide/strong.js';
import { convert } from './conversion.js';
import { convertsExactly, isInvariable, isNarrow, isNullPointer, joinsArithmetic } from './support/exactness.js';
import { type Context, fixed, isWanted, type Offer, RAW, wanting } from './support/model.js';
import { isFirm } from './support/named-call.js';
import { keepComparisonsIn } from './support/signs.js';

function suits(arm: Offer, strong: Typedef, cx: Context): boolean {
  if (cx.isStrong(arm.type, strong)) return true;
  return joinsArithmetic(arm.node, bare(strong.type), cx.site.arithmetic) && isInvariable(arm, cx);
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

function hasTypedName(arm: Expression, strong: Typedef, cx: Context): boolean {
  const inner = withoutGroups(arm);
  if (cx.editor.isConstantOf(arm, strong.name)) return true;
  return inner.kind === 'conditional' && [inner.otherwise, inner.then].some((it) => it && hasTypedName(it, strong, cx));
}

/** Each link of a chain asks about all the later ones, so a very long chain is wrapped as a whole. */
const MAX_CHAIN = 32;

/** Whether each value that the arm can give stays the same in all these types. */
function keepsValue(arm: Expression, types: readonly BareType[], cx: Context): boolean {
  const inner = withoutGroups(arm);
  if (inner.kind === 'conditional' && inner.then && types.length <= MAX_CHAIN)
    return [inner.then, inner.otherwise].every((it) => keepsValue(it, [...types, bare(inner.type)], cx));
  const fits = inner.kind !== 'conditional' && types.every((type) => convertsExactly(arm, type));
  return fits && isInvariable(fixed(arm, arm.type), cx);
}

/** Two plain arms are wrapped one by one if a name among them gets the type, so `return n ? OK : BAD;` stays as it is. */
function plainArms(node: Conditional, then: Offer, otherwise: Offer, cx: Context): Offer {
  const type = bare(node.type);
  return {
    node,
    type,
    settle(want) {
      const strong = want.kind === 'type' && cx.mayCall ? cx.strongOf(want.type) : undefined;
      const isNamed =
        strong &&
        node.then &&
        [then, otherwise].every((arm) => keepsValue(arm.node, [type, bare(strong.type)], cx)) &&
        hasTypedName(node, strong, cx);
      if (!isNamed || !cx.editor.mayRestyle(node, node.condition.last + 1)) return rawArms(node, then, otherwise, cx);
      cx.require(then, want);
      return cx.require(otherwise, want);
    },
  };
}

export function conditional(node: Conditional, cx: Context): Offer {
  // In `a ?: b` the condition is also the first arm.
  if (node.then) cx.rewrite(node.condition, RAW);
  keepComparisonsIn(node.then ?? node.condition, node.otherwise, cx);
  const then = cx.offer(node.then ?? node.condition);
  const otherwise = cx.offer(node.otherwise);
  const strong = cx.strongOf(then.type) ?? cx.strongOf(otherwise.type);
  if (!strong && bare(node.type).kind === 'integer') return plainArms(node, then, otherwise, cx);
  const both = strong && isFirm(then, strong, cx) && isFirm(otherwise, strong, cx);
  const at = node.condition.last + 1;
  // Such a macro can get no copy for raw values.
  const isFixed = cx.editor.isInTypedLibraryMacro(at);
  const exact =
    strong &&
    node.then &&
    !cx.constant &&
    suits(then, strong, cx) &&
    suits(otherwise, strong, cx) &&
    (isFixed || (!cx.editor.isGeneric(at) && !cx.editor.keepsOperator(at) && (both || cx.editor.mayRestyle(node, at))));
  if (!exact) return fixed(node, rawArms(node, then, otherwise, cx));

  const soft = !isFixed && (!both || (isNarrow(bare(strong.type), cx.site.arithmetic) && cx.isFresh(typeOf(strong))));
  return {
    node,
    type: typeOf(strong),
    soft,
    overflows: then.overflows === true || otherwise.overflows === true,
    depth: Math.max(then.depth ?? 0, otherwise.depth ?? 0),
    settle(want) {
      if (soft && !isWanted(want, strong, cx)) return rawArms(node, then, otherwise, cx);
      cx.require(then, wanting(typeOf(strong)));
      return cx.require(otherwise, wanting(typeOf(strong)));
    },
  };
}
