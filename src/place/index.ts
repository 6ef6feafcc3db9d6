/**
 * Finds one text that serves every expansion, unit and configuration.
 *
 * The codemods run on each site with the most readable spelling. Every use of a source token then votes on
 * its edit, and disagreements are settled by concessions, the mildest first, until only copies can help.
 */
import { rewriteSite } from '../../codemods/index.js';
import type { Environment } from '../../codemods/index.js';
import type { Findings, Purpose } from '../../codemods/support/model.js';
import type { Site } from '../check/syntax.js';
import type { RawReason, Slot } from '../check/types.js';
import type { Diagnostic } from '../diagnostics/index.js';
import type { SourceToken } from '../preprocess/provenance.js';
import type { Project, TextEdit } from '../project/model.js';
import type { Survey } from '../survey/model.js';
import { unifyCallees } from './callees.js';
import { concedeInMacros, concedeSpelling } from './concessions.js';
import { slotsBehind, slotsThatVary } from './culprits.js';
import { Decisions } from './decisions.js';
import { disputesIn, macrosAround } from './disputes.js';
import { SiteEditor } from './editor.js';
import { copyFiles } from './file-copies.js';
import type { FileCopies } from './file-copies.js';
import { copyMacros } from './macro-copies.js';
import type { Copies } from './macro-copies.js';
import { hostOf } from './ranges.js';
import { copyDefinition, copyUndefs, editsFor } from './render.js';
import { report } from './report.js';
import { modelFor } from './twins.js';
import { Ballot, tally } from './votes.js';

export { applyEdits } from './render.js';

/** What is known of declarations. It changes while the codemods run. */
export interface Knowledge {
  /** Starts the site afresh. */
  findingsFor(site: Site): Findings;
  demoteSlot(slot: Slot, reason: RawReason): boolean;
  /** Makes the function of this name, if there is one, take and return raw values. */
  demoteSignature(name: string): void;
  /** Draws the consequences of the latest findings; true if there were any, so that earlier edits are void. */
  settle(): boolean;
}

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
      readonly purposes: { readonly token: SourceToken; readonly purpose: Purpose }[];
      readonly diagnostics: Diagnostic[];
    }
  /** The project must be surveyed again, with these files added. */
  | ({ readonly kind: 'copy-files' } & FileCopies);

function assemble(ballots: readonly Ballot[], copies: Copies, decisions: Decisions): Placement {
  const { sources } = decisions.survey;
  const edits: TextEdit[] = [];
  const purposes = new Map<string, { token: SourceToken; purpose: Purpose }>();
  const expanded = new Set(ballots.flatMap(({ expansions }) => expansions.map(({ macro }) => macro)));
  const definitionsOf = (name: string) =>
    sources.definitionsOf(name).filter((macro) => decisions.isOurs(macro)).map((macro) => ({ macro, model: modelFor(macro, expanded, sources) }));
  for (const [token, cast] of copies.votes) {
    const host = hostOf(cast[0]!.frame);
    const original = host.kind === 'body' ? copies.variants.get(host.macro.name)?.[0] : undefined;
    const patch = (original ? original.votes.get(token) : cast[0])?.patch;
    if (patch?.signature && host.kind === 'file') edits.push(...editsFor(token, patch, sources));
    else if (patch?.signature && host.kind === 'body') {
      for (const { macro, model } of definitionsOf(host.macro.name))
        if (model === host.macro) edits.push(...editsFor(token - model.bodyStart + macro.bodyStart, patch, sources));
    }
    cast.find((vote) => vote.patch)?.patch!.purposes.forEach((purpose, i) => purposes.set(`${token} ${i}`, { token, purpose }));
  }
  for (const [name, [original, ...others]] of copies.variants) {
    for (const variant of others) {
      for (const { macro, model } of definitionsOf(name)) edits.push(copyDefinition(macro, model, variant, original!, sources));
      edits.push(...copyUndefs(name, variant, sources));
    }
  }
  const comments = new Map<SourceToken, string>();
  for (const { editor } of ballots) {
    for (const note of editor.notes) if (sources.file(note.token).owned) purposes.set(`${note.token}`, note);
    for (const { token, text } of editor.comments) comments.set(token, text);
  }
  for (const [token, text] of comments) edits.push(commentAfter(token, text, decisions));
  return { kind: 'placed', edits, purposes: [...purposes.values()], diagnostics: report(ballots, copies, decisions) };
}

function commentAfter(token: SourceToken, text: string, { survey: { sources } }: Decisions): TextEdit {
  const end = sources.end(token);
  return { file: sources.file(token), start: end, end, text: ` ${text}` };
}

export function place(placing: Placing): Placement {
  const { project, survey, knowledge } = placing;
  const decisions = new Decisions(survey);
  const ballots = survey.sites.map((site) => new Ballot(site));
  for (let stale: Iterable<Ballot> = ballots; ; ) {
    for (const ballot of stale) {
      const { site } = ballot;
      ballot.editor = new SiteEditor(site, decisions);
      rewriteSite(site, ballot.editor, knowledge.findingsFor(site), placing.environmentFor(site));
    }
    stale = ballots;
    if (knowledge.settle()) continue;

    const votes = tally(ballots, survey.sources.count);
    const disputes = disputesIn(votes, decisions);
    if (disputes.size) {
      const files = copyFiles(disputes, project, survey.sources);
      if (files.edits.length) return { kind: 'copy-files', ...files };
      for (const slot of slotsThatVary(disputes)) knowledge.demoteSlot(slot, 'varies');
      // A name that is a function in one configuration and a macro in another must be called alike in both.
      for (const name of macrosAround(disputes)) knowledge.demoteSignature(name);
      if (knowledge.settle()) continue;
      let conceded = concedeInMacros(disputes, ballots, decisions);
      const callees = conceded.size ? undefined : unifyCallees(disputes, ballots, decisions);
      if (callees) {
        for (const name of callees) knowledge.demoteSignature(name);
        knowledge.settle();
        continue;
      }
      if (!conceded.size) conceded = concedeSpelling(disputes, ballots, decisions);
      if (conceded.size) {
        stale = conceded;
        continue;
      }
    }
    for (const slot of slotsBehind(disputes, ballots, survey.sources)) knowledge.demoteSlot(slot, 'shared-text');
    if (knowledge.settle()) continue;
    return assemble(ballots, copyMacros(ballots, votes, decisions, placing.freshName), decisions);
  }
}
