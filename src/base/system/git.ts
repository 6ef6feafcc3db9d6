/** Asks git about a working tree, without letting the repository's settings run a program. */
import { join } from 'node:path';
import { runProgram } from './launch.js';
import { displayPath, kindOf, upFrom } from './paths.js';

const TIMEOUT_MS = 60_000;

const OF_ONE_REPOSITORY = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX|\w+_PATHSPECS)$/;

/** Unsets the variables with which git points a hook at one repository, which need not be the one that is meant. */
export function withoutRepository(): Record<string, undefined> {
  const names = Object.keys(process.env).filter((name) => OF_ONE_REPOSITORY.test(name));
  return Object.fromEntries(names.map((name) => [name, undefined]));
}

export const repositoryOf = (start: string): string | undefined =>
  upFrom(start).find((folder) => kindOf(join(folder, '.git')));

/**
 * Runs git. Use it only for commands that change nothing, read no working file, and convert no contents,
 * since those may start a hook, a filter or a driver. The file system monitor and fetching, which start programs
 * too, are turned off. Returns undefined if git fails.
 */
function runGit(repository: string, words: readonly string[], input: string): Buffer | undefined {
  const settings = ['-C', repository, '--work-tree=.', '--no-pager', '--literal-pathspecs', '-c', 'core.fsmonitor='];
  const environment = {
    ...withoutRepository(),
    GIT_ALLOW_PROTOCOL: '',
    GIT_NO_LAZY_FETCH: '1',
    GIT_OPTIONAL_LOCKS: '0',
  };
  const result = runProgram('git', [...settings, ...words], { input, environment, timeout: TIMEOUT_MS });
  return result?.status === 0 ? result.stdout : undefined;
}

export const askGit = (repository: string, words: readonly string[], input = ''): string | undefined =>
  runGit(repository, words, input)?.toString();

/** The bytes that git stores under these object names. One that a partial clone lacks is left out. */
export function storedByGit(repository: string, names: Iterable<string>): Map<string, Buffer> {
  const request = [...new Set(names)].map((name) => `${name}\n`).join('');
  const answer = runGit(repository, ['cat-file', '--batch'], request) ?? Buffer.alloc(0);
  const blobs = new Map<string, Buffer>();
  // Each is a line `NAME blob SIZE`, the bytes and a line feed; or else a line `NAME missing`.
  for (let at = 0; at < answer.length;) {
    const start = answer.indexOf('\n', at) + 1;
    const [name, , size] = answer.toString('latin1', at, start).split(' ');
    if (size !== undefined) blobs.set(name!, answer.subarray(start, start + Number(size)));
    at = size === undefined ? start : start + Number(size) + 1;
  }
  return blobs;
}

/** The files below `start` that are ignored and not tracked. A folder stands for all that is in it. */
export function ignoredByGit(repository: string, start: string): Set<string> | undefined {
  const words = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const names = askGit(repository, [...words, '--', displayPath(repository, start)])?.split('\0');
  return names && new Set(names.filter(Boolean).map((name) => join(repository, name.replace(/\/$/, '')).normalize()));
}

/** The files below `start` that git tracks and does not expect on the disk, as in a sparse checkout. */
export function skippedByGit(repository: string, start: string): string[] {
  const entries = askGit(repository, ['ls-files', '-z', '-t', '--', displayPath(repository, start)])?.split('\0') ?? [];
  return entries.filter((entry) => entry.startsWith('S ')).map((entry) => join(repository, entry.slice(2)));
}
