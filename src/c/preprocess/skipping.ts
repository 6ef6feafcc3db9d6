/** Follows the brackets of the output, to know where file text can be left out without harm to the syntax. */
import type { SourceToken, Sym } from '../lex/provenance.js';
import type { Reader } from './reader.js';
import { CONTEXT, type Records, TOKEN } from '../macros/records.js';
import { CLOSE, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN, OPEN_BRACE, OPEN_BRACKET, SEMICOLON } from '../lex/symbols.js';

/** Chooses file text to leave out. Each answers with the token to go on from, or undefined to have it read. */
export interface Pruner {
  body(brace: SourceToken, involved: boolean): SourceToken | undefined;
  /** The values of an array of a stated size, given its declaration up to the `{`. */
  table(brace: SourceToken, declaration: Int32Array): SourceToken | undefined;
  /** Each is undefined if all of its kind are read. */
  readonly declaration: ((first: SourceToken) => SourceToken | undefined) | undefined;
  readonly statement: ((first: SourceToken) => SourceToken | undefined) | undefined;
}

export class Skipper {
  private braces = 0;
  private parentheses = 0;
  private inBody = false;
  private declarationStart = 0;

  constructor(
    private readonly records: Records,
    private readonly reader: Reader,
    private readonly pruner: Pruner,
  ) {}

  /** Told of each token as it is put out. */
  follow(sym: Sym): void {
    const { reader } = this;
    reader.offer = undefined;
    if (sym > SEMICOLON) return;
    if (sym === OPEN) this.parentheses++;
    else if (sym === CLOSE) this.parentheses--;
    else if (sym === OPEN_BRACE && this.braces++ === 0) this.offerTable(this.records.outputCount - 1);
    else if (sym === CLOSE_BRACE) this.braces--;
    if (sym !== SEMICOLON && sym !== OPEN_BRACE && sym !== CLOSE_BRACE) return;
    if (this.braces === 0) {
      if (sym === SEMICOLON || this.inBody) this.declarationStart = this.records.outputCount;
      this.inBody = false;
      reader.offer = this.pruner.declaration;
    } else if (this.inBody && this.parentheses === 0) {
      reader.offer = this.pruner.statement;
    }
  }

  skipBody(brace: number, involved: boolean): boolean {
    this.inBody = true;
    const token = this.lastTextToken(brace);
    this.reader.offer = this.pruner.statement;
    return token !== undefined && this.skipTo(this.pruner.body(token, involved));
  }

  private offerTable(brace: number): void {
    const { outputSyms } = this.records;
    if (brace < 2 || outputSyms[brace - 2] !== CLOSE_BRACKET) return;
    const declaration = outputSyms.subarray(this.declarationStart, brace);
    const sized = declaration[declaration.indexOf(OPEN_BRACKET) + 1] !== CLOSE_BRACKET && !declaration.includes(COMMA);
    const token = sized ? this.lastTextToken(brace) : undefined;
    if (token !== undefined) this.skipTo(this.pruner.table(token, declaration));
  }

  private skipTo(token: SourceToken | undefined): boolean {
    if (token !== undefined) this.reader.skipTo(token);
    return token !== undefined;
  }

  /** The token at a position, if it is file text and nothing after it has been read. */
  private lastTextToken(position: number): SourceToken | undefined {
    const { records, reader } = this;
    if (position !== records.outputCount - 1 || !reader.expander.idle) return undefined;
    const record = records.output[position]!;
    const token = records.data[record + TOKEN]!;
    return records.data[record + CONTEXT] === reader.current.context && token + 1 === reader.position
      ? token
      : undefined;
  }
}
