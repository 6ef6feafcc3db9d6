/** Catches up a merged project, in which conflicts between people may remain. */
import { diagnostic, isError } from '../../base/diagnostics/index.js';
import { otherSide, type Side, viewOf } from '../../base/diff/three-way.js';
import { applyEdits, type Edit } from '../../base/edit/apply.js';
import type { Project } from '../../project/model.js';
import { UNCHANGED } from '../compile/mirror.js';
import { type Migration, refusal } from '../migrate/model.js';
import { conflictsIn, markedFiles, partsOf } from './markers.js';
import { type Rewritten, textOf } from './text/statements.js';
import { rewrittenIn } from './trials.js';

export const NO_MIGRATION: Migration = {
  ...refusal([]),
  markedMixes: [],
  checked: undefined,
  asSwitchable: () => UNCHANGED,
};

/** The project with each conflict decided for one side. */
export const decidedFor = (side: Side, project: Project): Project =>
  project.withTexts(new Map(markedFiles(project).map(({ path, text }) => [path, viewOf(partsOf(text), side)])));

/** Carries a run on one side's view of a text back to the text, but for the statements that have a part in a conflict. */
function aroundConflicts(text: string, side: Side, rewritten: readonly Rewritten[]): string {
  const conflicts = conflictsIn(text);
  const edits: Edit[] = [];
  // A place in the view lies `shift` further on in the text, up to the next conflict.
  let [next, shift] = [0, 0];
  for (const { start, before, after } of rewritten) {
    for (let passed; (passed = conflicts[next]) && passed.start - shift + passed[side].length <= start; next++)
      shift += passed.end - passed.start - passed[side].length;
    const end = start + before.text.length + shift;
    const isFree = end <= (conflicts[next]?.start ?? Infinity);
    if (isFree && textOf(after) !== before.text) edits.push({ start: start + shift, end, text: textOf(after) });
  }
  return applyEdits(text, edits);
}

export interface CaughtUp {
  /** The project that was migrated, which has no markers. */
  readonly project: Project;
  readonly migration: Migration;
  /** What has changed in the merged project. */
  readonly texts: ReadonlyMap<string, string>;
}

/**
 * Code with markers cannot be read, so each conflict is decided for one side while the rest is caught up. If neither
 * side suits the rest, catching up waits until the user has resolved them.
 */
export async function catchUp(
  merged: Project,
  strong: Side,
  migrate: (project: Project) => Promise<Migration>,
): Promise<CaughtUp> {
  const marked = markedFiles(merged);
  if (marked.length === 0) {
    const migration = await migrate(merged);
    return { project: merged, migration, texts: migration.texts };
  }
  const errors = [];
  for (const side of [strong, otherSide(strong)]) {
    const project = decidedFor(side, merged);
    const migration = await migrate(project);
    errors.push(...migration.diagnostics.filter(isError));
    if (migration.diagnostics.some(isError)) continue;
    const texts = new Map(migration.texts);
    for (const { path, text } of marked)
      texts.set(path, aroundConflicts(text, side, rewrittenIn({ project, edited: migration }, path)));
    return { project, migration, texts };
  }
  const { message, place } = errors[0]!;
  const diagnostics = [diagnostic('not-caught-up', `nothing is caught up while conflicts remain: ${message}`, place)];
  return { project: merged, migration: { ...NO_MIGRATION, diagnostics }, texts: new Map() };
}
