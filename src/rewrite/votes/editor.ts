/**
 * Turns the codemods' edits on one site's expanded tokens into edits on source tokens. An edit to an operator goes
 * where the operator is spelled. A conversion often has a choice between a macro's body and its argument.
 */
import type { Conversion, Editor, Purpose } from '../../../codemods/support/model.js';
import type { Affixes } from '../../../codemods/support/spelling.js';
import { type Frame, hostOf, type SourceToken } from '../../c/lex/provenance.js';
import type { Call, Expression, Group, Span } from '../../c/syntax/syntax.js';
import type { TokenEdit } from './edits.js';
import { depthOf, edgeIn, outermostOf, type Range } from './ranges.js';
import { bindingOf, type Candidate, isExpression, SiteText } from './site-text.js';

const isComma = (span: Expression | Span): boolean =>
  isExpression(span) && span.kind === 'binary' && span.operator === ',';

export class SiteEditor extends SiteText implements Editor {
  /** The first and last position of each span that has become a call. */
  private readonly calls = new Map<number, number>();
  private readonly converted = new Map<Span, { frame: Frame; binds: Conversion['binds'] }>();
  /** Parentheses that are deleted, or that have become those of a call. */
  private readonly spent = new Set<Span>();
  private latest: TokenEdit | undefined;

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
    if (range) this.edits.open(range.frame, range.first, purpose).text = text;
    else this.edits.unplaced.push({ span, purpose });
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
      this.edits.open(this.frame(at), edgeIn(this.excerpt, this.frame(at), at - 1, 'siteLast')!).after += ',';
      this.delete(at, 'trim-after', purpose);
    } else Object.assign(this.edits.open(this.frame(at), token, purpose), { text: ',', spacing: 'comma' });
  }

  surround(span: Span, at: number, affixes: Affixes): void {
    this.affix(this.rangeIn(span, this.frame(at))!, affixes.before, affixes.after);
    this.calls.set(span.first, span.last);
  }

  unparenthesise(group: Group, at: number): void {
    const frame = this.frame(at);
    const wholeBody = frame.kind === 'body' && frame.first === group.first && frame.last === group.last;
    if (wholeBody || this.converted.has(group) || !this.ownsParentheses(group, frame)) return;
    if (this.keepsOperator(group.first)) return;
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
    const candidate = range ? { ...range, node } : this.choose(node, conversion);
    if (!candidate) {
      this.edits.unplaced.push({ span: node, purpose: conversion.purpose });
      return;
    }
    const { before, after } = this.affixesFor(candidate, conversion);
    if (conversion.inward && this.decisions.cut.has(candidate.first)) this.affixOutsideArms(candidate, before, after);
    else this.affix(conversion.binds === 'enclosing' ? this.withVanished(candidate) : candidate, before, after);
    if (!where || where === 'at-boundary')
      this.edits.open(candidate.frame, before ? candidate.first : candidate.last, conversion.purpose);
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
    if (fits) this.edits.open(frame.parent, frame.siteFirst, purpose).text = twin;
    return fits;
  }

  note(at: number, purpose: Purpose): void {
    this.edits.notes.set(this.token(at), purpose);
  }

  comment(after: Span, text: string): void {
    const range = this.ranges(after).find(({ frame }) => hostOf(frame).kind === 'file');
    this.edits.comments.set(
      range?.last ?? outermostOf(this.frame(after.last))?.siteLast ?? this.token(after.last),
      text,
    );
  }

  /** Saves memory in a table such as `T a[] = { 1, 2, ... }`, whose million entries all get the same edit. */
  private share(frame: Frame, token: SourceToken): void {
    const { latest } = this;
    const edit = this.edits.at(frame, token);
    if (edit && latest?.signature === edit.signature && latest.hasPurposesOf(edit)) {
      latest.shared = true;
      this.edits.byFrame.get(frame)!.set(token, latest);
    } else this.latest = edit;
  }

  /**
   * Finds the text for a conversion: the outermost that stands for the value, which is where the value is used. It
   * moves into a macro's argument if it is `inward`, or if that macro must stay generic.
   */
  private choose(node: Expression | Span, { inward, purpose }: Conversion): Candidate | undefined {
    let best: Candidate | undefined;
    let isInner = false;
    for (const candidate of this.candidates(node)) {
      const { frame } = candidate;
      // Stop at a sealed argument, and at parentheses for an initialiser: `({ 5 })` would be a statement expression.
      if ((isInner && this.isClosed(candidate)) || (purpose.kind === 'initialiser' && candidate.node !== node)) break;
      isInner = true;
      const better =
        !best ||
        (frame.kind === 'argument' && (inward || this.isInGeneric(best.frame)) && depthOf(frame) < depthOf(best.frame));
      if (better && this.decisions.isEditable(frame)) best = candidate;
      // A second conversion must go around the first, so it may not lie further in.
      if (this.converted.get(candidate.node)?.frame === frame) break;
    }
    return best;
  }

  /** In `{ 0 LIST(PLUS_ONE) }` the macro is part of the value, even in a configuration where it expands to nothing. */
  private withVanished(candidate: Candidate): Range {
    const { frame, last, node } = candidate;
    const ends = frame.kind === 'body' && node.last < frame.last && /^[,;)}]$/.test(this.tokenText(node.last + 1));
    const next = ends && this.frame(node.last + 1) === frame ? this.token(node.last + 1) : last + 1;
    if (next <= last + 1 || this.sources.text(next - 1) !== ')') return candidate;
    this.edits.vanished.push({ frame, token: next - 1, position: node.last });
    return { ...candidate, last: next - 1 };
  }

  private ownsParentheses(node: Expression | Span, frame: Frame): node is Group {
    if (!isExpression(node) || node.kind !== 'group' || !node.parenthesised || this.spent.has(node)) return false;
    return this.frame(node.first) === frame && this.frame(node.last) === frame;
  }

  /** How tightly the text binds, which decides whether `.value` or a cast needs parentheses around it. */
  private binding({ node, frame, standsFor }: Candidate): 'postfix' | 'prefix' | 'infix' {
    const earlier = this.converted.get(node);
    if (earlier?.frame === frame) return earlier.binds === 'prefix' ? 'prefix' : 'postfix';
    // Another expansion may pass anything for a parameter.
    if (standsFor?.kind === 'argument' || !isExpression(node)) return 'infix';
    if (earlier) return earlier.binds === 'prefix' ? 'prefix' : 'postfix';
    return this.isCall(node) || (node.kind === 'group' && node.parenthesised) ? 'postfix' : bindingOf(node);
  }

  private affixesFor(candidate: Candidate, { before, after, binds }: Conversion): Affixes {
    const { node, frame } = candidate;
    const parenthesised = { before: `${before}(`, after: `)${after}` };
    if (binds !== 'enclosing') {
      const binding = this.binding(candidate);
      return binding === 'postfix' || binding === binds ? { before, after } : parenthesised;
    }
    if (isComma(node)) return parenthesised;
    const isCall = before.endsWith('(') && after === ')';
    // `(a + b)` becomes `T_(a + b)`, and not `T_((a + b))`.
    if (isCall && !this.converted.has(node) && this.ownsParentheses(node, frame) && !isComma(node.operand)) {
      this.spent.add(node);
      return { before: before.slice(0, -1), after: '' };
    }
    return { before, after };
  }

  private affix({ frame, first, last }: Range, before: string, after: string): void {
    if (before) this.edits.open(frame, first).before = before + this.edits.open(frame, first).before;
    if (after) this.edits.open(frame, last).after += after;
  }

  /** For a value that `#if` cuts through. Puts the text on the tokens around it, which every configuration has. */
  private affixOutsideArms(candidate: Candidate, before: string, after: string): void {
    const { frame, first, last, node } = candidate;
    const { excerpt, sources } = this;
    const previous = sources.inDirective(first - 1) ? edgeIn(excerpt, frame, node.first - 1, 'siteLast') : undefined;
    const next = sources.inDirective(last + 1) ? edgeIn(excerpt, frame, node.last + 1, 'siteFirst') : undefined;
    const above = previous === undefined ? undefined : this.edits.open(frame, previous);
    if (above) above.opening = before + above.opening;
    if (next !== undefined) this.edits.open(frame, next).closing += after;
    this.affix(candidate, above ? '' : before, next === undefined ? after : '');
  }

  private delete(at: number, spacing: TokenEdit['spacing'], purpose?: Purpose): void {
    Object.assign(this.edits.open(this.frame(at), this.token(at), purpose), { text: '', spacing });
  }
}
