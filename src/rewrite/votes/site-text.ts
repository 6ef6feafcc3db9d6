/** What the codemods may ask about the source text behind one site's tokens. */
import type { Boundary } from '../../../codemods/support/model.js';
import type { Expression, Site, Span } from '../../c/syntax/syntax.js';
import type { Typedef } from '../../c/types/types.js';
import { namesOf } from '../../decide/declarations/constants.js';
import type { Excerpt, Frame, Sources, SourceToken } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import { argumentsOf, parameterOf } from '../macros/accessors.js';
import type { Decisions } from '../decisions.js';
import { depthOf, isVariadic, rangesOf } from './ranges.js';
import type { Range } from './ranges.js';

/** Longer expressions keep their operators; this bounds the search for a directive inside one. */
const MAX_RESTYLED_TOKENS = 2000;
export const POSTFIX_KINDS = new Set([
  'name',
  'literal',
  'call',
  'subscript',
  'access',
  'va-arg',
  'statements',
  'selection',
  'compound-literal',
]);

/** A range for an expression, or for what its parentheses hold. */
export interface Candidate extends Range {
  readonly node: Expression | Span;
}

export const candidateFor = (node: Expression | Span, { frame, first, last, standsFor }: Range): Candidate => ({
  frame,
  first,
  last,
  standsFor,
  node,
});
export const isExpression = (span: Expression | Span): span is Expression => 'type' in span;

export class SiteText {
  /** The macros whose being generic or not has had a say. */
  readonly consulted = new Set<string>();
  protected readonly excerpt: Excerpt;
  protected readonly sources: Sources;

  constructor(
    private readonly site: Site,
    protected readonly decisions: Decisions,
  ) {
    this.excerpt = site.excerpt;
    this.sources = decisions.survey.sources;
  }

  spelling(at: number): string {
    return this.sources.spelling(this.excerpt.syms[at - this.excerpt.offset]!);
  }

  mayRestyle(span: Span, at: number): boolean {
    const frame = this.frame(at);
    const { decisions } = this;
    if (!decisions.isEditable(frame) || this.isInGeneric(frame) || this.isMade(at) || this.isKept(at)) return false;
    const range = this.rangeIn(span, frame);
    if (!range || range.last - range.first > MAX_RESTYLED_TOKENS) return false;
    if (hostOf(frame).kind === 'file')
      for (let token = range.first; token < range.last; token++) if (this.sources.inDirective(token)) return false;
    return true;
  }

  isOnePiece(span: Span): boolean {
    return this.ranges(span).some(({ frame }) => this.decisions.isEditable(frame));
  }

  isGeneric(at: number): boolean {
    return this.isInGeneric(this.frame(at));
  }

  isInferredRaw(node: Expression): boolean {
    const host = hostOf(this.frame(node.first - 1));
    return host.kind === 'body' && this.decisions.rawInferences.has(host.macro.name) && this.isArgument(node);
  }

  isKept(at: number): boolean {
    return this.decisions.keptOperators.has(this.token(at));
  }

  isConfigurable({ first, last }: Span): boolean {
    for (let at = first; at <= last; at++) {
      for (
        let frame = this.frame(at);
        frame.kind !== 'file' && frame.first >= first && frame.last <= last;
        frame = frame.parent
      )
        if (frame.kind === 'body' && this.decisions.isConfigurable(frame.macro)) return true;
    }
    return false;
  }

  isConstantOf(node: Expression, type: string): boolean {
    const outermost = namesOf(node, this.site).at(-1);
    if (outermost) return this.decisions.constants.mayHave(outermost.macro.name, type);
    return node.kind === 'group' && this.isConstantOf(node.operand, type);
  }

  typeOfParameter(node: Expression): Typedef | undefined {
    const { accessors, generic } = this.decisions;
    const frame = accessors.wrapped.size > 0 ? argumentsOf(node, this.site)[0] : undefined;
    if (!frame || !this.decisions.isEditable(frame) || this.isInGeneric(frame)) return undefined;
    this.consulted.add(frame.expansion.macro.name);
    return generic.has(frame.expansion.macro.name) ? undefined : accessors.wrapped.get(parameterOf(frame));
  }

