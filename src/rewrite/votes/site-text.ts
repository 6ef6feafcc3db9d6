/** Answers the codemods' questions about the source text behind one site's tokens. `Editor` describes each. */
import type { Boundary } from '../../../codemods/support/model.js';
import {
  type Excerpt,
  type Frame,
  hostOf,
  type Sources,
  type SourceToken,
  visibleToken,
} from '../../c/lex/provenance.js';
import { cached } from '../../base/collections.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Declaration, Expression, Site, Span } from '../../c/syntax/syntax.js';
import { childrenOf } from '../../c/syntax/walk.js';
import type { Typedef } from '../../c/types/types.js';
import { argumentsGiving, framesGiving } from '../../decide/frames.js';
import { isSource } from '../../project/files/languages.js';
import type { Decisions } from '../decisions.js';
import { SiteEdits } from './edits.js';
import { depthOf, isVariadic, parameterOf, type Range, rangesOf, useAt } from './ranges.js';

/** Longer expressions keep their operators; this bounds the search for a directive inside one. */
const MAX_RESTYLED_TOKENS = 2000;
const INFIX_KINDS = new Set(['binary', 'assignment', 'conditional']);
const PREFIX_KINDS = new Set(['unary', 'increment', 'cast', 'query', 'group']);

/** How tightly an expression binds. A `group` may be an `__extension__`, and an `increment` a `++i`. */
export const bindingOf = ({ kind }: Expression) =>
  INFIX_KINDS.has(kind) ? 'infix' : PREFIX_KINDS.has(kind) ? 'prefix' : 'postfix';

/** A possible place for a conversion: text that stands for an expression, or for what its parentheses hold. */
export interface Candidate extends Range {
  readonly node: Expression | Span;
}

export const isExpression = (span: Expression | Span): span is Expression => 'type' in span;

export class SiteText {
  readonly edits = new SiteEdits();
  protected readonly excerpt: Excerpt;
  protected readonly sources: Sources;
  private readonly scalar = new Map<Expression, boolean>();

  constructor(
    private readonly site: Site,
    protected readonly decisions: Decisions,
  ) {
    this.excerpt = site.excerpt;
    this.sources = decisions.survey.sources;
  }

  tokenText(at: number): string {
    return this.sources.spelling(this.excerpt.syms[at - this.excerpt.offset]!);
  }

  mayRestyle(span: Span, at: number): boolean {
    const frame = this.frame(at);
    const { decisions } = this;
    if (!decisions.isEditable(frame) || this.isInGeneric(frame) || this.isMade(at) || this.keepsOperator(at))
      return false;
    if (this.isInHeaderMacro(frame) && isExpression(span) && this.hasScalarForm(span)) return false;
    // Here a cast would become a compound literal, which C++ lacks.
    if (decisions.declarations.callFree.has(this.site) && decisions.declarations.isReadByCxx(this.site)) return false;
    const range = this.rangeIn(span, frame);
    if (!range || range.last - range.first > MAX_RESTYLED_TOKENS) return false;
    if (hostOf(frame).kind === 'file')
      for (let token = range.first; token < range.last; token++) if (this.sources.inDirective(token)) return false;
    return true;
  }

  hasBareComma({ first, last }: Span): boolean {
    for (let at = first, depth = 0; at <= last; at++) {
      const text = this.tokenText(at);
      depth += Number(text === '(') - Number(text === ')');
      if (text === ',' && depth === 0) return true;
    }
    return false;
  }

  mayBeStatic(declaration: Declaration): boolean {
    return this.decisions.variations.mayBeStatic(this.site, declaration);
  }

  isOnePiece(span: Span): boolean {
    return this.ranges(span).some(({ frame }) => this.decisions.isEditable(frame) && !this.maySplit(span, frame));
  }

  isGeneric(at: number): boolean {
    return this.isInGeneric(this.frame(at));
  }

  isInferredRaw(node: Expression): boolean {
    const host = hostOf(this.frame(node.first - 1));
    return host.kind === 'body' && this.decisions.rawInferences.has(host.macro.name) && this.isArgument(node);
  }

  keepsOperator(at: number): boolean {
    return this.decisions.keptOperators.has(this.token(at));
  }

  isNeededCast({ first }: Span): boolean {
    return this.site.reading.rank < NAMED && this.decisions.neededCasts.has(useAt(this.excerpt, first));
  }

  isConfigurable({ first, last }: Span): boolean {
    for (let at = first; at <= last; at++) {
      let frame = this.frame(at);
      for (; frame.kind !== 'file' && frame.first >= first && frame.last <= last; frame = frame.parent)
        if (frame.kind === 'body' && this.decisions.isConfigurable(frame.macro)) return true;
    }
    return false;
  }

  isConstantOf(node: Expression, type: string): boolean {
    const { constants } = this.decisions;
    const macros = framesGiving(node, this.site).flatMap((frame) => (frame.kind === 'body' ? frame.macro : []));
    // `ID(NONE)` is `NONE`, but `DEFAULT` is not, whatever it expands to.
    const outermost = macros.findLast(({ name, parameters }) => !parameters || constants.isCandidate(name));
    const name = outermost?.name ?? (node.kind === 'name' && node.enumeration ? node.name : undefined);
    if (name === undefined) return node.kind === 'group' && this.isConstantOf(node.operand, type);
    if (constants.isCandidate(name)) this.edits.consulted.add(name);
    return constants.mayHave(name, type);
  }

  standsInList(node: Expression, type: string): boolean {
    const token = visibleToken(this.excerpt, node.first);
    const mayBeComputed = (): boolean =>
      this.site.options.compiler.standard >= 1999 && this.decisions.constants.lists.mayBeComputedAt(token);
    return this.isConstantOf(node, type) && mayBeComputed();
  }

