/** Notes on the source tokens what a reading has made of them, and where it failed. */
import type { Fault } from '../../c/parse/parser.js';
import type { CheckedUnit } from '../../c/parse/index.js';
import { describeReading, EXPLORED, NAMED, SALVAGED } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import { IN_SITE, PLAIN, PLAIN_EXPLORED, PLAIN_SALVAGED, READ } from '../../c/lex/lexer.js';
import { OPEN } from '../../c/lex/symbols.js';
import type { Gap } from './findings.js';
import type { Run } from './run.js';
import { INVOLVED, LOCAL, PASTES } from '../relevance/taint.js';
import { TokenSet } from '../../c/lex/token-set.js';

export const PLAIN_FLAGS = { [NAMED]: PLAIN, [EXPLORED]: PLAIN_EXPLORED, [SALVAGED]: PLAIN_SALVAGED } as const;

function flagRead({ records, sources }: UnitStream, text: Pick<Site, 'first' | 'last' | 'unread'>, flag: number): void {
  let { first } = text;
  for (const span of [...text.unread, { first: text.last + 1, last: text.last }]) {
    if (span.first > first) records.flagOutput(first, span.first - 1, sources.tokens.flags, flag);
    first = Math.max(first, span.last + 1);
  }
}

function gapAt({ taint, sources }: Run, stream: UnitStream, { first, last, diagnostic }: Fault, where: string): Gap[] {
  const suspects = [];
  for (let at = first; at <= last; at++)
    if ((taint.of(stream.sym(at)) & (INVOLVED | PASTES | LOCAL)) !== 0)
      suspects.push(stream.spelledAt(at), stream.origin(at));
  const tokens = (suspects.length > 0 ? suspects : [stream.origin(first)]).filter(
    (token) => (sources.tokens.flags[token]! & READ) === 0 && sources.file(token).owned,
  );
  const isLast = last + 1 >= stream.records.outputCount;
  const reason = `${(isLast && stream.cutBy) || diagnostic.message}, when read in ${where}`;
  return tokens.length > 0 ? [{ kind: 'file', place: diagnostic.place!, reason, tokens }] : [];
}

/** Gives the sites that are new, and the code that can touch a tracked type and that nothing has read so far. */
export function keepText(
  run: Run,
  stream: UnitStream,
  { sites, plain, faults }: CheckedUnit,
  primary: boolean,
): { fresh: Site[]; gaps: Gap[] } {
  const { findings, sources } = run;
  for (const text of plain) {
    const end = stream.origin(text.last);
    // Where a guessed configuration has errors it may have lost declarations, so it cannot call a known site plain.
    if (!primary && text.reading.rank === SALVAGED && (sources.tokens.flags[end]! & IN_SITE) !== 0) continue;
    flagRead(stream, text, PLAIN_FLAGS[text.reading.rank]);
    if ((findings.plainReadings.get(end)?.rank ?? 0) < text.reading.rank) findings.plainReadings.set(end, text.reading);
  }
  const fresh = sites.filter((site) => findings.addSite(site));
  for (const site of fresh) {
    const [start, end] = [stream.origin(site.first), stream.origin(site.last)];
    flagRead(stream, site, IN_SITE);
    for (let at = site.first; at < site.last; at++)
      if (stream.sym(at + 1) === OPEN && sources.definitionsOfSym(stream.sym(at)).length > 0)
        run.unexpanded.add(stream.spelledAt(at));
    if (sources.lexedAt(start) === sources.lexedAt(end)) run.siteText.add(start, end);
  }
  const gaps = faults
    .filter(({ diagnostic, reading }) => reading.rank < NAMED && diagnostic.severity === 'error')
    .flatMap((fault) => gapAt(run, stream, fault, describeReading(fault.reading)));
  for (const gap of gaps) findings.gaps.push(primary ? gap : { ...gap, kind: 'arm' });
  return { fresh, gaps };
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
