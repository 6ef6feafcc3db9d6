/** Finds calls and their arguments as the preprocessor does, by parentheses and commas alone (C11 6.10.3). */
import type { SourceFile } from '../../project/model.js';
import type { Sources, SourceToken } from '../lex/provenance.js';
import { CLOSE, COMMA, OPEN } from '../lex/symbols.js';
import { textsOf } from './tree.js';

/** A parenthesis that is further away than this many tokens is taken to be unmatched. */
const LONGEST_CALL = 2000;

const parentheses = new WeakMap<SourceFile, Int32Array>();

/** For each token of a file: how far back the innermost open parenthesis is, or else 0. */
function parenthesesOf(file: SourceFile, sources: Sources): Int32Array {
  let distances = parentheses.get(file);
  if (distances) return distances;
  const { first, end } = sources.tokensOf(file);
  parentheses.set(file, (distances = new Int32Array(end - first)));
  for (let token = first, open: SourceToken[] = []; token < end; token++) {
    if (open.length > 0) distances[token - first] = token - open[open.length - 1]!;
    if (sources.sym(token) === OPEN) open.push(token);
    else if (sources.sym(token) === CLOSE) open.pop();
  }
  return distances;
}

interface Call {
  /** The word before the parenthesis. */
  readonly name: string;
  readonly open: SourceToken;
  readonly argument: number;
}

/** From the innermost: each open parenthesis around the token, and which argument the token is in. */
export function* enclosingCalls(token: SourceToken, sources: Sources): Generator<Call> {
  const file = sources.file(token);
  const { first } = sources.tokensOf(file);
  const distances = parenthesesOf(file, sources);
  const around = (at: SourceToken): SourceToken => at - distances[at - first]!;
  const stop = Math.max(sources.macroAt(token)?.bodyStart ?? first, token - LONGEST_CALL);
  for (let inner = token, open = around(token); open < inner && open > stop; inner = open, open = around(open)) {
    let argument = 0;
    for (let at = open; at < inner; at++) if (sources.sym(at) === COMMA && around(at) === open) argument++;
    yield { name: sources.text(open - 1), open, argument };
  }
}

export function calleeOf(token: SourceToken, sources: Sources): string | undefined {
  const [innermost] = enclosingCalls(token, sources);
  return innermost?.name;
}

/** Splits source tokens at the commas outside parentheses, stopping at an unmatched `)`. */
export function splitAtCommas(first: SourceToken, last: SourceToken, sources: Sources) {
  const pieces = [{ first, last: first - 1 }];
  for (let token = first, depth = 0; token <= last; token++) {
    depth += Number(sources.sym(token) === OPEN) - Number(sources.sym(token) === CLOSE);
    if (depth < 0) break;
    if (depth === 0 && sources.sym(token) === COMMA) pieces.push({ first: token + 1, last: token });
    else pieces.at(-1)!.last = token;
  }
  return pieces;
}

/** The arguments in the parentheses that open at a token, and the token after them. The file's end closes them. */
export function argumentsAt(open: SourceToken, sources: Sources): { list: string[][]; next: SourceToken } {
  if (sources.sym(open) !== OPEN) return { list: [], next: open };
  const { end } = sources.lexedAt(open);
  const pieces = splitAtCommas(open + 1, end - 1, sources);
  const list = pieces.map(({ first, last }) => textsOf(sources, first, last + 1));
  return { list, next: Math.min(pieces.at(-1)!.last + 2, end) };
}

/** The tokens in the bodies of the project's macros that these words name, at any depth. Parameters are left out. */
export function inMacrosNamed(words: Iterable<string>, sources: Sources): SourceToken[] {
  const [names, tokens] = [new Set(words), [] as SourceToken[]];
  for (const name of names)
    for (const { bodyStart, bodyEnd, parameters, file } of sources.definitionsOf(name))
      for (let token = bodyStart; file.owned && token < bodyEnd; token++) {
        if (parameters?.includes(sources.text(token))) continue;
        names.add(sources.text(token));
        tokens.push(token);
      }
  return tokens;
}
