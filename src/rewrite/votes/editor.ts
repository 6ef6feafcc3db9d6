/** Turns the codemods' edits on one site's output tokens into patches on source tokens. */
import type { Conversion, Editor, Purpose } from '../../../codemods/support/model.js';
import type { Affixes } from '../../../codemods/support/spelling.js';
import type { Call, Expression, Group, Span } from '../../c/syntax/syntax.js';
import type { Frame, SourceToken } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import { TokenEdit } from './token-edit.js';
import { depthOf, edgeIn, outermostOf } from './ranges.js';
import type { Range } from './ranges.js';
import { candidateFor, isExpression, POSTFIX_KINDS, SiteText } from './site-text.js';
import type { Candidate } from './site-text.js';

const INFIX_KINDS = new Set(['binary', 'assignment', 'conditional']);

const isComma = (span: Expression | Span): boolean =>
  isExpression(span) && span.kind === 'binary' && span.operator === ',';

export class SiteEditor extends SiteText implements Editor {
  readonly patches = new Map<Frame, Map<SourceToken, TokenEdit>>();
  readonly notes = new Map<SourceToken, Purpose>();
  readonly comments = new Map<SourceToken, string>();
  /** Edits that no text of ours can hold. */
  readonly unplaced: { span: Span; purpose: Purpose }[] = [];
  /** The edited tokens that gave rise to no output. */
  readonly vanished: { frame: Frame; token: SourceToken; position: number }[] = [];
  /** Where each span that has become a call ends, by its start. */
  private readonly calls = new Map<number, number>();
  private readonly converted = new Map<Span, { frame: Frame; binds: Conversion['binds'] }>();
  /** Parentheses that are deleted, or that serve a call. */
  private readonly spent = new Set<Span>();
  private latest: TokenEdit | undefined;

  patch(frame: Frame, token: SourceToken, purpose?: Purpose): TokenEdit {
    let patches = this.patches.get(frame);
    if (!patches) this.patches.set(frame, (patches = new Map<SourceToken, TokenEdit>()));
    let patch = patches.get(token);
    if (!patch) patches.set(token, (patch = new TokenEdit()));
    else if (patch.shared) patches.set(token, (patch = Object.assign(new TokenEdit(), patch, { shared: false })));
    if (purpose) patch.purposes = patch.purposes.concat(purpose);
    return patch;
  }

  isCall(node: Span): boolean {
    return this.calls.get(node.first) === node.last;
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
    for (let at = span.first; at <= span.last; at++)
      this.delete(at, 'trim-after', at === span.first ? purpose : undefined);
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
    const candidate = range ? candidateFor(node, range) : this.choose(node, conversion);
    if (!candidate) {
      this.unplaced.push({ span: node, purpose: conversion.purpose });
      return;
    }
    const { before, after } = this.affixesFor(candidate, conversion);
    if (conversion.inward && this.decisions.cut.has(candidate.first)) this.affixOutsideArms(candidate, before, after);
    else this.affix(conversion.binds === 'enclosing' ? this.withVanished(candidate) : candidate, before, after);
    if (!where || where === 'at-boundary')
      this.patch(candidate.frame, before ? candidate.first : candidate.last, conversion.purpose);
    if (candidate.first === candidate.last) this.share(candidate.frame, candidate.first);
    if (conversion.purpose.kind !== 'initialiser')
      this.converted.set(candidate.node, { frame: candidate.frame, binds: conversion.binds });
  }

  useTwin(call: Call, purpose: Purpose): boolean {
    const frame = this.frame(call.first);
    if (frame.kind !== 'body' || frame.macro.parameters || frame.macro.bodyEnd !== frame.macro.bodyStart + 4)
      return false;
    const twin = this.sources.text(frame.macro.bodyStart + 2);
    const fits = twin.startsWith(`${frame.macro.name}_raw`) && this.decisions.isEditable(frame.parent);
    if (fits) this.patch(frame.parent, frame.siteFirst, purpose).text = twin;
    return fits;
  }

  note(at: number, purpose: Purpose): void {
    this.notes.set(this.token(at), purpose);
  }

