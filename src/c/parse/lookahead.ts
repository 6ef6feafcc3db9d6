/**
 * Tells declarations and type names from expressions. A name that is not declared, because its header is
 * missing, is taken for a type where nothing else would parse.
 */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import { mayTouch } from './relevance.js';

export function startsTypeName(c: Parser, word: Word): boolean {
  return word.specifier || c.typeNamed(word) !== undefined;
}

function afterStars(c: Parser, position: number): number {
  while (c.reader.kindAt(position) === '*' || c.reader.kindAt(position) === 'qualifier') position++;
  return position;
}

/** Whether a type name follows the `(` at `open`. `measured` says that it comes after `sizeof` or the like. */
export function opensTypeName(c: Parser, open: number, measured = false): boolean {
  const { reader } = c;
  const word = reader.wordAt(open + 1);
  if (startsTypeName(c, word)) return true;
  if (!c.isUndeclared(word)) return false;
  const close = afterStars(c, open + 2);
  if (reader.kindAt(close) !== ')') return false;
  if (close > open + 2 || measured) return close > open + 2;
  const { kind } = reader.wordAt(close + 1);
  return (
    kind === 'identifier' ||
    kind === 'number' ||
    kind === 'character' ||
    kind === 'string' ||
    kind === 'not' ||
    kind === 'sizeof' ||
    kind === '{'
  );
}

/** Whether the block item at the cursor is a declaration. */
export function startsDeclaration(c: Parser): boolean {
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
export function isDecoration(c: Parser, word: Word): boolean {
  return c.isUndeclared(word) && /^(?:_\w+|[A-Z][A-Z\d_]+)$/.test(word.text);
}

/** What an undeclared name is, where a type may start. `abstract` says that no declarator need follow. */
export function guessUndeclared(c: Parser, abstract: boolean): 'type' | 'decoration' | 'declarator' {
  const next = c.reader.peek();
  if (next.kind === 'identifier') {
    const after = c.reader.peek(2);
    return after.kind === 'identifier' || after.kind === '*' || after.specifier || c.typeNamed(next)
      ? 'decoration'
      : 'type';
  }
  if (next.kind === 'qualifier') return startsTypeName(c, c.reader.peek(2)) ? 'decoration' : 'type';
  if (next.specifier) return 'decoration';
  return abstract || next.kind === '*' || (next.kind === '(' && c.reader.peek(2).kind === '*') ? 'type' : 'declarator';
}

/** Steps over the like of `ALIGNED(4)` before a type, unless it could hide a use or be an old-style definition. */
export function skipDecorationCall(c: Parser): boolean {
  const { reader } = c;
  if (reader.peek().kind !== '(' || !isDecoration(c, reader.word)) return false;
  const argument = reader.peek(2);
  if (argument.kind === 'identifier' && !isDecoration(c, argument)) return false;
  const close = reader.closing(reader.position + 1);
  if (reader.kindAt(close) !== ')' || !startsTypeName(c, reader.wordAt(close + 1))) return false;
  if (reader.kindAt(close + 1) === 'attribute' || mayTouch(c, reader.position, close)) return false;
  reader.seek(close + 1);
  return true;
}
