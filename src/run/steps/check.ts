/** Has the compiler check each state that a migration in steps goes through, and each form that a type has in it. */
import { type Diagnostic, isError } from '../../base/diagnostics/index.js';
import { STRUCT_SWITCH } from '../../project/files/markers.js';
import type { Project, UnitReach } from '../../project/model.js';
import { withCxx } from '../compile/cxx.js';
import { gravestOfEach } from '../compile/findings.js';
import { compileCheck } from '../compile/index.js';
import type { Pace } from '../compile/progress.js';
import type { Attempt, Checked } from '../migrate/model.js';
import { scalarTypes } from './defaults.js';

/** Code that we cannot edit goes on building while the type is a scalar, so what would stop it later only warns. */
function whileScalar(project: Project, found: Diagnostic): Diagnostic {
  const isOurs = found.place !== undefined && project.files.includes(found.place.file.path);
  return isError(found) && found.place && !isOurs ? { ...found, severity: 'warning' } : found;
}

export async function checkEachState(project: Project, attempt: Attempt, pace: Pace): Promise<Checked | undefined> {
  const ofC = await compileCheck(project, attempt, pace);
  if (!ofC) return undefined;
  // C++ sees the scalar in every state and form, so it is checked only once.
  const shipped = await withCxx(ofC, project, attempt, pace);
  const scalar = scalarTypes(project, attempt);
  const found = shipped.diagnostics.map((each) =>
    each.id === 'unmade-source' && each.types?.every((name) => scalar.has(name)) ? whileScalar(project, each) : each,
  );

  if (scalar.size > 0 && !found.some(isError)) {
    const isDone = ({ files }: UnitReach): boolean => ![...files].some((path) => attempt.part?.later.texts.has(path));
    const struct = await compileCheck(project, attempt, pace, { includes: isDone, flag: `-D${STRUCT_SWITCH}` });
    const news = struct?.diagnostics.filter(({ id }) => id !== 'not-compiled' && id !== 'unmade-source') ?? [];
    found.push(...news.map((each) => whileScalar(project, each)));
  }

  // The last patch gives the tree that was checked first.
  for (const { subject, tree, changed } of attempt.steps?.slice(0, -1) ?? []) {
    if (found.some(isError)) break;
    const includes = ({ files, open }: UnitReach): boolean => open || [...changed].some((path) => files.has(path));
    const step = await compileCheck(project, { ...attempt, ...tree, optionSets: () => [] }, pace, { includes });
    const news = step?.diagnostics.filter(({ id }) => id === 'new-error' || id === 'new-warning') ?? [];
    found.push(...news.map((each) => ({ ...each, message: `after the patch "${subject}", ${each.message}` })));
  }
  return { ...shipped, diagnostics: gravestOfEach(found) };
}
