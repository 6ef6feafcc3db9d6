/**
 * Where no spelling serves every reading, the higher rank wins. The other reading's whole expression or declaration
 * is withdrawn, since half of its edits would not compile, and the place is listed.
 */
import { describeReading, EXPLORED, NAMED, type Reading, SALVAGED, weightOf } from '../../c/syntax/reading.js';
import { type Span, spanOf } from '../../c/syntax/syntax.js';
import type { Knowledge } from '../../decide/declarations/index.js';
import { hostOf, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import type { Unanalysed } from '../../read/model.js';
import type { Decisions } from '../decisions.js';
import { invocationOf } from '../votes/ranges.js';
import type { Disputed } from '../votes/disputes.js';
import type { Tally } from '../votes/tally.js';
import { type Ballot, isFinished, mustStay, rankOf, signatureOf, type Vote } from '../votes/votes.js';

interface Loss {
  readonly ballot: Ballot;
  readonly position: number;
  readonly why: string;
}

const NO_SPELLING = 'no spelling serves both this and a build that counts for more';

const isEdit = (vote: Vote): boolean => vote.patch?.isEmpty === false;
const weight = ({ ballot }: Vote): number => weightOf(ballot.site.reading);

export class Withdrawals {
  readonly unanalysed: Unanalysed[] = [];
  /** Those of them that an explored configuration lost. */
  readonly explored: Unanalysed[] = [];

  constructor(
    private readonly ballots: readonly Ballot[],
    private readonly decisions: Decisions,
    private readonly knowledge: Knowledge,
  ) {}

  /** What is wrong whatever the others want. Each of these gives the sites to rewrite again. */
  ofObjections(): Set<Ballot> {
    const { migrated } = this.decisions;
    const losses: Loss[] = [];
    for (const ballot of this.ballots) {
      const { site, editor } = ballot;
      if (site.reading.rank === NAMED) continue;
      for (const { item, diagnostic } of this.knowledge.objectionsTo(site))
        losses.push({ ballot, position: spanOf(item).first, why: diagnostic.message });
      // Once a type is migrated, code that nobody compiles is its owner's affair, and must not fail `--check`.
      if (!site.reading.uncompiled) continue;
      ballot.forEachUse(site, (token, frame, position) => {
        const purposes = editor.patches.get(frame)?.get(token)?.purposes;
        const type = purposes?.find(({ type }) => migrated.has(type))?.type;
        if (type) losses.push({ ballot, position, why: `this is not compiled, and is written for the weak ${type}` });
      });
    }
    return this.withdraw(losses);
  }

  /** What no concession could settle. Only the strongest of the losers go, since that may free the weaker. */
  ofDisputes(disputed: Disputed): Set<Ballot> {
    const losses: Loss[] = [];
    for (const ballot of this.ballots)
      for (const { span, purpose } of ballot.site.reading.rank < NAMED ? ballot.editor.unplaced : [])
        losses.push({
          ballot,
          position: span.first,
          why: `${purpose.type} needs a conversion where none can be written`,
        });
    for (const [token, votes] of disputed)
      for (const { ballot, position } of this.losers(token, votes)) losses.push({ ballot, position, why: NO_SPELLING });
    const most = losses.reduce((most, { ballot }) => Math.max(most, weightOf(ballot.site.reading)), 0);
    return this.withdraw(losses.filter(({ ballot }) => weightOf(ballot.site.reading) === most));
  }

  /** Edits below a named build's, to tokens that no copy of a macro could keep apart. */
  ofTokens(tokens: readonly SourceToken[], tallied: Tally, why: string): Set<Ballot> {
    const votes = tokens.flatMap((token) => tallied.on(token)).filter((vote) => rankOf(vote) < NAMED && isEdit(vote));
    return this.withdraw(votes.map(({ ballot, position }) => ({ ballot, position, why })));
  }

  /** Lists the plain code of lower ranks whose text is edited all the same. */
  overrulePlain(tallied: Tally): void {
    const { survey, overruled } = this.decisions;
    for (const token of tallied.tokens) {
      const rank = survey.plainRank(token);
      const edit = rank > 0 && rank < NAMED ? tallied.on(token).find(isEdit) : undefined;
      if (!edit || hostOf(edit.frame).kind !== 'file' || overruled.has(token)) continue;
      overruled.add(token);
      const reading = survey.plainReading(token);
      if (reading && (rank > SALVAGED || !survey.isCovered(token))) this.list(token, NO_SPELLING, reading);
    }
  }

  private losers(token: SourceToken, votes: readonly Vote[]): Vote[] {
    const { decisions } = this;
    const editsFirst = isFinished(votes, decisions) ? -1 : 1;
    const ordered = votes.toSorted(
      (a, b) => weight(b) - weight(a) || editsFirst * (Number(isEdit(b)) - Number(isEdit(a))),
    );
    const best = ordered[0]!;
    const inBody = hostOf(best.frame).kind === 'body';
    const plainRank = decisions.survey.plainRank(token);
    const winners = new Map<string, Vote>();
    return ordered.filter((vote) => {
      const use = invocationOf(hostOf(vote.frame));
      if (!winners.has(use)) winners.set(use, vote);
      if (rankOf(vote) === NAMED) return false;
      if (signatureOf(vote) !== signatureOf(winners.get(use))) return true;
      if (!inBody) return isEdit(vote) && plainRank > rankOf(vote);
      // Each invocation of a macro can have a copy, but one is not made for a salvaged reading's sake.
      if (
        rankOf(vote) > SALVAGED ||
        (rankOf(best) === SALVAGED && plainRank <= SALVAGED && !vote.ballot.site.reading.uncompiled)
      )
        return false;
      const isWanted = (other: Vote): boolean => rankOf(other) > SALVAGED && signatureOf(other) === signatureOf(vote);
      if (mustStay(token, vote.frame, decisions)) return isEdit(vote) && !ordered.some(isWanted);
      return signatureOf(vote) !== signatureOf(best) && !ordered.some(isWanted);
    });
  }

  private withdraw(losses: readonly Loss[]): Set<Ballot> {
    const spans = new Map<Ballot, Span[]>();
    for (const { ballot, position, why } of losses) {
      const { excerpt, reading } = ballot.site;
      // A macro's body is rewritten whole or not at all.
      const isMadeUp = !this.decisions.survey.sources.file(visibleToken(excerpt, position)).owned;
      const span = isMadeUp ? ballot.site : ballot.spanAt(position);
      if (!spans.has(ballot)) spans.set(ballot, []);
      if (spans.get(ballot)!.includes(span)) continue;
      spans.get(ballot)!.push(span);
      const place = this.placeOf(ballot, span, position);
      if (place !== undefined) this.list(place, why, reading);
    }
    for (const [ballot, own] of spans) ballot.withdraw(own);
    return new Set(spans.keys());
  }

  /** Undefined if a salvaged reading loses only text that a higher rank has dealt with. */
  private placeOf({ site: { excerpt, reading } }: Ballot, span: Span, position: number): SourceToken | undefined {
    const { survey } = this.decisions;
    if (reading.rank > SALVAGED) return visibleToken(excerpt, position);
    for (let at = span.first; at <= span.last; at++) {
      const tokens = [visibleToken(excerpt, at), excerpt.sources[at - excerpt.offset]!];
      const token = tokens.find((each) => survey.sources.file(each).owned && !survey.isCovered(each));
      if (token !== undefined) return token;
    }
    return undefined;
  }

  private list(token: SourceToken, why: string, reading: Reading): void {
    const reason = reading.uncompiled ? why : `${why}, when read in ${describeReading(reading)}`;
    const entry = { kind: 'arm', place: this.decisions.survey.sources.place(token), reason } as const;
    this.unanalysed.push(entry);
    if (reading.rank === EXPLORED) this.explored.push(entry);
  }
}
