/** Turns the codemods' edits on one site's output tokens into patches on source tokens. */
import type { Boundary, Conversion, Editor, Purpose } from '../../codemods/support/model.js';
import type { Expression, Group, Site, Span } from '../check/syntax.js';
import type { Affixes } from '../generate/model.js';
import type { Excerpt, Frame, Sources, SourceToken } from '../preprocess/provenance.js';
import type { Decisions } from './decisions.js';
import { Patch } from './patch.js';
import { depthOf, edgeIn, hostOf, isVariadic, outermostOf, rangesOf } from './ranges.js';
import type { Range } from './ranges.js';

/** Longer expressions keep their operators; this bounds the search for a directive inside one. */
const MAX_RESTYLED_TOKENS = 2000;
const POSTFIX_KINDS = new Set(['name', 'literal', 'call', 'subscript', 'access', 'va-arg', 'statements', 'selection', 'compound-literal']);
const INFIX_KINDS = new Set(['binary', 'assignment', 'conditional']);

/** A range for an expression, or for what its parentheses hold. */
interface Candidate extends Range {
  readonly node: Expression | Span;
}

const candidateFor = (node: Expression | Span, { frame, first, last, standsFor }: Range): Candidate => ({ frame, first, last, standsFor, node });
const isExpression = (span: Expression | Span): span is Expression => 'type' in span;
const isComma = (span: Expression | Span): boolean => isExpression(span) && span.kind === 'binary' && span.operator === ',';

export class SiteEditor implements Editor {
  readonly patches = new Map<Frame, Map<SourceToken, Patch>>();
  readonly notes = new Map<SourceToken, Purpose>();
  readonly comments = new Map<SourceToken, string>();
  /** Edits that no text of ours can hold. */
  readonly unplaced: { span: Span; purpose: Purpose }[] = [];
  /** The macros whose being generic or not has had a say. */
  readonly consulted = new Set<string>();
  private readonly excerpt: Excerpt;
  private readonly sources: Sources;
  /** Where each span that has become a call ends, by its start. */
  private readonly calls = new Map<number, number>();
  private readonly converted = new Map<Span, { frame: Frame; binds: Conversion['binds'] }>();
  /** Parentheses that are deleted, or that serve a call. */
  private readonly spent = new Set<Span>();

  constructor(site: Site, private readonly decisions: Decisions) {
    this.excerpt = site.excerpt;
    this.sources = decisions.survey.sources;
  }

  patch(frame: Frame, token: SourceToken, purpose?: Purpose): Patch {
    let patches = this.patches.get(frame);
    if (!patches) this.patches.set(frame, (patches = new Map<SourceToken, Patch>()));
    let patch = patches.get(token);
    if (!patch) patches.set(token, (patch = new Patch()));
    if (purpose) patch.purposes = [...patch.purposes, purpose];
    return patch;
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
    if (hostOf(frame).kind === 'file') for (let token = range.first; token < range.last; token++) if (this.sources.inDirective(token)) return false;
    return true;
  }

  isOnePiece(span: Span): boolean {
    return this.ranges(span).some(({ frame }) => this.decisions.isEditable(frame));
  }

  isGeneric(at: number): boolean {
    return this.isInGeneric(this.frame(at));
  }

  isKept(at: number): boolean {
    return this.decisions.keptOperators.has(this.token(at));
  }

  isConfigurable({ first, last }: Span): boolean {
    for (let at = first; at <= last; at++) {
      for (let frame = this.frame(at); frame.kind !== 'file' && frame.first >= first && frame.last <= last; frame = frame.parent)
        if (frame.kind === 'body' && this.decisions.isConfigurable(frame.macro)) return true;
    }
    return false;
  }

  isInMacroBody(at: number): boolean {
    return hostOf(this.frame(at)).kind === 'body';
  }

  isCall(node: Span): boolean {
    return this.calls.get(node.first) === node.last;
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
      mayBeClosed ||= sealed.has(token) || quotations.protectedRuns.has(token) || cut.has(token) || rawOperands.has(token);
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
    const text = this.sources.file(first).text.slice(this.sources.start(first), this.sources.end(this.token(span.last)));
    return /[\r\n]|\/[*/]/.test(text) ? undefined : text;
  }

