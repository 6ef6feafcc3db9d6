/**
 * Puts blocks in the place of a declaration. Other names that it declares keep their order around them:
 *
 *     typedef real mass, length, *real_ptr;      typedef real mass;
 *                                                (the block of length)
 *                                                typedef real *real_ptr;
 */
import { type Edit, editedSlice } from '../../../base/edit/apply.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { afterTrailingComments, endsLine, layoutAt, lineStart, type Range } from '../text.js';
import { declaratorOf, type TypedefText } from '../typedefs/locate.js';

/** Renames one declarator. */
export function renaming(sources: Sources, { shape }: TypedefText, name: string, text: string): Edit {
  const { spelledAt } = shape.tokens[declaratorOf(shape, name).nameAt]!;
  return { start: sources.start(spelledAt), end: sources.end(spelledAt), text };
}

/** Each declarator with the comments around it, from one comma to the next. */
function declaratorRanges({ shape: { declarators }, pieces }: TypedefText): Range[] {
  return declarators.map(({ first, last }, i) => ({
    start: i === 0 ? pieces[first]!.start : pieces[first - 1]!.end,
    end: pieces[last + 1]!.start,
  }));
}

/** The declaration of only the declarators from `first` to `last`. */
export function declarationOf(declaration: TypedefText, first: number, last: number, edits: readonly Edit[]): string {
  const { start, end, shape } = declaration;
  const { text } = declaration.file;
  if (shape.declarators.length === 1) return editedSlice(text, start, end, edits);
  const ranges = declaratorRanges(declaration);
  const specifiers = editedSlice(text, start, ranges[0]!.start, edits);
  const declarators = editedSlice(text, ranges[first]!.start, ranges[last]!.end, edits).trimStart();
  return `${specifiers}${/[ \t-\r]$/.test(specifiers) ? '' : ' '}${declarators};`;
}

/** Gives the lines that stand for one type; `comment`, which ended the old line, goes after its typedef. */
export type Lines = (comment: string) => readonly string[];

/** `kept` are the edits for a declaration that stays in place, and `others` those for names that get no block. */
export function replacement(
  declaration: TypedefText,
  blocks: ReadonlyMap<string, Lines>,
  kept: readonly Edit[],
  others: readonly Edit[],
): Edit {
  const { file, shape, staysInPlace } = declaration;
  const { text } = file;
  const { declarators } = shape;
  const comment = text.slice(declaration.end, afterTrailingComments(text, declaration.end));
  const lines: string[] = [];
  if (staysInPlace) {
    lines.push(editedSlice(text, declaration.start, declaration.end, kept) + comment);
    for (const { name } of declarators) lines.push(...(blocks.get(name)?.('') ?? []));
  } else {
    for (let first = 0, last = 0; first < declarators.length; first = ++last) {
      const block = blocks.get(declarators[first]!.name);
      while (!block && last + 1 < declarators.length && !blocks.has(declarators[last + 1]!.name)) last++;
      const after = last === declarators.length - 1 ? comment : '';
      lines.push(...(block?.(after) ?? [declarationOf(declaration, first, last, others) + after]));
    }
  }

  // Directives need lines of their own.
  const { indent, newline } = layoutAt(text, declaration.start);
  let { start } = declaration;
  let end = declaration.end + comment.length;
  if (start > lineStart(text, start) + indent.length && !staysInPlace) {
    while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
    lines.unshift('');
  }
  if (!endsLine(text, end)) {
    while (text[end] === ' ' || text[end] === '\t') end++;
    lines.push('');
  }
  return { start, end, text: lines.join(newline + indent) };
}