  comment(after: Span, text: string): void {
    const range = this.ranges(after).find(({ frame }) => hostOf(frame).kind === 'file');
    this.comments.set(range?.last ?? outermostOf(this.frame(after.last))?.siteLast ?? this.token(after.last), text);
  }

  /** A table makes the same patch for each of its entries, and one object serves them all. */
  private share(frame: Frame, token: SourceToken): void {
    const { latest } = this;
    const patch = this.patches.get(frame)?.get(token);
    if (patch && latest?.equals(patch) && latest.hasPurposesOf(patch)) {
      latest.shared = true;
      this.patches.get(frame)!.set(token, latest);
    } else this.latest = patch;
  }

  /** A conversion goes with its consumer, unless a macro argument is the better place for it. */
  private choose(node: Expression | Span, { inward, purpose }: Conversion): Candidate | undefined {
    let best: Candidate | undefined;
    let passed = false;
    for (const candidate of this.candidates(node)) {
      const { frame } = candidate;
      // Braces inside parentheses would be a statement expression.
      if ((passed && this.isClosed(candidate)) || (purpose.kind === 'initialiser' && candidate.node !== node)) break;
      passed = true;
      const better =
        !best ||
        (frame.kind === 'argument' && (inward || this.isInGeneric(best.frame)) && depthOf(frame) < depthOf(best.frame));
      if (better && this.decisions.isEditable(frame)) best = candidate;
      // Conversions nest in the order in which they are made.
      if (this.converted.get(candidate.node)?.frame === frame) break;
    }
    return best;
  }

  /** In `{ 0 LIST(PLUS_ONE) }` the list belongs to the value, even in an expansion where it comes to nothing. */
  private withVanished(candidate: Candidate): Range {
    const { frame, last, node } = candidate;
    const ends = frame.kind === 'body' && node.last < frame.last && /^[,;)}]$/.test(this.spelling(node.last + 1));
    const next = ends && this.frame(node.last + 1) === frame ? this.token(node.last + 1) : last + 1;
    if (next <= last + 1 || this.sources.text(next - 1) !== ')') return candidate;
    this.vanished.push({ frame, token: next - 1, position: node.last });
    return { ...candidate, last: next - 1 };
  }

  private ownsParentheses(node: Expression | Span, frame: Frame): node is Group {
    return (
      isExpression(node) &&
      node.kind === 'group' &&
      node.parenthesised &&
      !this.spent.has(node) &&
      this.frame(node.first) === frame &&
      this.frame(node.last) === frame
    );
  }

  private binding({ node, frame, standsFor }: Candidate): 'postfix' | 'prefix' | 'infix' {
    const earlier = this.converted.get(node);
    if (earlier?.frame === frame) return earlier.binds === 'prefix' ? 'prefix' : 'postfix';
    // Another expansion may pass anything for a parameter.
    if (standsFor?.kind === 'argument' || !isExpression(node)) return 'infix';
    if (earlier) return earlier.binds === 'prefix' ? 'prefix' : 'postfix';
    if (POSTFIX_KINDS.has(node.kind) || this.isCall(node) || (node.kind === 'group' && node.parenthesised))
      return 'postfix';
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
    if (
      before.endsWith('(') &&
      after === ')' &&
      !this.converted.has(node) &&
      this.ownsParentheses(node, frame) &&
      !isComma(node.operand)
    ) {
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
    const previous = this.sources.inDirective(first - 1)
      ? edgeIn(this.excerpt, frame, node.first - 1, 'siteLast')
      : undefined;
    const next = this.sources.inDirective(last + 1)
      ? edgeIn(this.excerpt, frame, node.last + 1, 'siteFirst')
      : undefined;
    if (previous !== undefined) this.patch(frame, previous).opening = before + this.patch(frame, previous).opening;
    if (next !== undefined) this.patch(frame, next).closing += after;
    this.affix(candidate, previous === undefined ? before : '', next === undefined ? after : '');
  }

  private delete(at: number, spacing: TokenEdit['spacing'], purpose?: Purpose): void {
    Object.assign(this.patch(this.frame(at), this.token(at), purpose), { text: '', spacing });
  }
}
