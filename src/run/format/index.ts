/** Chooses who lays out the changed lines: clang-format if the user asks for it, and otherwise strongify. */
import type { Project, TextEdit } from '../../project/model.js';
import { fitted } from '../../rewrite/layout/lines/index.js';
import { namesOfLine } from '../../rewrite/layout/lines/pinned.js';
import { editFiles, type Formatter, inTurn, reformatted } from '../migrate/edited.js';
import { isTemplate, reformatter } from './reformat.js';
import { Styles } from './styles.js';

function fitter(original: Project, keepsAll: boolean): Formatter {
  const styles = new Styles(original);
  return (edited, { project, sources }) => {
    let names: ReadonlySet<string> | undefined;
    const numbers = { keepsAll, names: () => (names ??= namesOfLine(sources)) };
    // Spreading may have changed a file in which nothing else changes.
    const paths = project === original ? edited.texts.keys() : new Set([...edited.texts.keys(), ...project.files]);
    const edits = [...paths].flatMap((path): TextEdit[] => {
      const [before, text] = [original.read(path), edited.texts.get(path) ?? project.read(path)?.text];
      if (!before || text === undefined || text === before.text || isTemplate(original, path)) return [];
      const file = { ...before, text };
      return fitted(before.text, text, styles.of(before), numbers).map((edit) => ({ ...edit, file }));
    });
    return inTurn(edited, editFiles(edits, new Map()));
  };
}

/** A `switchable` type promises the same machine code in its scalar form, and that holds the numbers of lines. */
export function formatterOf(original: Project, options: { reformat: boolean; switchable: boolean }): Formatter {
  if (!options.reformat) return fitter(original, options.switchable);
  const reformat = reformatter(original);
  return (edited, { quoting }) => reformatted(edited, reformat(edited.texts, quoting));
}
