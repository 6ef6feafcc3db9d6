/** `--only`: the whole project has been decided on, and this keeps the changes to one part and the headers that it needs. */
import { type Diagnostic, diagnostic, type DiagnosticId, isError, type Place } from '../../base/diagnostics/index.js';
import { displayPath, isInside, someOf } from '../../base/system/paths.js';
import { isSource } from '../../project/files/languages.js';
import type { Project } from '../../project/model.js';
import { defaultEdits, scalarByDefault } from '../../rewrite/generate/blocks/flip.js';
import { changedTexts, type EditedFiles } from '../migrate/edited.js';
import type { Attempt, Migration } from '../migrate/model.js';
import { Needs } from './needs.js';

/** What `--on-mix fail` makes errors of. They refuse only the part that holds them. */
const OF_ONE_PLACE: readonly DiagnosticId[] = ['mix', 'outside-role', 'plain-value'];

const onlyFiles = ({ texts, origins }: EditedFiles, paths: ReadonlySet<string>): EditedFiles => ({
  texts: new Map([...texts].filter(([path]) => paths.has(path))),
  origins: new Map([...origins].filter(([path]) => paths.has(path))),
});

/** The changed files that the part's units include, and that have work of their own. */
function headersOf(
  project: Project,
  attempt: Attempt,
  changed: readonly string[],
  isInPart: (path: string) => boolean,
) {
  // In a later run, a header that only gains an operation for some other part is none of this part's business.
  const isFirstRun = attempt.types.some(({ status }) => status === 'migrated');
  const withSites = new Set(attempt.types.flatMap(({ files }) => files));
  const reaches = attempt.reading.reaches().filter(({ unit }) => isInPart(unit.path));
  return changed.filter(
    (path) =>
      (isFirstRun || withSites.has(displayPath(project.root, path))) &&
      reaches.some(({ files, open }) => files.has(path) || (open && !isSource(path))),
  );
}

/** `paths` are real and absolute. */
export function inPart<Whole extends Attempt>(project: Project, whole: Whole, paths: readonly string[]): Whole {
  const isInPart = (path: string): boolean => paths.some((top) => isInside(top, path));
  const texts = changedTexts(project, whole);
  const changed = [...texts.keys()];
  const needs = new Needs(project, texts, whole.reading.reaches());
  // The other parts build only once a struct has been turned back into a scalar, wherever its block stands.
  const turnsBack = (path: string): boolean => {
    const old = project.read(path)?.text ?? '';
    return defaultEdits(old, scalarByDefault(texts.get(path)!), 'scalar').length > 0;
  };
  const own = changed.filter((path) => isInPart(path) || turnsBack(path));
  const written = needs.closureOf([...own, ...headersOf(project, whole, changed, isInPart)]);
  const later = changed.filter((path) => !written.has(path)).sort();

  const ours = new Set(project.files);
  const concerns = (path: string): boolean => isInPart(path) || written.has(path) || !ours.has(path);
  const isHere = ({ place }: { readonly place?: Place | undefined }): boolean => !place || concerns(place.file.path);
  const mixes = whole.mixes.filter(isHere);
  const isTold = (found: Diagnostic): boolean => {
    if (found.id === 'frequent-mix')
      return mixes.some(({ from, to }) => found.types?.includes(from) && found.types.includes(to));
    return isHere(found) || (isError(found) && !OF_ONE_PLACE.includes(found.id));
  };
  const shown = new Set([...written].map((path) => displayPath(project.root, path)));
  return {
    ...whole,
    ...onlyFiles(whole, written),
    part: { concerns, later: onlyFiles(whole, new Set(later)) },
    types: whole.types.map((type) => ({
      ...type,
      files: type.files.filter((file) => shown.has(file)),
      sites: new Map([...type.sites].filter(([file]) => shown.has(file))),
    })),
    mixes,
    retyped: whole.retyped.filter(isHere),
    unanalysed: whole.unanalysed.filter(isHere),
    diagnostics: [...whole.diagnostics.filter(isTold), ...leftForLater(project, later)],
  };
}

/** The migration as it will be once all its parts are written. Only then does every unit have both forms to compare. */
export const withLaterParts = ({ part, ...migration }: Migration): Migration => ({
  ...migration,
  texts: new Map([...migration.texts, ...(part?.later.texts ?? [])]),
  origins: new Map([...migration.origins, ...(part?.later.origins ?? [])]),
});

function leftForLater({ root }: Project, later: readonly string[]): Diagnostic[] {
  const names = someOf(later.map((path) => displayPath(root, path)));
  return later.length > 0 ? [diagnostic('parts-left', `left for a later run: ${names}`)] : [];
}
