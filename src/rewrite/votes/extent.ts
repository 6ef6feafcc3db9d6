/**
 * Where the brackets of a conversion go, if other readings have more or less of the expression than this one:
 *
 *     return T_(1              static T total = { 0 MORE(PLUS) };
 *     #ifndef NO_ZIP
 *       | 4
 *     #endif
 *       );
 */
import type { Directive } from '../../c/lex/directives.js';
import type { Excerpt, Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Span } from '../../c/syntax/syntax.js';
import type { Decisions } from '../decisions.js';
import { edgeIn, type Range, type Tokens } from './ranges.js';
import type { Joints } from './variations.js';

export interface Extent extends Tokens {
  /** The token to open after, where an `#if` lies between it and `first`. */
  readonly above?: SourceToken | undefined;
  /** The token to close before, where an `#endif` lies between `last` and it. */
  readonly below?: SourceToken | undefined;
}

/** Whether every configuration that has the token `inner` has `outer` too. */
function isAlwaysWith(outer: SourceToken, inner: SourceToken, sources: Sources): boolean {
  const wanted = sources.armAt(outer);
  let arm: Directive | undefined = sources.armAt(inner);
  while (arm && arm !== wanted) arm = arm.parent;
  return arm === wanted;
}

/** Moves an edge of the expression over the macros that are empty here, and add to it in another reading. */
function overEmptyMacros(
  edge: SourceToken,
  step: 1 | -1,
  neighbour: SourceToken | undefined,
  { macros }: Joints,
  sources: Sources,
) {
  const isSameText = (token: SourceToken): boolean =>
    sources.inDirective(token) === sources.inDirective(edge) &&
    sources.directiveBefore(token) === sources.directiveBefore(edge);
  let reached = edge;
  // Between the edge and its neighbour in the output lies only what this reading lacks.
  const limit = neighbour ?? edge + 2 * step;
  for (let token = edge + step; (limit - token) * step > 0 && isSameText(token); token += step)
    if (macros.has(token)) reached = token = macros.get(token)!;
  return reached;
}

function hasJointBetween(from: SourceToken, to: SourceToken, { inArms }: Joints): boolean {
  for (let token = from + 1; token < to; token++) if (inArms.has(token)) return true;
  return false;
}

/** `range` is the text of `node` in this reading. */
export function extentOf(range: Range, node: Span, excerpt: Excerpt, decisions: Decisions): Extent {
  const { sources } = decisions.survey;
  const { frame } = range;
  const previous = edgeIn(excerpt, frame, node.first - 1, 'siteLast');
  const next = edgeIn(excerpt, frame, node.last + 1, 'siteFirst');
  if (previous === range.first - 1 && next === range.last + 1) return range;

  const { start, end } = decisions.variations.joints;
  const first = overEmptyMacros(range.first, -1, previous, start, sources);
  const last = overEmptyMacros(range.last, 1, next, end, sources);
  if (frame.kind !== 'file') return { first, last };

  const mayOpenAbove = previous !== undefined && previous < first - 1 && isAlwaysWith(previous, first, sources);
  const mayCloseBelow = next !== undefined && next > last + 1 && isAlwaysWith(next, last, sources);
  const isCut = decisions.cut.has(range.first);
  let above = mayOpenAbove && isCut && hasJointBetween(previous, first, start) ? previous : undefined;
  let below = mayCloseBelow && isCut && hasJointBetween(last, next, end) ? next : undefined;
  // A bracket leaves an arm that the other bracket is not in, even if no pass has read the text without that arm.
  if (mayOpenAbove && !isAlwaysWith(first, below ?? last, sources)) above = previous;
  if (mayCloseBelow && !isAlwaysWith(last, above ?? first, sources)) below = next;
  return { first, last, above, below };
}

export function hasDirective({ first, last, above = first, below = last }: Extent, sources: Sources): boolean {
  return sources.directiveBefore(above) !== sources.directiveBefore(below);
}
