/** Tells which files are ignored. Git is asked first; where it has no answer, the `.gitignore` files are read. */
import { join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { ignoredByGit, repositoryOf } from '../../base/system/git.js';
import { displayPath, isInside, kindOf, orElse, upFrom } from '../../base/system/paths.js';
import { readCharacters } from '../encodings/encoding.js';

/** Judges the entries of one folder. */
export interface Ignoring {
  ignores(path: string, isFolder: boolean): boolean;
  /** Set in a repository about which git would not answer, so that files which it tracks may be taken for ignored. */
  readonly isGuess?: boolean;
  /** For a folder below, which holds these names. */
  within(folder: string, names: readonly string[]): Ignoring;
}

/** The rules of one ignore file. In a list, the deepest comes first. */
interface Rules {
  readonly folder: string;
  readonly text: string;
  readonly patterns: Ignore;
}

const rulesOf = (folder: string, text: string): Rules => ({
  folder,
  text,
  patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text),
});

function rulesIn(folder: string, name = '.gitignore'): Rules[] {
  const path = join(folder, name);
  return kindOf(path) === 'file' ? orElse(() => [rulesOf(folder, readCharacters(path))], []) : [];
}

function isIgnored(rules: readonly Rules[], path: string, isFolder: boolean): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns.test(displayPath(folder, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Adds `!/folder/` to rules that ignore a folder being entered: the user named it, or a deeper rule took it back. */
function entering(rules: readonly Rules[], folder: string): Rules[] {
  return rules.map((layer) => {
    if (layer.folder === folder || !isIgnored([layer], folder, true)) return layer;
    const steps = displayPath(layer.folder, folder)
      .replace(/[\\*?[]/g, '\\$&')
      .split('/');
    return rulesOf(layer.folder, layer.text + steps.map((_, i) => `\n!/${steps.slice(0, i + 1).join('/')}/`).join(''));
  });
}

/** A repository inside another answers for its own files. */
function nested(folder: string, names: readonly string[]): Ignoring | undefined {
  return names.includes('.git') ? ignoringBelow(folder, folder) : undefined;
}

function byRules(rules: readonly Rules[], isGuess: boolean): Ignoring {
  return {
    isGuess,
    ignores: (path, isFolder) => isIgnored(rules, path, isFolder),
    within: (folder, names) =>
      nested(folder, names) ??
      byRules([...(names.includes('.gitignore') ? rulesIn(folder) : []), ...entering(rules, folder)], isGuess),
  };
}

function byGit(ignored: ReadonlySet<string>): Ignoring {
  const ignoring: Ignoring = {
    ignores: (path) => ignored.has(path.normalize()),
    within: (folder, names) => nested(folder, names) ?? ignoring,
  };
  return ignoring;
}

/**
 * Judges the entries of `start`. Outside a repository, ignore files count from `root` down. One that ignores `start`
 * itself does not count, since the user has asked for that folder.
 */
export function ignoringBelow(start: string, root: string): Ignoring {
  const repository = repositoryOf(start);
  const ignored = repository === undefined ? undefined : ignoredByGit(repository, start);
  if (ignored && ![...ignored].some((path) => isInside(path, start.normalize()))) return byGit(ignored);

  const top = repository ?? root;
  const folders = upFrom(start).filter((folder) => isInside(top, folder) || !isInside(top, start));
  const rules = [...folders.flatMap((folder) => rulesIn(folder)), ...rulesIn(top, '.git/info/exclude')];
  const valid = rules.filter((layer) => layer.folder === start || !isIgnored([layer], start, true));
  return byRules(valid, repository !== undefined && !ignored && valid.length === rules.length);
}
