/**
 * A recursive-descent parser for preprocessed C, which types expressions as it goes. It reports what it reads to a
 * `Listener`, and asks the stream's `Skipping` what it may leave out.
 */
import { readDeclaration } from './declarations.js';
import type { Parser } from './parser.js';
import { recovering } from './recovery.js';
import { readAsm } from './statements.js';

export function readExternalDeclaration(p: Parser): void {
  if (p.cursor.at('asm')) readAsm(p);
  else readDeclaration(p, 'file');
}

/** Asks for the next token, which makes the preprocessor go through any headers before it. */
function advance(p: Parser): void {
  p.boundary = p.cursor.position;
  p.cursor.seek(p.boundary);
  p.boundary = -1;
}

/** Calls `read` until the tokens run out. Text other than a whole unit needs its own `read`. */
export function parse(p: Parser, read = readExternalDeclaration): void {
  const { cursor, listener, returns } = p;
  for (advance(p); !cursor.at('end');) {
    const first = cursor.position;
    p.top = listener.begin(first);
    p.returns = returns;
    p.switched = undefined;
    recovering(p, 'top-level', read);
    const last = cursor.position - 1;
    advance(p);
    if (!listener.end({ first, last })) return;
  }
}