  isInMacroBody(at: number): boolean {
    return hostOf(this.frame(at)).kind === 'body';
  }

  isArgument(node: Expression): boolean {
    const [outermost, ...inner] = this.candidates(node);
    return inner.some(({ frame }) => frame.kind === 'argument' && depthOf(frame) < depthOf(outermost!.frame));
  }

  boundary(node: Expression): Boundary | undefined {
    const { sealed, quotations, cut, rawResults, rawOperands } = this.decisions;
    let frame = this.frame(node.first);
    let token = this.token(node.first);
    let boundary: Boundary | undefined;
    let mayBeClosed = false;
    for (;;) {
      mayBeClosed ||=
        sealed.has(token) || quotations.protectedRuns.has(token) || cut.has(token) || rawOperands.has(token);
      if (frame.kind === 'file' || frame.first !== node.first || frame.last > node.last) break;
      if (frame.kind === 'body' && frame.last === node.last) {
        boundary = 'body';
        mayBeClosed ||= rawResults.has(frame.macro.name);
      }
      token = frame.siteFirst;
      frame = frame.parent;
    }
    if (!mayBeClosed) return boundary;
    if (this.unwrappedAt(node)) return 'unwrapped';
    return this.ranges(node).some((range) => this.isClosed(range)) ? 'sealed' : boundary;
  }

  textOf(span: Span, at: number): string | undefined {
    const frame = this.frame(at);
    for (let i = span.first; i <= span.last; i++) if (this.frame(i) !== frame || this.isMade(i)) return undefined;
    const first = this.token(span.first);
    const text = this.sources
      .file(first)
      .text.slice(this.sources.start(first), this.sources.end(this.token(span.last)));
    return /[\r\n]|\/[*/]/.test(text) ? undefined : text;
  }

  protected frame(at: number): Frame {
    return this.excerpt.frames[at - this.excerpt.offset]!;
  }

  protected token(at: number): SourceToken {
    return this.excerpt.sources[at - this.excerpt.offset]!;
  }

  protected isInGeneric(frame: Frame): boolean {
    const host = hostOf(frame);
    if (host.kind === 'file') return false;
    this.consulted.add(host.macro.name);
    return this.decisions.isGenericMacro(host.macro);
  }

  protected isMade(at: number): boolean {
    return this.sources.sym(this.token(at)) !== this.excerpt.syms[at - this.excerpt.offset];
  }

  protected ranges(span: Span): Range[] {
    return rangesOf(this.excerpt, span, this.sources);
  }

  protected rangeIn(span: Span, frame: Frame): Range | undefined {
    return this.ranges(span).find((range) => range.frame === frame);
  }

  protected isClosed({ frame, first, last }: Range): boolean {
    return frame.kind === 'argument' && this.decisions.isClosed(first, last);
  }

  /** Where an expression is unwrapped for all its uses: a sealed argument, a macro's result, or an operand beside a directive. */
  protected unwrappedAt(node: Expression): Range | undefined {
    const { decisions, sources } = this;
    return this.ranges(node).findLast(({ frame, first, last }) => {
      if (frame.kind === 'file')
        return (
          decisions.cut.has(first) &&
          POSTFIX_KINDS.has(node.kind) &&
          (sources.inDirective(first - 1) || sources.inDirective(last + 1))
        );
      if (!decisions.isEditable(frame)) return false;
      if (decisions.rawOperands.get(first) === last) return true;
      if (frame.kind === 'body')
        return decisions.rawResults.has(frame.macro.name) && frame.first === node.first && frame.last === node.last;
      if (decisions.sealed.get(first) !== last) return false;
      return isVariadic(frame) || (this.isInGeneric(frame.expansion) && !decisions.quotations.protectedRuns.has(first));
    });
  }

  protected candidates(node: Expression | Span): Candidate[] {
    const found: Candidate[] = [];
    for (let layer = node; ; layer = layer.operand) {
      for (const range of this.ranges(layer)) found.push(candidateFor(layer, range));
      if (!isExpression(layer) || layer.kind !== 'group') return found;
    }
  }
}
