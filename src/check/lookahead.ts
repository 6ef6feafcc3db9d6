/**
 * Tells declarations and type names from expressions. A name that is not declared, because its header is
 * missing, is taken for a type where nothing else would parse.
 */
import type { Word } from '../parse/words.js';
import type { Context } from './context.js';

export function startsTypeName(c: Context, word: Word): boolean {
  return word.specifier || c.typeNamed(word) !== undefined;
}

function afterStars(c: Context, position: number): number {
  while (c.reader.kindAt(position) === '*' || c.reader.kindAt(position) === 'qualifier') position++;
  return position;
}

/** Whether a type name follows the `(` at `open`. `measured` says that it comes after `sizeof` or the like. */
export function opensTypeName(c: Context, open: number, measured = false): boolean {
  const { reader } = c;
  const word = reader.wordAt(open + 1);
  if (startsTypeName(c, word)) return true;
  if (!c.isUndeclared(word)) return false;
  const close = afterStars(c, open + 2);
  if (reader.kindAt(close) !== ')') return false;
  if (close > open + 2 || measured) return close > open + 2;
  const { kind } = reader.wordAt(close + 1);
  return kind === 'identifier' || kind === 'number' || kind === 'character' || kind === 'string' || kind === 'not' ||
    kind === 'sizeof' || kind === '{';
}

/** Whether the block item at the cursor is a declaration. */
export function startsDeclaration(c: Context): boolean {
  const { reader } = c;
  let position = reader.position;
  while (reader.kindAt(position) === 'extension') position++;
  const word = reader.wordAt(position);
  if (startsTypeName(c, word)) return true;
  if (!c.isUndeclared(word)) return false;
  const next = reader.wordAt(position + 1);
  if (next.kind === 'identifier' || next.specifier) return true;
  if (next.kind !== '*') return false;
  const name = afterStars(c, position + 1);
  if (reader.kindAt(name) !== 'identifier') return false;
  const after = reader.kindAt(name + 1);
  return after === ';' || after === '=' || after === ',' || after === '[';
}

/** Whether a word in a declaration may be a macro from a missing header, such as `WINAPI` or `__init`. */
export function isDecoration(c: Context, word: Word): boolean {
  return c.isUndeclared(word) && /^(?:_\w+|[A-Z][A-Z\d_]+)$/.test(word.text);
}
