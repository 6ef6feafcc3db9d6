/**
 * Writes all files or none.
 *
 * First the journal is saved. Then each file's new bytes are staged beside it and the old file gets a second
 * name. Only then is each staged file renamed into place. Undoing that is a rename too, so it works on a full
 * disk, and brings back the very same file with its times and links.
 */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { diagnostic, Failure, type Diagnostic } from '../../base/diagnostics/index.js';
import { displayPath, reasonOf, resolved, someOf, upFrom } from '../../base/system/paths.js';
import type { FileChange } from '../patch/changes.js';
import { createDurably, remove, statusOf, syncFoldersOf, whereSupported } from './files.js';
import { JOURNAL, journalOf, stepsOf, type Step } from './journal.js';
import { withLock } from './lock.js';
import { preflight, requireUnchanged } from './preflight.js';
import { cleanUp, recoverLocked, rollBack } from './recover.js';
import { uninterrupted } from './signals.js';

interface Task extends Step {
  readonly change: FileChange;
  readonly status: fs.Stats | undefined;
  /** The same for hard links to one file that change alike, which then stay linked. */
  readonly identity: string;
}

function tasksOf(steps: readonly Step[], changes: readonly FileChange[]): Task[] {
  return steps.map((step, index) => {
    const status = statusOf(step.path);
    const identity = status && status.nlink > 1 ? `${status.dev}:${status.ino}:${step.after}` : step.path;
    return { ...step, change: changes[index]!, status, identity };
  });
}

function stage({ path, staged, backup, change, status, identity }: Task, twins: Map<string, string>): void {
  const twin = twins.get(identity);
  if (twin === undefined || !whereSupported(() => fs.linkSync(twin, staged)))
    createDurably(staged, change.after, status);
  twins.set(identity, staged);
  if (change.before && !whereSupported(() => fs.linkSync(path, backup))) createDurably(backup, change.before, status);
}

function splitLinks(tasks: readonly Task[]): Diagnostic[] {
  const twins = groupBy(tasks, ({ identity }) => identity);
  const split = tasks.filter(({ status, identity }) => status && status.nlink > twins.get(identity)!.length);
  const names = someOf(split.map(({ change }) => change.display));
  return names ? [diagnostic('hard-link-split', `other hard links keep the old text of ${names}`)] : [];
}

/** Undoes a write that met `error`, and says what became of the files. */
function abandon(root: string, steps: readonly Step[], error: unknown, doing: string): Failure {
  const cause =
    error instanceof Failure ? error.message : `cannot write ${displayPath(root, doing)}: ${reasonOf(error)}`;
  const failure = (outcome: string): Failure => new Failure(diagnostic('write-failed', `${cause}; ${outcome}`));
  try {
    remove(join(root, JOURNAL.draft));
    const problems = rollBack(root, steps);
    if (problems.length > 0) return failure(problems.map(({ message }) => message).join('; '));
  } catch (second) {
    return failure(`undoing failed too (${reasonOf(second)}), and the next run will restore the files`);
  }
  return error instanceof Failure ? error : failure('no file was changed');
}

function commit(root: string, changes: readonly FileChange[]): Diagnostic[] {
  const journal = journalOf(root, changes);
  const tasks = tasksOf(stepsOf(root, journal), changes);
  const paths = changes.map(({ path }) => path);
  const open = join(root, JOURNAL.open);
  let doing = open;
  try {
    createDurably(join(root, JOURNAL.draft), Buffer.from(`${JSON.stringify(journal, undefined, 2)}\n`));
    fs.renameSync(join(root, JOURNAL.draft), open);
    syncFoldersOf([open]);
    const twins = new Map<string, string>();
    for (const task of tasks) {
      doing = task.path;
      stage(task, twins);
    }
    syncFoldersOf(paths);
    for (const { path, staged, change } of tasks) {
      doing = path;
      // Staging may take a while, and an editor knows nothing of our lock.
      requireUnchanged(root, [change]);
      fs.renameSync(staged, path);
    }
    syncFoldersOf(paths);
    doing = open;
    fs.renameSync(open, join(root, JOURNAL.done));
  } catch (error) {
    throw abandon(root, tasks, error, doing);
  }
  try {
    syncFoldersOf([open]);
    // The journal knows only of files that are replaced, so one that is to go is first replaced by an empty one.
    for (const { path, isRemoved } of changes) if (isRemoved) remove(path);
    cleanUp(root, tasks, JOURNAL.done);
  } catch (error) {
    const message = `all files are written, but the backups remain until the next run: ${reasonOf(error)}`;
    return [diagnostic('write-failed', message, undefined, { severity: 'warning' })];
  }
  return splitLinks(tasks);
}

/** Returns notes for the user, and throws a `Failure` if the files are not written. */
export function writeAll(folder: string, changes: readonly FileChange[]): Diagnostic[] {
  if (changes.length === 0) return [];
  const root = resolved(folder);
  const folders = changes.flatMap(({ path }) => upFrom(dirname(path)));
  const write = (): Diagnostic[] => {
    const recovered = recoverLocked(root);
    preflight(root, changes);
    return [...recovered, ...commit(root, changes)];
  };
  try {
    return withLock(root, folders, () => uninterrupted(write));
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(diagnostic('write-failed', `cannot write in ${root}: ${reasonOf(error)}; no file was changed`));
  }
}
