import { type Diagnostic, diagnostic } from '../diagnostics/index.js';
import type { Options, Project, SourceFile } from '../project/model.js';
import type { LexedFile } from './directives.js';
import { Frames } from './frames.js';
import { LimitExceeded } from './limits.js';
import type { Configuration } from './macro-table.js';
import { Outline, type Pruner } from './outline.js';
import { END, type Excerpt, type SourceToken, type Sym, type TokenStream } from './provenance.js';
import { Reader } from './reader.js';
import type { Records } from './records.js';
import type { SourceStore } from './sources.js';
import type { Workspace } from './workspace.js';

export interface StreamSettings {
  /** Read one after the other; the last is the main file. */
  readonly files: readonly (SourceFile | LexedFile)[];
  readonly options: Options;
  readonly configuration?: Configuration | undefined;
  readonly pruner?: Pruner;
  /** Whether to go on with the macros that the workspace has. */
  readonly continues?: boolean;
}

export class UnitStream implements TokenStream {
  readonly sources: SourceStore;
  readonly records: Records;
  readonly reader: Reader;
  readonly frames: Frames;
  /** Set if a limit ended the unit early. */
  cutShort = false;
  /** The position of each function body's `{`. */
  readonly bodies = new Set<number>();
  private readonly outline: Outline | undefined;
  private ended = false;

  constructor(workspace: Workspace, project: Project, settings: StreamSettings) {
    const { sources, records } = workspace;
    this.sources = sources;
    this.records = records;
    const files = settings.files.map((file) => ('directives' in file ? file : sources.tokensOf(file)));
    this.reader = new Reader(workspace, project, settings.options, files, settings.configuration, settings.continues);
    this.frames = new Frames(sources, records);
    this.outline = settings.pruner && new Outline(records, this.reader, settings.pruner);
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
    return this.outline?.skipBody(brace, involved) ?? false;
  }

  excerpt(first: number, last: number): Excerpt {
    this.sym(last + 1);
    return this.frames.excerpt(Math.max(0, first - 1), Math.min(last + 1, this.records.outputCount - 1));
  }

  /** A position past the end stands for the last token. */
  private recordAt(position: number): number {
    const { records } = this;
    if (position < records.outputCount || this.produce(position)) return records.output[position]!;
    return records.outputCount === 0 ? 0 : records.output[records.outputCount - 1]!;
  }

  /** Makes tokens up to a position. False if the unit ends before it. */
  private produce(position: number): boolean {
    const { records, outline } = this;
    const { expander } = this.reader;
    try {
      while (!this.ended) {
        const record = expander.next();
        if (record === 0) break;
        records.emit(record);
        outline?.follow(records.sym(record));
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
