/** Migrates the program as spreading has retyped it, and tells of the result in terms of the files as they are. */
import type { Diagnostic, Place } from '../diagnostics/index.js';
import type { Project } from '../project/model.js';
import { type Spread, Spreader } from '../spread/index.js';
import { type Attempt, attempt, isError, NOTHING, type Outcome } from './attempt.js';
import { generatedFiles } from './generated-files.js';
import type { Request } from './model.js';
import { carryToTemplates } from './templates.js';

/** Each reads the source again. What is kept at its base after the last is spelled `T_raw`. */
const MOST_ROUNDS = 3;

type Edit = Spread['edits'][number];

/** Makes the retyped files, and leads from them back to the real ones. */
class Origins {
  private readonly edits = new Map<string, Edit[]>();

  constructor(edits: readonly Edit[]) {
    for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end))
      if (!this.edits.get(edit.file.path)?.push(edit)) this.edits.set(edit.file.path, [edit]);
  }

  /** The edits are made to the letter, with no lines laid out anew, so that `trace` can undo them. */
  texts(): [path: string, text: string][] {
    return [...this.edits].map(([path, edits]) => {
      const { text } = edits[0]!.file;
      const pieces = edits.map((edit, i) => text.slice(edits[i - 1]?.end ?? 0, edit.start) + edit.text);
      return [path, pieces.join('') + text.slice(edits.at(-1)!.end)];
    });
  }

  /** A place in new text is shown where that text goes. */
  trace(place: Place): { place: Place; edit?: Edit } {
    const edits = this.edits.get(place.file.path);
    if (!edits) return { place };
    let { offset } = place;
    for (const edit of edits) {
      if (offset < edit.start) break;
      if (offset < edit.start + edit.text.length) return { place: { file: edit.file, offset: edit.start }, edit };
      offset -= edit.text.length - (edit.end - edit.start);
    }
    return { place: { file: edits[0]!.file, offset } };
  }

  readonly placed = <Found extends { readonly place?: Place | undefined }>(found: Found): Found =>
    found.place ? { ...found, place: this.trace(found.place).place } : found;
}

function together(
  spread: Spread,
  texts: ReadonlyMap<string, string>,
  notes: readonly Diagnostic[],
  result: Attempt,
): Attempt {
  const { placed } = new Origins(spread.edits);
  const diagnostics = result.diagnostics.map((found) => ({
    ...placed(found),
    ...(found.related && { related: found.related.map(placed) }),
  }));
  return {
    ...result,
    texts: new Map([...texts, ...result.texts]),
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
        return { ...refusal, explored: [], restyled: () => refusal };
      }
      const origins = new Origins(spread.edits);
      const { texts, diagnostics } = carryToTemplates(project, new Map([...origins.texts(), ...spread.newFiles]));
      const outcome = attempt(texts.size > 0 ? project.withTexts(texts) : project, names, request);
      const unfit = outcome.keptRaw.flatMap(({ place, name, reason }) => {
        const holders = origins.trace(place).edit?.holders ?? [];
        return holders.filter((holder) => holder.name === name).map((holder) => ({ holder, reason }));
      });
      const refused = round < MOST_ROUNDS ? unfit.filter(({ holder, reason }) => spreader.refuse(holder, reason)) : [];
      if (refused.length === 0) {
        const finish = (result: Attempt): Attempt =>
          together(spread, texts, [...spread.diagnostics, ...diagnostics, ...generatedFiles(project, texts)], result);
        return { ...outcome, ...finish(outcome), restyled: (style) => finish(outcome.restyled(style)) };
      }
    }
  };
}
