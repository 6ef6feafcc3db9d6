/** Lists the files below a folder. */
import { readdirSync, type Dirent } from 'node:fs';
import { basename, join } from 'node:path';
import { kindOf, orElse, reasonOf } from '../../base/system/paths.js';
import { ignoringBelow, type Ignoring } from './ignored.js';
import { isSourceOrHeader } from './languages.js';

const NEVER_SEARCHED = /^(\.(git|hg|svn)|node_modules|CMakeFiles|CVS)$/;
/** A build tree can be vast, and what is generated lies near its top. */
const MAX_FOLDERS_SEARCHED = 20_000;

export const isHidden = (name: string): boolean => name.startsWith('.') || NEVER_SEARCHED.test(name);

export class Scan {
  /** Regular files that are not ignored. No link is followed, so these are real paths. */
  readonly files: string[] = [];
  /** Links to files. */
  readonly links: string[] = [];
  /** Ignored files, folders that are ignored or hidden, and links to folders: headers may be found there. */
  readonly ignored: string[] = [];
  readonly ignoredFolders: string[] = [];
  readonly linkedFolders: string[] = [];
  /** What is left out for its name alone. */
  readonly hidden: string[] = [];
  /** What a .gitignore names while git gave no answer. Git may track it all the same. */
  readonly maybeTracked: string[] = [];
  readonly unreadable: { readonly folder: string; readonly reason: string }[] = [];
}

export function scan(start: string, root: string): Scan {
  const found = new Scan();
  const visit = (folder: string, above: Ignoring | undefined): void => {
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      found.unreadable.push({ folder, reason: reasonOf(error) });
      return;
    }
    const names = entries.map(({ name }) => name);
    const ignoring = above?.within(folder, names) ?? ignoringBelow(start, root);
    for (const entry of entries) {
      const path = join(folder, entry.name);
      const isFolder = entry.isDirectory();
      const isIgnored = ignoring.ignores(path, isFolder);
      if (isIgnored || isHidden(entry.name)) {
        if (!isIgnored) found.hidden.push(path);
        else if (ignoring.isGuess && (isFolder || isSourceOrHeader(path))) found.maybeTracked.push(path);
        if (isFolder) found.ignoredFolders.push(path);
        else if (!isHidden(entry.name)) found.ignored.push(path);
      } else if (isFolder) visit(path, ignoring);
      else if (entry.isFile()) found.files.push(path);
      else if (kindOf(path) === 'file') found.links.push(path);
      else if (kindOf(path) === 'folder') found.linkedFolders.push(path);
    }
  };
  visit(start, undefined);
  return found;
}

/** Everything but folders below these, the shallowest first. No link is followed. */
export function filesBelow(tops: readonly string[]): string[] {
  const files: string[] = [];
  const folders = [...tops];
  for (const folder of folders) {
    if (NEVER_SEARCHED.test(basename(folder))) continue;
    for (const entry of orElse(() => readdirSync(folder, { withFileTypes: true }), [])) {
      if (!entry.isDirectory()) files.push(join(folder, entry.name));
      else if (folders.length < MAX_FOLDERS_SEARCHED) folders.push(join(folder, entry.name));
    }
  }
  return files;
}
