/** The new texts of files, each with the way back to the text that it was made from. */
import { applyEdits, type Edit } from '../../base/edit/apply.js';
import { differences } from '../../base/edit/merge.js';
import { type Trace, traceOf } from '../../base/edit/trace.js';
import { groupBy } from '../../base/collections.js';
import type { Sources } from '../../c/lex/provenance.js';
import type { Project, TextEdit } from '../../project/model.js';

/** By path. A new file has none. */
export type Origins = ReadonlyMap<string, Trace>;

export interface EditedFiles {
  /** By path, as in `SourceFile.text`. */
  readonly texts: ReadonlyMap<string, string>;
  readonly origins: Origins;
}

/** What the rewrite knows, and the layout needs. */
interface Rewritten {
  /** The project that was edited, in which spreading may have retyped declarations already. */
  readonly project: Project;
  readonly sources: Sources;
  /** The macros whose arguments must keep their spaces. */
  readonly quoting: readonly string[];
}

export type Formatter = (edited: EditedFiles, rewritten: Rewritten) => EditedFiles;

export function editFiles(
  edits: readonly TextEdit[],
  newFiles: ReadonlyMap<string, string>,
  layOut = (_source: string, own: readonly Edit[]): readonly Edit[] => own,
): EditedFiles {
  const texts = new Map<string, string>();
  const origins = new Map<string, Trace>();
  for (const [{ path, text }, own] of groupBy(edits, ({ file }) => file)) {
    const all = layOut(text, own);
    texts.set(path, applyEdits(text, all));
    origins.set(
      path,
      traceOf(text, () => all),
    );
  }
  return { texts: new Map([...texts, ...newFiles]), origins };
}

/** Without those that come out as they were. */
export const changedTexts = (project: Project, { texts }: EditedFiles): Map<string, string> =>
  new Map([...texts].filter(([path, text]) => text !== project.read(path)?.text));

/** Both changes as one, where `second` was made to the result of `first`. */
export function inTurn(first: EditedFiles, second: EditedFiles): EditedFiles {
  const origins = new Map(first.origins);
  for (const [path, later] of second.origins) {
    const earlier = first.origins.get(path);
    if (earlier) origins.set(path, (offset) => earlier(later(offset)));
    else if (!first.texts.has(path)) origins.set(path, later);
  }
  return { texts: new Map([...first.texts, ...second.texts]), origins };
}

/** A formatter gives whole texts, so its edits are found by comparison. */
export function reformatted(edited: EditedFiles, texts: ReadonlyMap<string, string>): EditedFiles {
  const traces = [...texts].map(([path, text]): [string, Trace] => {
    const unformatted = edited.texts.get(path)!;
    return [path, traceOf(unformatted, () => differences(unformatted, text))];
  });
  return inTurn(edited, { texts, origins: new Map(traces) });
}