  replace(at: number, text: string, purpose: Purpose): void {
    const span = { first: at, last: at };
    const ranges = this.ranges(span);
    const closed = ranges.findIndex((range) => this.isClosed(range));
    const range = (closed < 0 ? ranges : ranges.slice(0, closed)).findLast(
      ({ frame, first, last }) => first === last && this.decisions.isEditable(frame),
    );
    if (range) this.patch(range.frame, range.first, purpose).text = text;
    else this.unplaced.push({ span, purpose });
  }

  remove(span: Span, purpose: Purpose): void {
    for (let at = span.first; at <= span.last; at++) this.delete(at, 'trim-after', at === span.first ? purpose : undefined);
  }

  separate(at: number, purpose: Purpose): void {
    const token = this.token(at);
    const gap = this.sources.file(token).text.slice(this.sources.end(token - 1), this.sources.start(token));
    if (/[\r\n]/.test(gap)) {
      // The operator starts its line; a comma belongs at the end of the line above.
      this.patch(this.frame(at), edgeIn(this.excerpt, this.frame(at), at - 1, 'siteLast')!).after += ',';
      this.delete(at, 'trim-after', purpose);
    } else Object.assign(this.patch(this.frame(at), token, purpose), { text: ',', spacing: 'comma' });
  }

  surround(span: Span, at: number, affixes: Affixes): void {
    this.affix(this.rangeIn(span, this.frame(at))!, affixes.before, affixes.after);
    this.calls.set(span.first, span.last);
  }

  unparenthesise(group: Group, at: number): void {
    const frame = this.frame(at);
    const wholeBody = frame.kind === 'body' && frame.first === group.first && frame.last === group.last;
    if (wholeBody || this.converted.has(group) || !this.ownsParentheses(group, frame)) return;
    if (this.isKept(group.first)) return;
    this.spent.add(group);
    this.delete(group.first, 'trim-after');
    this.delete(group.last, 'trim-before');
  }

  convert(node: Expression | Span, conversion: Conversion, where?: 'at-boundary' | { readonly beside: number }): void {
    let range: Range | undefined;
    if (where === 'at-boundary') range = this.unwrappedAt(node as Expression);
    else if (where) {
      range = this.rangeIn(node, this.frame(where.beside));
      this.calls.set(where.beside, node.last);
    }
    const candidate = range ? candidateFor(node, range) : this.choose(node, conversion.inward);
    if (!candidate) {
      this.unplaced.push({ span: node, purpose: conversion.purpose });
      return;
    }
    const { before, after } = this.affixesFor(candidate, conversion);
    if (conversion.inward && this.decisions.cut.has(candidate.first)) this.affixOutsideArms(candidate, before, after);
    else this.affix(candidate, before, after);
    if (!where || where === 'at-boundary') this.patch(candidate.frame, before ? candidate.first : candidate.last, conversion.purpose);
    if (conversion.purpose.kind !== 'initialiser') this.converted.set(candidate.node, { frame: candidate.frame, binds: conversion.binds });
  }

  note(at: number, purpose: Purpose): void {
    this.notes.set(this.token(at), purpose);
  }

  comment(after: Span, text: string): void {
    const range = this.ranges(after).find(({ frame }) => hostOf(frame).kind === 'file');
    this.comments.set(range?.last ?? outermostOf(this.frame(after.last))?.siteLast ?? this.token(after.last), text);
  }

  private frame(at: number): Frame {
    return this.excerpt.frames[at - this.excerpt.offset]!;
  }

  private token(at: number): SourceToken {
    return this.excerpt.sources[at - this.excerpt.offset]!;
  }

  private isInGeneric(frame: Frame): boolean {
    const host = hostOf(frame);
    if (host.kind === 'file') return false;
    this.consulted.add(host.macro.name);
    return this.decisions.isGenericMacro(host.macro);
  }

  private isMade(at: number): boolean {
    return this.sources.sym(this.token(at)) !== this.excerpt.syms[at - this.excerpt.offset];
  }

  private ranges(span: Span): Range[] {
    return rangesOf(this.excerpt, span, this.sources);
  }

  private rangeIn(span: Span, frame: Frame): Range | undefined {
    return this.ranges(span).find((range) => range.frame === frame);
  }

  private isClosed({ frame, first, last }: Range): boolean {
    return frame.kind === 'argument' && this.decisions.isClosed(first, last);
  }

