/** Asks git about a working tree, without letting the repository's settings run a program. */
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { displayPath, kindOf } from './paths.js';

const TIMEOUT_MS = 60_000;

/** Those of a hook's environment that belong to one repository, which need not be the one asked. */
const OF_ANOTHER_REPOSITORY = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX|\w+_PATHSPECS)$/;

export function repositoryOf(folder: string): string | undefined {
  if (kindOf(join(folder, '.git'))) return folder;
  return folder === dirname(folder) ? undefined : repositoryOf(dirname(folder));
}

/**
 * Only for commands that read no file's content, and so start no filter. What else could start a program is the
 * file system monitor, and the fetch of an object that a partial clone lacks. Undefined if git gives no answer.
 */
export function askGit(repository: string, words: readonly string[], input = ''): string | undefined {
  const inherited = Object.entries(process.env).filter(([name]) => !OF_ANOTHER_REPOSITORY.test(name));
  const settings = ['-C', repository, '--work-tree=.', '--no-pager', '--literal-pathspecs', '-c', 'core.fsmonitor='];
  const { status, stdout } = spawnSync('git', [...settings, ...words], {
    // Windows looks for a program in the working directory first.
    cwd: tmpdir(),
    env: { ...Object.fromEntries(inherited), GIT_ALLOW_PROTOCOL: '', GIT_NO_LAZY_FETCH: '1', GIT_OPTIONAL_LOCKS: '0' },
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: TIMEOUT_MS,
  });
  return status === 0 ? stdout : undefined;
}

/** The files below `start` that are ignored and not tracked. A folder stands for all that is in it. */
export function ignoredByGit(repository: string, start: string): Set<string> | undefined {
  const words = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const names = askGit(repository, [...words, '--', displayPath(repository, start)])?.split('\0');
  return names && new Set(names.filter(Boolean).map((name) => join(repository, name.replace(/\/$/, '')).normalize()));
}
