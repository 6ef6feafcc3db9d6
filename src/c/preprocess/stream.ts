/**
 * The preprocessed tokens of one unit, numbered by position. They are made on demand, so that text can still be
 * skipped.
 */
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { Project, SourceFile } from '../../project/model.js';
import type { LexedFile } from '../lex/directives.js';
import { Frames } from '../macros/frames.js';
import { LIMITS, LimitExceeded } from '../lex/limits.js';
import type { Skipping } from '../skipping.js';
import { Skipper } from './skipper.js';
import { END, type Excerpt, type SourceToken, type Sym } from '../lex/provenance.js';
import { Reader, type ReaderSettings } from './reader.js';
import type { Records } from '../macros/records.js';
import type { SourceStore } from '../lex/sources.js';
import type { Workspace } from './workspace.js';

const TOO_MANY = 'this expansion makes too many tokens for the length of its unit';
const TOO_LARGE = `from here on, the code of this unit that touches the type has more than ${LIMITS.keptTokens} tokens`;

interface StreamSettings extends ReaderSettings {
  /** Read one after the other; the last is the main file. */
  readonly files: readonly (SourceFile | LexedFile)[];
}

export class UnitStream {
  readonly sources: SourceStore;
  readonly records: Records;
  readonly reader: Reader;
  readonly frames: Frames;
  readonly skipping: Skipping;
  /** The message of the limit that ended the unit early, if one did. */
  cutBy: string | undefined;
  /** The position of each function body's `{`. */
  readonly bodies = new Set<number>();
  private readonly skipper: Skipper;
  private ended = false;
  private kept = 0;
  /** How far a large expansion has run ahead of the parser. Nothing before that can be skipped any more. */
  private aheadTo = 0;

  constructor(
    readonly workspace: Workspace,
    project: Project,
    settings: StreamSettings,
  ) {
    const { sources, records } = workspace;
    this.sources = sources;
    this.records = records;
    const files = settings.files.map((file) => ('directives' in file ? file : sources.tokensOf(file)));
    this.reader = new Reader(workspace, project, files, settings);
    this.frames = new Frames(sources, records);
    this.skipping = settings.skipping ?? {};
    this.skipper = new Skipper(records, this.reader, this.skipping);
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.reader.diagnostics;
  }

  sym(position: number): Sym {
    const { records } = this;
    return position < records.outputCount || this.produce(position) ? records.outputSyms[position]! : END;
  }

  /** The token of file text that gave rise to it: itself, or the name of the outermost macro. */
  origin(position: number): SourceToken {
    const record = this.recordAt(position);
    return record === 0 ? this.reader.files.at(-1)!.first : this.records.origin(record);
  }

  /** Where it is spelled, through all arguments. */
  spelledAt(position: number): SourceToken {
    const record = this.recordAt(position);
    return record === 0 ? this.reader.files.at(-1)!.first : this.records.spelledAt(record);
  }

  /** Names a token by the invocations that led to it, which are the same in every unit that has it. */
  identity(position: number): string {
    return this.frames.identity(this.recordAt(position));
  }

  /** Offers to skip a function body whose `{` is the latest token made. If it is skipped, its `}` comes next. */
  skipBody(brace: number, needed: boolean): boolean {
    this.bodies.add(brace);
    return brace >= this.aheadTo && this.skipper.skipBody(brace, needed);
  }

  /** Counts a run of tokens that the caller keeps. If that passes a limit, it ends the unit and returns false. */
  mayKeep(first: number, last: number): boolean {
    this.requireRoom(first, last);
    if (this.cutBy === TOO_LARGE) return false;
    if ((this.kept += last - first + 1) <= this.allowance(LIMITS.keptOutput)) return true;
    this.cut(last + 1, TOO_MANY, this.origin(last));
    return false;
  }

  /** Ends the unit if a run that is still being parsed is already too long to keep. */
  requireRoom(first: number, last: number): void {
    if (this.kept + last - first >= LIMITS.keptTokens) this.cut(last + 1, TOO_LARGE, this.origin(first));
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

  /**
   * Makes tokens up to a position. False if the unit ends before it. Parsing a token costs far more than making it, so
   * a large expansion is finished first, and the parser gets no more of it if it passes a limit.
   */
  private produce(position: number): boolean {
    const { records, skipper, reader } = this;
    const { expander } = reader;
    try {
      while (!this.ended) {
        const record = expander.next();
        if (record === 0) break;
        if (records.outputCount > this.allowance(LIMITS.output))
          throw new LimitExceeded(TOO_MANY, records.origin(record));
        records.emit(record);
        skipper.follow(records.sym(record));
        if (records.outputCount <= position) continue;
        if (!expander.isLarge || expander.idle) return true;
        reader.offer = undefined;
        this.aheadTo = records.outputCount;
      }
    } catch (error) {
      if (!(error instanceof LimitExceeded)) throw error;
      this.cut(position, error.message, error.token);
    }
    this.ended = true;
    return records.outputCount > position;
  }

  private allowance({ base, factor }: { base: number; factor: number }): number {
    return base + factor * this.reader.inclusions.written;
  }

  /** Ends the unit before a position. */
  private cut(position: number, message: string, token: SourceToken): void {
    if (!this.cutBy) this.reader.diagnostics.push(diagnostic('input-limit', message, this.sources.place(token)));
    this.reader.expander.abandon(message);
    this.records.truncate(position);
    this.cutBy ??= message;
    this.ended = true;
  }
}
