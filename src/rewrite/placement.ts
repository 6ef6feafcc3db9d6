/**
 * Finds one text that serves every expansion, unit and configuration.
 *
 * The codemods run on each site with the most readable spelling. Every use of a source token then votes on
 * its edit. Disagreements are settled by concessions, the mildest first and among the named builds first. What
 * remains is settled by rank, or by a copy of a macro.
 */
import { rewriteItems } from '../../codemods/index.js';
import type { Environment } from '../../codemods/index.js';
import type { Purpose } from '../../codemods/support/model.js';
import { EXPLORED, NAMED, SALVAGED, weightOf } from '../c/syntax/reading.js';
import type { Site } from '../c/syntax/syntax.js';
import type { RawReason, Slot } from '../c/types/slot.js';
import type { Knowledge, Say } from '../decide/declarations/index.js';
import type { Diagnostic } from '../base/diagnostics/index.js';
import type { SourceToken } from '../c/lex/provenance.js';
import type { Project, TextEdit } from '../project/model.js';
import type { OnProgress, Survey, Unanalysed } from '../read/model.js';
import { nameAccessors } from './macros/accessors.js';
import { editsOf, purposesOf } from './layout/assemble.js';
import { unifyCallees } from './rules/callees.js';
import {
  expanding,
  inferRaw,
  keepOperators,
  loosenMacros,
  sealParameters,
  unwrapResults,
  wrapOutsideArms,
} from './rules/concessions.js';
import { slotsBehind, slotsThatVary } from './rules/culprits.js';
import { Decisions } from './decisions.js';
import { disputedIn, disputesIn, macrosAround } from './votes/disputes.js';
import type { Disputes } from './votes/disputes.js';
import { SiteEditor } from './votes/editor.js';
import { copyMacros } from './macros/macro-copies.js';
import { quotingMacros } from './macros/quotations.js';
import { report, stillDisputed } from './report.js';
import { Tally } from './votes/tally.js';
import { Ballot } from './votes/votes.js';
import { Withdrawals } from './rules/withdrawal.js';

export { laidOut } from './layout/render.js';

export interface Placing {
  readonly project: Project;
  readonly survey: Survey;
  readonly knowledge: Knowledge;
  environmentFor(site: Site): Environment;
  readonly spellingOf: Environment['spelling'];
  freshName(wanted: string): string;
  readonly progress: OnProgress | undefined;
}

export interface Placement {
  readonly edits: TextEdit[];
  readonly purposes: Iterable<[SourceToken, Purpose]>;
  /** The macros that make a string of an argument. */
  readonly quotingMacros: readonly string[];
  readonly unanalysed: readonly Unanalysed[];
  readonly diagnostics: Diagnostic[];
}

const SAYS: readonly Say[] = [
  { rank: NAMED },
  { rank: EXPLORED, variant: true },
  { rank: EXPLORED },
  { rank: SALVAGED },
];

/** Makes the mildest concession that is still open, and gives the sites to rewrite; none if there is no such concession. */
function concede(
  disputes: Disputes,
  ballots: readonly Ballot[],
  decisions: Decisions,
  knowledge: Knowledge,
  say: Say,
): ReadonlySet<Ballot> {
  const afterDemoting = (slots: readonly Slot[], reason: RawReason, functions: Iterable<string> = []): Set<Ballot> => {
    for (const slot of slots) knowledge.demoteSlot(slot, reason, say);
    for (const name of functions) knowledge.demoteSignature(name, 'macro-twin', say);
    return new Set(knowledge.settle() ? ballots : []);
  };
  const heard = ballots.filter(({ site }) => weightOf(site.reading) >= weightOf(say));
  const ladder = [
    // No spelling helps where a name has another type, or is a macro, in another configuration.
    () => afterDemoting(slotsThatVary(disputes), 'varies', macrosAround(disputes)),
    () => decisions.accessors.keep(disputes, ballots),
    () => loosenMacros(disputes, ballots, decisions),
    () => sealParameters(disputes, ballots, decisions),
    () => inferRaw(disputes, ballots, decisions),
    () => {
      const callees = unifyCallees(disputes, ballots, decisions);
      return callees ? (afterDemoting([], 'macro-twin', callees), new Set(ballots)) : new Set<Ballot>();
    },
    () => unwrapResults(disputes, ballots, decisions),
    () => keepOperators(disputes, ballots, decisions),
    () => wrapOutsideArms(disputes, ballots, decisions),
    () => afterDemoting(slotsBehind(disputes, heard, decisions.survey.sources), 'shared-text'),
  ];
  for (const step of disputes.size ? ladder : ladder.slice(-1)) {
    const stale = step();
    if (stale.size) return stale;
  }
  return new Set();
}

export function place(placing: Placing): Placement {
  const { project, survey, knowledge } = placing;
  const decisions = new Decisions(survey, placing.spellingOf);
  const ballots = survey.sites.map((site) => new Ballot(site));
  const withdrawals = new Withdrawals(ballots, decisions, knowledge);
  const settle = (votes: Tally): ReadonlySet<Ballot> => {
    const disputed = disputedIn(votes, decisions);
    for (const say of SAYS) {
      const stale = concede(disputesIn(disputed, decisions, say), ballots, decisions, knowledge, say);
      if (stale.size > 0) return stale;
    }
    return withdrawals.ofDisputes(disputed);
  };
  for (let stale: ReadonlySet<Ballot> = new Set(ballots); ;) {
    let done = ballots.length - stale.size;
    for (const ballot of stale) {
      const { site, items } = ballot;
      ballot.editor = new SiteEditor(site, decisions);
      rewriteItems(site, items, ballot.editor, knowledge.findingsFor(site), placing.environmentFor(site));
      placing.progress?.(++done, ballots.length, 'uses');
    }
    stale = knowledge.settle() ? new Set(ballots) : withdrawals.ofObjections();
    if (stale.size > 0) continue;
    const votes = new Tally(ballots, survey.sources.count);
    if ((stale = expanding(decisions.constants.choose(votes), ballots)).size > 0) continue;
    if ((stale = settle(votes)).size > 0) continue;

    withdrawals.overrulePlain(votes);
    let copies = copyMacros(ballots, votes, decisions, placing.freshName);
    const stuck = [...stillDisputed(copies, decisions), ...copies.misquoted.map(({ token }) => token)];
    if (withdrawals.ofTokens(stuck, copies.votes, 'a macro cannot take the edit that this needs').size > 0) {
      // The copies have left their marks on every site.
      stale = new Set(ballots);
      continue;
    }
    copies = nameAccessors(copies, decisions, placing.freshName);
    decisions.constants.finish(copies.votes, (name) => (copies.variants.get(name)?.length ?? 0) > 1, placing.freshName);
    const { unanalysed, diagnostics } = report(ballots, copies, decisions, withdrawals, project);
    return {
      edits: editsOf(ballots, copies, decisions),
      purposes: purposesOf(ballots, copies, decisions),
      quotingMacros: quotingMacros(decisions.quotations, survey.sources),
      unanalysed,
      diagnostics,
    };
  }
}
