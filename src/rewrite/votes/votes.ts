/**
 * A source token may be used many times: by each expansion of its macro, each inclusion and each configuration. Each
 * use is a *vote* for an edit, or for none. A site's votes are its *ballot*.
 */
import type { Purpose } from '../../../codemods/support/model.js';
import {
  type ArgumentFrame,
  type BodyFrame,
  type Frame,
  hostOf,
  type SourceToken,
  visibleToken,
} from '../../c/lex/provenance.js';
import { type Rank, SALVAGED, weightOf } from '../../c/syntax/reading.js';
import { type Item, type Site, type Span, spanOf } from '../../c/syntax/syntax.js';
import { measuredIn } from '../../decide/measured.js';
import { WeakCode } from '../../read/migrated/weak-code.js';
import type { Decisions } from '../decisions.js';
import type { SiteEdits, TokenEdit } from './edits.js';

export class Ballot {
  expansions: BodyFrame[] = [];
  arguments: ArgumentFrame[] = [];
  /** The site's items that have not been withdrawn. */
  items: readonly Item[];
  /** The edits of the latest round. */
  edits!: SiteEdits;
  private readonly withdrawn = new Set<number>();

  constructor(readonly site: Site) {
    this.items = site.items;
    this.withdraw([...site.unread, ...measuredIn(site).operands]);
  }

  /**
   * The items around a position, innermost first. Failing that, the item beside it: the bracket for an expression that
   * starts inside an `#if` arm goes on the `return` above.
   */
  spansAt(position: number): Span[] {
    const within = (reach: number): Span[] =>
      this.items.map(spanOf).filter(({ first, last }) => first - reach <= position && position <= last + reach);
    const around = within(0);
    return around.length > 0 ? around : within(1);
  }

  /** From now on, these parts of the site are not rewritten and have no vote. */
  withdraw(spans: readonly Span[]): void {
    const { site, withdrawn } = this;
    for (const { first, last } of spans) for (let at = first; at <= last; at++) withdrawn.add(at);
    if (spans.length > 0) this.items = this.items.filter((item) => !withdrawn.has(spanOf(item).first));
    [this.expansions, this.arguments] = [[], []];
    this.forEachUse(site, (token, _frame, _position, inner) => {
      if (inner?.siteFirst !== token) return;
      if (inner.kind === 'body') this.expansions.push(inner);
      else this.arguments.push(inner);
    });
  }

  /**
   * Visits each expanded token's source, and both ends of each invocation or parameter, which come with their `inner`.
   */
  forEachUse(
    { first, last }: Span,
    visit: (token: SourceToken, frame: Frame, position: number, inner?: BodyFrame | ArgumentFrame) => void,
  ): void {
    const { site, withdrawn } = this;
    const { offset, frames, sources } = site.excerpt;
    for (let at = first; at <= last; at++) {
      if (withdrawn.size > 0 && withdrawn.has(at)) continue;
      let frame = frames[at - offset]!;
      visit(sources[at - offset]!, frame, at);
      for (; frame.kind !== 'file' && (frame.first === at || at === site.first); frame = frame.parent) {
        visit(frame.siteFirst, frame.parent, at, frame);
        if (frame.siteLast !== frame.siteFirst) visit(frame.siteLast, frame.parent, at, frame);
      }
    }
  }

  usesAny(tokens: ReadonlySet<SourceToken>): boolean {
    let uses = false;
    this.forEachUse(this.site, (token) => (uses ||= tokens.has(token)));
    return uses;
  }
}

export interface Vote {
  readonly ballot: Ballot;
  readonly frame: Frame;
  readonly position: number;
  readonly edit: TokenEdit | undefined;
}

export const wantsEdit = ({ edit }: Vote): boolean => edit?.isEmpty === false;
export const rankOf = ({ ballot }: Vote): Rank => ballot.site.reading.rank;
export const voteWeight = ({ ballot }: Vote): number => weightOf(ballot.site.reading);
export const signatureOf = (vote: Vote | undefined): string => vote?.edit?.signature ?? '';

/** The purposes of all the edits in the same frame. A closing parenthesis, for one, has none of its own. */
export const purposesAround = ({ edit, frame, ballot }: Vote): Purpose[] =>
  edit ? ballot.edits.in(frame).flatMap(({ purposes }) => purposes) : [];

/** The ballots that expand one of these macros. */
export function expanding(names: ReadonlySet<string>, ballots: readonly Ballot[]): Set<Ballot> {
  if (names.size === 0) return new Set();
  return new Set(ballots.filter(({ expansions }) => expansions.some(({ macro }) => names.has(macro.name))));
}

/** The expansions that begin at the token voted on, outermost first. */
export function expansionsAt({ frame, position, ballot }: Vote): BodyFrame[] {
  const { frames, offset } = ballot.site.excerpt;
  const found = [];
  for (let inner = frames[position - offset]!; inner !== frame && inner.kind !== 'file'; inner = inner.parent)
    if (inner.kind === 'body') found.push(inner);
  return found.reverse();
}

/** Whether code that has nothing to do with the type, read at this rank or above, needs the token left as it is. */
export function mustStay(token: SourceToken, frame: Frame, decisions: Decisions, rank: Rank = SALVAGED): boolean {
  const host = hostOf(frame);
  if (decisions.suitsEveryUse(token, frame)) return false;
  if (decisions.survey.plainRank(token) >= rank && !decisions.overruled.has(token)) return true;
  return host.kind === 'body' && decisions.survey.hasUnseenUse(host.macro.name);
}

export function isDisputed(token: SourceToken, votes: readonly Vote[], decisions: Decisions, rank?: Rank): boolean {
  const editing = votes.find(wantsEdit);
  if (!editing) return false;
  const wanted = signatureOf(editing);
  const differs = (vote: Vote): boolean => vote !== editing && signatureOf(vote) !== wanted;
  return votes.some(differs) || mustStay(token, editing.frame, decisions, rank);
}

/**
 * Whether an earlier run has left the text as the best reading wants it. A lower rank that wants an edit is then only
 * listed, since the verdict of `--check` must not depend on a guessed configuration. A site that the best reading edits
 * anywhere is new code, and its other configurations count as they do in a first run. So is all of a file that is weak.
 */
export function isFinished(votes: readonly Vote[], { migrated, survey }: Decisions): boolean {
  if (migrated.size === 0) return false;
  const weak = WeakCode.of(survey);
  if (weak.isPending && votes.some(({ ballot: { site } }) => weak.holds(visibleToken(site.excerpt, site.first))))
    return false;
  const best = votes.reduce((most, vote) => Math.max(most, voteWeight(vote)), 0);
  return (
    votes.flatMap(purposesAround).every(({ type }) => migrated.has(type)) &&
    votes.some((vote) => voteWeight(vote) === best && vote.ballot.edits.byFrame.size === 0)
  );
}
