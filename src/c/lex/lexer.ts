/**
 * Translation phases 1 to 3 (C11 5.1.1.2). Line splices are removed first, the clean text is cut into
 * preprocessing tokens, and their offsets are then moved back to the physical text.
 */
import { grown } from './growth.js';
import type { SourceToken, Sym } from './provenance.js';
import { CLOSE_BRACE, CLOSE_BRACKET, HASH, OPEN_BRACE, OPEN_BRACKET, PASTE, type Symbols } from './symbols.js';

/** Flags of a source token. The lexer sets the first two, and the rest record what the passes have made of it. */
export const SPACE = 1;
export const IN_DIRECTIVE = 2;
/** A named build uses it in code that has nothing to do with a tracked type. */
export const PLAIN = 4;
export const EXPANDED = 8;
export const IN_SITE = 16;
/** As `PLAIN`, for the lower ranks of evidence. */
export const PLAIN_EXPLORED = 32;
export const PLAIN_SALVAGED = 64;
/** It belongs to a vendor's dialect, as `code` does in `int code table[4]`, and is passed over. */
export const DIALECT = 128;
/** Some reading has made sense of it. */
export const READ = PLAIN | PLAIN_EXPLORED | PLAIN_SALVAGED | IN_SITE;

export class TokenTable {
  /** Token 0 is never used, so that it can stand for none. */
  count = 1;
  syms = new Int32Array(1 << 16);
  starts = new Int32Array(1 << 16);
  flags = new Uint8Array(1 << 16);
  /** The lengths of digraphs and spliced tokens, whose text is longer than their spelling. */
  readonly lengths = new Map<SourceToken, number>();

  add(sym: Sym, start: number, flags: number): void {
    if (this.count + 1 === this.syms.length) {
      this.syms = grown(this.syms, 0);
      this.starts = grown(this.starts, 0);
      this.flags = grown(this.flags, 0);
    }
    this.syms[this.count] = sym;
    this.starts[this.count] = start;
    this.flags[this.count++] = flags;
  }
}

export interface LexProblem {
  readonly kind: 'binary' | 'comment';
  readonly offset: number;
}

interface Lexed {
  /** The `#` of each directive, and then the token after its last. */
  readonly directives: number[];
  problem: LexProblem | undefined;
}

const CONTROL = 0;
const BLANK = 1;
const NEWLINE = 2;
const SINGLE = 3;
const PUNCTUATION = 4;
const QUOTE = 5;
const DIGIT = 6;
const LETTER = 7;

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[A-Za-z_$]/.test(character)) return LETTER;
  if (/\d/.test(character)) return DIGIT;
  if (/["']/.test(character)) return QUOTE;
  if (/[\r\n]/.test(character)) return NEWLINE;
  if (/\s/.test(character)) return BLANK;
  if (/[(){}[\],;?~]/.test(character)) return SINGLE;
  return code < 32 || code === 127 ? CONTROL : PUNCTUATION;
});

const DIGRAPHS = new Map([
  ['<%', OPEN_BRACE],
  ['%>', CLOSE_BRACE],
  ['<:', OPEN_BRACKET],
  [':>', CLOSE_BRACKET],
  ['%:', HASH],
  ['%:%:', PASTE],
]);

/** The values of `\a` and its kin. `\e` and `\E` are GNU C. */
export const ESCAPES: Record<string, number> = { a: 7, b: 8, e: 27, E: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };

/** A text with more control characters than this is binary. Old sources have a few, or a padding of Ctrl-Z. */
const STRAY_CONTROLS = 16;

function classOf(code: number): number {
  return code < 128 ? CLASSES[code]! : LETTER;
}

/** Every text is lexed with this after it, so that no look-ahead reads past the end. */
const PADDING = '\n\n\n\n';

function startsUniversalName(text: string, at: number): boolean {
  return text.charCodeAt(at) === 92 && /^(u[\da-fA-F]{4}|U[\da-fA-F]{8})/.test(text.slice(at + 1, at + 10));
}

/** An unclosed quote takes the rest of its line, as in GCC: skipped text is often prose. */
function literalEnd(text: string, at: number): number {
  const quote = text.charCodeAt(at++);
  for (;;) {
    const code = text.charCodeAt(at);
    if (code === quote) return at + 1;
    if (code === 10 || code === 13) return at;
    at += code === 92 && classOf(text.charCodeAt(at + 1)) !== NEWLINE ? 2 : 1;
  }
}

function numberEnd(text: string, at: number): number {
  for (at++; ; at++) {
    const code = text.charCodeAt(at);
    if (classOf(code) >= DIGIT || code === 46) continue;
    const previous = text.charCodeAt(at - 1) | 32;
    if ((code === 43 || code === 45) && (previous === 101 || previous === 112)) continue;
    // C23 separates digits with apostrophes.
    if (code !== 39 || classOf(text.charCodeAt(at + 1)) < DIGIT) return at;
  }
}

/** GNU C has raw strings, `R"(...)"`. In a text that defines a macro `R`, that is a name before a string instead. */
function rawStringEnd(text: string, quote: number): number {
  const delimiter = /^"([^\s()\\"]{0,16})\(/.exec(text.slice(quote, quote + 18))?.[1];
  const close = delimiter === undefined || /define\s+R\s/.test(text) ? -1 : text.indexOf(`)${delimiter}"`, quote);
  return close < 0 ? quote : close + delimiter!.length + 2;
}

