/** Chooses who lays out the changed lines: clang-format if the user asks for it, and otherwise strongify. */
import type { Project } from '../../project/model.js';
import { type Formatter, reformatted } from '../migrate/edited.js';
import { reformatter } from './reformat.js';

export function formatterOf(original: Project, options: { reformat: boolean; switchable: boolean }): Formatter {
  if (!options.reformat) return (edited) => edited;
  const reformat = reformatter(original);
  return (edited, { quoting }) => reformatted(edited, reformat(edited.texts, quoting));
}
