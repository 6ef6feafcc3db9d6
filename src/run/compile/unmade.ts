/** A named build may hold sources that do not exist until it runs, so that no compiler can check them for us. */
import { basename } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import type { Project } from '../../project/model.js';
import type { Attempt } from '../migrate/model.js';

/** `parse` for both `parse.y` and `parse.tab.c`. */
const stemOf = (path: string): string => basename(path).split('.')[0]!;

/**
 * An error for each file that is not C, has the name of such a source, and spells a type that this run migrates. A file
 * that only names a function or a member may well build, so it is only listed.
 */
export function unmadeSources(project: Project, { unanalysed, types }: Attempt): Diagnostic[] {
  const migrated = new Set(types.filter(({ status }) => status === 'migrated').map(({ name }) => name));
  const sources = groupBy(project.unmadeSources, stemOf);
  return unanalysed.flatMap(({ kind, place: { file } }) => {
    const made = kind === 'template' ? sources.get(stemOf(file.path)) : undefined;
    const use = made && [...file.text.matchAll(/\w+/g)].find(([word]) => migrated.has(word));
    if (!made || !use) return [];
    const names = someOf(made.map((path) => displayPath(project.root, path)));
    const message = `${names} would not build: it is made from this file, which uses '${use[0]}' and is not C`;
    return diagnostic('unmade-source', message, { file, offset: use.index }, { types: [use[0]] });
  });
}
