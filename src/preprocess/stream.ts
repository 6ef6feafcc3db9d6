import { type Diagnostic, diagnostic } from '../diagnostics/index.js';
import type { Options, Project, SourceFile } from '../project/model.js';
import { Frames } from './frames.js';
import { LimitExceeded } from './limits.js';
import type { Configuration } from './macro-table.js';
import { END, type Excerpt, type SourceToken, type Sym, type TokenStream } from './provenance.js';
import { Reader } from './reader.js';
import { CONTEXT, type Records, TOKEN } from './records.js';
import type { SourceStore } from './sources.js';
import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, SEMICOLON } from './symbols.js';
import type { Workspace } from './workspace.js';

/** Chooses file text to leave out. */
export interface Pruner {
  /** Given the `{` of a function body, its `}` if the body is to be left out. */
  body(brace: SourceToken, involved: boolean): SourceToken | undefined;
  /** Given the `{` that initialises an array of a stated size, and its declaration so far, the `}` if the values are to be left out. */
  table(brace: SourceToken, declaration: Int32Array): SourceToken | undefined;
  /** Given the start of a top-level declaration, the token after it if it is to be left out. */
  declaration(first: SourceToken, includedAt: SourceToken): SourceToken | undefined;
}

export interface StreamSettings {
  /** Read one after the other; the last is the main file. */
  readonly files: readonly SourceFile[];
  readonly options: Options;
  readonly configuration?: Configuration | undefined;
  readonly pruner?: Pruner;
}

export class UnitStream implements TokenStream {
  readonly sources: SourceStore;
  readonly records: Records;
  readonly reader: Reader;
  readonly frames: Frames;
  /** What `markPlain` was told. The survey flags it, if it keeps the unit. */
  readonly plain: { readonly first: number; readonly last: number }[] = [];
  /** Set if a limit ended the unit early. */
  cutShort = false;
  /** The position of each function body's `{`. */
  readonly bodies = new Set<number>();
  private depth = 0;
  private inBody = false;
  private declarationStart = 0;
  private ended = false;

  constructor(
    workspace: Workspace,
    project: Project,
    private readonly settings: StreamSettings,
  ) {
    const { sources, records } = workspace;
    this.sources = sources;
    this.records = records;
    const files = settings.files.map((file) => sources.tokensOf(file));
    this.reader = new Reader(workspace, project, settings.options, files, settings.configuration);
    this.frames = new Frames(sources, records);
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.reader.diagnostics;
  }

  sym(position: number): Sym {
    const { records } = this;
    return position < records.outputCount || this.produce(position) ? records.outputSyms[position]! : END;
  }

  origin(position: number): SourceToken {
    const record = this.recordAt(position);
    return record === 0 ? this.reader.files.at(-1)!.first : this.records.origin(record);
  }

  spelledAt(position: number): SourceToken {
    const record = this.recordAt(position);
    return record === 0 ? this.reader.files.at(-1)!.first : this.records.spelledAt(record);
  }

  identity(position: number): string {
    return this.frames.identity(this.recordAt(position));
  }

  skipBody(brace: number, involved: boolean): boolean {
    this.bodies.add(brace);
    this.inBody = true;
    const token = this.lastTextToken(brace);
    const close = token === undefined ? undefined : this.settings.pruner?.body(token, involved);
    if (close !== undefined) this.reader.skipTo(close);
    return close !== undefined;
  }

  excerpt(first: number, last: number): Excerpt {
    this.sym(last + 1);
    return this.frames.excerpt(Math.max(0, first - 1), Math.min(last + 1, this.records.outputCount - 1));
  }

  markPlain(first: number, last: number): void {
    if (first <= last) this.plain.push({ first, last });
  }

  /** The token at a position, if it is file text and nothing after it has been read. */
  private lastTextToken(position: number): SourceToken | undefined {
    const { records, reader } = this;
    if (position !== records.outputCount - 1 || !reader.expander.idle) return undefined;
    const record = records.output[position]!;
    const token = records.data[record + TOKEN]!;
    return records.data[record + CONTEXT] === reader.current.context && token + 1 === reader.position ? token : undefined;
  }

  /** Follows the top level of the output, to offer the pruner what starts there. */
  private follow(sym: Sym, pruner: Pruner): void {
    const { records, reader } = this;
    if (sym === OPEN_BRACE && this.depth++ === 0) this.offerTable(records.outputCount - 1, pruner);
    else if (sym === CLOSE_BRACE) this.depth--;
    reader.pruner = this.depth === 0 && (sym === SEMICOLON || sym === CLOSE_BRACE) ? pruner : undefined;
    if (this.depth === 0 && (sym === SEMICOLON || (sym === CLOSE_BRACE && this.inBody))) this.declarationStart = records.outputCount;
    if (this.depth === 0) this.inBody = false;
  }

  private offerTable(brace: number, pruner: Pruner): void {
    const { outputSyms } = this.records;
    if (brace < 4 || outputSyms[brace - 2] !== CLOSE_BRACKET) return;
    const declaration = outputSyms.subarray(this.declarationStart, brace);
    const token = this.lastTextToken(brace);
    if (token === undefined || declaration[declaration.indexOf(OPEN_BRACKET) + 1] === CLOSE_BRACKET || declaration.includes(COMMA)) return;
    const close = pruner.table(token, declaration);
    if (close !== undefined) this.reader.skipTo(close);
  }

  /** A position past the end stands for the last token. */
  private recordAt(position: number): number {
    const { records } = this;
    if (position < records.outputCount || this.produce(position)) return records.output[position]!;
    return records.outputCount === 0 ? 0 : records.output[records.outputCount - 1]!;
  }

  /** Makes tokens up to a position. False if the unit ends before it. */
  private produce(position: number): boolean {
    const { records, reader } = this;
    const { expander } = reader;
    const { pruner } = this.settings;
    try {
      while (!this.ended) {
        const record = expander.next();
        if (record === 0) break;
        records.emit(record);
        if (pruner !== undefined) this.follow(records.sym(record), pruner);
        if (records.outputCount > position) return true;
      }
    } catch (error) {
      if (!(error instanceof LimitExceeded)) throw error;
      expander.closeList(0);
      this.cutShort = true;
      this.reader.diagnostics.push(diagnostic('input-limit', error.message, this.sources.place(error.token)));
    }
    this.ended = true;
    return false;
  }
}
