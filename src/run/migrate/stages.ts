/** The stages that turn a project into its new text, for a fixed set of types. None of them writes or prints. */
import { diagnostic, type Diagnostic, type DiagnosticId, isError, type Place } from '../../base/diagnostics/index.js';
import { Declarations } from '../../decide/declarations/index.js';
import { decideMixes } from '../../decide/mixes/choices.js';
import { spellRole } from '../../decide/roles/model.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import type { Project, TextEdit } from '../../project/model.js';
import { read } from '../../read/index.js';
import { excludedFunctions } from '../../read/leftovers/excluded.js';
import { inOrder } from '../../read/leftovers/leftovers.js';
import type { Survey } from '../../read/model.js';
import { gradePlainValues } from '../../rewrite/catch-up/plain-values.js';
import { Decisions } from '../../rewrite/decisions.js';
import { createGenerator } from '../../rewrite/generate/index.js';
import { wordsOf } from '../../rewrite/generate/text.js';
import { laidOut } from '../../rewrite/layout/layout.js';
import { namesFrom } from '../../rewrite/names.js';
import { place } from '../../rewrite/placement.js';
import { editFiles } from './edited.js';
import { generatedFiles } from './generated-files.js';
import { type Attempt, refusal, type Request } from './model.js';
import { movedLines } from './moved-lines.js';
import { requireCompatibleKnown, requireKnown } from './selection.js';
import { summarise } from './summary.js';
import { carryToTemplates } from './templates.js';

/** Finds and parses all the code that can touch these types, in every configuration. */
export function readUses(project: Project, names: readonly string[], { compatible, progress }: Request): Survey {
  const survey = read(project, { tracks: (name) => names.includes(name), configurations: true, progress });
  requireKnown(names, survey, project);
  requireCompatibleKnown(compatible, survey);
  return survey;
}

export function rewrite(project: Project, survey: Survey, names: readonly string[], request: Request): Attempt {
  const generator = createGenerator(project, survey, request.style, (name) => names.includes(name));
  const obstacles = [...survey.diagnostics, ...generator.refusals, ...excludedFunctions(project, names, survey)];
  if (obstacles.some(isError)) return refusal(obstacles);

  // Decide which declarations keep their base type, and what to do at each mix.
  const generatedNames = namesFrom(generator, survey);
  const declarations = new Declarations(
    survey,
    (name) => generatedNames.generated.has(name),
    project.cxxUnits().flatMap(({ files }) => [...files]),
    request.seeds.map(({ type }) => type),
  );
  const mixes = decideMixes(survey, declarations, request, generator.roles);

  // Run the codemods on the uses, and then write the blocks with the operations that they have called.
  const placement = place(
    project,
    new Decisions(survey, declarations, mixes.treatments, generatedNames),
    request.progress,
  );
  const declared = generator.declare({
    names: wordsOf(placement.edits),
    mayAlias: declarations.mayAlias,
    isRaw: (slot) => declarations.rawReason(slot) !== undefined,
    edits: placement.edits,
  });
  const types = summarise(names, survey, declarations, placement.purposes);
  declarations.finish();

  // Make the edits.
  const edited = editFiles(declared.edits, declared.newFiles, laidOut);
  const { texts, origins } = request.format(edited, {
    project,
    sources: survey.sources,
    quoting: placement.quotingMacros,
  });
  const carried = carryToTemplates(project, texts);
  const unanalysed = inOrder([survey, generator, declarations, placement].flatMap((stage) => stage.unanalysed));
  const keepsCode = request.style.default === 'scalar' || request.style.inParts || request.series;
  return {
    texts: carried.texts,
    origins,
    reading: survey.compilable,
    optionSets: () => survey.compilable.optionsFor(placesOf(declared.edits, unanalysed)),
    migratedBefore: [...new Set(generatedNames.generated.values())].map(asCharacters),
    types: types.map((report) => {
      const role = generator.roles.get(report.name);
      if (role) return { ...report, role: spellRole(role) };
      return report.status === 'migrated' ? { ...report, suggestedRole: mixes.suggestedRole(report.name) } : report;
    }),
    mixes: mixes.reports,
    unanalysed,
    keptRaw: declarations.keptRaw,
    retyped: [],
    diagnostics: [
      ...obstacles,
      ...declarations.diagnostics,
      ...mixes.diagnostics,
      ...gradePlainValues(placement.diagnostics, request.onMix, request.wasMigrated),
      ...declared.diagnostics,
      ...carried.diagnostics,
      ...generatedFiles(project, texts),
      ...(keepsCode ? movedLines(survey.sources, texts) : []),
      ...(request.strict ? strictRefusals(project, unanalysed) : []),
    ],
  };
}

/** The places whose `#if` arms the compiler is to try. One that was too large for us could exhaust its memory too. */
function* placesOf(edits: readonly TextEdit[], unanalysed: Survey['unanalysed']): Iterable<Place> {
  const avoided = new Set(unanalysed.filter(({ isTooLarge }) => isTooLarge).map(({ place }) => place.file.path));
  for (const { file, start } of edits) if (!avoided.has(file.path)) yield { file, offset: start };
  for (const { place } of unanalysed) if (!avoided.has(place.file.path)) yield place;
}

/** The project's warnings that a source went unread. */
const UNREAD: readonly DiagnosticId[] = ['unreadable-file', 'binary-file', 'sparse-checkout'];

function strictRefusals({ diagnostics }: Project, [first, ...others]: Survey['unanalysed']): Diagnostic[] {
  const more = others.length > 0 ? `, with ${others.length} more` : '';
  return [
    ...(first ? [diagnostic('not-strict', `this would be left${more}: ${first.reason}`, first.place)] : []),
    ...diagnostics
      .filter(({ id }) => UNREAD.includes(id))
      .map(({ message, place }) => diagnostic('not-strict', `this would be left: ${message}`, place)),
  ];
}
