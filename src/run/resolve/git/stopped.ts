/** Asks git which operation has stopped, and which files the base and the two sides have. */
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cached } from '../../../base/collections.js';
import { diagnostic, Failure } from '../../../base/diagnostics/index.js';
import { mapVersions, type Versions } from '../../../base/diff/three-way.js';
import { askGit, repositoryOf } from '../../../base/system/git.js';
import { kindOf, orElse } from '../../../base/system/paths.js';
import type { ConflictStyle } from '../markers.js';

/** The object name of each regular file, by its absolute path. */
export type Tree = ReadonlyMap<string, string>;

export interface Stopped {
  readonly repository: string;
  /** The command that goes on, once the files are staged. Undefined where there is none, as after `git stash pop`. */
  readonly next: string | undefined;
  /** Undefined for a commit that git does not record, as after `git cherry-pick -n`. */
  readonly trees: Versions<Tree | undefined>;
  /** What the index has for each file that is not merged. It follows renames, and merges the bases of a criss-cross. */
  readonly unmerged: ReadonlyMap<string, Versions<string | undefined>>;
  readonly style: ConflictStyle;
}

const STAGES = ['base', 'ours', 'theirs'] as const;
/** Older entries of the stash are not tried. */
const MOST_STASHES = 10;

const isRegular = (mode: string): boolean => mode.startsWith('100');

class Repository {
  private readonly trees = new Map<string, Tree | undefined>();

  constructor(readonly top: string) {}

  words(...command: string[]): string[] {
    return askGit(this.top, command)?.match(/\S+/g) ?? [];
  }

  commit(name: string): string | undefined {
    return this.words('rev-parse', '--quiet', '--verify', '--end-of-options', `${name}^{commit}`)[0];
  }

  parents(commit: string): string[] {
    return this.words('rev-parse', `${commit}^@`);
  }

  /** Each entry is three fields, a tab and a name. */
  entries(...command: string[]): { fields: string[]; path: string }[] | undefined {
    const entries = askGit(this.top, command)?.split('\0').filter(Boolean);
    return entries?.map((entry) => {
      const tab = entry.indexOf('\t');
      return { fields: entry.slice(0, tab).split(' '), path: join(this.top, entry.slice(tab + 1)) };
    });
  }

  tree(commit: string): Tree | undefined {
    return cached(this.trees, commit, () => {
      const files = this.entries('ls-tree', '-r', '-z', commit)?.filter(({ fields }) => isRegular(fields[0]!));
      return files && new Map(files.map(({ path, fields }) => [path, fields[2]!]));
    });
  }
}

function unmergedIn(git: Repository): Stopped['unmerged'] | undefined {
  const entries = git.entries('ls-files', '--unmerged', '-z');
  const unmerged = new Map<string, Record<keyof Versions<string>, string | undefined>>();
  for (const { path, fields } of entries ?? []) {
    const [mode, name, stage] = fields;
    const stages = cached(unmerged, path, () => ({ base: undefined, ours: undefined, theirs: undefined }));
    if (isRegular(mode!)) stages[STAGES[Number(stage) - 1]!] = name;
  }
  return entries && unmerged;
}

/** The commits that may be the base, and those that may be their side. */
interface Operation {
  readonly next?: string;
  readonly bases: (theirs: string) => readonly string[];
  readonly theirs: readonly string[];
}

function recordedOperation(git: Repository, folder: string): Operation | undefined {
  const has = (name: string): boolean => kindOf(join(folder, name)) !== undefined;
  // A branch may have any of these names too, and an old REBASE_HEAD may outlive its rebase.
  const recorded = (name: string): string[] => (has(name) ? git.words('rev-parse', '--quiet', '--verify', name) : []);
  const isRebase = has('rebase-merge') || has('rebase-apply/rebasing');
  const next = (command: string): string => `git ${isRebase ? 'rebase' : command} --continue`;
  const parents = (commit: string): string[] => git.parents(commit);
  const mergeBases = (commit: string): string[] => git.words('merge-base', '--all', 'HEAD', commit);

  const [merged, picked, reverted] = [recorded('MERGE_HEAD'), recorded('CHERRY_PICK_HEAD'), recorded('REVERT_HEAD')];
  if (merged.length > 0) return { next: next('merge'), theirs: merged, bases: mergeBases };
  if (picked.length > 0) return { next: next('cherry-pick'), theirs: picked, bases: parents };
  if (reverted.length > 0) return { next: next('revert'), theirs: reverted.flatMap(parents), bases: () => reverted };
  if (isRebase) return { next: next('rebase'), theirs: recorded('REBASE_HEAD'), bases: parents };
  if (has('rebase-apply')) return { next: next('am'), theirs: [], bases: parents };
  if (!has('SQUASH_MSG')) return undefined;
  const squashed = /^commit (\w+)$/m.exec(orElse(() => readFileSync(join(folder, 'SQUASH_MSG'), 'latin1'), ''))?.[1];
  return { next: 'git commit', theirs: squashed === undefined ? [] : [squashed], bases: mergeBases };
}

export function stoppedIn(root: string): Stopped {
  const failure = (message: string): Failure => new Failure(diagnostic('no-merge', message));
  const repository = repositoryOf(root);
  if (repository === undefined) throw failure('there is no merge to resolve: this folder is in no git repository');
  const git = new Repository(repository);
  const folder = askGit(repository, ['rev-parse', '--git-dir'])?.replace(/\n$/, '');
  const unmerged = unmergedIn(git);
  if (folder === undefined || !unmerged)
    throw failure(`git cannot be run, or cannot read the repository ${repository}`);

  /** The first commit that has the very files which the index gives for this version. */
  const matching = (commits: readonly string[], version: keyof Versions<string>): string | undefined =>
    commits.find((commit) => {
      const names = new Set(git.tree(commit)?.values());
      return [...unmerged.values()].every((stages) => stages[version] === undefined || names.has(stages[version]));
    });
  const stashed = (): Operation => {
    if (unmerged.size === 0) throw failure('there is no merge, rebase, cherry-pick or revert in progress');
    const entry = matching(git.words('rev-list', '--walk-reflogs', `-${MOST_STASHES}`, 'refs/stash', '--'), 'theirs');
    return { theirs: entry === undefined ? [] : [entry], bases: (commit) => git.parents(commit) };
  };
  const operation = recordedOperation(git, resolve(repository, folder)) ?? stashed();
  const theirs = matching(operation.theirs, 'theirs') ?? operation.theirs[0];
  const bases = theirs === undefined ? [] : operation.bases(theirs);
  const commits = { base: matching(bases, 'base') ?? bases[0], ours: git.commit('HEAD'), theirs };
  const style = git.words('config', '--get', 'merge.conflictStyle')[0];
  return {
    repository,
    next: operation.next,
    trees: mapVersions(commits, (commit) => (commit === undefined ? undefined : git.tree(commit))),
    unmerged,
    style: style === 'diff3' || style === 'zdiff3' ? style : 'merge',
  };
}
