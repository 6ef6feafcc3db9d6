/**
 * When the uses of a token disagree, something has to give. Each round makes the mildest concession that is
 * still open, and the sites that it concerns are rewritten again.
 */
import type { Slot } from '../check/types.js';
import type { Frame, SourceToken } from '../preprocess/provenance.js';
import type { Decisions } from './decisions.js';
import { edgeIn, hostOf, piecesOf } from './ranges.js';
import type { Ballot, Vote } from './votes.js';

export type Disputes = ReadonlyMap<SourceToken, readonly Vote[]>;

/** Which parameters, of which definitions, a use of a token passes through. */
function routeOf(frame: Frame): string {
  const host = hostOf(frame);
  let route = '';
  for (; frame !== host && frame.kind !== 'file'; frame = frame.parent) route += `${frame.siteFirst} `;
  return route;
}

/** Whether the disagreement comes from the ways an argument is used, and not from what it means. */
function usesDiffer(token: SourceToken, votes: readonly Vote[], decisions: Decisions): boolean {
  if (!votes.some(({ frame }) => frame.kind === 'argument')) return false;
  const byRoute = new Map<string, string>();
  for (const { frame, signature } of votes) {
    const route = routeOf(frame);
    if ((byRoute.get(route) ?? signature) !== signature) return false;
    byRoute.set(route, signature);
  }
  return new Set(byRoute.values()).size > 1 || (hostOf(votes[0]!.frame).kind === 'file' && decisions.survey.isPlain(token));
}

/** The innermost open argument around the token whose ends are in dispute. */
function argumentToSeal(token: SourceToken, vote: Vote, disputes: Disputes, decisions: Decisions) {
  const { excerpt } = vote.ballot.site;
  for (let frame = vote.frame; frame.kind === 'argument'; frame = frame.expansion.parent) {
    const first = edgeIn(excerpt, frame, frame.first, 'siteFirst');
    const last = edgeIn(excerpt, frame, frame.last, 'siteLast');
    if (first === undefined || last === undefined) continue;
    const piece = piecesOf(first, last, decisions.survey.sources).find((candidate) => token <= candidate.last);
    if (piece && decisions.sealed.get(piece.first) !== piece.last && (disputes.has(piece.first) || disputes.has(piece.last)))
      return { ...piece, macro: frame.expansion.macro };
  }
  return undefined;
}

function concedeInMacros(disputes: Disputes, ballots: readonly Ballot[], decisions: Decisions): Set<Ballot> {
  const generic = new Set<string>();
  const seals = [];
  for (const [token, votes] of disputes) {
    const inArgument = usesDiffer(token, votes, decisions) && votes.find(({ frame }) => frame.kind === 'argument');
    const seal = inArgument && argumentToSeal(token, inArgument, disputes, decisions);
    const host = hostOf(votes[0]!.frame);
    if (seal) seals.push({ ...seal, votes });
    else if (host.kind === 'body' && !decisions.isGenericMacro(host.macro)) generic.add(host.macro.name);
  }
  for (const name of generic) decisions.generic.add(name);
  const stale = new Set(generic.size ? ballots.filter(({ expansions }) => expansions.some(({ macro }) => generic.has(macro.name))) : []);
  for (const { first, last, macro, votes } of seals) {
    // Once the macro works on raw values, the uses of its argument may well agree.
    if (generic.has(macro.name) || decisions.sealed.has(first)) continue;
    decisions.sealed.set(first, last);
    for (const { ballot } of votes) stale.add(ballot);
  }
  return stale;
}

/** Adds the tokens of each disputed expression in file text to `marked`. */
function markExpressions(disputes: Disputes, ballots: readonly Ballot[], marked: Set<SourceToken>): Set<Ballot> {
  const added = new Set<SourceToken>();
  const seen = new Set<object>();
  for (const votes of disputes.values()) {
    for (const { ballot: { site, tokens, frames, positions }, frame, position } of votes) {
      if (hostOf(frame).kind !== 'file') continue;
      const spans = site.items.map((item) => (item.kind === 'expression' ? item.expression : item));
      const span = spans.find(({ first, last }) => first <= position && position <= last);
      if (!span || seen.has(span)) continue;
      seen.add(span);
      tokens.forEach((token, i) => {
        const inside = span.first <= positions[i]! && positions[i]! <= span.last;
        if (inside && hostOf(frames[i]!).kind === 'file' && !marked.has(token)) added.add(token);
      });
    }
  }
  for (const token of added) marked.add(token);
  return new Set(added.size ? ballots.filter(({ tokens }) => tokens.some((token) => added.has(token))) : []);
}

/** The sites to rewrite again; none if the text itself has nothing left to give. */
export function concede(disputes: Disputes, ballots: readonly Ballot[], decisions: Decisions): Set<Ballot> {
  let stale = concedeInMacros(disputes, ballots, decisions);
  if (!stale.size) stale = markExpressions(disputes, ballots, decisions.keptOperators);
  if (!stale.size) stale = markExpressions(disputes, ballots, decisions.cut);
  return stale;
}

/**
 * The declarations behind disputes that no copy of a macro should settle: those in
 * file text, and those in an X-macro, whose list would have to be copied too.
 */
export function slotsBehind(disputes: Disputes, ballots: readonly Ballot[], decisions: Decisions): Slot[] {
  const { sources } = decisions.survey;
  const slots = new Set<Slot | undefined>();
  for (const votes of disputes.values()) {
    for (const { frame, patch } of votes) {
      const host = hostOf(frame);
      for (const { slot } of patch?.purposes ?? []) {
        const listed = host.kind === 'body' && host.name?.token !== host.siteFirst && slot && sources.macroAt(slot.token);
        if (host.kind === 'file' || listed) slots.add(slot);
      }
    }
  }
  for (const { editor } of ballots) for (const { purpose } of editor.unplaced) slots.add(purpose.slot);
  return [...slots].filter((slot) => slot !== undefined);
}
