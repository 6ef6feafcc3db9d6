/**
 * A `T *` that may point to a plain number needs `may_alias` on the struct. A library's struct cannot be given that, so
 * the pointer keeps its base type, through which the struct may be reached too (C11 6.7.2.1):
 *
 *     void *run(void *arg) { T *t = arg; }        void *run(void *arg) { unsigned *t = arg; }
 */
import type { Cast, Expression } from '../../src/c/syntax/syntax.js';
import { withoutGroups } from '../../src/c/syntax/walk.js';
import { bare, type CType, type Typedef } from '../../src/c/types/types.js';
import { pointeeOf } from '../../src/decide/strong.js';
import { isNullPointer } from './exactness.js';
import type { Context, Want } from './model.js';

const ALLOCATOR = /alloc/i;

function isFreshMemory(node: Expression): boolean {
  const inner = withoutGroups(node);
  return inner.kind === 'call' && inner.callee.kind === 'name' && ALLOCATOR.test(inner.callee.name);
}

function lacksAttribute(strong: Typedef, cx: Context): boolean {
  const setting = cx.site.options.flags.findLast((flag) => /^-f(no-)?strict-aliasing$/.test(flag));
  return !cx.spelling(strong).mayAlias && setting !== '-fno-strict-aliasing';
}

/** Provides for a pointer to `pointee` that may hold the address of another type. False if nothing can be done. */
export function allowAliasing(pointee: CType, cx: Context): boolean {
  const strong = cx.strongOf(pointee)!;
  if (lacksAttribute(strong, cx)) return cx.requestBase(pointee, 'signature');
  cx.requestMayAlias(strong);
  return true;
}

/** The element of `to`, if it is strong and the pointer `node`, which points to `from`, may lead to something else. */
function gainedBy(node: Expression, from: CType | undefined, to: CType | undefined, cx: Context): CType | undefined {
  const gained = to && cx.strongOf(cx.elementOf(to));
  if (!gained || (from && cx.isStrong(cx.elementOf(from), gained))) return undefined;
  return isNullPointer(node) || isFreshMemory(node) ? undefined : cx.elementOf(to);
}

/** After `(T *)&n` the compiler would assume that the struct and `n` do not overlap, as it cannot for two `int`s. */
export function allowConversion(node: Expression, from: CType | undefined, to: CType | undefined, cx: Context): void {
  const gained = gainedBy(node, from, to, cx);
  // A `void *` that is handed to the library is taken to point at what the library asks for.
  if (!gained || allowAliasing(gained, cx) || !from || bare(from).kind === 'void') return;
  const strong = cx.strongOf(gained)!;
  const why = `this makes a pointer to ${strong.name} from one to another type, and the library's struct lacks may_alias`;
  cx.refuse(node.first, strong, `${why}; declare the object as ${strong.name}`);
}

/** Whether `(T *)p` must become `(T_raw *)p`, for want of the attribute. What receives it then keeps its base too. */
export function castsToBase({ operand, type }: Cast, want: Want, cx: Context): boolean {
  const gained = gainedBy(operand, pointeeOf(operand.type), pointeeOf(type), cx);
  if (!gained || !lacksAttribute(cx.strongOf(gained)!, cx)) return false;
  const wanted = want.kind === 'type' ? pointeeOf(want.type) : undefined;
  return !wanted || !cx.strongOf(wanted) || cx.requestBase(wanted, 'signature');
}
