/**
 * In `#define APPLY(op) op(a, b)`, one invocation may pass a function and another a macro. Rather than copy
 * `APPLY` for each, everything that is passed for `op` takes and gives raw values.
 */
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { splitAtCommas } from '../../c/outline/calls.js';
import type { Authority } from '../../decide/declarations/groups.js';
import type { Disputes } from '../votes/disputes.js';
import type { Ballot } from '../votes/votes.js';
import type { Round } from './round.js';

/**
 * The call through a parameter, as in `r = op(a, b)`, if the token is `r`, `op`, or an end of an argument. Where `op` is
 * a macro no call is parsed, so this reads tokens. It only chooses what to try: the next round's votes must still agree.
 */
function callAround(token: SourceToken, macro: Macro, sources: Sources) {
  const text = (at: SourceToken): string => sources.text(at);
  const stored = text(token + 1) === '=' ? token + 2 : token;
  for (let callee = stored; callee >= macro.bodyStart; callee--) {
    if (!macro.parameters?.includes(text(callee)) || text(callee + 1) !== '(') continue;
    const pieces = splitAtCommas(callee + 2, macro.bodyEnd - 1, sources);
    if (stored === callee || pieces.some(({ first, last }) => token === first || token === last))
      return { callee, pieces };
  }
  return undefined;
}

export function unifyCallees(disputes: Disputes, { ballots, decisions }: Round, level: Authority): Set<Ballot> {
  const { sources } = decisions.survey;
  const callees = new Set<SourceToken>();
  for (const [token, { host, votes }] of disputes) {
    const kinds = votes.flatMap(({ edit }) => edit?.purposes.map(({ kind }) => kind) ?? []);
    const converts = kinds.includes('wrap') || kinds.includes('unwrap');
    const call = converts && host.kind === 'body' ? callAround(token, host.macro, sources) : undefined;
    if (!call || decisions.rawOperands.has(call.pieces[0]!.first)) continue;
    callees.add(call.callee);
    for (const { first, last } of call.pieces) decisions.rawOperands.set(first, last);
  }
  if (callees.size === 0) return new Set();

  const functions = new Set<string>();
  for (const { expansions, arguments: uses, site } of ballots) {
    for (const { siteFirst, first } of uses)
      if (callees.has(siteFirst)) functions.add(sources.spelling(site.excerpt.syms[first - site.excerpt.offset]!));
    for (const { siteFirst, macro } of expansions) if (callees.has(siteFirst)) decisions.giveRawResult(macro.name);
  }
  for (const name of functions) decisions.declarations.keepSignature(name, 'macro-stands-in', level);
  decisions.declarations.propagate();
  return new Set(ballots);
}
