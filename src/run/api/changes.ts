/** What can be done with a plan: look at it, turn it into a patch, or write it. */
import { SIGNS } from '../../base/diff/hunks.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import { contentOf } from '../write/files.js';
import type { FileChange } from '../patch/changes.js';
import { hunksOf, patchProblems, unifiedDiff } from '../patch/patch.js';
import { asStored } from '../patch/stored.js';
import { writeAll } from '../write/transaction.js';
import { digest } from '../write/journal.js';
import { failure, publish, publishError } from './diagnostics.js';
import { StrongifyError } from './error.js';
import type { Diagnostic, FileDiff, Patch, Plan, PlannedFile } from './types.js';

/** A cloned plan holds bare byte arrays. */
const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

function changeOf({ path, realPath, repositoryPath, before, after, deleted }: PlannedFile): FileChange {
  return {
    path: realPath,
    display: path,
    inRepository: repositoryPath,
    before: before && asBuffer(before),
    after: asBuffer(after),
    isRemoved: deleted,
  };
}

/** The changes to each file, as decoded lines. */
export function inspect(plan: Plan): FileDiff[] {
  return plan.files.map((file) => {
    const hunks = hunksOf(changeOf(file));
    const lines = hunks.flatMap((hunk) => hunk.lines);
    return {
      path: file.path,
      status: file.deleted ? 'deleted' : file.before ? 'modified' : 'added',
      added: lines.filter(({ kind }) => kind === 'added').length,
      removed: lines.filter(({ kind }) => kind === 'removed').length,
      hunks: hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(({ kind, text }) => SIGNS[kind] + text) })),
    };
  });
}

/** The changes as a patch over the files' own bytes, or over those that git stores for them. */
export function patch(plan: Plan): Patch {
  const changes = asStored(plan.root, plan.files.map(changeOf));
  return { bytes: Buffer.concat(changes.map(unifiedDiff)), diagnostics: patchProblems(changes).map(publish) };
}

/** Writes all of the plan's files or none, and gives any notes about that. */
export async function apply(plan: Plan): Promise<Diagnostic[]> {
  if (plan.files.length === 0) return [];
  try {
    requireSameSources(plan);
    return writeAll(plan.root, plan.files.map(changeOf)).map(publish);
  } catch (error) {
    throw publishError(error);
  }
}

export interface Written {
  readonly plan: Plan;
  /** What there is to say about the writing, if there was any. */
  readonly notes: Diagnostic[];
}

/** As `apply`, but a failure to write still tells what the plan had found. */
export async function write(plan: Plan): Promise<Written> {
  try {
    return { plan, notes: await apply(plan) };
  } catch (error) {
    throw error instanceof StrongifyError ? new StrongifyError(error.diagnostic, plan.diagnostics) : error;
  }
}

/** A file that needed no change may have gained a use of the type since. */
function requireSameSources({ root, sources }: Plan): void {
  const edited = Object.keys(sources).filter((path) => {
    const bytes = contentOf(path);
    return !bytes || digest(bytes) !== sources[path];
  });
  if (edited.length === 0) return;
  const names = someOf(edited.map((path) => displayPath(root, path)));
  throw failure('changed-since-read', `changed since it was read: ${names}; nothing was written`);
}
