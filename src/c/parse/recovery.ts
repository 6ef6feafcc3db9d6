/** Goes on after a syntax error, at the next statement, member or declaration. */
import { SyntaxProblem } from '../grammar/cursor.js';
import type { Kind } from '../grammar/words.js';
import type { Parser } from './parser.js';

type Construct = 'statement' | 'member' | 'top-level';

/** The position after the construct that starts at `first` and goes wrong at `wrong`. */
function resumption(p: Parser, construct: Construct, first: number, wrong: number): number {
  let braces = 0;
  let previous: Kind = 'end';
  let isBody = false;
  for (let position = first; ; position++) {
    const { kind, statement } = p.cursor.wordAt(position);
    const mayResume = braces === 0 && position >= wrong && position > first;
    if (kind === 'end') return position;
    if (kind === '{') {
      if (construct === 'statement' && mayResume && previous !== '=') return position;
      if (braces++ === 0) isBody = previous === ')' || previous === ';';
    } else if (kind === '}') {
      if (braces === 0) return Math.max(position, first + 1);
      if (--braces === 0 && isBody && position >= wrong) return position + 1;
    } else if (kind === ';' && braces === 0 && position >= wrong) return position + 1;
    else if (construct === 'statement' && mayResume && statement) return position;
    previous = kind;
  }
}

/** Runs `read`. If the code is bad, reports that and leaves the cursor after it. */
export function recovering<Result>(p: Parser, construct: Construct, read: (p: Parser) => Result): Result | undefined {
  const { cursor } = p;
  const { position: first, nesting } = cursor;
  const { depth } = p.scopes;
  const { checkpoint } = p.listener;
  try {
    return read(p);
  } catch (problem) {
    if (!(problem instanceof SyntaxProblem)) throw problem;
    const { id, message, position } = problem;
    if (id === 'nesting-limit' && construct !== 'top-level') throw problem;
    const next = resumption(p, construct, first, position);
    p.listener.unreadable({ id, message, position }, { first, last: next - 1 }, checkpoint);
    p.scopes.unwind(depth);
    cursor.nesting = nesting;
    cursor.seek(next);
    return undefined;
  }
}
