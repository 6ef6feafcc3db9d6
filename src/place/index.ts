/**
 * Finds one text that serves every expansion, unit and configuration.
 *
 * The codemods run on each site with the most readable spelling. Every use of a source token then votes on
 * its edit, and disagreements are settled by concessions, the mildest first, until only copies can help.
 */
import { rewriteSite } from '../../codemods/index.js';
import type { Environment } from '../../codemods/index.js';
import type { Purpose } from '../../codemods/support/model.js';
import type { Site } from '../check/syntax.js';
import type { RawReason, Slot } from '../check/types.js';
import type { Findings, Knowledge } from '../decide/declarations.js';
import type { Diagnostic } from '../diagnostics/index.js';
import type { SourceToken } from '../preprocess/provenance.js';
import type { Project, TextEdit } from '../project/model.js';
import type { Survey } from '../survey/model.js';
import { editsOf, purposesOf } from './assemble.js';
import { unifyCallees } from './callees.js';
import { keepOperators, loosenMacros, sealParameters, unwrapResults, wrapOutsideArms } from './concessions.js';
import { slotsBehind, slotsThatVary } from './culprits.js';
import { Decisions } from './decisions.js';
import { disputesIn, macrosAround } from './disputes.js';
import type { Disputes } from './disputes.js';
import { SiteEditor } from './editor.js';
import { copyFiles } from './file-copies.js';
import type { FileCopies } from './file-copies.js';
import { copyMacros } from './macro-copies.js';
import { report } from './report.js';
import { Ballot, tally } from './votes.js';

export { applyEdits } from './render.js';

export interface Placing {
  readonly project: Project;
  readonly survey: Survey;
  readonly knowledge: Knowledge;
  environmentFor(site: Site): Environment;
  freshName(wanted: string): string;
}

export type Placement =
  | {
      readonly kind: 'placed';
      readonly edits: TextEdit[];
      readonly purposes: Iterable<[SourceToken, Purpose]>;
      readonly diagnostics: Diagnostic[];
    }
  /** The project must be surveyed again, with these files added. */
  | ({ readonly kind: 'copy-files' } & FileCopies);

/** Makes the mildest concession that is still open, and gives the sites to rewrite; none if there is no such concession. */
function concede(
  disputes: Disputes,
  ballots: readonly Ballot[],
  decisions: Decisions,
  knowledge: Knowledge,
): ReadonlySet<Ballot> {
  const afterDemoting = (slots: readonly Slot[], reason: RawReason, functions: Iterable<string> = []): Set<Ballot> => {
    for (const slot of slots) knowledge.demoteSlot(slot, reason);
    for (const name of functions) knowledge.demoteSignature(name, 'macro-twin');
    return new Set(knowledge.settle() ? ballots : []);
  };
  const ladder = [
    // No spelling helps where a name has another type, or is a macro, in another configuration.
    () => afterDemoting(slotsThatVary(disputes), 'varies', macrosAround(disputes)),
    () => loosenMacros(disputes, ballots, decisions),
    () => sealParameters(disputes, ballots, decisions),
    () => {
      const callees = unifyCallees(disputes, ballots, decisions);
      return callees ? (afterDemoting([], 'macro-twin', callees), new Set(ballots)) : new Set<Ballot>();
    },
    () => unwrapResults(disputes, ballots, decisions),
    () => keepOperators(disputes, ballots, decisions),
    () => wrapOutsideArms(disputes, ballots, decisions),
    () => afterDemoting(slotsBehind(disputes, ballots, decisions.survey.sources), 'shared-text'),
  ];
  for (const step of disputes.size ? ladder : ladder.slice(-1)) {
    const stale = step();
    if (stale.size) return stale;
  }
  return new Set();
}

export function place(placing: Placing): Placement {
  const { project, survey, knowledge } = placing;
  const decisions = new Decisions(survey);
  const ballots = survey.sites.map((site) => new Ballot(site));
  for (let stale: ReadonlySet<Ballot> = new Set(ballots); ;) {
    for (const ballot of stale) {
      const { site } = ballot;
      ballot.editor = new SiteEditor(site, decisions);
      rewriteSite(site, ballot.editor, knowledge.findingsFor(site), placing.environmentFor(site));
    }
    if (knowledge.settle()) {
      stale = new Set(ballots);
      continue;
    }
    const votes = tally(ballots, survey.sources.count);
    const disputes = disputesIn(votes, decisions);
    const files = copyFiles(disputes, project, survey.sources);
    if (files.edits.length) return { kind: 'copy-files', ...files };
    stale = concede(disputes, ballots, decisions, knowledge);
    if (stale.size) continue;

    const copies = copyMacros(ballots, votes, decisions, placing.freshName);
    const edits = editsOf(ballots, copies, decisions);
    return {
      kind: 'placed',
      edits,
      purposes: purposesOf(ballots, copies, decisions),
      diagnostics: report(ballots, copies, decisions),
    };
  }
}
