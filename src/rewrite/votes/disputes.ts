/** The tokens whose uses want different edits, and why. */
import { NAMED, SALVAGED, weightOf } from '../../c/syntax/reading.js';
import type { Say } from '../../decide/declarations/index.js';
import type { BodyFrame, FileFrame, Frame, SourceToken } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import type { Decisions } from '../decisions.js';
import { invocationOf } from './ranges.js';
import type { Tally } from './tally.js';
import { expansionsAt, isDisputed, isFinished, signatureOf, rankOf } from './votes.js';
import type { Vote } from './votes.js';

export interface Dispute {
  readonly votes: readonly Vote[];
  /** One of the inclusions or expansions of the text. */
  readonly host: FileFrame | BodyFrame;
  /**
   * - `invocations`: each invocation of the macro agrees with itself, so copies would settle it.
   * - `uses`: the token is in an argument, which is used in several ways.
   * - `meaning`: the very same use differs between configurations or inclusions.
   */
  readonly cause: 'invocations' | 'uses' | 'meaning';
}

export type Disputes = ReadonlyMap<SourceToken, Dispute>;

/** Which parameters, of which definitions, a use of a token passes through. */
function routeOf(frame: Frame): string {
  const host = hostOf(frame);
  let route = '';
  for (; frame !== host && frame.kind !== 'file'; frame = frame.parent) route += `${frame.siteFirst} `;
  return route;
}

function agreeBy(votes: readonly Vote[], keyOf: (frame: Frame) => string): boolean {
  const signatures = new Map<string, string>();
  return votes.every((vote) => {
    const [key, signature] = [keyOf(vote.frame), signatureOf(vote)];
    const agrees = (signatures.get(key) ?? signature) === signature;
    signatures.set(key, signature);
    return agrees;
  });
}

function causeOf(votes: readonly Vote[], host: Dispute['host']): Dispute['cause'] {
  if (host.kind === 'body' && agreeBy(votes, (frame) => invocationOf(hostOf(frame)))) return 'invocations';
  const inArgument = votes.some(({ frame }) => frame.kind === 'argument');
  return inArgument && agreeBy(votes, (frame) => `${invocationOf(hostOf(frame))}:${routeOf(frame)}`)
    ? 'uses'
    : 'meaning';
}

/** A salvaged reading is heard only on the uses of a token that no higher rank has read. */
function heardAt(say: Say, votes: readonly Vote[]): readonly Vote[] {
  const weight = weightOf(say);
  const heard = votes.filter(({ ballot }) => weightOf(ballot.site.reading) >= weight);
  if (say.rank > SALVAGED || heard.every((vote) => rankOf(vote) > SALVAGED)) return heard;
  const useOf = ({ frame }: Vote): string => invocationOf(hostOf(frame));
  const covered = new Set(heard.filter((vote) => rankOf(vote) > SALVAGED).map(useOf));
  return heard.filter((vote) => rankOf(vote) > SALVAGED || !covered.has(useOf(vote)));
}

/** The votes on each token about which any readings disagree. */
export type Disputed = readonly (readonly [SourceToken, readonly Vote[]])[];

export const disputedIn = (tally: Tally, decisions: Decisions): Disputed =>
  tally.tokens
    .filter((token) => isDisputed(token, tally.on(token), decisions))
    .map((token) => [token, tally.on(token)]);

/** Among the readings that count for as much as `say`, or more. */
export function disputesIn(disputed: Disputed, decisions: Decisions, say: Say): Disputes {
  const disputes = new Map<SourceToken, Dispute>();
  for (const [token, all] of disputed) {
    const votes = heardAt(say, all);
    const host = hostOf(all[0]!.frame);
    const outranks =
      host.kind === 'file' &&
      (decisions.survey.plainRank(token) > SALVAGED || votes.some((vote) => rankOf(vote) > SALVAGED));
    if ((say.rank === SALVAGED && outranks) || (say.rank < NAMED && isFinished(votes, decisions))) continue;
    if (votes.length > 0 && isDisputed(token, votes, decisions, say.rank))
      disputes.set(token, { votes, host, cause: causeOf(votes, host) });
  }
  return disputes;
}

/** The macros that are invoked at, or around, a token whose uses differ by configuration. */
export function macrosAround(disputes: Disputes): Set<string> {
  const names = new Set<string>();
  for (const { votes, cause } of disputes.values()) {
    if (cause === 'invocations') continue;
    for (const vote of votes) {
      if (vote.frame.kind === 'argument') names.add(vote.frame.expansion.macro.name);
      for (const { macro } of expansionsAt(vote)) names.add(macro.name);
    }
  }
  return names;
}
