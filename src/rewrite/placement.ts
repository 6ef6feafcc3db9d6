/**
 * Finds one text that serves every expansion, unit and configuration. Take
 *
 *     #define SUM(a, b) (a + b)
 *     t = SUM(t, u);
 *
 * The codemods see `t = (t + u)`, and `codemods/arithmetic.ts` asks for `add_T(` and `)` around the sum and a comma
 * for the `+`. `votes/editor.ts` finds that the `+` is spelled in the body of `SUM`, so it puts those edits on `a`, `b`
 * and `+` there. Every expansion then votes on each of these tokens. If all agree, `layout/assemble.ts` writes
 * `(add_T(a, b))`. If there is also a `SUM(1, 2)`, the tokens are in dispute, and a rule in `rules/index.ts` settles it.
 * A use in a function that was skipped casts no vote, so `Decisions.isGenericMacro` then keeps the body from the start.
 */
import { runCodemods } from '../../codemods/index.js';
import type { Purpose } from '../../codemods/support/model.js';
import type { Diagnostic } from '../base/diagnostics/index.js';
import type { SourceToken } from '../c/lex/provenance.js';
import type { Item, Site } from '../c/syntax/syntax.js';
import type { Project, TextEdit } from '../project/model.js';
import type { OnProgress, Unanalysed } from '../read/model.js';
import { CatchUpEditor } from './catch-up/editor.js';
import { finishCatchingUp } from './catch-up/index.js';
import type { Decisions } from './decisions.js';
import { editsOf, purposesOf } from './layout/assemble.js';
import { nameAccessors } from './macros/accessors.js';
import { quotingMacros } from './macros/quotations.js';
import { report } from './report.js';
import { RULES } from './rules/index.js';
import { Round } from './rules/round.js';
import { Withdrawals } from './rules/withdrawal.js';
import { Ballot } from './votes/votes.js';

export interface Placement {
  readonly edits: TextEdit[];
  readonly purposes: Iterable<[SourceToken, Purpose]>;
  /** The macros that make a string of an argument. */
  readonly quotingMacros: readonly string[];
  /** The names of the rules that applied, in order. */
  readonly rules: readonly string[];
  readonly unanalysed: readonly Unanalysed[];
  readonly diagnostics: Diagnostic[];
}

/** What a site wants, given the decisions so far: its edits and its requests. */
export function rewriteSite(site: Site, items: readonly Item[], decisions: Decisions) {
  const { declarations, names, mixes } = decisions;
  const editor = new CatchUpEditor(site, decisions);
  const requests = runCodemods(site, items, editor, { declarations, names, mixes: mixes.get(site)! });
  return { edits: editor.edits, requests };
}

export function place(
  project: Project,
  decisions: Decisions,
  progress?: OnProgress,
  applied: string[] = [],
): Placement {
  const ballots = decisions.survey.sites.map((site) => new Ballot(site));
  const withdrawals = new Withdrawals(ballots, decisions);
  // A rule applies only by adding a slot, a macro, a token or an item to a set that never shrinks: in `Declarations`,
  // in `Decisions`, or of withdrawn items. The project has only so many of each, so the rounds end.
  for (let stale = new Set(ballots); ;) {
    let done = ballots.length - stale.size;
    for (const ballot of stale) {
      const { edits, requests } = rewriteSite(ballot.site, ballot.items, decisions);
      ballot.edits = edits;
      // At once, so that the later sites of this round see the result.
      decisions.declarations.grant(ballot.site, requests);
      progress?.(++done, ballots.length, 'uses');
    }
    decisions.names.release();
    const round = new Round(ballots, decisions, withdrawals);
    const rule = RULES.find(([, apply]) => (stale = apply(round)).size > 0);
    if (!rule) return { ...finish(round, project), rules: applied };
    applied.push(rule[0]);
    // Each new start follows a declaration that has newly kept its base, so these end too.
    if (rule[2] === 'starts-afresh') return place(project, decisions.afresh(), progress, applied);
  }
}

function finish(round: Round, project: Project): Omit<Placement, 'rules'> {
  const { decisions } = round;
  const copies = nameAccessors(round.copies, decisions);
  decisions.constants.nameTwins(copies);
  const { diagnostics, unanalysed } = report(round, copies, project);
  const caughtUp = finishCatchingUp(round, copies);
  return {
    diagnostics: [...diagnostics, ...caughtUp.diagnostics],
    unanalysed: [...unanalysed, ...caughtUp.unanalysed],
    edits: editsOf(round, copies).concat(caughtUp.edits),
    purposes: purposesOf(round, copies),
    quotingMacros: quotingMacros(decisions.quotations, decisions.survey.sources),
  };
}
