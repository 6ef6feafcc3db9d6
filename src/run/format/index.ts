/** Chooses who lays out the changed lines: clang-format if the user asks for it, and otherwise strongify. */
import { cached, groupBy } from '../../base/collections.js';
import { type Sources, spellingOf } from '../../c/lex/provenance.js';
import type { Project, TextEdit } from '../../project/model.js';
import { fitted, type Macros } from '../../rewrite/layout/lines/index.js';
import { lineNumbersIn } from '../../rewrite/layout/lines/pinned.js';
import { editFiles, type Formatter, inTurn, reformatted } from '../migrate/edited.js';
import { isTemplate, reformatter } from './reformat.js';
import { Styles } from './styles.js';

/** Definitions that are alike follow the first of their files. A template is not laid out, so then none gets spaces. */
function sharedSpacing(original: Project, sources: Sources, styles: Styles): Macros['sharedSpacing'] {
  const known = new Map<string, ReturnType<Macros['sharedSpacing']>>();
  const spacingOf: Macros['sharedSpacing'] = (name) =>
    cached(known, name, () => {
      const definitions = sources.definitionsOf(name);
      // A copy or a twin is defined beside each definition of the macro whose name it extends.
      if (definitions.length === 0) return name.includes('_') ? spacingOf(name.replace(/_[^_]*$/, '')) : undefined;
      const alike = [...groupBy(definitions, (macro) => spellingOf(macro, sources)).values()].filter(
        (all) => all.length > 1,
      );
      const paths = alike
        .flat()
        .map(({ file }) => file.path)
        .sort();
      if (paths.length === 0) return undefined;
      const first = paths.some((path) => isTemplate(original, path)) ? undefined : original.read(paths[0]!);
      return first ? styles.of(first).habits : { spaceBefore: false, spaceInside: false };
    });
  return spacingOf;
}

function fitter(original: Project, keepsAll: boolean): Formatter {
  const styles = new Styles(original);
  return (edited, { project, sources }) => {
    let macros: Macros | undefined;
    // Spreading may have changed a file in which nothing else changes.
    const paths = project === original ? edited.texts.keys() : new Set([...edited.texts.keys(), ...project.files]);
    const edits = [...paths].flatMap((path): TextEdit[] => {
      const [before, text] = [original.read(path), edited.texts.get(path) ?? project.read(path)?.text];
      if (!before || text === undefined || text === before.text || isTemplate(original, path)) return [];
      const file = { ...before, text };
      macros ??= { numbers: lineNumbersIn(sources, keepsAll), sharedSpacing: sharedSpacing(original, sources, styles) };
      return fitted(before.text, text, styles.of(before), macros).map((edit) => ({ ...edit, file }));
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
