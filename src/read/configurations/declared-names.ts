/**
 * The names that raw text seems to declare. Every arm of every file is scanned, which would take too long in
 * tree-sitter-c. The answers decide only what is read again, and the parser judges what is read.
 */
import type { Directive } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, CLOSE_BRACE, COMMA, IDENTIFIER, OPEN, OPEN_BRACE, SEMICOLON } from '../../c/lex/symbols.js';

export interface TokenRange {
  readonly first: SourceToken;
  readonly end: SourceToken;
}

const NO_DECLARATOR_AFTER = /^(struct|union|enum|return|sizeof|else|goto|case)$/;
const NO_NAME =
  /^(void|char|short|int|long|float|double|signed|unsigned|const|if|while|for|switch|return|sizeof|break|continue)$/;
/** How many tokens of a declaration are looked for on each side of a part of it. */
const REACH = 64;

export function tokensIn(ranges: readonly TokenRange[]): SourceToken[] {
  const tokens: SourceToken[] = [];
  for (const { first, end } of ranges) for (let token = first; token < end; token++) tokens.push(token);
  return tokens;
}

const isBoundary = (sym: Sym): boolean => sym === SEMICOLON || sym === OPEN_BRACE || sym === CLOSE_BRACE;

/** The code before a token, back to where its declaration or statement starts. */
export function textBefore(sources: SourceStore, token: SourceToken): SourceToken[] {
  const { first } = sources.lexedAt(token);
  const text: SourceToken[] = [];
  for (let at = token - 1; at >= first && text.length < REACH; at--) {
    if (!sources.inDirective(at)) {
      if (isBoundary(sources.sym(at))) break;
      text.push(at);
    } else {
      const directive = sources.directiveBefore(at)!;
      if (directive.opener === undefined) break;
      // The earlier arms of a conditional never go with a later one.
      at = (directive.kind === 'endif' ? directive : directive.opener).hash;
    }
  }
  return text.reverse();
}

/** The code from a token on, up to and with the `;` or brace that comes next. */
export function textFrom(sources: SourceStore, token: SourceToken, end: SourceToken): SourceToken[] {
  const text: SourceToken[] = [];
  for (let at = token; at < end && text.length < REACH; at++) {
    if (!sources.inDirective(at)) {
      text.push(at);
      if (isBoundary(sources.sym(at))) break;
    } else {
      let directive = sources.directiveBefore(at)!;
      if (directive.includes) break;
      while (directive.previous && directive.next) directive = directive.next;
      at = directive.end - 1;
    }
  }
  return text;
}

export type Around = Record<'before' | 'after', readonly SourceToken[]>;

/**
 * The rest of the declaration or statement that an arm is only a part of. Here that is `int count;`:
 *
 *     #ifdef SMP
 *     _Atomic
 *     #endif
 *     int count;
 */
export function textAround(sources: SourceStore, arm: Directive, ranges: readonly TokenRange[]): Around {
  const last = sources.sym(ranges.at(-1)!.end - 1);
  const before = textBefore(sources, arm.opener!.hash);
  // A row of a table, or an enumerator, says nothing of its neighbours.
  if (last === COMMA && !before.some((token) => sources.sym(token) === OPEN)) return { before: [], after: [] };
  return { before, after: isBoundary(last) ? [] : textFrom(sources, arm.next!.hash, sources.lexedAt(arm.hash).end) };
}

export interface Declared {
  readonly token: SourceToken;
  /** A `member` lies in a struct that the text itself opens. An `alias` is the `S` of `typedef struct s S;`. */
  readonly kind: 'name' | 'member' | 'alias';
}

/** Equal for two declarations that are spelled alike. */
export function spellingAround(sources: SourceStore, name: SourceToken): string {
  const rest = textFrom(sources, name, sources.lexedAt(name).end).slice(0, -1);
  return [...textBefore(sources, name), ...rest].map((token) => sources.text(token)).join(' ');
}

/** The declarators, enumerators and tags in some text, apart from those in parameter lists and function bodies. */
export function declaredBy(sources: SourceStore, text: readonly SourceToken[]): Declared[] {
  const { syms } = sources.tokens;
  const { kinds } = sources.symbols;
  let at = 0;
  const symAt = (offset: number): Sym => syms[text[at + offset] ?? 0]!;
  const word = (offset: number): string => sources.spelling(symAt(offset));
  let [parentheses, body, braces, inEnum] = [0, 0, 0, false];

  function isDeclared(): boolean {
    if (NO_NAME.test(word(0))) return false;
    if (parentheses > 0) return word(-1) === '*' && symAt(-2) === OPEN;
    if (inEnum) return symAt(-1) === OPEN_BRACE || symAt(-1) === COMMA;
    if (symAt(1) === OPEN_BRACE) return /^(struct|union)$/.test(word(-1));
    if (!/^([;,([=:]|__attribute__)$/.test(word(1))) return false;
    if (symAt(-1) === CLOSE_BRACE) return symAt(1) !== OPEN;
    return /^[*,]$/.test(word(-1)) || (kinds[symAt(-1)] === IDENTIFIER && !NO_DECLARATOR_AFTER.test(word(-1)));
  }

  function kindOf(): Declared['kind'] {
    if (word(-3) === 'typedef' && /^(struct|union)$/.test(word(-2))) return 'alias';
    return braces > 0 && !inEnum && symAt(1) !== OPEN_BRACE ? 'member' : 'name';
  }

  const names: Declared[] = [];
  for (; at < text.length; at++) {
    const sym = symAt(0);
    if (sym === OPEN_BRACE && (body > 0 || /^[)=;]$/.test(word(-1)))) body++;
    else if (body > 0) body -= sym === CLOSE_BRACE ? 1 : 0;
    else if (sym === OPEN || sym === CLOSE) parentheses += sym === OPEN ? 1 : -1;
    else if (isBoundary(sym)) {
      inEnum = sym === OPEN_BRACE && (word(-1) === 'enum' || word(-2) === 'enum');
      // The braces of `extern "C" {` hold no members.
      if (sym === OPEN_BRACE && kinds[symAt(-1)] === IDENTIFIER) braces++;
      else if (sym === CLOSE_BRACE && braces > 0) braces--;
    } else if (kinds[sym] === IDENTIFIER && at > 0 && isDeclared()) names.push({ token: text[at]!, kind: kindOf() });
  }
  return names;
}
