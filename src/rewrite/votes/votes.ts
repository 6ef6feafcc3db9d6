/** Compares what each use of a source token wants done to it. */
import type { Rank } from '../../c/syntax/reading.js';
import { SALVAGED, weightOf } from '../../c/syntax/reading.js';
import { type Item, type Site, type Span, spanOf } from '../../c/syntax/syntax.js';
import type { ArgumentFrame, BodyFrame, Frame, SourceToken } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import type { Decisions } from '../decisions.js';
import type { SiteEditor } from './editor.js';
import type { TokenEdit } from './token-edit.js';

/** A site, with every source token that it makes use of. Each use of a token is a vote on what becomes of it. */
export class Ballot {
  expansions: BodyFrame[] = [];
  arguments: ArgumentFrame[] = [];
  /** Those that have not been withdrawn. */
  items: readonly Item[];
  /** The edits of the latest round. */
  editor!: SiteEditor;
  private readonly silent = new Set<number>();

  constructor(readonly site: Site) {
    this.items = site.items;
    this.withdraw(site.unread);
  }

  /** The outermost item around a position, or else the position alone. */
  spanAt(position: number): Span {
    const around = this.items.map(spanOf).findLast(({ first, last }) => first <= position && position <= last);
    return around ?? { first: position, last: position };
  }

  /** From now on, these parts of the site are not rewritten and have no vote. */
  withdraw(spans: readonly Span[]): void {
    const { site, silent } = this;
    for (const { first, last } of spans) for (let at = first; at <= last; at++) silent.add(at);
    if (spans.length > 0) this.items = this.items.filter((item) => !silent.has(spanOf(item).first));
    [this.expansions, this.arguments] = [[], []];
    this.forEachUse(site, (token, _frame, _position, inner) => {
      if (inner?.siteFirst !== token) return;
      if (inner.kind === 'body') this.expansions.push(inner);
      else this.arguments.push(inner);
    });
  }

  /** `inner` is the expansion or argument that the token is one end of, unless it is put out itself. */
  forEachUse(
    { first, last }: Span,
    visit: (token: SourceToken, frame: Frame, position: number, inner?: BodyFrame | ArgumentFrame) => void,
  ): void {
    const { site, silent } = this;
    const { offset, frames, sources } = site.excerpt;
    for (let at = first; at <= last; at++) {
      if (silent.size > 0 && silent.has(at)) continue;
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
  readonly patch: TokenEdit | undefined;
}

export const signatureOf = (vote: Vote | undefined): string => vote?.patch?.signature ?? '';

/** The expansions that begin at the token voted on, outermost first. */
export function expansionsAt({
  frame,
  position,
  ballot: {
    site: { excerpt },
  },
}: Vote): BodyFrame[] {
  const found = [];
  for (
    let inner = excerpt.frames[position - excerpt.offset]!;
    inner !== frame && inner.kind !== 'file';
    inner = inner.parent
  )
    if (inner.kind === 'body') found.push(inner);
  return found.reverse();
}

/** Whether code with no use for the type, of this rank or above, needs the token left as it is. */
export function mustStay(token: SourceToken, frame: Frame, decisions: Decisions, rank: Rank = SALVAGED): boolean {
  const host = hostOf(frame);
  if (decisions.survey.plainRank(token) >= rank && !decisions.overruled.has(token)) return true;
  return host.kind === 'body' && decisions.servesUnseenCode(host.macro);
}

export function isDisputed(token: SourceToken, votes: readonly Vote[], decisions: Decisions, rank?: Rank): boolean {
  const { patch, frame } = votes.find((vote) => vote.patch?.isEmpty === false) ?? votes[0]!;
  if (patch?.isEmpty !== false) return false;
  return votes.some((vote) => !patch.equals(vote.patch)) || mustStay(token, frame, decisions, rank);
}

export const rankOf = ({ ballot }: Vote): Rank => ballot.site.reading.rank;

/**
 * Whether an earlier run has left the text as its best reading wants it. A guess that wants it otherwise is listed,
 * since `--check` must not depend on what is guessed.
 */
export function isFinished(votes: readonly Vote[], { migrated }: Decisions): boolean {
  if (migrated.size === 0) return false;
  const types = votes.flatMap(({ patch, frame, ballot }) =>
    patch ? [...ballot.editor.patches.get(frame)!.values()].flatMap(({ purposes }) => purposes) : [],
  );
  const best = votes.reduce((most, { ballot }) => Math.max(most, weightOf(ballot.site.reading)), 0);
  return (
    types.every(({ type }) => migrated.has(type)) &&
    votes.some(({ patch, ballot }) => patch?.isEmpty !== false && weightOf(ballot.site.reading) === best)
  );
}
