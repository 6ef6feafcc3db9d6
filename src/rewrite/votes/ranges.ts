/**
 * Maps expanded tokens back to the source text that stands for exactly them. With `#define ID(x) x`, the `t` that
 * `ID(t)` gives has three such ranges: `ID(t)` in the file, `x` in the body, and `t` in the argument.
 */
import { hostOf } from '../../c/lex/provenance.js';
import type { ArgumentFrame, BodyFrame, Excerpt, Frame, Sources } from '../../c/lex/provenance.js';
import type { Span } from '../../c/syntax/syntax.js';

/** A run of source tokens, where a `Span` is one of expanded tokens. */
export type Tokens = Span;

export interface Range extends Tokens {
  readonly frame: Frame;
  /** The expansion that this text invokes, or the argument that it is the parameter for. */
  readonly standsFor: BodyFrame | ArgumentFrame | undefined;
}

/** A key for the invocation whose body holds the frame's text, alike in every configuration. Empty for a file. */
export function invocationOf(frame: Frame): string {
  const host = hostOf(frame);
  return host.kind === 'file' ? '' : `${host.siteFirst} ${invocationOf(host.parent)}`;
}

/** A key for one use of the source token at a position, alike in every configuration. */
export const useAt = ({ sources, frames, offset }: Excerpt, at: number): string =>
  `${sources[at - offset]} ${invocationOf(frames[at - offset]!)}`;

/** A key for a macro's parameter, such as `PORT 0`. */
export const parameterOf = ({ expansion, parameter }: ArgumentFrame): string => `${expansion.macro.name} ${parameter}`;

/** How many macro bodies lie between a frame's text and a file. */
export function depthOf(frame: Frame): number {
  let depth = 0;
  for (let host = hostOf(frame); host.kind === 'body'; host = hostOf(host.parent)) depth++;
  return depth;
}

/** The token of `frame`'s own text that stands for an expanded token inside it. */
export function edgeIn(excerpt: Excerpt, frame: Frame, position: number, edge: 'siteFirst' | 'siteLast') {
  let token = excerpt.sources[position - excerpt.offset];
  for (let at = excerpt.frames[position - excerpt.offset]; at !== frame; at = at.parent) {
    if (!at || at.kind === 'file') return undefined;
    token = at[edge];
  }
  return token;
}

export function isVariadic({ expansion: { macro }, parameter }: ArgumentFrame): boolean {
  return macro.variadic && parameter === macro.parameters!.length - 1;
}

/** Whether text put around a parameter lands around just this frame's tokens. */
function isWhole(frame: ArgumentFrame, sources: Sources): boolean {
  const before = sources.text(frame.siteFirst - 1);
  const after = sources.text(frame.siteLast + 1);
  if (isVariadic(frame) || before === '##' || after === '##') return false;
  // In `f args`, one parameter brings a whole list of arguments, parentheses and all.
  const { parent } = frame;
  return parent.kind !== 'argument' || parent.first !== frame.first || before === '(' || before === ',';
}

/** Every range that stands for exactly the span, from the outermost frame inwards. */
export function rangesOf(excerpt: Excerpt, span: Span, sources: Sources): Range[] {
  let frame = excerpt.frames[span.first - excerpt.offset]!;
  let first = excerpt.sources[span.first - excerpt.offset]!;
  while (frame.last < span.last) {
    if (frame.kind === 'file' || frame.first !== span.first) return [];
    first = frame.siteFirst;
    frame = frame.parent;
  }
  let last = excerpt.sources[span.last - excerpt.offset]!;
  for (let end = excerpt.frames[span.last - excerpt.offset]!; end !== frame; end = end.parent) {
    if (end.kind === 'file' || end.last !== span.last) return [];
    last = end.siteLast;
  }
  // The bytes of `#embed` have no text.
  if (frame.kind === 'file' && (sources.inDirective(first) || sources.inDirective(last))) return [];
  const ranges: Range[] = [{ frame, first, last, standsFor: undefined }];
  for (; frame.kind !== 'file' && frame.first === span.first && frame.last === span.last; frame = frame.parent) {
    if (frame.kind === 'body' || isWhole(frame, sources))
      ranges.push({ frame: frame.parent, first: frame.siteFirst, last: frame.siteLast, standsFor: frame });
  }
  return ranges.reverse();
}

/** The outermost macro invocation around a frame; it lies in a file. */
export function outermostOf(frame: Frame): BodyFrame | undefined {
  let outermost: BodyFrame | undefined;
  for (; frame.kind !== 'file'; frame = frame.parent) if (frame.kind === 'body') outermost = frame;
  return outermost;
}
