/**
 * Spreading comes first: it retypes plain declarations in memory, while the typedefs are still weak. The retyped project
 * is then migrated like any other, and the two sets of edits are joined.
 */
import { type Diagnostic, type DiagnosticId, isError, type Place } from '../../base/diagnostics/index.js';
import { groupBy } from '../../base/collections.js';
import type { Project } from '../../project/model.js';
import { type Spread, Spreader } from '../../decide/spread/index.js';
import { type EditedFiles, editFiles, inTurn } from './edited.js';
import { generatedFiles } from './generated-files.js';
import { type Attempt, refusal, type Request, type Restylable } from './model.js';
import { carryToTemplates } from './templates.js';

/**
 * Each round reads the whole project again, so only a refusal is worth more. A retyped declaration that must still be a
 * scalar after the last is spelled `T_raw`.
 */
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

type Migrate = (project: Project) => Restylable;

/** The declarations that spreading has retyped, and that the migration then had to keep at their base type. */
function retypedInVain(project: Project, spread: Spread, retyped: EditedFiles, { keptRaw }: Attempt) {
  const editsByFile = groupBy(spread.edits, ({ file }) => file.path);
  return keptRaw.flatMap(({ place, name, reason }) => {
    const { file, offset } = traced(project, retyped, place);
    return (editsByFile.get(file.path) ?? [])
      .filter(({ start, end }) => start <= offset && offset <= end)
      .flatMap(({ holders = [] }) => holders.filter((holder) => holder.name === name))
      .map((holder) => ({ holder, reason }));
  });
}

/** What retyping may be the cause of. A mix is what spreading is meant to find. */
const TROUBLES: readonly DiagnosticId[] = [
  'quoted-text',
  'cannot-place',
  'uses-disagree',
  'incompatible-pointer',
  'configuration-left',
  'not-strict',
];

/** The retyped declarations that are used where the migration then had to refuse, or to leave code as it is. */
function retypedAtACost(project: Project, spreader: Spreader, spread: Spread, retyped: EditedFiles, result: Attempt) {
  const usersAt = spreader.usersAmong(spread.edits.flatMap(({ holders = [] }) => holders));
  const troubles = result.diagnostics.filter(({ id }) => TROUBLES.includes(id));
  const found = [...result.unanalysed, ...troubles, ...troubles.flatMap(({ related = [] }) => related)];
  return found.flatMap(({ place }) => {
    const real = place && traced(project, retyped, place);
    const file = real && project.read(real.file.path);
    if (!file?.owned) return [];
    const reason = `its use in ${file.display} could not be rewritten`;
    return usersAt(file, real!.offset).map((holder) => ({ holder, reason }));
  });
}

/** Gives a function that spreads some of the `requested` types, if that is asked for, and then calls `migrate`. */
export function spreading(project: Project, requested: readonly string[], request: Request) {
  const spreader = request.spread || request.seeds.length > 0 ? new Spreader(project, requested, request) : undefined;
  return (names: readonly string[], migrate: Migrate): Restylable => {
    if (!spreader) return migrate(project);
    // Each round but the last adds to the declarations that the spreader must leave plain.
    for (let round = 1; ; round++) {
      const spread = spreader.spread(names);
      if (spread.diagnostics.some(isError))
        return { ...refusal(spread.diagnostics), restyled: () => refusal(spread.diagnostics) };
      const edited = editFiles(spread.edits, spread.newFiles);
      const { texts, diagnostics } = carryToTemplates(project, edited.texts);
      const retyped = { ...edited, texts };
      const result = migrate(texts.size > 0 ? project.withTexts(texts) : project);
      const mayRepeat = round < MOST_ROUNDS || result.diagnostics.some(isError);
      const unfit = mayRepeat
        ? [
            ...retypedInVain(project, spread, retyped, result),
            ...retypedAtACost(project, spreader, spread, retyped, result),
          ]
        : [];
      if (unfit.filter(({ holder, reason }) => spreader.refuse(holder, reason)).length > 0) continue;
      const notes = [...spread.diagnostics, ...diagnostics, ...generatedFiles(project, texts)];
      const joined = (attempt: Attempt): Attempt => together(project, spread, retyped, notes, attempt);
      return { ...joined(result), restyled: (style) => joined(result.restyled(style)) };
    }
  };
}
