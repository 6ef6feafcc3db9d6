/**
 * The headers that have been recorded, so that each is read once for all the passes that see it alike.
 *
 * A recording notes every macro, pin, name and tag that the header asked for, with what it found. A later pass that
 * would find the same takes over what the header defined and declared, and reads none of it. Its sites were kept by
 * the pass that recorded it.
 */
import type { Linked } from '../../c/syntax/syntax.js';
import type { Structure } from '../../c/types/types.js';
import { cached } from '../../base/collections.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { Search, SearchPath } from '../../c/preprocess/includes.js';
import type { Entered } from '../../c/preprocess/inclusions.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { Accesses } from '../../c/lex/table.js';
import { isSource } from '../../project/files/languages.js';
import type { Target } from '../../project/model.js';
import type { ForwardStructures } from '../sites/forward.js';
import type { ParsedUnit } from '../sites/model.js';

/** The lists that a pass appends to. A recording holds the part of each that its header added. */
export interface Lists {
  readonly files: Entered[];
  readonly searches: Search[];
  readonly arms: Directive[];
  readonly optional: Definition[];
  readonly ignored: Definition[];
  readonly diagnostics: Diagnostic[];
  readonly leftOut: SourceToken[];
  readonly typedefs: ParsedUnit['typedefs'];
  readonly linked: Linked[];
  readonly inherited: Linked[];
  readonly declared: Structure[];
  readonly completed: Structure[];
}

export interface Header extends Lists {
  readonly lexed: LexedFile;
  /** The same object for all the units that one compiler builds with the same machine flags. */
  readonly target: Target;
  /** What the header asked of each table, and what it changed. */
  readonly traces: readonly Accesses<unknown>[];
  /** Those of its files that are the project's own, and the arms in them that were forced. */
  readonly owned: ReadonlySet<LexedFile>;
  readonly forced: readonly Directive[];
  /** The folder that it was found in, if it has an `#include_next`. */
  readonly folder: string | undefined;
  /** For each search path tried so far, whether the header's `#include`s find the same files along it. */
  readonly paths: Map<SearchPath, boolean>;
  /** The `weightOf` the reading that recorded it, which serves no weightier one. 0 if it has nothing of ours. */
  weight: number;
  /** The `Relevance.version` at which its bodies were last found to be rightly left out. */
  version: number;
}

/** How many recordings of one header are kept. Each holds on to all its types. */
const RECORDINGS = 12;
/** How often a header is recorded for one configuration, if its recordings keep failing to fit. */
const TRIES = 2;

export class HeaderCache {
  /** The most recently used first. */
  private readonly recorded = new Map<LexedFile, Header[]>();
  /** By configuration, once it has come up: how often each header was recorded for it. */
  private readonly tries = new Map<string, Map<LexedFile, number>>();
  private readonly inHeaders = new Map<Sym, boolean>();
  private borrower: ForwardStructures | undefined;

  constructor(private readonly sources: SourceStore) {}

  find(lexed: LexedFile, fits: (header: Header) => boolean): Header | undefined {
    const headers = this.recorded.get(lexed);
    const index = headers?.findIndex(fits) ?? -1;
    if (index > 0) headers!.unshift(...headers!.splice(index, 1));
    return index < 0 ? undefined : headers![0];
  }

  /** Starts a pass. The previous one gives back the structs that it borrowed. */
  lendTo(borrower: ForwardStructures): void {
    this.borrower?.giveBack(false);
    this.borrower = borrower;
  }

  /** Adds the recordings of the present pass, which is kept. */
  add(headers: readonly Header[]): void {
    this.borrower!.giveBack(true);
    for (const header of headers)
      this.recorded.set(header.lexed, [header, ...(this.recorded.get(header.lexed) ?? []).slice(0, RECORDINGS - 1)]);
  }

  /**
   * A revisit could skip most of a header, but must read all of it to record it. This tells of each header whether that
   * is worth it: only once the same configuration has come up before, and only a few times.
   */
  policyFor(configuration: Configuration, main: LexedFile): (lexed: LexedFile) => boolean {
    const key = this.keyOf(configuration, main);
    const tries = this.tries.get(key);
    if (!tries) return (this.tries.set(key, new Map()), () => false);
    return (lexed) => tries.set(lexed, (tries.get(lexed) ?? 0) + 1).get(lexed)! <= TRIES;
  }

  /** Names a configuration, without the pins and forced arms that only the main file can notice. */
  private keyOf({ pins, forced }: Configuration, main: LexedFile): string {
    const parts = [...forced].flatMap(({ hash }) => (hash >= main.first && hash < main.end ? [] : `#${hash}`));
    for (const [sym, pin] of pins) if (this.isInHeaders(sym)) parts.push(`${sym}=${pin}`);
    return parts.sort().join();
  }

  private isInHeaders(sym: Sym): boolean {
    const { sources } = this;
    const name = sources.spelling(sym);
    const isInHeader = (token: SourceToken): boolean => !isSource(sources.file(token).path);
    return cached(this.inHeaders, sym, () => name === 'NDEBUG' || sources.occurrencesOf(name).some(isInHeader));
  }
}
