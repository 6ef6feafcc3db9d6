/** Migrates the program as spreading has retyped it, and tells of the result in terms of the files as they are. */
import type { Diagnostic, Place } from '../../base/diagnostics/index.js';
import { groupBy } from '../../base/collections.js';
import type { Project } from '../../project/model.js';
import { type Spread, Spreader } from '../../decide/spread/index.js';
import { type Attempt, attempt, isError, NOTHING, type Outcome } from './attempt.js';
import { type EditedFiles, editFiles, inTurn } from './edited.js';
import { generatedFiles } from './generated-files.js';
import type { Request } from './model.js';
import { carryToTemplates } from './templates.js';

/** Each reads the source again. What is kept at its base after the last is spelled `T_raw`. */
const MOST_ROUNDS = 3;

/** A place in a retyped file, as it is in the real one. */
function traced(project: Project, { origins }: EditedFiles, place: Place): Place {
  const trace = origins.get(place.file.path);
  return trace ? { file: project.read(place.file.path)!, offset: trace(place.offset) } : place;
}

function together(
  project: Project,
  spread: Spread,
  retyped: EditedFiles,
  notes: readonly Diagnostic[],
  result: Attempt,
): Attempt {
  const placed = <Found extends { readonly place?: Place | undefined }>(found: Found): Found =>
    found.place ? { ...found, place: traced(project, retyped, found.place) } : found;
  const diagnostics = result.diagnostics.map((found) => ({
    ...placed(found),
    ...(found.related && { related: found.related.map(placed) }),
  }));
  return {
    ...result,
    ...inTurn(retyped, result),
    types: result.types.map((report) => {
      const own = spread.retyped.filter(({ type }) => type === report.name);
      return {
        ...report,
        files: [...new Set([...report.files, ...own.map(({ place }) => place.file.display)])].sort(),
      };
    }),
    retyped: spread.retyped,
    mixes: result.mixes.map(placed),
    unanalysed: result.unanalysed.map(placed),
    diagnostics: [...diagnostics, ...notes],
  };
}

/** Gives a stand-in for `attempt`, for any of these types. */
export function spreadingAttempts(
  project: Project,
  all: readonly string[],
  request: Request,
): (names: readonly string[]) => Outcome {
  const spreader = new Spreader(project, all, request);
  return (names) => {
    for (let round = 1; ; round++) {
      const spread = spreader.spread(names);
      if (spread.diagnostics.some(isError)) {
        const refusal = { ...NOTHING, diagnostics: spread.diagnostics };
        return { ...refusal, restyled: () => refusal };
      }
      const edited = editFiles(spread.edits, spread.newFiles);
      const { texts, diagnostics } = carryToTemplates(project, edited.texts);
      const retyped = { ...edited, texts };
      const outcome = attempt(texts.size > 0 ? project.withTexts(texts) : project, names, request);
      const editsByFile = groupBy(spread.edits, ({ file }) => file.path);
      const unfit = outcome.keptRaw.flatMap(({ place, name, reason }) => {
        const { file, offset } = traced(project, retyped, place);
        return (editsByFile.get(file.path) ?? [])
          .filter(({ start, end }) => start <= offset && offset <= end)
          .flatMap(({ holders = [] }) => holders.filter((holder) => holder.name === name))
          .map((holder) => ({ holder, reason }));
      });
      const refused = round < MOST_ROUNDS ? unfit.filter(({ holder, reason }) => spreader.refuse(holder, reason)) : [];
      if (refused.length === 0) {
        const finish = (result: Attempt): Attempt =>
          together(
            project,
            spread,
            retyped,
            [...spread.diagnostics, ...diagnostics, ...generatedFiles(project, texts)],
            result,
          );
        return { ...outcome, ...finish(outcome), restyled: (style) => finish(outcome.restyled(style)) };
      }
    }
  };
}
