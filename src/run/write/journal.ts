/**
 * The record of a write in progress: the `Journal` below, as JSON, in the project's root. Later releases must be able
 * to recover from it, so a change to any of this needs a new format. test/run/write/journal-format-1 is a sample.
 *
 * Beside file number N of the journal, counted from 0, lie its new bytes in `.strongify-ID-N.new` and a link to its old
 * ones in `.strongify-ID-N.old`. Recovery puts a file back only if it matches `after` and its backup matches `before`.
 */
import { createHash, randomBytes } from 'node:crypto';
import { dirname, join, resolve } from 'node:path';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { displayPath, isInside, realPath, reasonOf } from '../../base/system/paths.js';
import type { FileChange } from '../patch/changes.js';
import { contentOf, isDirectlyInside } from './files.js';

const FORMAT = 1;

/** The journal's name is its state, since a rename is atomic and needs no free space. */
export const JOURNAL = {
  draft: '.strongify-journal.draft',
  open: '.strongify-journal',
  done: '.strongify-journal.done',
};

export interface Journal {
  readonly format: number;
  readonly id: string;
  /** Paths are relative to the root. The others are SHA-256 digests; `before` is null for a new file. */
  readonly files: readonly { readonly path: string; readonly before: string | null; readonly after: string }[];
}

/** One file of a journal, with absolute paths. */
export interface Step {
  readonly path: string;
  readonly before: string | null;
  readonly after: string;
  /** The new bytes, until they are renamed into place. */
  readonly staged: string;
  /** The old file under a second name. */
  readonly backup: string;
}

export const digest = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex');

export function journalOf(root: string, changes: readonly FileChange[]): Journal {
  return {
    format: FORMAT,
    id: randomBytes(6).toString('hex'),
    files: changes.map(({ path, before, after }) => ({
      path: displayPath(root, path),
      before: before ? digest(before) : null,
      after: digest(after),
    })),
  };
}

/** The helper files lie beside the file itself, since a rename cannot cross file systems. */
export function stepsOf(root: string, { id, files }: Journal): Step[] {
  return files.map((file, index) => {
    const path = resolve(root, file.path);
    const stem = join(dirname(path), `.strongify-${id}-${index}`);
    return { path, before: file.before, after: file.after, staged: `${stem}.new`, backup: `${stem}.old` };
  });
}

const isDigest = (value: unknown): boolean => typeof value === 'string' && /^[0-9a-f]{64}$/.test(value);

function validate(json: unknown, root: string): Journal {
  const { format, id, files } = (json ?? {}) as Record<string, unknown>;
  if (format !== FORMAT)
    throw new Error(`it has format ${JSON.stringify(format)}, and this version reads format ${FORMAT}`);
  if (typeof id !== 'string' || !/^[0-9a-f]{12}$/.test(id) || !Array.isArray(files)) throw new Error('it is damaged');
  for (const file of files as unknown[]) {
    const { path, before, after } = (file ?? {}) as Record<string, unknown>;
    if (typeof path !== 'string' || !isDigest(after) || (before !== null && !isDigest(before)))
      throw new Error('it is damaged');
    const absolute = resolve(root, path);
    const folderIsGone = realPath(dirname(absolute)) === undefined;
    const inside = folderIsGone ? isInside(root, absolute) : isDirectlyInside(root, absolute);
    if (!inside || /(^|[\\/])\.(git|hg|svn)([\\/]|$)|\0/i.test(path))
      throw new Error(`${path} is no file of the project`);
  }
  return json as Journal;
}

/** A journal may have come with a cloned tree, so nothing in it is taken on trust. */
export function readSteps(root: string, name: string): Step[] {
  try {
    const steps = stepsOf(root, validate(JSON.parse(contentOf(join(root, name))?.toString() ?? ''), root));
    return steps.filter(({ path }) => isDirectlyInside(root, path));
  } catch (error) {
    throw new Failure(diagnostic('bad-journal', `cannot follow ${name}: ${reasonOf(error)}`));
  }
}
