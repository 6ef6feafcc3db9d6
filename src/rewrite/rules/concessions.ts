/**
 * The concessions that end a dispute by spelling a macro or an expression less neatly. `index.ts` has an example of
 * each. They give the sites to rewrite again: none if there was nothing left to concede.
 */
import { type ArgumentFrame, hostOf, type SourceToken } from '../../c/lex/provenance.js';
import { splitAtCommas } from '../../c/outline/calls.js';
import type { Decisions } from '../decisions.js';
import type { Dispute, Disputes } from '../votes/disputes.js';
import { edgeIn, invocationOf, parameterOf, type Tokens } from '../votes/ranges.js';
import { type Ballot, expanding, expansionsAt, type Vote } from '../votes/votes.js';
import type { Round } from './round.js';

/** A constant stays strong if at most one use in so many needs it raw. */
const MAJORITY = 10;

/** The disputes that a copy of a macro would not settle. */
const beyondCopies = (disputes: Disputes): Dispute[] =>
  [...disputes.values()].filter(({ cause }) => cause !== 'invocations');

/** The parts of an argument's text between commas; only `...` has more than one. */
function piecesIn(frame: ArgumentFrame, { site }: Ballot, { survey }: Decisions): Tokens[] {
  const first = edgeIn(site.excerpt, frame, frame.first, 'siteFirst');
  const last = edgeIn(site.excerpt, frame, frame.last, 'siteLast');
  return first === undefined || last === undefined ? [] : splitAtCommas(first, last, survey.sources);
}

/** The innermost argument around the token that is not sealed yet, and whose first or last token is in dispute. */
function argumentToSeal(token: SourceToken, vote: Vote, disputes: Disputes, decisions: Decisions) {
  for (let frame = vote.frame; frame.kind === 'argument'; frame = frame.expansion.parent) {
    const piece = piecesIn(frame, vote.ballot, decisions).find((candidate) => token <= candidate.last);
    if (piece && !decisions.sealed.has(piece.first) && (disputes.has(piece.first) || disputes.has(piece.last)))
      return { ...piece, macro: frame.expansion.macro };
  }
  return undefined;
}

/**
 * Whether a constant such as `#define false ((T)0)` can be strong nearly everywhere. A copy for the few
 * constant expressions is then a far smaller change than a conversion at every other use.
 */
function hasFewExceptions(token: SourceToken, { host, cause, votes }: Dispute, { survey }: Decisions): boolean {
  if (host.kind !== 'body' || host.macro.parameters || cause !== 'invocations' || survey.plainRank(token) > 0)
    return false;
  const count = (kept: readonly Vote[]): number => new Set(kept.map(({ frame }) => invocationOf(frame))).size;
  const exceptions = count(votes.filter(({ frame, ballot }) => ballot.edits.in(frame).some(({ text }) => text)));
  return exceptions > 0 && exceptions * MAJORITY <= count(votes);
}

/** Makes a disputed macro generic, or seals a disputed argument. */
export function loosenMacros(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  if (disputes.size === 0) return new Set();
  const generic = new Set<string>();
  const seals = [];
  for (const [token, dispute] of disputes) {
    const { cause, votes, host } = dispute;
    const inArgument = votes.find(({ frame }) => frame.kind === 'argument');
    const seal = cause === 'uses' && argumentToSeal(token, inArgument!, disputes, decisions);
    if (seal) seals.push({ ...seal, votes });
    else if (
      host.kind === 'body' &&
      !decisions.isGenericMacro(host.macro) &&
      !(cause === 'invocations' && decisions.accessors.twinned.has(host.macro.name)) &&
      !hasFewExceptions(token, dispute, decisions)
    )
      generic.add(host.macro.name);
  }
  for (const name of generic) decisions.generic.add(name);
  const stale = new Set(ballots.filter(({ edits }) => [...edits.consulted].some((name) => generic.has(name))));
  for (const { host, votes } of disputes.values())
    if (host.kind === 'body' && generic.has(host.macro.name)) stale.add(votes[0]!.ballot);
  for (const { first, last, macro, votes } of seals) {
    // Once the macro works on raw values, the uses of its argument may well agree.
    if (generic.has(macro.name)) continue;
    decisions.sealed.set(first, last);
    for (const { ballot } of votes) stale.add(ballot);
  }
  return stale;
}

