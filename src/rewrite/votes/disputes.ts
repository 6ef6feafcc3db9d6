/** A *dispute* is a token whose uses want different edits. This file finds them, and tells their cause. */
import { cached } from '../../base/collections.js';
import { type BodyFrame, type FileFrame, type Frame, hostOf, type SourceToken } from '../../c/lex/provenance.js';
import { NAMED, SALVAGED, weightOf } from '../../c/syntax/reading.js';
import type { Authority } from '../../decide/declarations/groups.js';
import type { Decisions } from '../decisions.js';
import { invocationOf } from './ranges.js';
import type { Tally } from './tally.js';
import { isDisputed, isFinished, rankOf, signatureOf, type Vote, voteWeight } from './votes.js';

export interface Dispute {
  readonly votes: readonly Vote[];
  /** One of the inclusions or expansions of the text. */
  readonly host: FileFrame | BodyFrame;
  /**
   * - `invocations`: `SUM(t, t)` and `SUM(1, 2)` want different bodies. A copy of the macro would settle it.
   * - `uses`: the token is in an argument, and the body uses the parameter in several ways.
   * - `meaning`: the very same use differs between configurations or inclusions.
   */
  readonly cause: 'invocations' | 'uses' | 'meaning';
}

export type Disputes = ReadonlyMap<SourceToken, Dispute>;

/** A key for the parameters through which an argument's token arrives. `x + x` gives its argument two routes. */
function routeOf(frame: Frame): string {
  const host = hostOf(frame);
  let route = '';
  for (; frame !== host && frame.kind !== 'file'; frame = frame.parent) route += `${frame.siteFirst} `;
  return route;
}

function agreeBy(votes: readonly Vote[], keyOf: (frame: Frame) => string): boolean {
  const signatures = new Map<string, string>();
  return votes.every((vote) => cached(signatures, keyOf(vote.frame), () => signatureOf(vote)) === signatureOf(vote));
}

function causeOf(votes: readonly Vote[], host: Dispute['host']): Dispute['cause'] {
  if (host.kind === 'body' && agreeBy(votes, invocationOf)) return 'invocations';
  const inArgument = votes.some(({ frame }) => frame.kind === 'argument');
  if (inArgument && agreeBy(votes, (frame) => `${invocationOf(frame)}:${routeOf(frame)}`)) return 'uses';
  return 'meaning';
}

/** The votes that count at a level. A salvaged one counts only for an invocation that no higher rank has read. */
function votesAt(level: Authority, votes: readonly Vote[]): readonly Vote[] {
  const counted = votes.filter((vote) => voteWeight(vote) >= weightOf(level));
  if (counted.every((vote) => rankOf(vote) > SALVAGED)) return counted;
  const covered = new Set(counted.filter((vote) => rankOf(vote) > SALVAGED).map(({ frame }) => invocationOf(frame)));
  return counted.filter((vote) => rankOf(vote) > SALVAGED || !covered.has(invocationOf(vote.frame)));
}

/** Each token on which any readings disagree, with its votes. */
export type Disputed = readonly (readonly [SourceToken, readonly Vote[]])[];

export const disputedIn = (tally: Tally, decisions: Decisions): Disputed =>
  tally.tokens
    .filter((token) => isDisputed(token, tally.on(token), decisions))
    .map((token) => [token, tally.on(token)]);

/** The disputes among the readings that count for as much as `level`, or more. */
export function disputesIn(disputed: Disputed, decisions: Decisions, level: Authority): Disputes {
  const disputes = new Map<SourceToken, Dispute>();
  for (const [token, all] of disputed) {
    const votes = votesAt(level, all);
    const host = hostOf(all[0]!.frame);
    // Salvaged text wins no concession in a file's text that a higher rank has read.
    const isOutranked =
      host.kind === 'file' &&
      (decisions.survey.plainRank(token) > SALVAGED || votes.some((vote) => rankOf(vote) > SALVAGED));
    if ((level.rank === SALVAGED && isOutranked) || (level.rank < NAMED && isFinished(votes, decisions))) continue;
    if (isDisputed(token, votes, decisions, level.rank))
      disputes.set(token, { votes, host, cause: causeOf(votes, host) });
  }
  return disputes;
}
