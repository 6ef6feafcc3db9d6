/** The preprocessor (C11 6.10). */
import type { Project, Unit } from '../../project/model.js';
import { UnitStream } from './stream.js';
import { Workspace } from './workspace.js';

export { LIMITS } from '../lex/limits.js';
export { SourceStore } from '../lex/sources.js';
export { UnitStream } from './stream.js';
export { Workspace } from './workspace.js';

/** The tokens of one unit, with nothing skipped. */
export function preprocess(project: Project, unit: Unit, workspace = new Workspace()): UnitStream {
  const file = project.read(unit.path);
  if (file === undefined) throw new Error(`${unit.path} cannot be read`);
  return new UnitStream(workspace, project, { files: [file], options: unit.options });
}
