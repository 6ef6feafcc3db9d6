/** Turns the settled votes into edits on the files. */
import type { Purpose } from '../../../codemods/support/model.js';
import type { SourceToken, Macro } from '../../c/lex/provenance.js';
import { hostOf } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import type { Decisions } from '../decisions.js';
import type { Copies } from '../macros/macro-copies.js';
import { constantEdits, copyDefinition, copyUndefs, definitionEdits, editsFor } from './render.js';
import { modelFor } from '../macros/same-definitions.js';
import type { Ballot } from '../votes/votes.js';

export function editsOf(ballots: readonly Ballot[], { votes, variants }: Copies, decisions: Decisions): TextEdit[] {
  const { sources } = decisions.survey;
  const expanded = new Set(ballots.flatMap(({ expansions }) => expansions.map(({ macro }) => macro)));
  const { constants, twins } = decisions;
  const edits: TextEdit[] = [];
  const macros = new Set([...variants.keys(), ...constants.typed.keys()]);
  for (const token of votes.tokens.concat(twins.uses.filter((token) => !votes.has(token)))) {
    const vote = votes.on(token).at(0);
    const host = vote && hostOf(vote.frame);
    const macro = host?.kind === 'body' ? host.macro : sources.macroAt(token);
    const patch = macro ? undefined : twins.respelled(token, vote?.patch);
    if (macro) macros.add(macro.name);
    else if (patch?.isEmpty === false) edits.push(...editsFor(token, patch, votes.on(token - 1)[0]?.patch, sources));
  }
  for (const name of macros) {
    const [original, ...copies] = variants.get(name) ?? [];
    // Another source may well define a macro of the same name for itself.
    const mayServe = (macro: Macro): boolean =>
      !isSource(macro.file.path) ||
      sources.definitionsOf(name).some((other) => expanded.has(other) && other.file === macro.file);
    const definitions = sources.definitionsOf(name).filter((macro) => decisions.isOurs(macro) && mayServe(macro));
    for (const macro of sources.definitionsOf(name).filter((each) => decisions.isOurs(each))) {
      const serves = definitions.includes(macro);
      const shift = serves ? modelFor(macro, expanded, sources).bodyStart - macro.bodyStart : 0;
      const voted = (token: SourceToken) =>
        (original ? original.votes.get(token + shift) : votes.on(token + shift)[0])?.patch;
      const inPlace = (token: SourceToken) => twins.respelled(token, voted(token));
      const constant = constants.typed.get(name);
      edits.push(
        ...(constant
          ? constantEdits(macro, constant, twins.typed.get(name)!.twin, inPlace, sources)
          : definitionEdits(macro, inPlace, sources)),
      );
      for (const copy of serves ? copies : []) {
        const inCopy = (token: SourceToken) =>
          copy.votes.has(token + shift) ? twins.respelled(token, copy.votes.get(token + shift)?.patch) : inPlace(token);
        edits.push(copyDefinition(macro, copy, inCopy, sources));
      }
    }
    for (const copy of copies)
      edits.push(
        ...copyUndefs(name, copy, sources).filter(
          ({ file }) =>
            !isSource(file.path) || copy.usedIn.has(file) || definitions.some((macro) => macro.file === file),
        ),
      );
  }
  for (const [token, text] of new Map(ballots.flatMap(({ editor }) => [...editor.comments]))) {
    const end = sources.end(token);
    edits.push({ file: sources.file(token), start: end, end, text: ` ${text}` });
  }
  return edits;
}

/** Each construct once, however often its text is used. */
export function* purposesOf(
  ballots: readonly Ballot[],
  { votes }: Copies,
  { survey, constants, twins }: Decisions,
): Generator<[SourceToken, Purpose]> {
  for (const [token, cast] of votes) {
    const patch = cast.find((vote) => vote.patch)?.patch;
    const isAbsorbed = patch && twins.respelled(token, patch)!.before.length < patch.before.length;
    const absorbed = isAbsorbed ? patch.purposes.findIndex(({ kind }) => kind === 'wrap') : -1;
    for (const [i, purpose] of patch?.purposes.entries() ?? []) if (i !== absorbed) yield [token, purpose];
  }
  for (const [name, { type }] of constants.typed)
    for (const { nameToken } of survey.sources.definitionsOf(name)) yield [nameToken, { kind: 'wrap', type }];
  for (const note of new Map(ballots.flatMap(({ editor }) => [...editor.notes])))
    if (survey.sources.file(note[0]).owned) yield note;
}
