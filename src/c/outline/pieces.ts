/**
 * Cuts a file at the end of each declaration and function, in every `#if` arm, so that the grammar need only parse
 * the pieces that are asked about. The cuts are made by hand because they go through the whole project: Vim takes
 * 0.17 s and 16 MB so, and 3.3 s and 350 MB in tree-sitter-c. What a piece means is left to the grammar.
 */
import type { LexedFile } from '../lex/directives.js';
import type { SourceToken } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';
import { CLOSE, CLOSE_BRACE, OPEN_BRACE, SEMICOLON, STRING } from '../lex/symbols.js';

export interface Piece {
  /** Its tokens but for directives and what lies between braces: `int f(void) { }`, `typedef struct { } s;`. */
  readonly head: readonly SourceToken[];
  readonly first: SourceToken;
  readonly last: SourceToken;
  /** The `{` of a function. */
  readonly body: SourceToken | undefined;
  readonly isTypedef: boolean;
}

/** In the order of their last tokens. Two arms that finish one declaration give two pieces, which overlap. */
export function cutIntoPieces({ first, end, directives }: LexedFile, sources: SourceStore): Piece[] {
  const { syms } = sources.tokens;
  const typedef = sources.intern('typedef');
  const pieces: Piece[] = [];
  const groups: { head: SourceToken[]; length: number; depth: number }[] = [];
  let head: SourceToken[] = [];
  let depth = 0;
  const isTypedef = (): boolean => head.some((token) => syms[token] === typedef);
  const opensBody = (token: SourceToken, i: number): boolean =>
    syms[token] === OPEN_BRACE && (syms[head[i - 1]!] === CLOSE || syms[head[i - 1]!] === SEMICOLON);
  const finish = (last: SourceToken, body?: SourceToken): void => {
    pieces.push({ head, first: head[0]!, last, body, isTypedef: isTypedef() });
    head = [];
  };
  for (let token = first, index = 0; token < end; token++) {
    const sym = syms[token]!;
    const directive = directives[index];
    if (token === directive?.hash) {
      const group = directive.previous && groups.at(-1);
      if (directive.opener === directive) groups.push({ head, length: head.length, depth });
      else if (directive.kind === 'endif') groups.pop();
      else if (group) [head, depth] = [head.length > 0 ? head : group.head.slice(0, group.length), group.depth];
      token = directive.end - 1;
      index++;
    } else if (depth > 0) {
      if (sym === OPEN_BRACE) depth++;
      if (sym !== CLOSE_BRACE || --depth > 0) continue;
      head.push(token);
      const body = head.find(opensBody);
      if (body !== undefined && !isTypedef()) finish(token, body);
    } else if (sym === CLOSE_BRACE || (sym === OPEN_BRACE && sources.symbols.kinds[syms[token - 1]!] === STRING)) {
      // The braces of `extern "C" {` open no scope.
      head = [];
    } else {
      // The head of `int f(a) int a; {` has been cut at its semicolons, so take back the pieces that it may be in.
      if (sym === OPEN_BRACE && head.length === 0)
        head = pieces
          .splice(pieces.findLastIndex((piece) => piece.body ?? piece.isTypedef) + 1)
          .flatMap((piece) => piece.head);
      head.push(token);
      if (sym === OPEN_BRACE) depth++;
      if (sym === SEMICOLON) finish(token);
    }
  }
  if (head.length > 0) finish(end - 1, head.find(opensBody));
  return pieces;
}

const CONTROL = /^(if|for|while|switch|return|else|do)$/;
const TAGGED = /^(struct|union|enum)$/;

/**
 * The text without the statements that have no wanted token, since parsing whole functions for their `&` made SQLite
 * parse four times as much. It cuts only at a `;` or a block's brace, where no operator is parted from its operands,
 * and it drops no wanted token. A wrong cut leaves text that does not parse, of which callers assume the worst. The
 * braces of blocks stay, and so does all that may be a function's head. `else` and `do` go, as their other halves may.
 */
export function statementsWith(
  isWanted: (token: number) => boolean,
  tokens: readonly number[],
  textAt: (token: number) => string,
): number[] {
  const texts = tokens.map(textAt);
  const kept: number[] = [];
  /** The token before each open bracket, other than a block's brace. */
  const openers: string[] = [];
  let [statement, hasWanted, hasValue]: [number[], boolean, boolean] = [[], false, false];
  tokens.forEach((token, i) => {
    const [text, isInner] = [texts[i]!, openers.length > 0];
    hasValue ||= !isInner && (text === '=' || text === 'return');
    const opensList = text === '{' && (isInner || hasValue || TAGGED.test(texts[i - 1]!) || TAGGED.test(texts[i - 2]!));
    if (text === '(' || text === '[' || opensList) openers.push(texts[i - 1] ?? '');
    const before = text === ')' || text === ']' || text === '}' ? openers.pop() : undefined;
    // A head ends as in `f(void) {`, or goes on as in `f(a) int a;`.
    const after = before === undefined || CONTROL.test(before) ? '' : (texts[i + 1] ?? '');
    hasWanted ||= isWanted(token) || after === '{' || (/^\w/.test(after) && /^[\w)]/.test(before!));
    if (isInner || (text !== 'else' && text !== 'do')) statement.push(token);
    if (isInner || opensList || (text !== ';' && text !== '{' && text !== '}')) return;
    if (hasWanted) for (const at of statement) kept.push(at);
    else if (text !== ';') kept.push(token);
    [statement, hasWanted, hasValue] = [[], false, false];
  });
  return kept.concat(statement);
}
