/**
 * Finds the *joints* of a paragraph, where a line can be broken, and how deep in the expression each lies:
 *
 *     if (gt_T(add_T(a, b), c) && ready) stop();
 *                     2   1    0        ^ a statement starts
 */
import { PRECEDENCE } from '../../../c/lex/operators.js';
import { CONTROL, isName, isWord, type Paragraph } from './paragraphs.js';

export type Operator = 'logical' | 'ternary' | 'comparison' | 'arithmetic' | 'assignment';
/** What lies around an expression. Plain parentheses count as what is around them. */
export type Context = 'statement' | 'condition' | 'call';

interface Surroundings {
  readonly context: Context;
  /** How many looser operators and lists lie around. */
  readonly level: number;
  /** The first token of the statement, and of the condition if it lies in one. */
  readonly statement: number;
  readonly condition?: number;
}

/** An operator has a joint on either side, and a comma or an opening bracket has one after it. */
export interface InExpression extends Surroundings {
  /** `words` is any other gap that has a space, as between two strings. */
  readonly kind: Operator | 'comma' | 'open' | 'words';
  /** The first token of the first operand or argument, with which the others may be aligned. */
  readonly anchor: number;
  /** The token after the last of them. */
  readonly end: number;
  /** Whether the token after the joint is the operator. */
  readonly leads: boolean;
}

interface BetweenStatements {
  /** `body` is that of an `if`, a loop or a macro, `brace` the `{` after a condition, and `function` that of one. */
  readonly kind: 'statement' | 'body' | 'brace' | 'function';
  /** By how many steps what follows is indented, from the paragraph's first line. */
  readonly depth: number;
}

export type Joint = InExpression | BetweenStatements;

export const isInExpression = (joint: Joint | undefined): joint is InExpression => !!joint && 'anchor' in joint;

const ASSIGNMENT = /^([-+*/%&|^]|<<|>>)?=$/;
/** These bind more loosely than any operator in `PRECEDENCE` but the comma. */
const LOOSER: Readonly<Record<string, number>> = { ';': 0, ':': PRECEDENCE.get('?')! };
const ASSIGNING = PRECEDENCE.get(',')! + 0.5;

function kindOf(operator: string): Operator | 'comma' {
  if (operator === ',' || operator === ';') return 'comma';
  if (operator === '&&' || operator === '||') return 'logical';
  if (operator === '?' || operator === ':') return 'ternary';
  if (ASSIGNMENT.test(operator)) return 'assignment';
  return /^([<>=!]=|[<>])$/.test(operator) ? 'comparison' : 'arithmetic';
}

/** For each opening bracket, the one that closes it, or the number of tokens if none does. */
export function partnersIn({ tokens }: Paragraph): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  for (const [i, { text }] of tokens.entries()) {
    if (text === '(' || text === '[' || text === '{') {
      partners.set(i, tokens.length);
      open.push(i);
    } else if (open.length > 0 && (text === ')' || text === ']' || text === '}')) partners.set(open.pop()!, i);
  }
  return partners;
}

class Finder {
  /** By the token that follows each. */
  readonly joints: (Joint | undefined)[] = [];
  private readonly partners: Map<number, number>;
  /** The closing parentheses of what may be casts. */
  private readonly casts = new Set<number>();

  constructor(private readonly paragraph: Paragraph) {
    this.partners = partnersIn(paragraph);
    for (const [open, close] of this.partners) {
      let at = open + 1;
      while (isWord(this.text(at))) at++;
      while (this.text(at) === '*') at++;
      if (at === close && this.text(open) === '(' && !isWord(this.text(open - 1))) this.casts.add(close);
    }
  }

  statements(): void {
    const { tokens, body, isRow } = this.paragraph;
    if (isRow) return this.expression(0, tokens.length, { context: 'statement', level: 0, statement: 0 });
    /** The depth to go back to after each block that is open. */
    const blocks: number[] = [];
    let depth = body > 0 ? 1 : 0;
    /** How many heads without braces the next statement is the body of. */
    let heads = 0;
    let kind: BetweenStatements['kind'] | undefined = body > 0 ? 'body' : undefined;
    for (let at = body, statement = body; at < tokens.length;) {
      const text = this.text(at);
      const end = this.endOfClause(at);
      const isLabel = this.text(end - 1) === ':';
      const isJoined = text === ';' || (this.text(at - 1) === 'else' && text === 'if');
      if (kind && text !== '{' && !isJoined) {
        if (kind === 'body' && at > body) heads++;
        const own = text === '}' || isLabel ? Math.max(0, depth - 1) : depth + heads;
        this.joints[at] = { kind, depth: own };
        statement = at;
      } else if (kind && text === '{') {
        const isHeaded = kind === 'body' && at > body;
        if (!isHeaded || this.text(at - 1) === ')')
          this.joints[at] = { kind: isHeaded ? 'brace' : kind, depth: depth + heads };
      }
      kind = 'statement';
      if (text === '{') {
        blocks.push(depth);
        [depth, heads] = [depth + heads + 1, 0];
      } else if (text === '}') {
        depth = blocks.pop() ?? depth;
        if (!isWord(this.text(end)) || /^(else|while)$/.test(this.text(end)) || at === 0) kind = undefined;
        if (this.text(end) === '}') kind = 'statement';
      } else if (isLabel) depth = Math.max(depth, 1);
      else if (text === 'else' || text === 'do') kind = 'body';
      else if (CONTROL.test(text)) {
        this.expression(at + 2, end - 1, { context: 'condition', level: 0, statement, condition: at + 2 });
        kind = 'body';
      } else {
        const stop = this.text(end - 1) === ';' ? end - 1 : end;
        this.expression(text === 'return' ? at + 1 : at, stop, { context: 'statement', level: 0, statement });
        if (stop < end) heads = 0;
        else kind = this.text(end) === '{' && at === 0 ? 'function' : undefined;
      }
      at = end;
    }
  }

