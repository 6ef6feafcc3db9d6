/** Brings the tree back to all or none of a write's changes. Each step can be repeated, so recovery too may be killed. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { diagnostic, Failure, type Diagnostic } from '../../base/diagnostics/index.js';
import { displayPath, isInside, orElse, reasonOf, resolved, upFrom } from '../../base/system/paths.js';
import { contentOf, remove, statusOf, syncFoldersOf } from './files.js';
import { digest, JOURNAL, readSteps, type Step } from './journal.js';
import { removeDeadLocks, waitForWriter, withLock } from './lock.js';
import { uninterrupted } from './signals.js';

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

const hasJournal = (folder: string): boolean =>
  Object.values(JOURNAL).some((name) => fs.existsSync(join(folder, name)));

/** All the files of an unfinished write in this folder, provided that it has replaced some of them already. */
function tornBy(folder: string): string[] {
  const steps = statusOf(join(folder, JOURNAL.open)) ? readSteps(folder, JOURNAL.open) : [];
  const isReplaced = ({ path, staged, after }: Step): boolean => !statusOf(staged) && digestOf(path) === after;
  return steps.some(isReplaced) ? steps.map(({ path }) => path) : [];
}

/** If recovery fails, the run stops only if the tree is half migrated. */
function recoverIn(folder: string): Diagnostic[] {
  try {
    return withLock(folder, [], () => uninterrupted(() => recoverLocked(folder)));
  } catch (error) {
    const reason = error instanceof Failure ? error.message : reasonOf(error);
    if (tornBy(folder).length === 0)
      return [diagnostic('recovery-incomplete', `cannot clear up after an interrupted write in ${folder}: ${reason}`)];
    if (error instanceof Failure) throw error;
    throw new Failure(diagnostic('write-failed', `cannot undo an interrupted write in ${folder}: ${reason}`));
  }
}

/** Reports an unfinished write that was started above the project. It has files that are not ours to restore. */
function objectTo(above: string, root: string): Diagnostic[] {
  waitForWriter(above);
  // Any folder above may hold a journal that is not ours to read.
  const torn = orElse(() => tornBy(above), undefined);
  if (torn?.length === 0) return [];
  const message = `a write in ${above} was interrupted, and may have left its files half migrated`;
  if (torn?.some((path) => isInside(root, path))) throw new Failure(diagnostic('interrupted-write', message));
  return [diagnostic('interrupted-write', message, undefined, { severity: 'warning' })];
}

/**
 * Looks for a write that has not finished, in the root and in each folder above it or above one of `files`. It waits for a
 * run that is still writing, and touches nothing in a tidy tree. Undefined if there was none, so that what was read still holds.
 */
export function recover(folder: string, files: readonly string[] = []): Diagnostic[] | undefined {
  const root = resolved(folder);
  const below = new Set([root]);
  for (const file of files)
    for (let each = dirname(file); isInside(root, each) && !below.has(each); each = dirname(each)) below.add(each);
  removeDeadLocks(root);
  const [outer, inner] = [upFrom(root).slice(1).filter(hasJournal), [...below].filter(hasJournal)];
  if (outer.length + inner.length === 0) return undefined;
  return [...outer.flatMap((above) => objectTo(above, root)), ...inner.flatMap(recoverIn)];
}
