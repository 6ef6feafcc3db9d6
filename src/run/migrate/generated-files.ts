/** A file that some program writes is migrated, so that the build works, but its generator must follow. */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import type { Project } from '../../project/model.js';

const HEAD = 2000;
const COMMENTS = /\/\*[^]*?(?:\*\/|$)|\/\/.*/g;
const NOTICE =
  /\b(?:auto(?:matically|-)? ?generated|generated (?:automatically|by|from|file|with)|machine[- ]generated)\b|@generated|\bdo not (?:edit|modify) (?:this file|by hand|manually)|DO NOT EDIT/i;

export function generatedFiles(project: Project, texts: ReadonlyMap<string, string>): Diagnostic[] {
  return [...texts].flatMap(([path, text]) => {
    const file = project.read(path);
    if (!file || file.text === text || project.templates.some(({ header }) => header === path)) return [];
    const head = file.text.slice(0, HEAD);
    const code = /^[ \t]*[^#\s]/m.exec(head.replace(COMMENTS, (comment) => comment.replace(/./g, ' ')));
    // A later comment is about the code beside it.
    const offset = head.slice(0, code?.index).search(NOTICE);
    if (offset < 0) return [];
    return diagnostic('generated-file', `${file.display} says that it is generated; change its generator to match`, {
      file,
      offset,
    });
  });
}
