/** The whole pipeline, for a fixed set of types. */
import { diagnostic, type Diagnostic, type DiagnosticId, type Place } from '../../base/diagnostics/index.js';
import { Declarations } from '../../decide/declarations/index.js';
import type { KeptRaw } from '../../decide/declarations/kept-raw.js';
import { decideMixes } from '../../decide/mixes/choices.js';
import type { MixReport } from '../../decide/mixes/model.js';
import { spellRole } from '../../decide/roles/model.js';
import type { Retyping } from '../../decide/spread/model.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import type { Project, TextEdit } from '../../project/model.js';
import { read } from '../../read/index.js';
import { excludedFunctions } from '../../read/leftovers/excluded.js';
import { inOrder } from '../../read/leftovers/leftovers.js';
import type { Compilable, OptionSet, Survey } from '../../read/model.js';
import { Decisions } from '../../rewrite/decisions.js';
import { createGenerator } from '../../rewrite/generate/index.js';
import type { Style } from '../../rewrite/generate/model.js';
import { laidOut } from '../../rewrite/layout/layout.js';
import { namesFrom } from '../../rewrite/names.js';
import { place } from '../../rewrite/placement.js';
import { type EditedFiles, editFiles, reformatted } from './edited.js';
import { generatedFiles } from './generated-files.js';
import type { Request, TypeReport } from './model.js';
import { requireCompatibleKnown, requireKnown } from './selection.js';
import { summarise } from './summary.js';
import { carryToTemplates } from './templates.js';

export interface Attempt extends EditedFiles {
  readonly reading: Compilable;
  /** The flags that select the `#if` arms in which there is an edit, or a place that was left. */
  optionSets(): OptionSet[];
  /** The types that earlier runs have made structs. */
  readonly migratedBefore: readonly string[];
  readonly types: readonly TypeReport[];
  readonly mixes: readonly MixReport[];
  readonly unanalysed: Survey['unanalysed'];
  readonly keptRaw: readonly KeptRaw[];
  readonly retyped: readonly Retyping[];
  readonly diagnostics: readonly Diagnostic[];
}

export const NOTHING: Omit<Attempt, 'diagnostics'> = {
  texts: new Map(),
  origins: new Map(),
  reading: { reaches: () => [], filesRead: () => [], explored: [], optionsFor: () => [] },
  optionSets: () => [],
  migratedBefore: [],
  types: [],
  mixes: [],
  unanalysed: [],
  keptRaw: [],
  retyped: [],
};

/** An attempt, and a way to write the same reading in another style. */
export interface Outcome extends Attempt {
  restyled(style: Style): Attempt;
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

const wordsOf = (edits: readonly TextEdit[]): Set<string> =>
  new Set([...new Set(edits.map(({ text }) => text))].flatMap((text) => text.match(/[\w$\x80-\xff]+/g) ?? []));

function* placesOf(edits: readonly TextEdit[], unanalysed: Survey['unanalysed']): Iterable<Place> {
  for (const { file, start } of edits) yield { file, offset: start };
  for (const { place } of unanalysed) yield place;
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

export function attempt(project: Project, names: readonly string[], request: Request): Outcome {
  const tracks = (name: string): boolean => names.includes(name);
  const found = read(project, { tracks, configurations: true, progress: request.progress });
  requireKnown(names, found, project);
  requireCompatibleKnown(request.compatible, found);
  const restyled = (style: Style): Attempt => rewrite(project, names, found, { ...request, style });
  return { ...restyled(request.style), restyled };
}

function rewrite(project: Project, names: readonly string[], found: Survey, request: Request): Attempt {
  const generator = createGenerator(project, found, request.style, (name) => names.includes(name));
  const obstacles = [...found.diagnostics, ...generator.refusals, ...excludedFunctions(project, names, found)];
  if (obstacles.some(isError)) return { ...NOTHING, diagnostics: obstacles };

  const generatedNames = namesFrom(generator, found);
  const declarations = new Declarations(found, (name) => generatedNames.generated.has(name));
  const mixes = decideMixes(found, declarations, request, generator.roles);
  const decisions = new Decisions(found, declarations, mixes.treatments, generatedNames);
  const placement = place(project, decisions, request.progress);
  const { edits, purposes } = placement;
  const { declared, types } = declarations.finishWith(() => ({
    declared: generator.declare({ names: wordsOf(edits), mayAlias: declarations.mayAlias, edits }),
    types: summarise(names, found, declarations, purposes),
  }));
  const edited = editFiles(declared.edits, declared.newFiles, laidOut);
  const formatted = request.reformat?.(edited.texts, placement.quotingMacros);
  const { texts, origins } = formatted ? reformatted(edited, formatted) : edited;
  const carried = carryToTemplates(project, texts);
  const unanalysed = inOrder([found, generator, declarations, placement].flatMap((stage) => stage.unanalysed));
  return {
    texts: carried.texts,
    origins,
    reading: found.compilable,
    optionSets: () => found.compilable.optionsFor(placesOf(declared.edits, unanalysed)),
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
      ...placement.diagnostics,
      ...declared.diagnostics,
      ...carried.diagnostics,
      ...generatedFiles(project, texts),
      ...(request.strict ? strictRefusals(project, unanalysed) : []),
    ],
  };
}
