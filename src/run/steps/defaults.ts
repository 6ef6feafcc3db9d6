/** Changes the form that a switchable type has by default. It may become a struct only when no part is left. */
import { diagnostic } from '../../base/diagnostics/index.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import type { Project } from '../../project/model.js';
import { defaultEdits, scalarByDefault } from '../../rewrite/generate/blocks/flip.js';
import type { Form } from '../../rewrite/generate/blocks/switch.js';
import { UNCHANGED } from '../compile/mirror.js';
import { changedTexts, type EditedFiles, editFiles, inTurn } from '../migrate/edited.js';
import type { Attempt } from '../migrate/model.js';

/** The text of each of the project's files after these changes, by path. */
function textsAfter(project: Project, { texts }: EditedFiles): Map<string, string> {
  const paths = [...project.files, ...project.templates.map(({ path }) => path)];
  return new Map([...paths.map((path) => [path, project.read(path)!.text] as const), ...texts]);
}

/** The types that are scalars unless a macro says otherwise, once these changes are made. */
export const scalarTypes = (project: Project, changes: EditedFiles = UNCHANGED): Set<string> =>
  new Set([...textsAfter(project, changes).values()].flatMap(scalarByDefault));

/** The same changes, and then another default for these types. */
export function withDefault(project: Project, changes: EditedFiles, types: readonly string[], form: Form): EditedFiles {
  const edits = [...textsAfter(project, changes)].flatMap(([path, text]) => {
    const file = { path, display: path, text, owned: true };
    return defaultEdits(text, types, form).map((edit) => ({ ...edit, file }));
  });
  return inTurn(changes, editFiles(edits, new Map()));
}

export const partsLeft = (names: readonly string[], files: readonly string[]) =>
  diagnostic(
    'parts-left',
    `${someOf(names)} cannot become a struct while these files are left: ${someOf(files)}`,
    undefined,
    {
      severity: 'error',
      types: names,
    },
  );

/**
 * If the attempt turns a scalar into a struct, gives it with nothing but that, or refused. Otherwise gives undefined.
 * Another type that is being migrated in parts is left as it is.
 */
export function flipped<Whole extends Attempt>(project: Project, whole: Whole): Whole | undefined {
  const wereScalar = scalarTypes(project);
  if (wereScalar.size === 0) return undefined;
  const stillScalar = scalarTypes(project, whole);
  const names = [...wereScalar].filter((name) => !stillScalar.has(name));
  if (names.length === 0) return undefined;
  const flips = withDefault(project, UNCHANGED, names, 'struct');
  const further = [...changedTexts(project, whole)].filter(([path, text]) => flips.texts.get(path) !== text);

  const own = whole.types.filter(({ name }) => names.includes(name));
  const others = whole.types.filter((type) => !own.includes(type) && type.files.length > 0);
  const left =
    others.length > 0 ? own.flatMap(({ files }) => files) : further.map(([path]) => displayPath(project.root, path));
  if (left.length > 0)
    return { ...whole, diagnostics: [...whole.diagnostics, partsLeft(names, [...new Set(left)].sort())] };
  if (others.some(({ status }) => status === 'migrated')) return whole;
  const later = { texts: new Map(further), origins: whole.origins };
  return { ...whole, ...flips, types: own, part: { concerns: () => true, later } };
}
