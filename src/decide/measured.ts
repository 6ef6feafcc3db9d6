/**
 * A fortified C library names the destination of a copy twice, and one text must serve both uses:
 *
 *     #define memcpy(to, from, n) __builtin___memcpy_chk(to, from, n, __builtin_object_size(to, 0))
 *
 * The builtin that measures it takes any pointer, so it has no say in the spelling, except that no call may be added.
 */
import { cached, groupBy } from '../base/collections.js';
import { hostOf } from '../c/lex/provenance.js';
import type { Call, Expression, Site } from '../c/syntax/syntax.js';
import { forEachExpression, withoutGroups } from '../c/syntax/walk.js';
import { trackedTypedef } from '../c/types/derive.js';

const MEASURES = /^__builtin_(dynamic_)?object_size$/;

interface Measured {
  /** The pointers that are measured, and whose text is also an argument of another call. */
  readonly operands: readonly Expression[];
  /** Those other arguments. */
  readonly passed: ReadonlySet<Expression>;
}

const NONE: Measured = { operands: [], passed: new Set() };
const known = new WeakMap<Site, Measured>();

const isMeasure = ({ callee }: Call): boolean => callee.kind === 'name' && MEASURES.test(callee.name);

function find(site: Site): Measured {
  const calls: Call[] = [];
  forEachExpression(site, (node) => node.kind === 'call' && calls.push(node));
  if (!calls.some(isMeasure)) return NONE;
  const { sources, frames, offset } = site.excerpt;
  const textOf = (node: Expression): string => {
    const { first, last } = withoutGroups(node);
    return [first, last].map((at) => `${sources[at - offset]} ${hostOf(frames[at - offset]!).instance}`).join();
  };
  const others = groupBy(
    calls.flatMap((call) => (isMeasure(call) ? [] : call.arguments)),
    textOf,
  );
  const operands = calls
    .flatMap((call) => (isMeasure(call) ? call.arguments.slice(0, 1).map(withoutGroups) : []))
    .filter((operand) => !trackedTypedef(operand.type) && others.has(textOf(operand)));
  return { operands, passed: new Set(operands.flatMap((operand) => others.get(textOf(operand))!)) };
}

export const measuredIn = (site: Site): Measured => cached(known, site, () => find(site));
