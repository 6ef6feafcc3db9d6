/** Finds its way through tokens that nothing has parsed, such as the body of a function that never touches the type. */
import { type Kind, Vocabulary, type Word } from '../../c/grammar/words.js';
import type { Sources, Sym } from '../../c/lex/provenance.js';

/** Brackets that hold more than this are taken to be unmatched. */
const LONGEST = 5000;

/** An object, as far as its spelling shows. */
export interface Lvalue {
  readonly first: number;
  /** The variable that it is, or is a member of; undefined if a pointer leads to it. */
  readonly variable: Word | undefined;
  /** The member that it is. */
  readonly member: Word | undefined;
}

export class Phrases {
  private readonly vocabulary: Vocabulary;

  constructor(
    sources: Sources,
    private readonly symAt: (at: number) => Sym | undefined,
  ) {
    this.vocabulary = Vocabulary.of(sources);
  }

  word(at: number): Word {
    return this.vocabulary.word(this.symAt(at) ?? 0);
  }

  kind(at: number): Kind {
    return this.word(at).kind;
  }

  isMember(at: number): boolean {
    return this.kind(at - 1) === '.' || this.kind(at - 1) === '->';
  }

  /** The bracket that pairs with this one. */
  partner(bracket: number): number {
    const kind = this.kind(bracket);
    const step = kind === '(' || kind === '[' ? 1 : -1;
    const other = kind === '(' ? ')' : kind === ')' ? '(' : kind === '[' ? ']' : '[';
    for (let at = bracket, depth = 0; Math.abs(at - bracket) < LONGEST; at += step) {
      depth += Number(this.kind(at) === kind) - Number(this.kind(at) === other);
      if (depth === 0) return at;
    }
    return bracket;
  }

  /** Whether the `)` ends the head of an `if` or a loop. */
  endsCondition(close: number): boolean {
    const { statement, kind } = this.word(this.partner(close) - 1);
    return statement && kind !== 'return' && kind !== 'else' && kind !== 'do';
  }

  /** Whether a `++` or a `&` after this token is no prefix. */
  endsOperand(at: number): boolean {
    const kind = this.kind(at);
    return kind === 'identifier' || kind === 'number' || kind === ']' || (kind === ')' && !this.endsCondition(at));
  }

  /** The last token of the operand of a prefix operator. */
  operandEnd(operator: number): number {
    let at = operator + 1;
    while (this.kind(at) === '*') at++;
    if (this.kind(at) === '(') at = this.partner(at);
    for (;;) {
      const next = this.kind(at + 1);
      if (next === '.' || next === '->') at += 2;
      else if (next === '[' || next === '(') at = this.partner(at + 1);
      else return at;
    }
  }

  /** The postfix expression that ends with this token. */
  lvalueAt(last: number): Lvalue {
    let member: Word | undefined;
    let direct = true;
    let at = last;
    for (;;) {
      const kind = this.kind(at);
      if (kind === 'identifier' && this.isMember(at)) {
        if (direct) member ??= this.word(at);
        direct &&= this.kind(at - 1) === '.';
        at -= 2;
      } else if (kind === ']' || kind === 'step') {
        direct = false;
        at = (kind === ']' ? this.partner(at) : at) - 1;
      } else if (kind !== ')') {
        return { first: at, variable: direct && kind === 'identifier' ? this.word(at) : undefined, member };
      } else {
        const first = this.partner(at);
        if (this.kind(first - 1) === 'identifier') return { first: first - 1, variable: undefined, member };
        const inner = direct && first < at ? this.lvalueAt(at - 1) : undefined;
        return inner?.first === first + 1
          ? { first, variable: inner.variable, member: member ?? inner.member }
          : { first, variable: undefined, member };
      }
    }
  }

  /** The name before the nearest parentheses around a token that have one. */
  calleeAround(token: number): Word | undefined {
    for (let at = token - 1; token - at < LONGEST; at--) {
      const kind = this.kind(at);
      if (kind === ';' || kind === '{' || kind === '}' || kind === 'end') break;
      if (kind === ')') at = this.partner(at);
      else if (kind === '(' && this.kind(at - 1) === 'identifier') return this.word(at - 1);
    }
    return undefined;
  }
}