  private text(at: number): string {
    return this.paragraph.tokens[at]?.text ?? '';
  }

  /** The token after this one, or after the brackets that it opens. */
  private next(at: number): number {
    return (this.partners.get(at) ?? at) + 1;
  }

  /** A clause is a brace, a keyword with its condition, a label, or all up to a `;` or a block. */
  private endOfClause(first: number): number {
    const { length } = this.paragraph.tokens;
    const text = this.text(first);
    if (/^([{}]|else|do)$/.test(text)) return first + 1;
    if (CONTROL.test(text)) return this.next(first + 1);
    for (let at = first; at < length; at = this.next(at)) {
      const own = this.text(at);
      if (own === ';' || (own === ':' && (text === 'case' || at === first + 1))) return at + 1;
      if (own === '}' || (own === '{' && this.text(at - 1) === ')' && !this.casts.has(at - 1))) return at;
    }
    return length;
  }

  private isSpaced(at: number): boolean {
    const { tokens } = this.paragraph;
    return (tokens[at]?.start ?? Infinity) > (tokens[at - 1]?.end ?? 0);
  }

  /** Undefined unless the token stands between two operands. The spaces tell `a * b` from `char *p` and `(int)*p`. */
  private precedenceAt(at: number): number | undefined {
    const [text, before] = [this.text(at), this.text(at - 1)];
    if (ASSIGNMENT.test(text)) return ASSIGNING;
    if (/^[-+*&]$/.test(text)) {
      const followsOperand = isName(before) || /^(\+\+|--|\.?\d.*|.*[)\]"'])$/.test(before);
      const isEven = this.isSpaced(at) === this.isSpaced(at + 1) && (this.isSpaced(at) || !this.casts.has(at - 1));
      if (!followsOperand || !isEven || /^[),]$/.test(this.text(at + 1))) return undefined;
    }
    return text === ';' || text === ':' ? LOOSER[text] : PRECEDENCE.get(text);
  }

  /** Marks the loosest operators from `first` up to `end`, and goes on into their operands. */
  private expression(first: number, end: number, around: Surroundings): void {
    end = Math.min(end, this.paragraph.tokens.length);
    let loosest = Infinity;
    let operators: number[] = [];
    for (let at = first; at < end; at = this.next(at)) {
      const precedence = at > first ? this.precedenceAt(at) : undefined;
      if (precedence === undefined || precedence > loosest) continue;
      if (precedence < loosest) [loosest, operators] = [precedence, []];
      operators.push(at);
    }
    if (operators.length === 0) return this.operand(first, end, around);
    const kind = kindOf(this.text(operators[0]!));
    for (const at of operators) {
      if (kind !== 'comma') this.joints[at] = { ...around, kind, anchor: first, end, leads: true };
      if (at + 1 < end) this.joints[at + 1] = { ...around, kind, anchor: first, end, leads: false };
    }
    // People break the arguments in `n = f(a, b)` and `f(a, b) == 0` as readily as those in `f(a, b)`.
    const weight = kind === 'assignment' ? 0 : kind === 'comparison' ? 0.4 : 1;
    const inner = { ...around, level: around.level + weight };
    for (const stop of [...operators, end]) {
      this.expression(first, stop, inner);
      first = stop + 1;
    }
  }

  private operand(first: number, end: number, around: Surroundings): void {
    for (let at = first; at < end; at = this.next(at)) {
      const [text, before] = [this.text(at), this.text(at - 1)];
      const isApart = (isName(before) || /["')]$/.test(before)) && (isWord(text) || text.endsWith('"'));
      if (at > first && isApart && this.isSpaced(at))
        this.joints[at] = { ...around, kind: 'words', anchor: first, end, leads: false };
      const close = this.partners.get(at);
      if (close === undefined || close === at + 1 || this.casts.has(close)) continue;
      const isPlain = text === '(' && !isName(before) && (!/^[)\]]$/.test(before) || this.casts.has(at - 1));
      const inner: Surroundings = isPlain ? around : { ...around, context: 'call' };
      if (!isPlain) this.joints[at + 1] = { ...inner, kind: 'open', anchor: at, end: close, leads: false };
      this.expression(at + 1, close, text === '[' ? { ...inner, level: inner.level + 1 } : inner);
    }
  }
}

/** A longer paragraph has no joints. It has a line that was too long to begin with. */
const MOST_TOKENS = 600;

/** By the token that follows each. */
export function jointsOf(paragraph: Paragraph): readonly (Joint | undefined)[] {
  if (paragraph.tokens.length > MOST_TOKENS) return [];
  const finder = new Finder(paragraph);
  finder.statements();
  return finder.joints;
}
