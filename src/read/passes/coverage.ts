/** Which files, arms and tokens the passes have read, and where they failed. */
import { ArmSet } from '../../c/lex/arm-set.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import { IN_SITE, PLAIN, PLAIN_EXPLORED, PLAIN_SALVAGED } from '../../c/lex/lexer.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { OPEN } from '../../c/lex/symbols.js';
import { TokenSet } from '../../c/lex/token-set.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import { EXPLORED, NAMED, type Rank, type Reading, SALVAGED } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import type { Unanalysed } from '../model.js';
import { notRead } from '../outcomes.js';
import { INVOLVED, LOCAL, PASTES, type Relevance } from '../relevance/marks.js';
import type { Fault, ParsedUnit } from '../sites/model.js';
import type { Job } from './job.js';

const PLAIN_FLAGS = { [NAMED]: PLAIN, [EXPLORED]: PLAIN_EXPLORED, [SALVAGED]: PLAIN_SALVAGED } as const;
const RANKS = [NAMED, EXPLORED, SALVAGED] as const;

/** Code that a lower rank could not parse. It is listed, unless some other pass makes sense of its tokens. */
interface Gap extends Unanalysed {
  readonly tokens: readonly SourceToken[];
}

function flagRead({ records, sources }: UnitStream, text: Pick<Site, 'first' | 'last' | 'unread'>, flag: number): void {
  let { first } = text;
  for (const span of [...text.unread, { first: text.last + 1, last: text.last }]) {
    if (span.first > first) records.flagOutput(first, span.first - 1, sources.tokens.flags, flag);
    first = Math.max(first, span.last + 1);
  }
}

export class Coverage {
  private readonly owned = new Map<LexedFile, Job>();
  private readonly others = new Set<LexedFile>();
  /** Each of the project's files that some pass has entered, with the first job of the highest rank that did. */
  readonly entered: ReadonlyMap<LexedFile, Job> = this.owned;
  /** The other files that some pass has entered. */
  readonly foreign: ReadonlySet<LexedFile> = this.others;
  private readonly taken = new ArmSet();
  private readonly siteText = new TokenSet();
  private readonly unexpanded = new Set<SourceToken>();
  private readonly partlyRead = new Set<Sym>();
  /** By the last token of a plain construct. */
  private readonly plainReadings = new Map<SourceToken, Reading>();
  private readonly gaps: Gap[] = [];

  constructor(
    private readonly sources: SourceStore,
    private readonly relevance: Relevance,
  ) {}

  /** A header's other configurations are explored through the first job that enters it. */
  answersFor(job: Job, lexed: LexedFile): boolean {
    return lexed.file.owned && (lexed === job.main || this.owned.get(lexed) === job);
  }

  hasTaken(arm: Directive): boolean {
    return this.taken.has(arm);
  }

  /** Whether the token lies between the start and the end of some site, even in an arm that the site left out. */
  isInSite(token: SourceToken): boolean {
    return this.siteText.holds(token);
  }

  /** Whether a site has read this name as a function or variable, although some configuration has a macro of that name. */
  isUnexpanded(token: SourceToken): boolean {
    return this.unexpanded.has(token);
  }

  /** Whether the macro has a use that was not read with one of its other definitions. */
  isPartlyRead(macro: Sym): boolean {
    return this.partlyRead.has(macro);
  }

  /** See `Survey`. */
  readonly plainRank = (token: SourceToken): Rank | 0 =>
    RANKS.find((rank) => (this.sources.tokens.flags[token]! & PLAIN_FLAGS[rank]) !== 0) ?? 0;

  readonly plainReading = (token: SourceToken): Reading | undefined => {
    const { end } = this.sources.lexedAt(token);
    while (token < end && !this.plainReadings.has(token)) token++;
    return this.plainReadings.get(token);
  };

  /** The gaps that have a token which is still unread, anywhere or from `first` up to `end`. */
  openGaps(first = 0, end = Infinity): Unanalysed[] {
    const isOpen = (token: SourceToken): boolean => first <= token && token < end && !this.sources.isRead(token);
    return this.gaps
      .filter(({ tokens }) => tokens.some(isOpen))
      .map(({ kind, place, reason, isTooLarge }) => ({ kind, place, reason, isTooLarge }));
  }

