/** Lists the files below a folder. */
import { readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { isIgnored, repositoryOf, rulesAbove, rulesIn, trackedIn, type Rules } from './ignored.js';
import { kindOf, reasonOf } from './paths.js';

const NEVER_SOURCE = /^(\..*|node_modules|CMakeFiles|CVS)$/;

export interface Scan {
  /** Regular files that are not ignored. No link is followed, so these are real paths. */
  readonly files: string[];
  /** Links to files. */
  readonly links: string[];
  /** Ignored files, and links to folders: no part of the project, but headers may be found there. */
  readonly ignored: string[];
  readonly linkedFolders: string[];
  readonly unreadable: { readonly folder: string; readonly reason: string }[];
}

/** Outside a repository, ignore files count from `root` down. */
export function scan(start: string, root: string): Scan {
  const found: Scan = { files: [], links: [], ignored: [], linkedFolders: [], unreadable: [] };
  const repository = repositoryOf(start);
  const isTracked = trackedIn(repository);

  const visit = (folder: string, inherited: readonly Rules[]): void => {
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      found.unreadable.push({ folder, reason: reasonOf(error) });
      return;
    }
    const rules = entries.some(({ name }) => name === '.gitignore') ? [...rulesIn(folder), ...inherited] : inherited;
    for (const entry of entries) {
      if (NEVER_SOURCE.test(entry.name)) continue;
      const path = join(folder, entry.name);
      const isFolder = entry.isDirectory();
      if (isIgnored(rules, path, isFolder) && (/\.(o|d|obj|lo)$/.test(path) || !isTracked(path, isFolder))) {
        if (entry.isFile()) found.ignored.push(path);
      } else if (isFolder) visit(path, rules);
      else if (entry.isFile()) found.files.push(path);
      else if (kindOf(path) === 'file') found.links.push(path);
      else if (kindOf(path) === 'folder') found.linkedFolders.push(path);
    }
  };
  visit(start, rulesAbove(start, repository ?? root));
  return found;
}
