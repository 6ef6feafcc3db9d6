/** A header that the build makes anew from `NAME.h.in` would lose its edits, so the template gets them too. */
import path from 'node:path';
import { applyPatch, structuredPatch } from 'diff';
import { diagnostic } from '../diagnostics/index.js';
import type { Diagnostic } from '../diagnostics/index.js';
import type { Project } from '../project/model.js';

/** Lines that must match around each change. */
const CONTEXT = 1;

export function carryToTemplates(
  project: Project,
  texts: ReadonlyMap<string, string>,
): { texts: Map<string, string>; diagnostics: Diagnostic[] } {
  const carried = new Map(texts);
  const diagnostics = [];
  for (const template of project.otherFiles) {
    const made = template.slice(0, -path.extname(template).length);
    const [file, before, after] = [texts.has(made) && project.read(template), project.read(made), texts.get(made)];
    if (!file || !file.owned || !before || after === undefined || after === before.text) continue;
    const text = applyPatch(file.text, structuredPatch('', '', before.text, after, '', '', { context: CONTEXT }), {
      fuzzFactor: CONTEXT,
    });
    const place = { file, offset: 0 };
    if (text === false)
      diagnostics.push(
        diagnostic('template-differs', `the changes to ${before.display} do not apply to this template of it`, place),
      );
    else {
      carried.set(template, text);
      diagnostics.push(
        diagnostic('template-edited', `this template gets the same changes as ${before.display}`, place),
      );
    }
  }
  return { texts: carried, diagnostics };
}
