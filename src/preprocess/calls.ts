/** Finds the calls and invocations around a token in the text as it is written. */
import type { Sources, SourceToken } from './provenance.js';
import { CLOSE, COMMA, OPEN } from './symbols.js';

/** How many tokens are searched for the start of an invocation. */
const LONGEST_CALL = 2000;

/** From the innermost: the word before each open parenthesis, and which argument the token is in. */
export function* enclosingCalls(token: SourceToken, sources: Sources): Generator<{ name: string; argument: number }> {
  const first = sources.macroAt(token)?.bodyStart ?? sources.tokensOf(sources.file(token)).first;
  const stop = Math.max(first, token - LONGEST_CALL);
  for (let at = token - 1, depth = 0, argument = 0; at > stop; at--) {
    const sym = sources.sym(at);
    if (sym === COMMA && depth === 0) argument++;
    else if (sym === CLOSE) depth++;
    else if (sym === OPEN && depth > 0) depth--;
    else if (sym === OPEN) {
      yield { name: sources.text(at - 1), argument };
      argument = 0;
    }
  }
}

export function calleeOf(token: SourceToken, sources: Sources): string | undefined {
  const [innermost] = enclosingCalls(token, sources);
  return innermost?.name;
}
