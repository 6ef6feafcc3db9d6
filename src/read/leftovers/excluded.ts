/** Finds the functions of excluded headers that use the type. Nothing may edit them, so they would break the build. */
import path from 'node:path';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { cutIntoPieces } from '../../c/outline/pieces.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { Project } from '../../project/model.js';
import type { Survey } from '../model.js';

export function excludedFunctions(project: Project, names: readonly string[], survey: Survey): Diagnostic[] {
  const { sources, typedefs } = survey;
  const weak = names.filter((name) =>
    typedefs.some(({ typedef }) => typedef.name === name && typedef.member === undefined),
  );
  return project.excluded.flatMap((excluded) => {
    const file = project.read(excluded);
    if (!file || !weak.some((name) => file.text.includes(name))) return [];
    const isIncluded = project.files.some((own) => project.read(own)?.text.includes(`${path.basename(file.path)}"`));
    const pieces = isIncluded ? cutIntoPieces(sources.tokensOf(file), sources) : [];
    const tokens = pieces.flatMap(({ first, last, body }) => (body ? tokensFrom(first, last + 1) : []));
    return weak.flatMap((name) => {
      const use = tokens.find((token) => sources.text(token) === name);
      const message = `a function here uses ${name}, but the file is excluded and cannot be rewritten`;
      return use ? diagnostic('excluded-use', message, sources.place(use), { types: [name] }) : [];
    });
  });
}