  typeOfParameter(node: Expression): Typedef | undefined {
    const { accessors } = this.decisions;
    const frame = accessors.wrapped.size > 0 ? argumentsGiving(node, this.site)[0] : undefined;
    if (!frame || !this.decisions.isEditable(frame) || this.isInGeneric(frame)) return undefined;
    return this.isInGeneric(frame.expansion) ? undefined : accessors.wrapped.get(parameterOf(frame));
  }

  isInMacroBody(at: number): boolean {
    return hostOf(this.frame(at)).kind === 'body';
  }

  isWholeMacro({ first, last }: Expression): boolean {
    const frame = this.frame(first);
    if (frame.kind !== 'body' || !frame.macro.parameters || first - frame.first !== frame.last - last) return false;
    return tokensFrom(frame.first, first).every((at) => this.tokenText(at) === '(');
  }

  isArgument(node: Expression): boolean {
    const [outermost, ...inner] = this.candidates(node);
    return inner.some(({ frame }) => frame.kind === 'argument' && depthOf(frame) < depthOf(outermost!.frame));
  }

  boundary(node: Expression): Boundary | undefined {
    if (this.frame(node.first).kind === 'file' && !this.decisions.cut.has(this.token(node.first))) return undefined;
    const ranges = this.ranges(node);
    if (this.unwrappedAt(node, ranges)) return 'unwrapped';
    if (ranges.some((range) => this.isClosed(range))) return 'sealed';
    return framesGiving(node, this.site).some(({ kind }) => kind === 'body') ? 'body' : undefined;
  }

  textOf(span: Span, at: number): string | undefined {
    const frame = this.frame(at);
    for (let i = span.first; i <= span.last; i++) if (this.frame(i) !== frame || this.isMade(i)) return undefined;
    const { file, offset } = this.sources.place(this.token(span.first));
    const text = file.text.slice(offset, this.sources.end(this.token(span.last)));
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
    this.edits.consulted.add(host.macro.name);
    return this.decisions.isGenericMacro(host.macro);
  }

  /**
   * Code that was never migrated may pass anything to a header's macro. Where the type is a scalar, such a macro must go
   * on computing what it did, so its body gets no `add_T` or `T_`, which would convert.
   */
  protected isInHeaderMacro(frame: Frame): boolean {
    const host = hostOf(frame);
    return host.kind === 'body' && !isSource(host.macro.file.path);
  }

  /** Whether the expression, or some part of it, is of a type that has a scalar form. */
  private hasScalarForm(node: Expression): boolean {
    return cached(this.scalar, node, () => {
      const strong = this.decisions.declarations.strongOf(node.type);
      if (strong && this.decisions.names.spelling(strong.name).switchable) return true;
      return childrenOf(node).some((child) => this.hasScalarForm(child));
    });
  }

  /** Whether `#`, `##` or a built-in macro made the token, so that it is spelled nowhere. */
  protected isMade(at: number): boolean {
    return this.sources.sym(this.token(at)) !== this.excerpt.syms[at - this.excerpt.offset];
  }

  protected ranges(span: Span): Range[] {
    return rangesOf(this.excerpt, span, this.sources);
  }

  protected rangeIn(span: Span, frame: Frame): Range | undefined {
    return this.ranges(span).find((range) => range.frame === frame);
  }

  /** Whether a macro that the text of `outer` invokes may put a comma into the span, as `1 THEN(2)` may be `1, 2`. */
  protected maySplit({ first, last }: Span, outer: Frame): boolean {
    for (let at = first, depth = 0; at <= last; at++) {
      let frame = this.frame(at);
      for (; depth === 0 && frame !== outer && frame.kind !== 'file' && frame.first === at; frame = frame.parent)
        if (frame.kind === 'body' && this.decisions.variations.mayGiveSeveral(frame.macro)) return true;
      depth += Number(this.tokenText(at) === '(') - Number(this.tokenText(at) === ')');
    }
    return false;
  }

  protected isClosed({ frame, first, last }: Range): boolean {
    return frame.kind === 'argument' && this.decisions.isClosed(first, last);
  }

  /** The text in which an expression is unwrapped for all its uses, if a rule of placement has asked for that. */
  protected unwrappedAt(node: Expression, ranges = this.ranges(node)): Range | undefined {
    const { decisions } = this;
    return ranges.findLast(({ frame, first, last }) => {
      const isCut = decisions.cut.has(first) && bindingOf(node) === 'postfix';
      if (frame.kind === 'file') return isCut && this.bordersOptionalText(first, last);
      if (!decisions.isEditable(frame)) return false;
      if (decisions.rawOperands.get(first) === last) return true;
      if (frame.kind === 'body')
        return decisions.rawResults.has(frame.macro.name) && frame.first === node.first && frame.last === node.last;
      if (decisions.sealed.get(first) !== last) return false;
      return isVariadic(frame) || (this.isInGeneric(frame.expansion) && !decisions.quotations.protectedRuns.has(first));
    });
  }

  /** Whether an `#if` arm, or a macro that may be empty, stands next to these tokens. */
  private bordersOptionalText(first: SourceToken, last: SourceToken): boolean {
    const { sources } = this;
    const { start, end } = this.decisions.variations.joints;
    const bordersArm = sources.inDirective(first - 1) || sources.inDirective(last + 1);
    return bordersArm || start.macros.has(first - 1) || end.macros.has(last + 1);
  }

  protected candidates(node: Expression | Span): Candidate[] {
    const found: Candidate[] = [];
    for (let layer = node; ; layer = layer.operand) {
      for (const { frame, first, last, standsFor } of this.ranges(layer))
        found.push({ frame, first, last, standsFor, node: layer });
      if (!isExpression(layer) || layer.kind !== 'group') return found;
    }
  }
}