  addFile(lexed: LexedFile, job: Job): void {
    if (!lexed.file.owned) this.others.add(lexed);
    else if ((this.owned.get(lexed)?.rank ?? 0) < job.rank) this.owned.set(lexed, job);
  }

  addArm(arm: Directive): void {
    this.taken.add(arm);
  }

  addPartlyRead(macros: Iterable<Sym>): void {
    for (const macro of macros) this.partlyRead.add(macro);
  }

  /** Flags the source tokens behind a pass's plain constructs and new sites. */
  addText(stream: UnitStream, plain: ParsedUnit['plain'], sites: readonly Site[], primary: boolean): void {
    const { sources, plainReadings } = this;
    for (const text of plain) {
      const end = stream.origin(text.last);
      // An explored configuration with errors may have lost declarations, so it cannot call a known site plain.
      if (!primary && text.reading.rank === SALVAGED && (sources.tokens.flags[end]! & IN_SITE) !== 0) continue;
      flagRead(stream, text, PLAIN_FLAGS[text.reading.rank]);
      if ((plainReadings.get(end)?.rank ?? 0) < text.reading.rank) plainReadings.set(end, text.reading);
    }
    for (const site of sites) {
      const [start, end] = [stream.origin(site.first), stream.origin(site.last)];
      flagRead(stream, site, IN_SITE);
      for (let at = site.first; at < site.last; at++)
        if (
          sources.definitionsOfSym(stream.sym(at)).some(({ parameters }) => !parameters || stream.sym(at + 1) === OPEN)
        )
          this.unexpanded.add(stream.spelledAt(at));
      if (sources.lexedAt(start) === sources.lexedAt(end)) this.siteText.add(start, end);
    }
  }

  /** Notes the faults that can touch a tracked type and that nothing has read so far. Gives their tokens. */
  addGaps(stream: UnitStream, faults: readonly Fault[], primary: boolean): SourceToken[] {
    const gaps = faults
      .filter(({ diagnostic, reading }) => reading.rank < NAMED && diagnostic.severity === 'error')
      .flatMap((fault) => this.gapAt(stream, fault, primary ? 'file' : 'arm'));
    for (const gap of gaps) this.gaps.push(gap);
    return gaps.flatMap(({ tokens }) => tokens);
  }

  private gapAt(stream: UnitStream, { first, last, diagnostic, reading }: Fault, kind: Gap['kind']): Gap[] {
    const { sources, relevance } = this;
    const suspects = [];
    for (let at = first; at <= last; at++)
      if ((relevance.of(stream.sym(at)) & (INVOLVED | PASTES | LOCAL)) !== 0)
        suspects.push(stream.spelledAt(at), stream.origin(at));
    const isUnread = (token: SourceToken): boolean => !sources.isRead(token) && sources.file(token).owned;
    const tokens = (suspects.length > 0 ? suspects : [stream.origin(first)]).filter(isUnread);
    const isLast = last + 1 >= stream.records.outputCount;
    const reason = notRead((isLast && stream.cutBy) || diagnostic.message, reading);
    return tokens.length > 0 ? [{ kind, place: diagnostic.place!, reason, tokens, isTooLarge: !!stream.cutBy }] : [];
  }
}

/** The tokens that the sites above `SALVAGED` are made of, with both ends of each invocation. */
export function textOfSites(sites: readonly Site[]): TokenSet {
  const text = new TokenSet();
  for (const { first, last, excerpt, reading } of sites) {
    for (let at = first; at <= last && reading.rank > SALVAGED; at++) {
      text.add(excerpt.sources[at - excerpt.offset]!);
      for (
        let frame = excerpt.frames[at - excerpt.offset]!;
        frame.kind !== 'file' && frame.first === at;
        frame = frame.parent
      ) {
        text.add(frame.siteFirst);
        text.add(frame.siteLast);
      }
    }
  }
  return text;
}
