/** What git would ignore. Git itself is never run, since a repository's settings can make it run anything. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { decode, displayText } from './encoding.js';
import { displayPath, kindOf } from './paths.js';

/** The rules of one ignore file. In a list, the deepest comes first. */
export interface Rules {
  readonly folder: string;
  readonly patterns: Ignore;
}

function readIfThere(path: string): Buffer | undefined {
  try {
    return kindOf(path) === 'file' ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

export function rulesIn(folder: string, name = '.gitignore'): Rules[] {
  const bytes = readIfThere(join(folder, name));
  if (!bytes) return [];
  const file = decode(bytes);
  return [
    { folder, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(displayText(file, file.text)) },
  ];
}

export function isIgnored(rules: readonly Rules[], path: string, isFolder: boolean): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns.test(displayPath(folder, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

export function repositoryOf(folder: string): string | undefined {
  if (kindOf(join(folder, '.git'))) return folder;
  return folder === dirname(folder) ? undefined : repositoryOf(dirname(folder));
}

/** The rules that reach `start` from above. Those that ignore it whole are void, for the user has asked for it. */
export function rulesAbove(start: string, top: string): Rules[] {
  const rules: Rules[] = [];
  for (let folder = start; folder !== top && folder !== dirname(folder);)
    rules.push(...rulesIn((folder = dirname(folder))));
  rules.push(...rulesIn(top, '.git/info/exclude'));
  return rules.filter((layer) => layer.folder === start || !isIgnored([layer], start, true));
}

/**
 * Whether git tracks a file, or maybe something in a folder, in spite of the rules. In versions 2 and 3 of
 * its index, each path stands whole between its length and a zero byte.
 */
export function trackedIn(repository: string | undefined): (path: string, isFolder: boolean) => boolean {
  let index: Buffer | undefined;
  return (path, isFolder) => {
    if (repository === undefined) return false;
    index ??= readIfThere(join(repository, '.git/index')) ?? Buffer.alloc(0);
    const name = Buffer.from(displayPath(repository, path));
    return index.includes(Buffer.from(isFolder ? [...name, 0x2f] : [name.length & 0xff, ...name, 0]));
  };
}
