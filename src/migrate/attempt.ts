/** One pass of the whole pipeline, for a fixed set of types. */
import { OPERATIONS } from '../../codemods/support/named-call.js';
import type { MixReport } from '../decide/mixes/model.js';
import { isMigrated } from '../decide/strong.js';
import { diagnostic } from '../diagnostics/index.js';
import type { Diagnostic } from '../diagnostics/index.js';
import { createGenerator } from '../generate/index.js';
import type { Generator } from '../generate/index.js';
import type { Style } from '../generate/model.js';
import { applyEdits, place } from '../place/index.js';
import type { Project, SourceFile, TextEdit } from '../project/model.js';
import { survey } from '../read/index.js';
import type { Survey } from '../survey/model.js';
import { excludedUses } from '../read/excluded.js';
import { withoutBadGuesses } from './guesses.js';
import { Knowledge } from '../decide/declarations.js';
import { align, entitiesOf } from '../decide/linkage.js';
import type { Declarations } from '../decide/linkage.js';
import { decideMixes } from '../decide/mixes/choices.js';
import type { Request, TypeReport } from './model.js';
import { requireKnown } from './selection.js';
import { summarise } from './summary.js';
import { carryToTemplates } from './templates.js';

export interface Attempt {
  readonly texts: ReadonlyMap<string, string>;
  readonly types: readonly TypeReport[];
  readonly mixes: readonly MixReport[];
  readonly unanalysed: Survey['unanalysed'];
  readonly diagnostics: readonly Diagnostic[];
}

/** Edits that must come before the migration proper, because they change what the code means to the checker. */
interface Preparation {
  readonly texts: ReadonlyMap<string, string>;
  readonly diagnostics: readonly Diagnostic[];
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

function withEdits(
  texts: ReadonlyMap<string, string>,
  edits: readonly TextEdit[],
  newFiles?: ReadonlyMap<string, string>,
): Map<string, string> {
  const byFile = new Map<SourceFile, TextEdit[]>();
  for (const edit of edits) {
    if (!byFile.has(edit.file)) byFile.set(edit.file, []);
    byFile.get(edit.file)!.push(edit);
  }
  const edited = [...byFile].map(([file, own]) => [file.path, applyEdits(file.text, own)] as const);
  return new Map([...texts, ...edited, ...(newFiles ?? [])]);
}

/** The functions that earlier runs generated, with the type that each belongs to. */
function generatedFunctions({ typedefs }: Survey, generator: Generator): Map<string, string> {
  const functions = new Map<string, string>();
  for (const { name } of typedefs.map(({ typedef }) => typedef).filter(isMigrated)) {
    const spelling = generator.spelling(name);
    const operations = [...Object.values(OPERATIONS), 'neg', 'not'] as const;
    for (const own of [
      spelling.wrap,
      spelling.unwrap,
      ...operations.flatMap((operation) => spelling.operation(operation) ?? []),
    ])
      functions.set(own, name);
  }
  return functions;
}

export function attempt(
  original: Project,
  names: readonly string[],
  request: Request,
  style: Style,
  earlier?: Preparation,
): Attempt {
  const prepared = earlier ?? { texts: new Map<string, string>(), diagnostics: [] };
  const project = earlier ? original.withTexts(earlier.texts) : original;
  const again = (
    edits: readonly TextEdit[],
    diagnostics: readonly Diagnostic[],
    newFiles?: ReadonlyMap<string, string>,
  ): Attempt =>
    attempt(original, names, request, style, {
      texts: withEdits(prepared.texts, edits, newFiles),
      diagnostics: [...prepared.diagnostics, ...diagnostics],
    });
  const tracks = (name: string): boolean => names.includes(name);

  const alignment = (known: Declarations) => align(entitiesOf(known), known);
  const settings = {
    tracks,
    configurations: true,
    progress: request.progress,
    enough: (known: Declarations) => alignment(known).edits.length > 0,
  };
  const found = withoutBadGuesses(survey(project, settings));
  const aligned = alignment(found);
  if (aligned.edits.length) return again(aligned.edits, aligned.diagnostics);
  requireKnown(names, found, project);
  const generator = createGenerator(project, found, style, tracks);
  const excluded = excludedUses(project, names, found);
  const obstacles = [...found.diagnostics, ...generator.refusals, ...excluded.errors];
  if (obstacles.some(isError))
    return { texts: new Map(), types: [], mixes: [], unanalysed: [], diagnostics: obstacles };

  const knowledge = new Knowledge(found);
  const mixes = decideMixes(found, request);
  const generated = generatedFunctions(found, generator);
  const placement = place({
    project,
    survey: found,
    knowledge,
    freshName: (wanted) => generator.freshName(wanted),
    environmentFor: (site) => ({
      warnsOfConversions: project.warnsOfConversions,
      mixes: mixes.treatments.get(site)!,
      spelling: (name) => generator.spelling(name),
      generated,
    }),
  });
  if (placement.kind === 'copy-files') {
    const notes = placement.edits.map(({ file, start, text }) =>
      diagnostic('file-copied', `this now includes a copy, ${text}`, { file, offset: start }),
    );
    return again(placement.edits, notes, placement.newFiles);
  }

  const written = new Set(
    [...new Set(placement.edits.map(({ text }) => text))].flatMap((text) => text.match(/[\w$\x80-\xff]+/g) ?? []),
  );
  const declared = generator.declare({ names: written, mayAlias: knowledge.mayAlias, edits: placement.edits });
  const carried = carryToTemplates(original, withEdits(prepared.texts, declared.edits, declared.newFiles));
  return {
    texts: carried.texts,
    types: summarise(names, found, placement.purposes),
    mixes: mixes.reports,
    unanalysed: [...found.unanalysed, ...excluded.unanalysed],
    diagnostics: [
      ...obstacles,
      ...prepared.diagnostics,
      ...knowledge.diagnostics(),
      ...mixes.diagnostics,
      ...placement.diagnostics,
      ...declared.diagnostics,
      ...carried.diagnostics,
    ],
  };
}
