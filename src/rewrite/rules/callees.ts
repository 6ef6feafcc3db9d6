/**
 * In `#define APPLY(op) op(a, b)`, one invocation may pass a function and another a macro. Rather than copy
 * `APPLY` for each, everything that is passed for `op` takes and gives raw values.
 */
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import type { Decisions } from '../decisions.js';
import type { Disputes } from '../votes/disputes.js';
import { piecesOf } from '../votes/ranges.js';
import type { Ballot } from '../votes/votes.js';

/** The parameter that is called, if the token is an end of that call, of an argument, or of what it is stored in. */
function callAround(token: SourceToken, macro: Macro, sources: Sources) {
  const text = (at: SourceToken): string => sources.text(at);
  const stored = text(token + 1) === '=' ? token + 2 : token;
  for (let callee = stored; callee >= macro.bodyStart; callee--) {
    if (!macro.parameters?.includes(text(callee)) || text(callee + 1) !== '(') continue;
    const pieces = piecesOf(callee + 2, macro.bodyEnd - 1, sources);
    if (stored === callee || pieces.some(({ first, last }) => token === first || token === last))
      return { callee, pieces };
  }
  return undefined;
}

/** Gives the names that are passed; undefined if no such call is newly in dispute. */
export function unifyCallees(
  disputes: Disputes,
  ballots: readonly Ballot[],
  decisions: Decisions,
): Set<string> | undefined {
  const { sources } = decisions.survey;
  const callees = new Set<SourceToken>();
  for (const [token, { host, votes }] of disputes) {
    const converts = votes.some(({ patch }) =>
      patch?.purposes.some(({ kind }) => kind === 'wrap' || kind === 'unwrap'),
    );
    const call = converts && host.kind === 'body' ? callAround(token, host.macro, sources) : undefined;
    if (!call || decisions.rawOperands.has(call.pieces[0]!.first)) continue;
    callees.add(call.callee);
    for (const { first, last } of call.pieces) decisions.rawOperands.set(first, last);
  }
  if (callees.size === 0) return undefined;

  const functions = new Set<string>();
  for (const {
    expansions,
    arguments: uses,
    site: { excerpt },
  } of ballots) {
    for (const { siteFirst, first } of uses)
      if (callees.has(siteFirst)) functions.add(sources.spelling(excerpt.syms[first - excerpt.offset]!));
    for (const { siteFirst, macro } of expansions) {
      if (!callees.has(siteFirst)) continue;
      decisions.generic.add(macro.name);
      decisions.rawResults.add(macro.name);
    }
  }
  return functions;
}
