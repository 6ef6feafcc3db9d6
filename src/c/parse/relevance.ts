/** Decides from its tokens alone whether code can touch a tracked type, so that most code is never parsed. */
import type { Kind, Word } from '../grammar/words.js';
import { isBuiltin } from '../typing/calls.js';
import type { Parser } from './parser.js';
import { holdsTracked, involves } from '../types/derive.js';

function isTainted(c: Parser, word: Word, previous: Kind): boolean {
  const binding = previous === '.' || previous === '->' ? undefined : c.scopes.lookUp(word.sym);
  return binding ? binding.involved : (c.scopes.involvedMembers.get(word.sym) ?? c.suspects(word));
}

/** A call of an undeclared function is worth parsing, since it declares the function. */
function declaresImplicitly(c: Parser, word: Word, position: number, previous: Kind): boolean {
  return (
    c.reader.kindAt(position + 1) === '(' &&
    previous !== '.' &&
    previous !== '->' &&
    c.isUndeclared(word) &&
    !isBuiltin(word.text)
  );
}

/**
 * Steps over the expression at the cursor, if it cannot touch a tracked type. Anything out of the ordinary,
 * such as a statement expression or a compound literal, is left for the parser.
 */
export function skipPlainExpression(c: Parser, commaEnds: boolean): boolean {
  const { reader } = c;
  let previous: Kind = 'end';
  for (let position = reader.position, depth = 0; ; position++) {
    const word = reader.wordAt(position);
    const { kind } = word;
    if (kind === 'identifier') {
      if (isTainted(c, word, previous) || declaresImplicitly(c, word, position, previous)) return false;
    } else if (kind === '(' || kind === '[') depth++;
    else if (depth === 0 && (kind === ';' || kind === ')' || kind === ']' || (kind === ',' && commaEnds))) {
      reader.seek(position);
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

/** Steps over the initialiser list at the cursor, if none of its expressions can touch a tracked type. */
export function skipPlainList(c: Parser): SkippedList | undefined {
  const { reader } = c;
  let count = 0;
  let designated = false;
  let allBraced = true;
  let previous: Kind = '{';
  for (let position = reader.position + 1, depth = 1; ; position++) {
    const word = reader.wordAt(position);
    const { kind } = word;
    if (depth === 1 && (previous === '{' || previous === ',') && kind !== '}') {
      count++;
      designated ||= kind === '[' || kind === '.';
      allBraced &&= kind === '{';
    }
    if (kind === 'identifier') {
      if (c.top.editable && isTainted(c, word, previous)) return undefined;
    } else if (kind === '{' || kind === '(' || kind === '[') {
      if (kind === '{' && previous === ')' && c.top.editable) return undefined;
      depth++;
    } else if (kind === '}' || kind === ')' || kind === ']') {
      depth--;
    } else if (kind === ';' || kind === 'end') return undefined;
    if (depth === 0) {
      if (kind !== '}') return undefined;
      reader.seek(position + 1);
      return { count: designated ? undefined : count, allBraced };
    }
    previous = kind;
  }
}

/** Whether any of these tokens, which did not parse, may have to do with a tracked type. */
export function mayTouch(c: Parser, first: number, last: number): boolean {
  let holder = false;
  for (let position = first; position <= last; position++) {
    const word = c.reader.wordAt(position);
    if (word.kind === 'return' && involves(c.returns)) return true;
    if (word.kind === '{' && holder) return true;
    if (word.kind !== 'identifier') continue;
    const binding = c.lookUp(word);
    if (binding?.involved || c.scopes.involvedMembers.get(word.sym) || (!binding && c.suspects(word))) return true;
    const type = binding?.kind === 'typedef' ? binding.type : c.scopes.lookUpTag(word.sym)?.type;
    holder ||= type !== undefined && holdsTracked(type);
  }
  return false;
}
