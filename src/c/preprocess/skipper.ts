/** Counts the brackets in the preprocessor's output, to find the places where `Skipping` may be offered raw text. */
import type { SourceToken, Sym } from '../lex/provenance.js';
import type { Skipping } from '../skipping.js';
import type { Reader } from './reader.js';
import { FRAME, type Records, TOKEN } from '../macros/records.js';
import { CLOSE, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN, OPEN_BRACE, OPEN_BRACKET, SEMICOLON } from '../lex/symbols.js';

export class Skipper {
  private braces = 0;
  private parentheses = 0;
  private inBody = false;
  private declarationStart = 0;

  constructor(
    private readonly records: Records,
    private readonly reader: Reader,
    private readonly skipping: Skipping,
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
      reader.offer = this.skipping.declaration;
    } else if (this.inBody && this.parentheses === 0) {
      reader.offer = this.skipping.statement;
    }
  }

  skipBody(brace: number, needed: boolean): boolean {
    this.inBody = true;
    const token = this.lastTextToken(brace);
    this.reader.offer = this.skipping.statement;
    return token !== undefined && this.skipTo(this.skipping.body?.(token, needed));
  }

  /** Only `int a[4] = {` is offered. In `int a[] = {` the values give the length. */
  private offerTable(brace: number): void {
    const { outputSyms } = this.records;
    if (brace < 2 || outputSyms[brace - 2] !== CLOSE_BRACKET) return;
    const declaration = outputSyms.subarray(this.declarationStart, brace);
    const sized = declaration[declaration.indexOf(OPEN_BRACKET) + 1] !== CLOSE_BRACKET && !declaration.includes(COMMA);
    const token = sized ? this.lastTextToken(brace) : undefined;
    if (token !== undefined) this.skipTo(this.skipping.table?.(token, declaration));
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
    return records.data[record + FRAME] === reader.current.frame && token + 1 === reader.position ? token : undefined;
  }
}
