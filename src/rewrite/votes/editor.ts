/**
 * Turns the codemods' edits on one site's expanded tokens into edits on source tokens. An edit to an operator goes
 * where the operator is spelled. A conversion often has a choice between a macro's body and its argument.
 */
import type { Conversion, Editor, Purpose } from '../../../codemods/support/model.js';
import type { Affixes } from '../../../codemods/support/spelling.js';
import { type BodyFrame, type Frame, hostOf, type SourceToken } from '../../c/lex/provenance.js';
import type { Call, Expression, Group, Span } from '../../c/syntax/syntax.js';
import type { TokenEdit } from './edits.js';
import { type Extent, extentOf, hasDirective } from './extent.js';
import { depthOf, edgeIn, outermostOf, type Range, type Tokens } from './ranges.js';
import { replaceableName } from './renaming.js';
import { bindingOf, type Candidate, isExpression, SiteText } from './site-text.js';

const isComma = (span: Expression | Span): boolean =>
  isExpression(span) && span.kind === 'binary' && span.operator === ',';

export class SiteEditor
  extends SiteText
  implements Omit<Editor, 'useTwin' | 'isInTypedLibraryMacro' | 'isSealed' | 'dropBraces'>
{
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
    this.affix(this.frame(at), this.rangeIn(span, this.frame(at))!, affixes.before, affixes.after);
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
    if (!where && conversion.purpose.kind === 'wrap') node = this.nameInside(node, conversion.purpose.type);
    let range: Range | undefined;
    if (where === 'at-boundary') range = this.unwrappedAt(node as Expression);
    else if (where) {
      range = this.rangeIn(node, this.frame(where.beside));
      this.calls.set(where.beside, node.last);
    }
    const candidate = range ? { ...range, node } : this.choose(node, conversion);
    if (candidate) conversion = this.spelledAt(candidate.first, conversion);
    const { inward, purpose } = conversion;
    const mayGrow = candidate && !range && inward && purpose.kind !== 'unwrap';
    const extent: Extent | undefined = mayGrow
      ? extentOf(candidate, candidate.node, this.excerpt, this.decisions)
      : candidate;
    const obstacle = candidate && extent && this.obstacleIn(candidate, extent, conversion);
    if (!candidate || !extent || obstacle) {
      this.edits.unplaced.push({ span: node, purpose, obstacle });
      return;
    }
    const { first, last, above = first, below = last } = extent;
    const isWider = above < candidate.first || below > candidate.last;
    const affixes = this.affixesFor(candidate, this.harmlessIn(candidate.frame, conversion), isWider);
    this.affixAround(candidate, extent, affixes);
    if (!where || where === 'at-boundary')
      this.edits.open(candidate.frame, affixes.before ? candidate.first : candidate.last, purpose);
    if (candidate.first === candidate.last) this.share(candidate.frame, candidate.first);
    if (purpose.kind !== 'initialiser')
      this.converted.set(candidate.node, { frame: candidate.frame, binds: conversion.binds });
  }

  renamer(invoked: BodyFrame | Call): ((name: string, purpose: Purpose) => void) | undefined {
    const place = replaceableName(invoked, this.excerpt, this.decisions);
    if (!place || this.isInGeneric(place.frame)) return undefined;
    return (name, purpose) => void (this.edits.open(place.frame, place.token, purpose).text = name);
  }

  note(at: number, purpose: Purpose): void {
    this.edits.notes.set(this.token(at), purpose);
  }

  comment(after: Span, text: string, inMacro?: SourceToken): void {
    const { innerText } = this.decisions.quotations;
    if (inMacro !== undefined && !innerText.holds(inMacro)) return void this.edits.comments.set(inMacro, text);
    const range = this.ranges(after).find(({ frame, last }) => hostOf(frame).kind === 'file' && !innerText.holds(last));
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

  /** The `NONE` of `return (NONE);`, whose parentheses must not become those of a wrap that the name may take over. */
  private nameInside(node: Expression | Span, type: string): Expression | Span {
    if (!isExpression(node) || node.kind !== 'group' || this.converted.has(node)) return node;
    const isWritten = this.ranges(node).length === 1 && this.isConstantOf(node.operand, type);
    return isWritten ? this.nameInside(node.operand, type) : node;
  }

  /**
   * Finds the text for a conversion: the outermost that stands for the value, which is where the value is used. It
   * moves into a macro's argument if it is `inward`, or if that macro must stay generic. It moves into the body of a
   * macro that may give another number of values, since one pair of brackets would take them all for one.
   */
  private choose(node: Expression | Span, { inward, purpose }: Conversion): Candidate | undefined {
    let best: Candidate | undefined;
    let isInner = false;
    let isHeld = false;
    for (const candidate of this.candidates(node)) {
      const { frame } = candidate;
      // Stop at a sealed argument, and at parentheses for an initialiser: `({ 5 })` would be a statement expression.
      if ((isInner && this.isClosed(candidate)) || (purpose.kind === 'initialiser' && candidate.node !== node)) break;
      isInner = true;
      const isWholeBody = frame.kind === 'body' && frame.first === node.first && frame.last === node.last;
      const variesInCount =
        isWholeBody && isExpression(node) && candidate.node === node && this.variesInCount(frame, purpose);
      const isOutward = frame.kind === 'argument' && !isHeld && best && depthOf(frame) < depthOf(best.frame);
      const better = !best || variesInCount || (isOutward && (inward || this.mustNotConvert(best, purpose)));
      if (better && this.decisions.isEditable(frame)) best = candidate;
      isHeld ||= variesInCount;
      // A second conversion must go around the first, so it may not lie further in.
      if (this.converted.get(candidate.node)?.frame === frame) break;
    }
    return best;
  }

  /**
   * Whether a conversion must go around the argument and not this parameter. In the scalar form `value_T(x)` is `(x)`,
   * which would change what a header's `#define HALF(x) x / 2` makes of `a + b`.
   */
  private mustNotConvert({ frame, first, last }: Candidate, { type }: Purpose): boolean {
    if (this.isInGeneric(frame)) return true;
    if (!this.isInHeaderMacro(frame) || !this.decisions.names.spelling(type).switchable) return false;
    const isEnclosed = (from: SourceToken, to: SourceToken): boolean =>
      /^[([,]$/.test(this.sources.text(from)) && /^[)\],]$/.test(this.sources.text(to));
    return !isEnclosed(first, last) && !isEnclosed(first - 1, last + 1);
  }

  /** In a header's macro, the wrap that does nothing at all in the scalar form. */
  private harmlessIn(frame: Frame, conversion: Conversion): Conversion {
    if (!this.isInHeaderMacro(frame) || conversion.purpose.kind !== 'wrap') return conversion;
    const { wrap, wrapOfName } = this.decisions.names.spelling(conversion.purpose.type);
    return conversion.before === `${wrap}(` ? { ...conversion, before: `${wrapOfName}(` } : conversion;
  }

  /** Whether this expansion, which is one value, may be several in another build, or none at the end of a list. */
  private variesInCount({ macro, first, last }: BodyFrame, { kind }: Purpose): boolean {
    const { variations } = this.decisions;
    const endsList = kind === 'initialiser' && this.tokenText(last + 1) === '}' && this.tokenText(first - 1) !== '=';
    return variations.mayGiveSeveral(macro) || (endsList && variations.mayGiveNothing(macro));
  }

  /** What the text holds that the conversion must not go around, in words for the user. */
  private obstacleIn({ node, frame }: Candidate, extent: Extent, conversion: Conversion): string | undefined {
    // A directive among the arguments of a macro is undefined (C11 6.10.3p11).
    if (this.mayBeMacro(conversion, extent.first) && hasDirective(extent, this.sources))
      return 'a directive, which the macros of a switchable type cannot take';
    // Braces around two values would drop the second, with a warning at most.
    const maySplit = conversion.purpose.kind === 'initialiser' && isExpression(node) && this.maySplit(node, frame);
    return maySplit ? 'a macro that may give several values in another build' : undefined;
  }

  /** Whether the conversion is a macro's invocation in some build, as `T_(n)` is in the scalar form. */
  private mayBeMacro({ before, purpose }: Conversion, at: SourceToken): boolean {
    return /[\w$\x80-\xff]\($/.test(before) && this.isSwitchableAt(at, purpose);
  }

  private isSwitchableAt(at: SourceToken, { type }: Purpose): boolean {
    return this.decisions.names.spelling(type).isSwitchableIn(this.sources.file(at));
  }

  /** `x.value` for `T_member(x)`, if the file that gets the edit needs only the struct. */
  private spelledAt(at: SourceToken, conversion: Conversion): Conversion {
    const { plain, purpose } = conversion;
    if (!plain || this.isSwitchableAt(at, purpose)) return conversion;
    return { ...conversion, ...plain, binds: plain.before ? 'enclosing' : 'postfix' };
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

  /** `isWider` tells that other readings have more text between the affixes. */
  private affixesFor(candidate: Candidate, conversion: Conversion, isWider: boolean): Affixes {
    const { before, after, binds } = conversion;
    const { node, frame } = candidate;
    const parenthesised = { before: `${before}(`, after: `)${after}` };
    if (binds !== 'enclosing') {
      const binding = isWider ? 'infix' : this.binding(candidate);
      return binding === 'postfix' || binding === binds ? { before, after } : parenthesised;
    }
    const isMacro = this.mayBeMacro(conversion, candidate.first);
    const splits = (span: Span): boolean => isComma(span) || (isMacro && this.hasBareComma(span));
    const isBare = this.converted.get(node)?.frame !== frame && !this.isCall(node);
    if (isBare ? splits(node) : isComma(node)) return parenthesised;
    // The scalar form of `T_typed(a + b)` has no parentheses.
    const isVanishing = isMacro && before === `${this.decisions.names.spelling(conversion.purpose.type).wrapOfName}(`;
    const isCall = before.endsWith('(') && after === ')' && !isWider && !isVanishing;
    // `(a + b)` becomes `T_(a + b)`, and not `T_((a + b))`.
    if (isCall && !this.converted.has(node) && this.ownsParentheses(node, frame) && !splits(node.operand)) {
      this.spent.add(node);
      return { before: before.slice(0, -1), after: '' };
    }
    return { before, after };
  }

  private affix(frame: Frame, { first, last }: Tokens, before: string, after: string): void {
    if (before) this.edits.open(frame, first).before = before + this.edits.open(frame, first).before;
    if (after) this.edits.open(frame, last).after += after;
  }

  private affixAround(candidate: Candidate, extent: Extent, { before, after }: Affixes): void {
    const { frame, node } = candidate;
    const { first, last, above, below } = extent;
    if (above !== undefined) this.edits.open(frame, above).opening = before + this.edits.open(frame, above).opening;
    if (below !== undefined) this.edits.open(frame, below).closing += after;
    this.affix(frame, extent, above === undefined ? before : '', below === undefined ? after : '');
    if (first < candidate.first) this.edits.vanished.push({ frame, token: first, position: node.first });
    if (last > candidate.last) this.edits.vanished.push({ frame, token: last, position: node.last });
  }

  private delete(at: number, spacing: TokenEdit['spacing'], purpose?: Purpose): void {
    Object.assign(this.edits.open(this.frame(at), this.token(at), purpose), { text: '', spacing });
  }
}
