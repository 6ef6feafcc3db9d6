/** What must hold before anything is written. */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { diagnostic, Failure, type DiagnosticId } from '../../base/diagnostics/index.js';
import { displayPath, mayAccess, orElse, someOf } from '../../base/system/paths.js';
import type { FileChange } from '../patch/changes.js';
import { contentOf, isDirectlyInside, statusOf } from './files.js';

/** The mode is looked at too, because the superuser may write to anything. */
const isWritable = (path: string): boolean =>
  mayAccess(path, fs.constants.W_OK) && orElse(() => (fs.statSync(path).mode & 0o222) !== 0, false);

const STICKY = 0o1000;

/** In a sticky folder, such as /tmp, only an owner may replace a file, whoever may write to it. */
function isReplaceable(path: string): boolean {
  const [file, folder, user] = [fs.statSync(path), fs.statSync(dirname(path)), process.geteuid?.()];
  if ((folder.mode & STICKY) === 0 || user === undefined || user === file.uid || user === folder.uid) return true;
  // The superuser of a container may lack the right to act as any owner. On Linux this flag needs that same right.
  const flags = fs.constants.O_RDONLY | (fs.constants.O_NOATIME ?? 0);
  return user === 0 && orElse(() => (fs.closeSync(fs.openSync(path, flags)), true), false);
}

function refuse(id: DiagnosticId, what: string, root: string, paths: readonly string[]): void {
  if (paths.length === 0) return;
  const names = [...new Set(paths)].map((path) => displayPath(root, path));
  throw new Failure(diagnostic(id, `${what}: ${someOf(names)}; nothing was written`));
}

export function requireUnchanged(root: string, files: readonly FileChange[]): void {
  const changed = files.filter(({ path, before }) => (before ? !contentOf(path)?.equals(before) : statusOf(path)));
  const paths = changed.map(({ path }) => path);
  refuse('changed-since-read', 'changed since it was read', root, paths);
}

export function preflight(root: string, changes: readonly FileChange[]): void {
  const paths = changes.map(({ path }) => path);
  const astray = paths.filter((path) => !isDirectlyInside(root, path) || statusOf(path)?.isSymbolicLink());
  refuse('outside-project', 'outside the project, or behind a link', root, astray);
  requireUnchanged(root, changes);
  const touched = changes.flatMap(({ path, before }) => (before ? [path, dirname(path)] : [dirname(path)]));
  const readOnly = [...new Set(touched)].filter((path) => !isWritable(path));
  refuse('read-only', 'read-only', root, readOnly);
  const foreign = changes.filter(({ path, before }) => before && !isReplaceable(path)).map(({ path }) => path);
  refuse('read-only', 'owned by another user, in a sticky folder', root, foreign);
}
