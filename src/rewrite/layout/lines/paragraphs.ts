/**
 * Cuts a text into *paragraphs*: a line that starts a statement, with the lines that continue it. These are three:
 *
 *     if (ready &&
 *         late)
 *         return 1;
 *     return 0;
 *
 * The cuts are made by hand, since they go through whole files, in every `#if` arm and in the bodies of macros.
 * A wrong cut can cost good looks, and nothing else.
 */
import { lex, TokenTable } from '../../../c/lex/lexer.js';
import { Symbols } from '../../../c/lex/symbols.js';

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A line that has tokens. */
export interface Line {
  /** Offsets, without the line's end. */
  readonly start: number;
  readonly end: number;
  /** Indices into the paragraph's tokens. */
  readonly first: number;
  readonly last: number;
}

export interface Paragraph {
  readonly tokens: readonly Token[];
  readonly lines: readonly Line[];
  /** The directive that it is part of, such as `define`. */
  readonly directive: string | undefined;
  /** The name that it is part of the `#define` of. */
  readonly macro: string | undefined;
  /** The first token after the name and parameters of a `#define`. 0 if those are not in the paragraph. */
  readonly body: number;
  /** Whether it is a row of an initialiser or an enum. */
  readonly isRow: boolean;
}

export const CONTROL = /^(if|for|while|switch)$/;
const KEYWORD = /^(if|for|while|switch|return|case|else|do|goto|sizeof)$/;
/** A longer paragraph, which must be a table, is cut at the next line. */
const MOST_TOKENS = 300;

export const isWord = (text: string | undefined): boolean => /^[A-Za-z_$\x80-\uffff][^"']*$/.test(text ?? '');
export const isName = (text: string | undefined): boolean => isWord(text) && !KEYWORD.test(text!);

/** Takes the lines of the code, or those of one directive. */
class Cutter {
  private tokens: Token[] = [];
  private lines: Line[] = [];
  /** For each open bracket, the token before it. */
  private open: string[] = [];
  private closed = '';
  private previous = '';
  private inList = false;
  private isRow = false;

  constructor(
    private readonly directive?: string,
    private readonly macro?: string,
    private body = 0,
  ) {}

  /** Gives the paragraph before the line, if the line starts another. */
  add(tokens: readonly Token[], start: number, end: number): Paragraph | undefined {
    const finished = this.endsBefore(tokens[0]!.text) ? this.finish() : undefined;
    if (this.tokens.length === 0) this.isRow = this.inList;
    this.lines.push({ start, end, first: this.tokens.length, last: this.tokens.length + tokens.length - 1 });
    for (const token of tokens) {
      const { text } = token;
      if (text === '(' || text === '[' || text === '{') this.open.push(this.previous);
      else if (text === ')' || text === ']' || text === '}') this.closed = this.open.pop() ?? '';
      if (text === 'enum' || (text === '{' && this.previous === '=')) this.inList = true;
      else if (text === ';' || (text === '{' && this.previous === ')')) this.inList = false;
      this.tokens.push(token);
      this.previous = text;
    }
    return finished;
  }

  finish(): Paragraph | undefined {
    const { tokens, lines, directive, macro, body, isRow } = this;
    [this.tokens, this.lines, this.open, this.body] = [[], [], [], 0];
    return tokens.length > 0 ? { tokens, lines, directive, macro, body, isRow } : undefined;
  }

  private endsBefore(next: string): boolean {
    const { previous, open, tokens } = this;
    const has = (text: string): boolean => tokens.some((token) => token.text === text);
    if (previous === '{' || tokens.length === this.body || tokens.length > MOST_TOKENS) return true;
    if (previous === ';') return open.at(-1) !== 'for';
    if (open.length > 0) return false;
    if (previous === ',') return this.inList;
    if (previous === ':') return !has('?');
    if (/^(else|do|\})$/.test(previous) || /^[{}]$/.test(next)) return true;
    if (previous === ')' && CONTROL.test(this.closed)) return true;
    // A function's type may have a line of its own, and a macro may stand for a loop's head.
    return isWord(next) && (isName(previous) || /^[)*]$/.test(previous)) && !has('=') && !has('return');
  }
}

/** The index of the first token of a macro's body. A parenthesis that touches the name opens the parameters. */
function bodyOf(tokens: readonly Token[]): number {
  const hasParameters = tokens[3]?.text === '(' && tokens[3].start === tokens[2]!.end;
  return hasParameters ? tokens.findIndex(({ text }) => text === ')') + 1 || tokens.length : 3;
}

export class Code {
  private readonly symbols = new Symbols();
  private readonly table = new TokenTable();
  /** The first token of each directive, and then the token after its last. */
  private readonly bounds: readonly number[];

  constructor(readonly text: string) {
    this.bounds = lex(text, this.symbols, this.table).directives;
  }

  spellsAny(words: ReadonlySet<string>): boolean {
    return this.symbols.spellings.some((spelling) => words.has(spelling));
  }

  /** A directive in the middle of a statement comes before that statement. */
  *paragraphs(): Generator<Paragraph> {
    const { bounds, table } = this;
    const code = new Cutter();
    for (let i = 0; i <= bounds.length; i += 2) {
      yield* this.cut(this.linesOf(bounds[i - 1] ?? 1, bounds[i] ?? table.count), code);
      if (i === bounds.length) break;
      const lines = [...this.linesOf(bounds[i]!, bounds[i + 1] ?? table.count)];
      const tokens = lines.flatMap((line) => line.tokens);
      const name = tokens[1]?.text ?? '';
      const directive = name === 'define' ? new Cutter(name, tokens[2]?.text, bodyOf(tokens)) : new Cutter(name);
      yield* this.cut(lines, directive);
      yield directive.finish()!;
    }
    const last = code.finish();
    if (last) yield last;
  }

  private *cut(lines: Iterable<{ tokens: Token[]; start: number; end: number }>, cutter: Cutter): Generator<Paragraph> {
    for (const { tokens, start, end } of lines) {
      const finished = cutter.add(tokens, start, end);
      if (finished) yield finished;
    }
  }

  private *linesOf(first: number, stop: number): Generator<{ tokens: Token[]; start: number; end: number }> {
    const { text, symbols, table } = this;
    for (let at = first; at < stop;) {
      const tokens: Token[] = [];
      let end = -1;
      do {
        const [spelling, start] = [symbols.spellings[table.syms[at]!]!, table.starts[at]!];
        const token = { text: spelling, start, end: start + (table.lengths.get(at) ?? spelling.length) };
        tokens.push(token);
        // A backslash may carry a string over to the next line, which then counts as part of this one.
        if (token.end > end) end = (text.indexOf('\n', token.end) + 1 || text.length + 1) - 1;
      } while (++at < stop && table.starts[at]! < end);
      yield {
        tokens,
        start: text.lastIndexOf('\n', tokens[0]!.start) + 1,
        end: text[end - 1] === '\r' ? end - 1 : end,
      };
    }
  }
}
