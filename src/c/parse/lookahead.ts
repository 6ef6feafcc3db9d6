/**
 * Tells declarations and type names from expressions. A name that is not declared, because its header is
 * missing, is taken for a type where nothing else would parse.
 */
import type { Kind, Word } from '../grammar/words.js';
import type { Parser } from './parser.js';

/** `(name)` can only be a cast if one of these follows. `(name) - 1` and `(name)(x)` may be either. */
const AFTER_CAST = new Set<Kind>(['identifier', 'number', 'character', 'string', 'not', 'sizeof', '{']);

export function startsTypeName(p: Parser, word: Word): boolean {
  return word.specifier || p.typeNamed(word) !== undefined;
}

function afterStars(p: Parser, position: number): number {
  while (p.cursor.kindAt(position) === '*' || p.cursor.kindAt(position) === 'qualifier') position++;
  return position;
}

/** Whether a type name follows the `(` at `open`. `measured` says that it comes after `sizeof` or the like. */
export function opensTypeName(p: Parser, open: number, measured = false): boolean {
  const { cursor } = p;
  const word = cursor.wordAt(open + 1);
  if (startsTypeName(p, word)) return true;
  if (!p.isUndeclared(word)) return false;
  const close = afterStars(p, open + 2);
  if (cursor.kindAt(close) !== ')') return false;
  if (close > open + 2 || measured) return close > open + 2;
  return AFTER_CAST.has(cursor.kindAt(close + 1));
}

/** Whether the block item at the cursor is a declaration. */
export function startsDeclaration(p: Parser): boolean {
  const { cursor } = p;
  let position = cursor.position;
  while (cursor.kindAt(position) === 'extension') position++;
  const word = cursor.wordAt(position);
  if (startsTypeName(p, word)) return true;
  if (!p.isUndeclared(word)) return false;
  const next = cursor.wordAt(position + 1);
  if (next.kind === 'identifier' || next.specifier) return true;
  if (next.kind !== '*') return false;
  const name = afterStars(p, position + 1);
  if (cursor.kindAt(name) !== 'identifier') return false;
  const after = cursor.kindAt(name + 1);
  return after === ';' || after === '=' || after === ',' || after === '[';
}

/** Whether a word in a declaration may be a macro from a missing header, such as `WINAPI` or `__init`. */
export function isDecoration(p: Parser, word: Word): boolean {
  return p.isUndeclared(word) && /^(?:_\w+|[A-Z][A-Z\d_]+)$/.test(word.text);
}

/** What an undeclared name is, where a type may start. `abstract` says that no declarator need follow. */
export function guessUndeclared(p: Parser, abstract: boolean): 'type' | 'decoration' | 'declarator' {
  const next = p.cursor.peek();
  if (next.kind === 'identifier') {
    const after = p.cursor.peek(2);
    return after.kind === 'identifier' || after.kind === '*' || after.specifier || p.typeNamed(next)
      ? 'decoration'
      : 'type';
  }
  if (next.kind === 'qualifier') return startsTypeName(p, p.cursor.peek(2)) ? 'decoration' : 'type';
  if (next.specifier) return 'decoration';
  return abstract || next.kind === '*' || (next.kind === '(' && p.cursor.peek(2).kind === '*') ? 'type' : 'declarator';
}

/**
 * Steps over an unknown macro before a type, as in `ALIGNED(4) int n;`. `MAIN(argc) int argc; {` is an old-style
 * definition instead, and arguments that the listener cares for must not be lost.
 */
export function skipDecorationCall(p: Parser): boolean {
  const { cursor } = p;
  if (cursor.peek().kind !== '(' || !isDecoration(p, cursor.word)) return false;
  const argument = cursor.peek(2);
  if (argument.kind === 'identifier' && !isDecoration(p, argument)) return false;
  const close = cursor.closing(cursor.position + 1);
  if (cursor.kindAt(close) !== ')' || !startsTypeName(p, cursor.wordAt(close + 1))) return false;
  if (cursor.kindAt(close + 1) === 'attribute' || p.listener.mayCareFor({ first: cursor.position, last: close }))
    return false;
  cursor.seek(close + 1);
  return true;
}
