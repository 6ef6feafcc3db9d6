/**
 * Where the declarations of functions and variables at file scope start and end in the raw text, as earlier passes have
 * found. A later pass skips those whose names it does not use, so that reading a header again costs little.
 */
import { cached } from '../../base/collections.js';
import type { Linked } from '../../c/syntax/syntax.js';
import { bare } from '../../c/types/types.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { FRAME, INCLUSION, INNER, TOKEN } from '../../c/macros/records.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, CLOSE_BRACE, OPEN_BRACE, SEMICOLON } from '../../c/lex/symbols.js';

export interface Declared {
  readonly first: SourceToken;
  readonly end: SourceToken;
  /** The `{` of a function's body, or else `end`. */
  readonly body: SourceToken;
  readonly names: readonly Sym[];
  /** The `Pruning` of the latest pass that has decided to skip it. */
  leftOutBy: object | undefined;
  /** Where that pass goes on: at `end`, or after the prototypes that follow at once and are skipped too. */
  resumesAt: SourceToken;
}

export class Declarations {
  /** By first token. */
  readonly known = new Map<SourceToken, Declared>();
  private readonly byFile = new Map<LexedFile, Declared[]>();
  private readonly unsorted = new Set<LexedFile>();
  private readonly typedef: Sym;
  private readonly equals: Sym;

  constructor(private readonly sources: SourceStore) {
    this.typedef = sources.intern('typedef');
    this.equals = sources.intern('=');
  }

  /** Those of a file, in order. */
  of(lexed: LexedFile): readonly Declared[] {
    const list = this.byFile.get(lexed) ?? [];
    return this.unsorted.delete(lexed) ? list.sort((a, b) => a.first - b.first) : list;
  }

  /** Cuts a pass's output into declarations, at each `;` at file scope and after each function body. */
  learn(stream: UnitStream, linked: readonly Linked[]): void {
    const { records, bodies } = stream;
    const { outputSyms, outputCount } = records;
    const byToken = new Map<SourceToken, Linked>();
    for (const record of linked) byToken.set(record.nameToken, record);
    let first = 0;
    let depth = 0;
    let body = -1;
    let declaresType = false;
    for (let position = 0; position < outputCount; position++) {
      const sym = outputSyms[position]!;
      if (sym === OPEN_BRACE) {
        if (depth++ > 0) continue;
        if (bodies.has(position)) body = position;
        else declaresType ||= outputSyms[position - 1] !== this.equals;
      } else if (sym === this.typedef) {
        declaresType ||= depth === 0;
      } else if ((sym === CLOSE_BRACE && --depth === 0 && body >= 0) || (sym === SEMICOLON && depth === 0)) {
        // A `;` from a macro ends nothing: the declarations that one invocation makes are skipped together or not at
        // all.
        if (body < 0 && records.frameData[records.data[records.output[position]! + FRAME]!] !== INCLUSION) continue;
        if (!declaresType && (body < 0 || outputSyms[body - 1] === CLOSE)) {
          this.add(stream, first, position, body, byToken);
        }
        first = position + 1;
        body = -1;
        declaresType = false;
      }
    }
  }

  private add(
    stream: UnitStream,
    first: number,
    last: number,
    body: number,
    linked: ReadonlyMap<SourceToken, Linked>,
  ): void {
    const { sources } = this;
    const { records } = stream;
    const { data, frameData, output, outputSyms } = records;
    const start = stream.origin(first);
    if (this.known.has(start) || !sources.file(start).owned) return;
    const inclusion = data[output[last]! + FRAME]!;
    if (frameData[inclusion] !== INCLUSION || (first > 0 && stream.origin(first - 1) === start)) return;
    if (body >= 0 && outputSyms.subarray(first, body).includes(SEMICOLON)) return;
    const end = data[output[last]! + TOKEN]! + 1;
    const names: Sym[] = [];
    for (let position = first; position < (body < 0 ? last : body); position++) {
      const written = records.innermost(output[position]!);
      const record = linked.get(data[written + TOKEN]!);
      if (record === undefined) continue;
      // The head of an old-style definition ends in a semicolon too.
      if (body < 0 && record.definition && bare(record.type).kind === 'function') return;
      names.push(outputSyms[position]!);
      // A name that a macro makes may be another one in the next configuration.
      if (data[written + INNER] !== 0 || frameData[data[written + FRAME]!] !== INCLUSION) return;
    }
    if (names.length === 0 || !this.isSelfContained(start, end)) return;
    const brace = body < 0 ? end : stream.origin(body);
    const declared = { first: start, end, body: brace, names, leftOutBy: undefined, resumesAt: end };
    this.known.set(start, declared);
    const lexed = sources.lexedAt(start);
    cached(this.byFile, lexed, () => []).push(declared);
    this.unsorted.add(lexed);
  }

  /** Whether the text lies in one arm, and includes no file. */
  private isSelfContained(first: SourceToken, end: SourceToken): boolean {
    const { sources } = this;
    const lexed = sources.lexedAt(first);
    if (end <= first || end > lexed.end) return false;
    let open = 0;
    const after = (sources.directiveBefore(first)?.index ?? -1) + 1;
    for (let index = after; (lexed.directives[index]?.hash ?? end) < end; index++) {
      const directive = lexed.directives[index]!;
      if (directive.opener === directive) open++;
      else if (directive.previous === undefined ? directive.includes : open === 0) return false;
      else if (directive.kind === 'endif') open--;
    }
    return open === 0;
  }
}
