/** Excluded files are never edited, though they may use the type all the same. */
import path from 'node:path';
import { diagnostic } from '../../base/diagnostics/index.js';
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Project, SourceFile } from '../../project/model.js';
import type { Survey } from '../model.js';

/** The first use of each name, and whether it is part of a function's definition. */
function usesIn(
  file: SourceFile,
  names: readonly string[],
  { sources }: Survey,
): Map<string, { offset: number; defines: boolean }> {
  const uses = new Map<string, { offset: number; defines: boolean }>();
  const { first, end } = sources.tokensOf(file);
  let pending: [string, number][] = [];
  let inFunction = false;
  for (let token = first, depth = 0; token < end; token++) {
    const text = sources.text(token);
    if (names.includes(text)) pending.push([text, sources.start(token)]);
    if (sources.inDirective(token)) continue;
    if (text === '{' && depth++ === 0) inFunction = sources.text(token - 1) === ')';
    if ((text === '}' && --depth === 0) || (text === ';' && depth === 0) || token === end - 1) {
      for (const [name, offset] of pending)
        if (!uses.has(name) || (inFunction && !uses.get(name)!.defines))
          uses.set(name, { offset, defines: inFunction });
      [pending, inFunction] = [[], false];
    }
  }
  return uses;
}

/** A function in a header that our own files include would break their build. */
export function excludedFunctions(project: Project, names: readonly string[], found: Survey): Diagnostic[] {
  const weak = names.filter((name) =>
    found.typedefs.some(({ typedef }) => typedef.name === name && typedef.member === undefined),
  );
  return project.excluded.flatMap((excluded) => {
    const file = project.read(excluded);
    if (!file || !weak.some((name) => file.text.includes(name))) return [];
    if (!project.files.some((own) => project.read(own)?.text.includes(`${path.basename(file.path)}"`))) return [];
    return [...usesIn(file, weak, found)].flatMap(([name, { offset, defines }]) => {
      const message = `a function here uses ${name}, but the file is excluded and cannot be rewritten`;
      return defines ? diagnostic('excluded-use', message, { file, offset }, { types: [name] }) : [];
    });
  });
}