function wordEnd(text: string, start: number): number {
  let at = start;
  while (classOf(text.charCodeAt(at)) >= DIGIT || startsUniversalName(text, at)) at++;
  if (text.charCodeAt(at) === 34 && /^(L|u8?|U)?R$/.test(text.slice(start, at))) return rawStringEnd(text, at);
  const prefixed = classOf(text.charCodeAt(at)) === QUOTE && /^(L|u8?|U)$/.test(text.slice(start, at));
  return prefixed ? literalEnd(text, at) : at;
}

const PUNCTUATOR = /%:%:|\.\.\.|<<=?|>>=?|->|--|\+\+|&&|\|\||##|<[:%]|%[:>]|:>|[-+*/%&|^<>=!]=|[^]/y;

function punctuatorEnd(text: string, at: number): number {
  if (text[at] === '.' && classOf(text.charCodeAt(at + 1)) === DIGIT) return numberEnd(text, at);
  if (startsUniversalName(text, at)) return wordEnd(text, at);
  PUNCTUATOR.lastIndex = at;
  PUNCTUATOR.test(text);
  return PUNCTUATOR.lastIndex;
}

function tokenEnd(text: string, at: number): number {
  const kind = classOf(text.charCodeAt(at));
  if (kind === PUNCTUATION) return punctuatorEnd(text, at);
  if (kind === DIGIT) return numberEnd(text, at);
  if (kind === QUOTE) return literalEnd(text, at);
  return kind === LETTER ? wordEnd(text, at) : at + 1;
}

/** The sym of a spelling that is exactly one token, or else 0. */
export function singleToken(symbols: Symbols, spelling: string): Sym {
  if (tokenEnd(spelling + PADDING, 0) !== spelling.length) return 0;
  return DIGRAPHS.get(spelling) ?? symbols.intern(spelling);
}

function lineEnd(text: string, at: number): number {
  while (text.charCodeAt(at) !== 10 && text.charCodeAt(at) !== 13) at++;
  return at;
}

function scan(text: string, symbols: Symbols, table: TokenTable): Lexed {
  const lexed: Lexed = { directives: [], problem: undefined };
  const length = text.length - PADDING.length + 1;
  const first = table.count;
  let space = SPACE;
  let directive = 0;
  let lineStart = true;
  let controls = 0;
  let at = 0;
  while (at < length) {
    const start = at;
    const code = text.charCodeAt(at);
    const kind = classOf(code);
    if (kind <= NEWLINE) {
      at++;
      space = SPACE;
      if (kind === NEWLINE) {
        if (directive !== 0) lexed.directives.push(table.count);
        directive = 0;
        lineStart = true;
      } else if (kind === CONTROL && code !== 26 && ++controls > STRAY_CONTROLS) {
        while (table.count > first) table.lengths.delete(--table.count);
        return { directives: [], problem: { kind: 'binary', offset: start } };
      }
    } else if (code === 47 && (text[at + 1] === '*' || text[at + 1] === '/')) {
      at = text[at + 1] === '/' ? lineEnd(text, at) : text.indexOf('*/', at + 2) + 2;
      if (at === 1) {
        lexed.problem = { kind: 'comment', offset: start };
        at = length - 1;
      }
      space = SPACE;
    } else {
      at = tokenEnd(text, at);
      const spelling = text.slice(start, at);
      const digraph = kind === PUNCTUATION ? DIGRAPHS.get(spelling) : undefined;
      if (digraph !== undefined) table.lengths.set(table.count, spelling.length);
      const sym = digraph ?? symbols.intern(spelling);
      if (sym === HASH && lineStart) {
        directive = IN_DIRECTIVE;
        lexed.directives.push(table.count);
      }
      table.add(sym, start, space | directive);
      space = 0;
      lineStart = false;
    }
  }
  return lexed;
}

/** Where each splice was in the clean text, and how many characters had been removed up to its end. */
interface Splices {
  readonly offsets: number[];
  readonly removed: number[];
}

function restoreOffsets(first: SourceToken, { offsets, removed }: Splices, symbols: Symbols, table: TokenTable): void {
  const { starts, syms, lengths, count } = table;
  let token = first;
  let shift = 0;
  for (let splice = 0; splice < offsets.length; splice++) {
    const offset = offsets[splice]!;
    for (; token < count && starts[token]! < offset; token++) starts[token]! += shift;
    if (token > first) {
      const length = lengths.get(token - 1) ?? symbols.spellings[syms[token - 1]!]!.length;
      if (starts[token - 1]! + length > offset + shift) lengths.set(token - 1, length + removed[splice]! - shift);
    }
    shift = removed[splice]!;
  }
  for (; token < count; token++) starts[token]! += shift;
}

/** Appends the tokens of a text to the table. */
export function lex(text: string, symbols: Symbols, table: TokenTable): Lexed {
  const splices: Splices = { offsets: [], removed: [] };
  const pieces: string[] = [];
  let copied = 0;
  let removed = 0;
  for (const { index, 0: splice } of text.matchAll(/\\[ \t]*(?:\r\n?|\n)/g)) {
    pieces.push(text.slice(copied, index));
    splices.offsets.push(index - removed);
    splices.removed.push((removed += splice.length));
    copied = index + splice.length;
  }
  pieces.push(text.slice(copied), PADDING);
  const first = table.count;
  const lexed = scan(pieces.join(''), symbols, table);
  if (removed === 0) return lexed;
  restoreOffsets(first, splices, symbols, table);
  const { problem } = lexed;
  if (problem !== undefined) {
    const before = splices.offsets.findLastIndex((offset) => offset <= problem.offset);
    lexed.problem = { kind: problem.kind, offset: problem.offset + (splices.removed[before] ?? 0) };
  }
  return lexed;
}
