/**
 * Where no spelling serves every reading, the higher rank wins. The loser's whole expression or declaration is
 * *withdrawn*, since half of its edits would not compile: it gets no edits, has no votes, and is listed for the user.
 * Nothing is ever withdrawn from a named build.
 */
import { cached } from '../../base/collections.js';
import { hostOf, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { EXPLORED, NAMED, type Reading, SALVAGED, weightOf } from '../../c/syntax/reading.js';
import { type Item, type Span, spanOf } from '../../c/syntax/syntax.js';
import { forEachIn } from '../../c/syntax/walk.js';
import { LaterParts } from '../../read/leftovers/later-parts.js';
import type { Unanalysed } from '../../read/model.js';
import { mayComputeOtherwise, type Reason, willNotCompile } from '../../read/outcomes.js';
import type { Decisions } from '../decisions.js';
import { type Copies, stillDisputed } from '../macros/macro-copies.js';
import type { Disputed } from '../votes/disputes.js';
import { invocationOf } from '../votes/ranges.js';
import type { Tally } from '../votes/tally.js';
import { isFinished, mustStay, rankOf, signatureOf, voteWeight, wantsEdit } from '../votes/votes.js';
import type { Ballot, Vote } from '../votes/votes.js';

interface Loss {
  readonly ballot: Ballot;
  readonly position: number;
  readonly why: string;
}

const NO_SPELLING = 'no spelling serves both this and a build that counts for more';

/**
 * Whether the item may still compile with a struct in the place of a scalar, or the reverse. Nothing checks the
 * arguments for `...`, and a list of values takes too few braces, or too many, with a warning at most.
 */
function isUnchecked(item: Item): boolean {
  let found = item.kind === 'declaration' && item.declarators.some(({ initialiser }) => initialiser?.kind === 'list');
  forEachIn(item, (node) => {
    found ||= node.kind === 'compound-literal' || node.kind === 'va-arg';
    found ||= node.kind === 'call' && (!node.signature?.prototype || node.signature.variadic);
  });
  return found;
}

function outcomeOf({ items }: Ballot, { first, last }: Span) {
  const lost = items.filter((item) => spanOf(item).first >= first && spanOf(item).last <= last);
  return lost.some(isUnchecked) ? mayComputeOtherwise : willNotCompile;
}

export class Withdrawals {
  readonly unanalysed: Unanalysed[] = [];
  /** The entries of `unanalysed` that an explored configuration lost. */
  readonly explored: Unanalysed[] = [];

  constructor(
    private readonly ballots: readonly Ballot[],
    private readonly decisions: Decisions,
  ) {}

  /** Withdraws what a codemod refused. This and the next two give the sites to rewrite again. */
  ofObjections(): Set<Ballot> {
    const { migrated, declarations, survey } = this.decisions;
    const losses: Loss[] = [];
    for (const ballot of this.ballots) {
      const { site, edits } = ballot;
      if (site.reading.rank === NAMED) continue;
      for (const { item, diagnostic } of declarations.objections.get(site)!)
        losses.push({ ballot, position: item, why: diagnostic.message });
      // Once a type is migrated, code that nobody compiles is left alone, so that it cannot fail `--check`.
      if (!site.reading.uncompiled) continue;
      ballot.forEachUse(site, (token, frame, position) => {
        const purposes = edits.at(frame, token)?.purposes;
        const type = purposes?.find(
          ({ type }) => migrated.has(type) && !LaterParts.of(survey).holds(token, type),
        )?.type;
        if (type) losses.push({ ballot, position, why: `this is not compiled, and is written for the weak ${type}` });
      });
    }
    return this.withdraw(losses);
  }

  /** Withdraws the losers of disputes. Only those of the highest rank go, since that may settle it for the rest. */
  ofDisputes(disputed: Disputed): Set<Ballot> {
    const losses: Loss[] = [];
    for (const ballot of this.ballots.filter(({ site }) => site.reading.rank < NAMED))
      for (const { span, purpose } of ballot.edits.unplaced)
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

  /** Withdraws the edits that not even a copy of a macro can take. */
  ofCopies(copies: Copies): Set<Ballot> {
    const tokens = [...stillDisputed(copies, this.decisions), ...copies.misquoted.map(({ token }) => token)];
    const votes = tokens.flatMap((token) => {
      const cast = copies.votes.on(token);
      const named = cast.find((vote) => rankOf(vote) === NAMED && hostOf(vote.frame).kind === 'file');
      const loses = (vote: Vote): boolean =>
        named?.edit?.redirect ? signatureOf(vote) !== signatureOf(named) : wantsEdit(vote);
      return cast.filter((vote) => rankOf(vote) < NAMED && loses(vote));
    });
    const why = 'a macro cannot take the edit that this needs';
    return this.withdraw(votes.map(({ ballot, position }) => ({ ballot, position, why })));
  }

  /** Lists the text that gets an edit although a lower rank reads it as having nothing to do with the type. */
  overrulePlain(tallied: Tally): void {
    const { survey, overruled } = this.decisions;
    for (const token of tallied.tokens) {
      const rank = survey.plainRank(token);
      const editing = rank > 0 && rank < NAMED ? tallied.on(token).find(wantsEdit) : undefined;
      if (!editing || hostOf(editing.frame).kind !== 'file' || overruled.has(token)) continue;
      overruled.add(token);
      const reading = survey.plainReading(token);
      if (reading && (rank > SALVAGED || !survey.isCovered(token)))
        this.list(token, mayComputeOtherwise(`${NO_SPELLING}, so it may also fail to compile`, reading), reading);
    }
  }

  private losers(token: SourceToken, votes: readonly Vote[]): Vote[] {
    const { decisions } = this;
    // Between equal weights an edit wins, unless an earlier run has dealt with the text.
    const editsFirst = isFinished(votes, decisions) ? -1 : 1;
    const ordered = votes.toSorted(
      (a, b) => voteWeight(b) - voteWeight(a) || editsFirst * (Number(wantsEdit(b)) - Number(wantsEdit(a))),
    );
    const best = ordered[0]!;
    const inBody = hostOf(best.frame).kind === 'body';
    const plainRank = decisions.survey.plainRank(token);
    const winners = new Map<string, Vote>();
    return ordered.filter((vote) => {
      const winner = cached(winners, invocationOf(vote.frame), () => vote);
      if (rankOf(vote) === NAMED) return false;
      if (signatureOf(vote) !== signatureOf(winner)) return true;
      if (!inBody) return wantsEdit(vote) && plainRank > rankOf(vote);
      // This invocation could have a copy of the macro, but salvaged text gets one only if nothing better is read.
      const isAllSalvaged = rankOf(best) === SALVAGED && plainRank <= SALVAGED;
      if (rankOf(vote) > SALVAGED || (isAllSalvaged && !vote.ballot.site.reading.uncompiled)) return false;
      const isWanted = (other: Vote): boolean => rankOf(other) > SALVAGED && signatureOf(other) === signatureOf(vote);
      if (mustStay(token, vote.frame, decisions)) return wantsEdit(vote) && !ordered.some(isWanted);
      return signatureOf(vote) !== signatureOf(best) && !ordered.some(isWanted);
    });
  }

  private withdraw(losses: readonly Loss[]): Set<Ballot> {
    const spans = new Map<Ballot, Span[]>();
    for (const { ballot, position, why } of losses) {
      const { excerpt, reading } = ballot.site;
      // A site in no file of the project is the body of an unused macro, which is rewritten whole or not at all.
      const isMadeUp = !this.decisions.survey.sources.file(visibleToken(excerpt, position)).owned;
      const span = isMadeUp ? ballot.site : (ballot.spansAt(position).at(-1) ?? { first: position, last: position });
      const own = cached(spans, ballot, () => []);
      if (own.includes(span)) continue;
      own.push(span);
      const place = this.placeOf(ballot, span, position);
      if (place !== undefined) this.list(place, outcomeOf(ballot, span)(why, reading), reading);
    }
    for (const [ballot, own] of spans) ballot.withdraw(own);
    return new Set(spans.keys());
  }

  /** Where to list a withdrawal. Nowhere, if a salvaged reading loses only text that a higher rank has read. */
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

  private list(token: SourceToken, reason: Reason, reading: Reading): void {
    const entry = { kind: 'arm', place: this.decisions.survey.sources.place(token), reason } as const;
    this.unanalysed.push(entry);
    if (reading.rank === EXPLORED) this.explored.push(entry);
  }
}
