/** Tells which macros and macro arguments an expression comes from. */
import type { ArgumentFrame, BodyFrame } from '../c/lex/provenance.js';
import type { Site, Span } from '../c/syntax/syntax.js';

/** The expansions and arguments that give exactly this span, innermost first, among those around its token `at`. */
export function framesGiving({ first, last }: Span, { excerpt }: Site, at = first): (BodyFrame | ArgumentFrame)[] {
  const frames = [];
  let frame = excerpt.frames[at - excerpt.offset]!;
  for (; frame.kind !== 'file' && frame.first >= first && frame.last <= last; frame = frame.parent)
    if (frame.first === first && frame.last === last) frames.push(frame);
  return frames;
}

export const argumentsGiving = (span: Span, site: Site): ArgumentFrame[] =>
  framesGiving(span, site).filter((frame) => frame.kind === 'argument');
