/**
 * Cuts a file at the end of each declaration and function, in every `#if` arm, so that the grammar need only parse
 * the pieces that are asked about. The cuts are made by hand because they go through the whole project: Vim takes
 * 0.17 s and 16 MB so, and 3.3 s and 350 MB in tree-sitter-c. What a piece means is left to the grammar.
 */
import type { LexedFile } from '../lex/directives.js';
import { countUpTo } from '../lex/growth.js';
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

type TextAt = (token: number) => string;

const TAGGED = /^(struct|union|enum)$/;

/**
 * Cuts text into statements, and gives the one that has a token. Parsing whole functions for one `&` made SQLite parse
 * four times as much. The cuts lie only at a `;` or a block's brace, where no operator is parted from its operands. A
 * wrong one leaves text that does not parse, of which callers assume the worst. `else` and `do` go, as the braces do.
 */
export function cutIntoStatements(tokens: readonly number[], textAt: TextAt): (token: number) => number[] | undefined {
  const statements: number[][] = [];
  let [statement, depth, hasLists]: [number[], number, boolean] = [[], 0, false];
  const isTagged = (): boolean => statement.slice(-2).some((token) => TAGGED.test(textAt(token)));
  for (const token of tokens) {
    const text = textAt(token);
    hasLists ||= depth === 0 && (text === '=' || text === 'return' || text === 'typedef');
    if (text === '(' || text === '[' || (text === '{' && (depth > 0 || hasLists || isTagged()))) depth++;
    else if (depth > 0) depth -= Number(text === ')' || text === ']' || text === '}');
    else if (text === 'else' || text === 'do') continue;
    else if (text === ';' || text === '{' || text === '}') {
      [statement, hasLists] = [[], false];
      continue;
    }
    if (statement.push(token) === 1) statements.push(statement);
  }
  return (token) => {
    const around = statements[countUpTo(statements.length, (i) => statements[i]![0]!, token) - 1];
    return around?.includes(token) ? around : undefined;
  };
}

/**
 * The tokens that an `&` may apply to, and so are worth parsing: all that follow one in their statement, and a member
 * after braces, as in `&((struct { int m; } *)p)->m`. The `p` of `p->m` and `p[i]` is none, as those bind tighter.
 */
export function afterAmpersands({ first, last }: { first: number; last: number }, textAt: TextAt): number[] {
  const found: number[] = [];
  for (let token = first, latest = ';'; token <= last; token++) {
    const text = textAt(token);
    if (text === '&' || text === ';' || text === '{' || text === '}') latest = text;
    else if (latest === '&' || (latest === '}' && /^(\.|->)$/.test(textAt(token - 1))))
      if (textAt(token + 1) !== '->' && textAt(token + 1) !== '[') found.push(token);
  }
  return found;
}
