/** Trial runs on versions of the project. They show what the migration makes of a statement, and are never written. */
import { differences } from '../../base/edit/merge.js';
import { traceOf } from '../../base/edit/trace.js';
import type { Project } from '../../project/model.js';
import { read } from '../../read/index.js';
import type { Style } from '../../rewrite/generate/model.js';
import type { EditedFiles } from '../migrate/edited.js';
import type { Attempt, Request } from '../migrate/model.js';
import { rewrite } from '../migrate/stages.js';
import { type Rewritten, rewrittenStatements } from './text/statements.js';

export interface Trial {
  readonly project: Project;
  readonly edited: EditedFiles;
}

/**
 * Reads the project, and gives a function that migrates it in a style. Errors do not stop it: an older version may not
 * suit today's flags, and a text that is put together from two may not compile.
 */
export function trialOf(
  project: Project,
  types: readonly string[],
  request: Request,
): (style: Style) => Trial & { readonly edited: Attempt } {
  const { progress } = request;
  const survey = {
    ...read(project, { tracks: (name) => types.includes(name), configurations: true, progress }),
    diagnostics: [],
  };
  const known = types.filter((name) => survey.typedefs.some(({ typedef }) => typedef.name === name));
  return (style) => ({ project, edited: rewrite(project, survey, known, { ...request, style }) });
}

/** What a run has made of each statement of a file. */
export function rewrittenIn({ project, edited }: Trial, path: string): Rewritten[] {
  const source = project.read(path)?.text ?? '';
  const result = edited.texts.get(path) ?? source;
  return rewrittenStatements(
    source,
    result,
    edited.origins.get(path) ?? traceOf(source, () => differences(source, result)),
  );
}
