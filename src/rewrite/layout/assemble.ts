/** Turns the settled votes into edits on the files. */
import type { Purpose } from '../../../codemods/support/model.js';
import { hostOf, type Macro, type Sources, type SourceToken, spellingOf } from '../../c/lex/provenance.js';
import { isSource } from '../../project/files/languages.js';
import type { TextEdit } from '../../project/model.js';
import type { Decisions } from '../decisions.js';
import type { Copies } from '../macros/macro-copies.js';
import type { Round } from '../rules/round.js';
import { amended, type TokenEdit } from '../votes/edits.js';
import { copyDefinition, copyUndefs, definitionEdits, type EditAt, editsFor } from './render.js';
import { constantEdits } from './typed-names.js';

/** A definition that is spelled like an expanded one is not read again, so it takes the edits of that one. */
function modelFor(macro: Macro, expanded: ReadonlySet<Macro>, sources: Sources): Macro {
  if (expanded.has(macro)) return macro;
  const spelling = spellingOf(macro, sources);
  const isModel = (other: Macro): boolean => expanded.has(other) && spellingOf(other, sources) === spelling;
  return sources.definitionsOf(macro.name).find(isModel) ?? macro;
}

/** The edits to every definition of a macro, and the copies of it. */
function macroEdits(
  name: string,
  { votes, variants }: Copies,
  expanded: Set<Macro>,
  comments: ReadonlyMap<SourceToken, string>,
  decisions: Decisions,
): TextEdit[] {
  const { sources } = decisions.survey;
  const { twins } = decisions;
  const [original, ...copies] = variants.get(name) ?? [];
  const ours = sources.definitionsOf(name).filter((macro) => decisions.isOurs(macro));
  // A .c file in which no definition was expanded has an unrelated macro of the same name.
  const isRelated = ({ file }: Macro): boolean =>
    !isSource(file.path) || sources.definitionsOf(name).some((other) => expanded.has(other) && other.file === file);
  const isShared = (macro: Macro): boolean => expanded.has(macro) || !decisions.survey.servesOthers(macro);
  const related = ours.filter((macro) => isRelated(macro) && isShared(macro));
  const edits = ours.flatMap((macro) => {
    const shift = related.includes(macro) ? modelFor(macro, expanded, sources).bodyStart - macro.bodyStart : 0;
    const finished = (token: SourceToken, voted: TokenEdit | undefined): TokenEdit | undefined => {
      const [edit, comment] = [twins.respelled(token, voted), comments.get(token + shift)];
      return comment ? amended(edit, { after: `${edit?.after ?? ''} ${comment}` }) : edit;
    };
    const inPlace: EditAt = (token) =>
      finished(token, (original ? original.votes.get(token + shift) : votes.on(token + shift)[0])?.edit);
    const own = decisions.constants.isTyped(macro)
      ? constantEdits(macro, inPlace, decisions)
      : definitionEdits(macro, inPlace, sources);
    for (const copy of related.includes(macro) ? copies : []) {
      const inCopy: EditAt = (token) =>
        copy.votes.has(token + shift) ? finished(token, copy.votes.get(token + shift)?.edit) : inPlace(token);
      own.push(copyDefinition(macro, copy, inCopy, sources));
    }
    return own;
  });
  for (const copy of copies) {
    for (const undef of copyUndefs(name, copy, sources)) {
      const { file } = undef;
      if (!isSource(file.path) || copy.usedIn.has(file) || related.some((macro) => macro.file === file))
        edits.push(undef);
    }
  }
  return edits;
}

export function editsOf({ ballots, decisions }: Round, copies: Copies): TextEdit[] {
  const { sources } = decisions.survey;
  const { constants, twins } = decisions;
  const { votes, variants } = copies;
  const edits: TextEdit[] = [...constants.enumeratorEdits];
  const macros = new Set([...variants.keys(), ...constants.typed.keys()]);
  for (const token of votes.tokens.concat(twins.uses.filter((token) => !votes.has(token)))) {
    const vote = votes.on(token).at(0);
    const host = vote && hostOf(vote.frame);
    const macro = host?.kind === 'body' ? host.macro : sources.macroAt(token);
    const edit = macro ? undefined : twins.respelled(token, vote?.edit);
    if (macro) macros.add(macro.name);
    else if (edit?.isEmpty === false) edits.push(...editsFor(token, edit, votes.on(token - 1)[0]?.edit, sources));
  }
  const expanded = new Set(ballots.flatMap(({ expansions }) => expansions.map(({ macro }) => macro)));
  const comments = new Map(ballots.flatMap(({ edits }) => [...edits.comments]));
  for (const { name } of [...comments.keys()].flatMap((token) => sources.macroAt(token) ?? [])) macros.add(name);
  for (const name of macros)
    for (const edit of macroEdits(name, copies, expanded, comments, decisions)) edits.push(edit);
  for (const [token, text] of comments) {
    const end = sources.end(token);
    if (!sources.macroAt(token)) edits.push({ file: sources.file(token), start: end, end, text: ` ${text}` });
  }
  return edits;
}

/** What the summary counts: each construct once, however often its text is used. */
export function* purposesOf({ ballots, decisions }: Round, { votes }: Copies): Iterable<[SourceToken, Purpose]> {
  const { survey, constants, twins } = decisions;
  for (const [token, cast] of votes) {
    const edit = cast.find((vote) => vote.edit)?.edit;
    // The wrap of a typed constant is counted at its definition.
    const isAbsorbed = edit && twins.respelled(token, edit)!.before.length < edit.before.length;
    const absorbed = isAbsorbed ? edit.purposes.findIndex(({ kind }) => kind === 'wrap') : -1;
    for (const [i, purpose] of edit?.purposes.entries() ?? []) if (i !== absorbed) yield [token, purpose];
  }
  for (const [token, type] of constants.definitions) yield [token, { kind: 'wrap', type }];
  for (const note of new Map(ballots.flatMap(({ edits }) => [...edits.notes])))
    if (survey.sources.file(note[0]).owned) yield note;
}
