/** A cursor over a unit's tokens. It looks no further ahead than it must, so that function bodies can be left out. */
import { END, type Sym } from '../lex/provenance.js';
import type { UnitStream } from '../preprocess/stream.js';
import { type Kind, Vocabulary, type Word } from './words.js';

/** How deeply brackets, blocks, prefix operators and declarators may nest. */
export const NESTING_LIMIT = 1000;

/** Bad C is caught at the enclosing statement or declaration, and nesting past the limit at the top-level one. */
export class SyntaxProblem extends Error {
  constructor(
    message: string,
    readonly position: number,
    readonly id: 'syntax-error' | 'nesting-limit' = 'syntax-error',
  ) {
    // A file whose headers are missing has thousands of these, and their stack traces would cost more than parsing it.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export const tooDeep = (position: number): SyntaxProblem =>
  new SyntaxProblem(`this is nested more than ${NESTING_LIMIT} levels deep`, position, 'nesting-limit');

/** A new cursor stands before the first token; `seek(0)` reads that. */
export class Cursor {
  position = 0;
  word: Word;
  nesting = 0;
  private readonly vocabulary: Vocabulary;

  constructor(
    private readonly stream: UnitStream,
    private readonly isDeclared: (sym: Sym) => boolean,
  ) {
    this.vocabulary = Vocabulary.of(stream.sources);
    this.word = this.vocabulary.word(END);
  }

  wordAt(position: number): Word {
    const word = this.vocabulary.word(this.stream.sym(position));
    return word.keyword !== undefined && this.actsAsKeyword(word.keyword, position) ? word.keyword : word;
  }

  kindAt(position: number): Kind {
    return this.wordAt(position).kind;
  }

  peek(distance = 1): Word {
    return this.wordAt(this.position + distance);
  }

  at(kind: Kind): boolean {
    return this.word.kind === kind;
  }

  seek(position: number): void {
    this.position = position;
    this.word = this.wordAt(position);
  }

  /** Steps over the current token, and gives its position. */
  next(): number {
    this.word = this.wordAt(++this.position);
    return this.position - 1;
  }

  accept(kind: Kind): boolean {
    if (this.word.kind !== kind) return false;
    this.next();
    return true;
  }

  expect(kind: Kind): number {
    if (this.word.kind !== kind) this.fail(kind === 'identifier' ? 'a name' : `'${kind}'`);
    return this.next();
  }

  /** As `expect`, but asks for no further token, which could enter a header before this declaration is reported. */
  finish(kind: Kind): void {
    if (this.word.kind !== kind) this.fail(`'${kind}'`);
    this.position++;
  }

  name(): Word {
    const word = this.word;
    this.expect('identifier');
    return word;
  }

  fail(expected: string): never {
    const { kind, text } = this.word;
    const quoted = kind === 'string' || kind === 'character' ? `a ${kind}` : `'${text.slice(0, 40)}'`;
    const found =
      kind === 'end' ? 'at the end of the file' : `before ${kind === 'stray' ? 'a stray character' : quoted}`;
    throw new SyntaxProblem(`expected ${expected} ${found}`, this.position);
  }

  descend(): void {
    if (++this.nesting > NESTING_LIMIT) throw tooDeep(this.position);
  }

  ascend(): void {
    this.nesting--;
  }

  /** The position of the bracket that closes the one at `open`, or of the token that shows that none does. */
  closing(open: number): number {
    const bracket = this.kindAt(open);
    const partner = bracket === '(' ? ')' : bracket === '[' ? ']' : '}';
    for (let position = open + 1, depth = 1; ; position++) {
      const kind = this.vocabulary.word(this.stream.sym(position)).kind;
      if (kind === bracket) depth++;
      else if (kind === partner ? --depth === 0 : kind === 'end' || (kind === ';' && bracket !== '{')) return position;
    }
  }

  /** Steps over the bracket that is the current token, and all that it encloses. */
  skipBrackets(): void {
    const partner = this.at('(') ? ')' : this.at('[') ? ']' : '}';
    this.seek(this.closing(this.position));
    this.expect(partner);
  }

  /** Whether a word such as `typeof` or `far`, which the program has not declared, stands where only a keyword can. */
  private actsAsKeyword(keyword: Word, position: number): boolean {
    if (this.isDeclared(keyword.sym)) return false;
    const before = position > 0 ? this.vocabulary.word(this.stream.sym(position - 1)).kind : 'end';
    if (before === '.' || before === '->' || before === 'struct' || before === 'union' || before === 'enum')
      return false;
    const after = this.vocabulary.word(this.stream.sym(position + 1));
    switch (keyword.kind) {
      case 'typeof':
      case 'alignas':
      case 'alignof':
      case 'static-assert':
        return after.kind === '(';
      case 'asm':
        return ['(', '{', 'goto'].includes(after.kind) || after.specifier || after.text === 'inline';
      case 'ignored':
        return after.kind === 'identifier' || after.kind === '*' || (after.specifier && after.kind !== 'attribute');
      case 'qualifier':
        if (before === '[' || (before === '*' && after.kind !== ';' && after.kind !== '=')) return true;
        return after.kind === 'identifier' || after.specifier;
      default:
        return after.kind === 'identifier' || after.kind === '*' || after.specifier;
    }
  }
}
