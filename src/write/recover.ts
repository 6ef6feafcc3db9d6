/** Brings the tree back to all or none of a write's changes. Each step can be repeated, so recovery too may be killed. */
import fs from 'node:fs';
import { join } from 'node:path';
import { diagnostic, Failure, type Diagnostic } from '../diagnostics/index.js';
import { displayPath, realPath, reasonOf } from '../project/paths.js';
import { contentOf, foldersAbove, remove, statusOf, syncFoldersOf } from './files.js';
import { digest, JOURNAL, readSteps, type Step } from './journal.js';
import { locksIn, withLock } from './lock.js';

function digestOf(path: string): string | undefined {
  const bytes = contentOf(path);
  return bytes && digest(bytes);
}

function unusedName(wanted: string): string {
  let name = wanted;
  for (let n = 2; statusOf(name); n++) name = `${wanted}${n}`;
  return name;
}

/** Returns what kept the file from being restored, if anything did. */
function undo({ path, before, after, staged, backup }: Step, root: string): string | undefined {
  const name = displayPath(root, path);
  const current = digestOf(path);
  if (statusOf(staged) || current === (before ?? undefined)) return undefined;
  if (before === null) {
    if (current !== after) return `${name} was added and has been edited since, so it is kept`;
    fs.unlinkSync(path);
  } else if (digestOf(backup) !== before) {
    if (current === after) return `${name} stays migrated, because its backup is missing or damaged`;
  } else if (current === after) {
    fs.renameSync(backup, path);
  } else {
    const kept = unusedName(`${path}.orig`);
    fs.renameSync(backup, kept);
    return `${name} was migrated and has been changed since, so it is kept; the original is ${displayPath(root, kept)}`;
  }
  return undefined;
}

/** The backup goes first: one without a staged file beside it means that the file was replaced. */
export function cleanUp(root: string, steps: readonly Step[], journal: string): void {
  for (const { staged, backup } of steps) {
    remove(backup);
    remove(staged);
  }
  remove(join(root, journal));
}

export function rollBack(root: string, steps: readonly Step[]): Diagnostic[] {
  const problems = steps.flatMap((step) => undo(step, root) ?? []);
  syncFoldersOf(steps.map(({ path }) => path));
  cleanUp(root, steps, JOURNAL.open);
  return problems.map((problem) => diagnostic('recovery-incomplete', problem));
}

/** The caller holds the lock. */
export function recoverLocked(root: string): Diagnostic[] {
  const found: Diagnostic[] = [];
  remove(join(root, JOURNAL.draft));
  if (statusOf(join(root, JOURNAL.done))) {
    cleanUp(root, readSteps(root, JOURNAL.done), JOURNAL.done);
    found.push(
      diagnostic('recovered', 'an earlier run was interrupted after writing all its files; its backups are removed'),
    );
  }
  if (statusOf(join(root, JOURNAL.open))) {
    const problems = rollBack(root, readSteps(root, JOURNAL.open));
    const outcome =
      problems.length > 0 ? 'its other changes are undone' : 'the files are restored to what they were before it';
    found.push(...problems, diagnostic('recovered', `an earlier run was interrupted while writing; ${outcome}`));
  }
  return found;
}

/** To be called before the project is read. Waits for a run that is writing, and touches nothing in a tidy tree. */
export function recover(folder: string): Diagnostic[] {
  const root = realPath(folder) ?? folder;
  const above = foldersAbove(root).filter((each) => fs.existsSync(join(each, JOURNAL.open)));
  const warnings = above.map((each) =>
    diagnostic(
      'recovery-incomplete',
      `a write in ${each} has not finished; if it was killed, run strongify there to undo it`,
    ),
  );
  if (locksIn(root).length === 0 && !Object.values(JOURNAL).some((name) => fs.existsSync(join(root, name))))
    return warnings;
  try {
    return [...warnings, ...withLock(root, [], () => recoverLocked(root))];
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(diagnostic('write-failed', `cannot undo an interrupted write: ${reasonOf(error)}`));
  }
}
