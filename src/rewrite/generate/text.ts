/** Small tools for a file's text: its layout, its comments and its tokens. */
import type { Edit } from '../../base/edit/apply.js';
import { countUpTo } from '../../c/lex/growth.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { tokensFrom } from '../../c/outline/tree.js';
import type { SourceFile } from '../../project/model.js';

export type Range = Omit<Edit, 'text'>;

const isLineEnd = (character: string | undefined): boolean => character === '\n' || character === '\r';

export function lineStart(text: string, offset: number): number {
  while (offset > 0 && !isLineEnd(text[offset - 1])) offset--;
  return offset;
}

/** The indentation and the line ending of the line at an offset. */
export function layoutAt(text: string, offset: number): { indent: string; newline: string } {
  const start = lineStart(text, offset);
  const following = /\r\n|\n|\r/g;
  following.lastIndex = offset;
  const newline =
    following.exec(text)?.[0] ?? /(\r\n|\n|\r)$/.exec(text.slice(Math.max(0, start - 2), start))?.[0] ?? '\n';
  return { indent: /^[ \t]*/.exec(text.slice(start, offset))![0], newline };
}

/** Past the comments that follow `offset` and end its line; `offset` itself if there are none. */
export function afterTrailingComments(text: string, offset: number): number {
  const comment = /[ \t]*(?:\/\*(?!\s*strongify:)[^]*?\*\/|\/\/(?:\\\r?\n|[^\r\n])*)/y;
  let end = (comment.lastIndex = offset);
  while (comment.test(text)) end = comment.lastIndex;
  return endsLine(text, end) ? end : offset;
}

/** Whether nothing but blanks, or a final Ctrl-Z, follows `offset` on its line. */
export function endsLine(text: string, offset: number): boolean {
  while (text[offset] === ' ' || text[offset] === '\t') offset++;
  return offset >= text.length || isLineEnd(text[offset]) || text[offset] === '\x1a';
}

/** The tokens that start in a range of a file, those of directives included. */
export function sourceTokensIn(sources: Sources, file: SourceFile, range: Range): SourceToken[] {
  const { first, end } = sources.tokensOf(file);
  const from = (offset: number): number => first + countUpTo(end - first, (i) => sources.start(first + i), offset - 1);
  return tokensFrom(from(range.start), from(range.end));
}

export function tokensIn(sources: Sources, file: SourceFile, range: Range): Edit[] {
  const placed = (at: number): Edit => ({ text: sources.text(at), start: sources.start(at), end: sources.end(at) });
  return sourceTokensIn(sources, file, range).map(placed);
}

export const textOf = (tokens: readonly { readonly text: string }[]): string =>
  tokens.map(({ text }) => text).join(' ');

/** The names and numbers in a text, comments and strings included. */
export const wordsIn = (text: string): Set<string> => new Set(text.match(/[\w$\x80-\xff]+/g));

/** The names and numbers in the text that these edits write. */
export const wordsOf = (edits: readonly Edit[]): Set<string> =>
  wordsIn([...new Set(edits.map(({ text }) => text))].join(' '));

export const isIdentifier = (text: string): boolean => /^[A-Za-z_$\x80-\uffff][\w$\x80-\uffff]*$/.test(text);
