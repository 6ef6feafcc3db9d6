/** Turns the settled votes into edits on the files. */
import type { Purpose } from '../../codemods/support/model.js';
import type { SourceToken } from '../preprocess/provenance.js';
import type { TextEdit } from '../project/model.js';
import type { Decisions } from './decisions.js';
import type { Copies } from './macro-copies.js';
import { hostOf } from './ranges.js';
import { copyDefinition, copyUndefs, editsFor } from './render.js';
import { modelFor } from './twins.js';
import type { Ballot } from './votes.js';

export function editsOf(ballots: readonly Ballot[], { votes, variants }: Copies, decisions: Decisions): TextEdit[] {
  const { sources } = decisions.survey;
  const expanded = new Set(ballots.flatMap(({ expansions }) => expansions.map(({ macro }) => macro)));
  const definitionsOf = (name: string) =>
    sources
      .definitionsOf(name)
      .filter((macro) => decisions.isOurs(macro))
      .map((macro) => ({ macro, model: modelFor(macro, expanded, sources) }));

  const edits: TextEdit[] = [];
  for (const [token, cast] of votes) {
    const host = hostOf(cast[0]!.frame);
    const original = host.kind === 'body' ? variants.get(host.macro.name)?.[0] : undefined;
    const patch = (original ? original.votes.get(token) : cast[0])?.patch;
    if (!patch || patch.isEmpty) continue;
    if (host.kind === 'file') edits.push(...editsFor(token, patch, sources));
    else {
      for (const { macro, model } of definitionsOf(host.macro.name))
        if (model === host.macro) edits.push(...editsFor(token - model.bodyStart + macro.bodyStart, patch, sources));
    }
  }
  for (const [name, [original, ...copies]] of variants) {
    for (const copy of copies) {
      for (const { macro, model } of definitionsOf(name)) edits.push(copyDefinition(macro, model, copy, original!, sources));
      edits.push(...copyUndefs(name, copy, sources));
    }
  }
  for (const [token, text] of new Map(ballots.flatMap(({ editor }) => [...editor.comments]))) {
    const end = sources.end(token);
    edits.push({ file: sources.file(token), start: end, end, text: ` ${text}` });
  }
  return edits;
}

/** Each construct once, however often its text is used. */
export function* purposesOf(ballots: readonly Ballot[], { votes }: Copies, { survey }: Decisions): Generator<[SourceToken, Purpose]> {
  for (const [token, cast] of votes) for (const purpose of cast.find(({ patch }) => patch)?.patch!.purposes ?? []) yield [token, purpose];
  for (const note of new Map(ballots.flatMap(({ editor }) => [...editor.notes]))) if (survey.sources.file(note[0]).owned) yield note;
}
