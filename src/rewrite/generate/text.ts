/** Small tools for C text that has not been lexed: its layout, its comments and its tokens. */
import type { Edit } from '../../base/edit/apply.js';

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

const SKIPPED = /\/\*[^]*?\*\/|\/\/[^\r\n]*|\\\r?\n/;
const QUOTED = /"(?:\\.|[^"\\\r\n])*"|'(?:\\.|[^'\\\r\n])*'/;
const OTHER = /[\w$\x80-\uffff]+|##|<<|>>|[<>=!]=|\r\n|[\r\n]|\S/;
const TOKEN = new RegExp(`(${SKIPPED.source})|${QUOTED.source}|${OTHER.source}`, 'g');

/** Tokens and line ends, without comments. Enough for generated code, whatever a formatter did to it. */
export function scan(text: string, start: number, end: number): Edit[] {
  return [...text.slice(start, end).matchAll(TOKEN)]
    .filter(([, skipped]) => skipped === undefined)
    .map(({ 0: token, index }) => ({
      text: isLineEnd(token[0]) ? '\n' : token,
      start: start + index,
      end: start + index + token.length,
    }));
}

/** How many `#if` groups a range opens and leaves open. Undefined if the arm that it starts in ends inside it. */
export function conditionalsOpened(text: string, start: number, end: number): number | undefined {
  const tokens = scan(text, start, end);
  let depth = 0;
  for (const { text: directive } of tokens.filter((_, i) => tokens[i - 1]?.text === '#')) {
    if (directive.startsWith('if')) depth++;
    else if (directive === 'endif' ? --depth < 0 : directive.startsWith('el') && depth === 0) return undefined;
  }
  return depth;
}

export const textOf = (tokens: readonly { readonly text: string }[]): string =>
  tokens.map(({ text }) => text).join(' ');

export const isIdentifier = (text: string): boolean => /^[A-Za-z_$\x80-\uffff][\w$\x80-\uffff]*$/.test(text);