export function sealParameters(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  const macros = new Set([...disputes.values()].flatMap(({ host }) => (host.kind === 'body' ? [host.macro.name] : [])));
  const uses = [];
  for (const ballot of macros.size > 0 && decisions.sealed.size > 0 ? ballots : []) {
    for (const frame of ballot.arguments.filter(({ expansion }) => macros.has(expansion.macro.name)))
      for (const piece of piecesIn(frame, ballot, decisions))
        uses.push({ ballot, parameter: parameterOf(frame), ...piece });
  }
  const sealed = new Set(
    uses.filter(({ first, last }) => decisions.sealed.get(first) === last).map(({ parameter }) => parameter),
  );
  const open = uses.filter(({ parameter, first }) => sealed.has(parameter) && !decisions.sealed.has(first));
  for (const { first, last } of open) decisions.sealed.set(first, last);
  return new Set(open.map(({ ballot }) => ballot));
}

/** The keyword only chooses which macros to try this on: the next round's votes must still agree. */
export function inferRaw(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  const { rawInferences, survey } = decisions;
  const names = new Set<string>();
  for (const { host, cause } of disputes.values()) {
    if (host.kind !== 'body' || cause !== 'invocations' || rawInferences.has(host.macro.name)) continue;
    for (let token = host.macro.bodyStart; token < host.macro.bodyEnd; token++)
      if (/^(_*typeof\w*|__auto_type)$/.test(survey.sources.text(token))) names.add(host.macro.name);
  }
  for (const name of names) rawInferences.add(name);
  return expanding(names, ballots);
}

export function unwrapResults(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  const names = new Set<string>();
  for (const { votes } of beyondCopies(disputes)) {
    const chains = votes.map((vote) => expansionsAt(vote).map(({ macro }) => macro));
    const differing = chains[0]!.find((macro, depth) =>
      chains.some((chain) => chain[depth] !== macro && chain[depth]?.name === macro.name),
    );
    if (differing && !decisions.rawResults.has(differing.name)) names.add(differing.name);
  }
  for (const name of names) decisions.giveRawResult(name);
  return expanding(names, ballots);
}

/** Adds to `marked` the tokens of each disputed item that lie in the same text as the dispute. */
function markItems(disputes: Dispute[], ballots: readonly Ballot[], marked: Set<SourceToken>): Set<Ballot> {
  const added = new Set<SourceToken>();
  const seen = new Set<object>();
  for (const { ballot, frame, position } of disputes.flatMap(({ votes }) => votes)) {
    const host = hostOf(frame);
    const [span] = ballot.spansAt(position);
    if (!span || seen.has(host.kind === 'body' ? host : span)) continue;
    seen.add(host.kind === 'body' ? host : span);
    ballot.forEachUse(span, (token, frame) => hostOf(frame) === host && !marked.has(token) && added.add(token));
  }
  for (const token of added) marked.add(token);
  return new Set(added.size ? ballots.filter((ballot) => ballot.usesAny(added)) : []);
}

export function keepOperators(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  return markItems(beyondCopies(disputes), ballots, decisions.keptOperators);
}

/** For a macro that has been given the type. Its invocations all edit the body, but only some with a named call. */
export function keepOperatorsInBody(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  const differsInCalls = ({ host, cause, votes }: Dispute): boolean =>
    host.kind === 'body' &&
    cause === 'invocations' &&
    decisions.accessors.twinned.has(host.macro.name) &&
    votes.some(({ edit }) => edit?.purposes.some(({ kind }) => kind === 'operation')) &&
    votes.every(({ ballot, frame }) => ballot.edits.in(hostOf(frame)).length > 0);
  return markItems([...disputes.values()].filter(differsInCalls), ballots, decisions.keptOperators);
}

export function wrapOutsideArms(disputes: Disputes, { ballots, decisions }: Round): Set<Ballot> {
  const inFiles = beyondCopies(disputes).filter(({ host }) => host.kind === 'file');
  return markItems(inFiles, ballots, decisions.cut);
}
