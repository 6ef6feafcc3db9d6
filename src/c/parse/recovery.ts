/** Goes on after a syntax error, at the next statement, member or declaration. */
import { SyntaxProblem, TooDeep } from './cursor.js';
import type { Kind } from '../grammar/words.js';
import type { Parser } from './parser.js';
import { mayTouch } from './relevance.js';
import { spanOf } from '../syntax/syntax.js';

type Construct = 'statement' | 'member' | 'top-level';

/** The position after the construct that starts at `first` and goes wrong at `wrong`. */
function resumption(c: Parser, construct: Construct, first: number, wrong: number): number {
  let braces = 0;
  let previous: Kind = 'end';
  let isBody = false;
  for (let position = first; ; position++) {
    const { kind, statement } = c.reader.wordAt(position);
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
export function recovering<Result>(c: Parser, construct: Construct, read: (c: Parser) => Result): Result | undefined {
  const { reader } = c;
  const { position: first, nesting } = reader;
  const { depth } = c.scopes;
  const { touches } = c;
  try {
    return read(c);
  } catch (problem) {
    if (!(problem instanceof SyntaxProblem || (problem instanceof TooDeep && construct === 'top-level'))) throw problem;
    const next = resumption(c, construct, first, problem.position);
    const severity = c.touches !== touches || mayTouch(c, first, next - 1) ? 'error' : 'warning';
    const done = c.top.items.at(-1);
    c.report(
      problem instanceof TooDeep ? 'nesting-limit' : 'syntax-error',
      problem.message,
      problem.position,
      severity,
      // The items that were complete before it went wrong still stand.
      { first: Math.min(Math.max(first, done ? spanOf(done).last + 1 : 0), next - 1), last: next - 1 },
    );
    c.unknowns.length = 0;
    c.scopes.unwind(depth);
    reader.nesting = nesting;
    reader.seek(next);
    return undefined;
  }
}
