/** `--series`: the migration as patches, after each of which the project builds. The type is a scalar until the last. */
import { diagnostic, isError } from '../../base/diagnostics/index.js';
import { someOf } from '../../base/system/paths.js';
import type { Project } from '../../project/model.js';
import { UNCHANGED } from '../compile/mirror.js';
import { changedTexts, type EditedFiles } from '../migrate/edited.js';
import type { Attempt, Step } from '../migrate/model.js';
import { scalarTypes, withDefault } from './defaults.js';
import { divide, type Division } from './divide.js';
import { blocksMessage, switchMessage, usesMessage } from './messages.js';

/** The tree after one more division of the changes in `whole`. */
function advanced(project: Project, tree: EditedFiles, whole: EditedFiles, { portions }: Division): EditedFiles {
  const [texts, origins] = [new Map(tree.texts), new Map(tree.origins)];
  for (const { path, oldEnd, newEnd } of portions.values()) {
    texts.set(path, whole.texts.get(path)!.slice(0, newEnd) + (project.read(path)?.text.slice(oldEnd) ?? ''));
    const trace = whole.origins.get(path);
    if (trace) origins.set(path, (offset) => (offset < newEnd ? trace(offset) : offset - newEnd + oldEnd));
  }
  return { texts, origins };
}

/** Where a division stands among those that change just the same files, if there are several. */
function positionOf(division: Division, divisions: readonly Division[]): [number, number] | undefined {
  const filesOf = ({ kind, portions }: Division): string => [kind, ...portions.keys()].join('\0');
  const alike = divisions.filter((other) => filesOf(other) === filesOf(division));
  return alike.length > 1 ? [alike.indexOf(division) + 1, alike.length] : undefined;
}

export function asSeries<Whole extends Attempt>(project: Project, whole: Whole): Whole {
  if (whole.diagnostics.some(isError)) return whole;
  const [wereScalar, stayScalar] = [scalarTypes(project), scalarTypes(project, whole)];
  const inSteps = whole.types.filter(({ name, status }) => status === 'migrated' || wereScalar.has(name));
  const behind = whole.types.filter((type) => !inSteps.includes(type) && type.files.length > 0).map(({ name }) => name);
  if (behind.length > 0) {
    const message = `no patch of a series would build until the code has caught up with ${someOf(behind)}`;
    return {
      ...whole,
      diagnostics: [...whole.diagnostics, diagnostic('no-series', message, undefined, { types: behind })],
    };
  }

  const names = inSteps.map(({ name }) => name);
  const fresh = inSteps.filter(({ status }) => status === 'migrated').map(({ name }) => name);
  const switched = names.filter((name) => !stayScalar.has(name));
  const scalar = withDefault(project, whole, switched, 'scalar');
  const divisions = divide(project, changedTexts(project, scalar), whole.reading.reaches());
  const steps: Step[] = [];
  for (const division of divisions) {
    const used = inSteps
      .filter(({ files }) => files.some((file) => isIn(project, division, file)))
      .map(({ name }) => name);
    const message =
      division.kind === 'blocks'
        ? blocksMessage(fresh)
        : usesMessage(used.length > 0 ? used : names, project.root, division, positionOf(division, divisions));
    const tree = advanced(project, steps.at(-1)?.tree ?? UNCHANGED, scalar, division);
    steps.push({ ...message, tree, changed: new Set(division.portions.keys()) });
  }
  const flips = [...scalar.texts].flatMap(([path, text]) => (whole.texts.get(path) === text ? [] : path));
  if (flips.length > 0) steps.push({ ...switchMessage(switched), tree: whole, changed: new Set(flips) });
  return { ...whole, steps };
}

const isIn = (project: Project, { portions }: Division, display: string): boolean =>
  [...portions.keys()].some((path) => project.read(path)?.display === display);
