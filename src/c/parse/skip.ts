/** Steps over the expressions and initialiser lists that `Skipping` allows, which is far quicker than parsing them. */
import type { Kind, Word } from '../grammar/words.js';
import type { CType } from '../types/types.js';
import { isBuiltin } from '../typing/calls.js';
import type { Parser } from './parser.js';

const selectsMember = (kind: Kind): boolean => kind === '.' || kind === '->';

function maySkipName({ stream, scopes }: Parser, word: Word, previous: Kind): boolean {
  return stream.skipping.name?.(word, selectsMember(previous) ? undefined : scopes.lookUp(word.sym)) === true;
}

export function maySkipValue({ stream, top }: Parser, type: CType, braced = false): boolean {
  return !top.detailed || stream.skipping.value?.(type, braced) === true;
}

/** A call of an undeclared function is worth parsing, since it declares the function. */
function declaresImplicitly(p: Parser, word: Word, position: number, previous: Kind): boolean {
  const isCalled = p.cursor.kindAt(position + 1) === '(' && !selectsMember(previous);
  return isCalled && p.isUndeclared(word) && !isBuiltin(word.text);
}

/** Steps over the expression at the cursor, unless it holds a brace, as `({ ... })` and compound literals do. */
export function skipExpression(p: Parser, commaEnds: boolean): boolean {
  const { cursor } = p;
  if (!p.stream.skipping.name) return false;
  let previous: Kind = 'end';
  for (let position = cursor.position, depth = 0; ; position++) {
    const word = cursor.wordAt(position);
    const { kind } = word;
    if (kind === 'identifier') {
      if (!maySkipName(p, word, previous) || declaresImplicitly(p, word, position, previous)) return false;
    } else if (kind === '(' || kind === '[') depth++;
    else if (depth === 0 && (kind === ';' || kind === ')' || kind === ']' || (kind === ',' && commaEnds))) {
      cursor.seek(position);
      return true;
    } else if (kind === ')' || kind === ']') depth--;
    else if (kind === '{' || kind === '}' || kind === ';' || kind === 'end' || word.statement) return false;
    else if (depth === 0 && word.specifier) return false;
    previous = kind;
  }
}

export interface SkippedList {
  /** The number of elements; undefined if there is a designator. */
  readonly count: number | undefined;
  readonly allBraced: boolean;
}

/** Steps over an initialiser list. It counts the elements, since `int a[] = { 1, 2 }` needs its length. */
export function skipList(p: Parser): SkippedList | undefined {
  const { cursor } = p;
  if (!p.stream.skipping.name) return undefined;
  let count = 0;
  let designated = false;
  let allBraced = true;
  let previous: Kind = '{';
  for (let position = cursor.position + 1, depth = 1; ; position++) {
    const word = cursor.wordAt(position);
    const { kind } = word;
    if (depth === 1 && (previous === '{' || previous === ',') && kind !== '}') {
      count++;
      designated ||= kind === '[' || kind === '.';
      allBraced &&= kind === '{';
    }
    if (kind === 'identifier') {
      if (p.top.detailed && !maySkipName(p, word, previous)) return undefined;
    } else if (kind === '{' || kind === '(' || kind === '[') {
      if (kind === '{' && previous === ')' && p.top.detailed) return undefined;
      depth++;
    } else if (kind === '}' || kind === ')' || kind === ']') {
      depth--;
    } else if (kind === ';' || kind === 'end') return undefined;
    if (depth === 0) {
      if (kind !== '}') return undefined;
      cursor.seek(position + 1);
      return { count: designated ? undefined : count, allBraced };
    }
    previous = kind;
  }
}
