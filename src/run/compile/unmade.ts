/** A named build may hold sources that do not exist until it runs, so that no compiler can check them for us. */
import { basename } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import type { Project } from '../../project/model.js';
import type { Attempt } from '../migrate/model.js';

/** `parse` for both `parse.y` and `parse.tab.c`. */
const stemOf = (path: string): string => basename(path).split('.')[0]!;

/** An error for each file that uses a type of this run, is not C, and has the name of such a source. */
export function unmadeSources(project: Project, { unanalysed, types }: Attempt): Diagnostic[] {
  // Once every type is a struct, the user has been told, and may have rewritten those files.
  if (!types.some(({ status }) => status === 'migrated')) return [];
  const sources = groupBy(project.unmadeSources, stemOf);
  return unanalysed.flatMap(({ kind, place }) => {
    const made = kind === 'template' ? sources.get(stemOf(place.file.path)) : undefined;
    if (!made) return [];
    const names = someOf(made.map((path) => displayPath(project.root, path)));
    return diagnostic(
      'unmade-source',
      `the build makes ${names} from this file, which uses the type and is not C, so that would not build`,
      place,
    );
  });
}