  /** Where an expression is unwrapped for all its uses: a sealed argument, a macro's result, or an operand beside a directive. */
  private unwrappedAt(node: Expression): Range | undefined {
    const { decisions, sources } = this;
    return this.ranges(node).findLast(({ frame, first, last }) => {
      if (frame.kind === 'file')
        return decisions.cut.has(first) && POSTFIX_KINDS.has(node.kind) && (sources.inDirective(first - 1) || sources.inDirective(last + 1));
      if (!decisions.isEditable(frame)) return false;
      if (decisions.rawOperands.get(first) === last) return true;
      if (frame.kind === 'body') return decisions.rawResults.has(frame.macro.name) && frame.first === node.first && frame.last === node.last;
      if (decisions.sealed.get(first) !== last) return false;
      return isVariadic(frame) || (this.isInGeneric(frame.expansion) && !decisions.quotations.protectedRuns.has(first));
    });
  }

  private candidates(node: Expression | Span): Candidate[] {
    const found: Candidate[] = [];
    for (let layer = node; ; layer = layer.operand) {
      for (const range of this.ranges(layer)) found.push(candidateFor(layer, range));
      if (!isExpression(layer) || layer.kind !== 'group') return found;
    }
  }

  /** A conversion goes with its consumer, unless a macro argument is the better place for it. */
  private choose(node: Expression | Span, inward: boolean): Candidate | undefined {
    let best: Candidate | undefined;
    let passed = false;
    for (const candidate of this.candidates(node)) {
      const { frame } = candidate;
      if (passed && this.isClosed(candidate)) break;
      passed = true;
      const better =
        !best || (frame.kind === 'argument' && (inward || this.isInGeneric(best.frame)) && depthOf(frame) < depthOf(best.frame));
      if (better && this.decisions.isEditable(frame)) best = candidate;
      // Conversions nest in the order in which they are made.
      if (this.converted.get(candidate.node)?.frame === frame) break;
    }
    return best;
  }

  private ownsParentheses(node: Expression | Span, frame: Frame): node is Group {
    return (
      isExpression(node) && node.kind === 'group' && node.parenthesised && !this.spent.has(node) &&
      this.frame(node.first) === frame && this.frame(node.last) === frame
    );
  }

  private binding({ node, frame, standsFor }: Candidate): 'postfix' | 'prefix' | 'infix' {
    const earlier = this.converted.get(node);
    if (earlier?.frame === frame) return earlier.binds === 'prefix' ? 'prefix' : 'postfix';
    // Another expansion may pass anything for a parameter.
    if (standsFor?.kind === 'argument' || !isExpression(node)) return 'infix';
    if (earlier) return earlier.binds === 'prefix' ? 'prefix' : 'postfix';
    if (POSTFIX_KINDS.has(node.kind) || this.isCall(node) || (node.kind === 'group' && node.parenthesised)) return 'postfix';
    return INFIX_KINDS.has(node.kind) ? 'infix' : 'prefix';
  }

  private affixesFor(candidate: Candidate, { before, after, binds }: Conversion): Affixes {
    const { node, frame } = candidate;
    const parenthesised = { before: `${before}(`, after: `)${after}` };
    if (binds !== 'enclosing') {
      const binding = this.binding(candidate);
      return binding === 'postfix' || binding === binds ? { before, after } : parenthesised;
    }
    if (isComma(node)) return parenthesised;
    if (before.endsWith('(') && after === ')' && !this.converted.has(node) && this.ownsParentheses(node, frame) && !isComma(node.operand)) {
      this.spent.add(node);
      return { before: before.slice(0, -1), after: '' };
    }
    return { before, after };
  }

  private affix({ frame, first, last }: Range, before: string, after: string): void {
    if (before) this.patch(frame, first).before = before + this.patch(frame, first).before;
    if (after) this.patch(frame, last).after += after;
  }

  /** Hangs the affixes on the neighbouring tokens, which every configuration has. */
  private affixOutsideArms(candidate: Candidate, before: string, after: string): void {
    const { frame, first, last, node } = candidate;
    const previous = this.sources.inDirective(first - 1) ? edgeIn(this.excerpt, frame, node.first - 1, 'siteLast') : undefined;
    const next = this.sources.inDirective(last + 1) ? edgeIn(this.excerpt, frame, node.last + 1, 'siteFirst') : undefined;
    if (previous !== undefined) this.patch(frame, previous).opening = before + this.patch(frame, previous).opening;
    if (next !== undefined) this.patch(frame, next).closing += after;
    this.affix(candidate, previous === undefined ? before : '', next === undefined ? after : '');
  }

  private delete(at: number, spacing: Patch['spacing'], purpose?: Purpose): void {
    Object.assign(this.patch(this.frame(at), this.token(at), purpose), { text: '', spacing });
  }
}
