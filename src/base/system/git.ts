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
 * Runs git. Use it only for commands that read no file's content, since that may start a filter program. The file
 * system monitor and fetching, which start programs too, are turned off. Returns undefined if git fails.
 */
export function askGit(repository: string, words: readonly string[], input = ''): string | undefined {
  const settings = ['-C', repository, '--work-tree=.', '--no-pager', '--literal-pathspecs', '-c', 'core.fsmonitor='];
  const environment = {
    ...withoutRepository(),
    GIT_ALLOW_PROTOCOL: '',
    GIT_NO_LAZY_FETCH: '1',
    GIT_OPTIONAL_LOCKS: '0',
  };
  const result = runProgram('git', [...settings, ...words], { input, environment, timeout: TIMEOUT_MS });
  return result?.status === 0 ? result.stdout.toString() : undefined;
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
