/** In C++ a tag is a type name, so `enum colour` cannot stand beside a struct whose typedef is `colour`. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { bare, type Typedef } from '../../../c/types/types.js';
import { type TypedefText } from '../typedefs/locate.js';

/** Renames the tag to `baseName` if nothing else spells it, and warns otherwise. */
export function tagClash(
  sources: Sources,
  declaration: TypedefText,
  { name, type, nameToken }: Typedef,
  baseName: string,
): { edits: Edit[]; diagnostics: Diagnostic[] } {
  const base = bare(type);
  const tag = base.kind === 'record' ? base.structure.tag : base.kind === 'integer' ? base.enumeration?.tag : undefined;
  if (tag !== name) return { edits: [], diagnostics: [] };
  const [use, ...others] = sources
    .occurrencesOf(name)
    .filter((token) => token > 0 && sources.text(token - 1) === 'enum');
  const isOwn = declaration.shape.body && declaration.shape.tokens.some(({ origin }) => origin === use);
  if (isOwn && others.length === 0 && !declaration.staysInPlace)
    return { edits: [{ start: sources.start(use!), end: sources.end(use!), text: baseName }], diagnostics: [] };
  const message = `${name} is also the tag of its base, so the file will no longer compile as C++`;
  return { edits: [], diagnostics: [diagnostic('tag-clash', message, sources.place(nameToken), { types: [name] })] };
}
