/**
 * Cuts C text into the least runs of whole lines that a migration rewrites on their own. `T_(` may open on one line and
 * close on the next, so no less than a statement can be taken from one side of a merge.
 *
 * The text is cut by its tokens alone. It may be any part of a file, and need not parse.
 */
import type { Trace } from '../../../base/edit/trace.js';
import { SourceStore } from '../../../c/lex/sources.js';
import { generatedRegions, mixMarkersIn } from '../../../project/files/markers.js';

/** A statement, a declaration, a directive, a generated block, a comment or a blank line. */
export interface Statement {
  /** With its line ends. */
  readonly text: string;
  /** Its tokens and comments, however they are laid out. A block is only named, since later runs add to it. */
  readonly key: string;
  /** Whether it may hold what only a first migration writes: a block, a constant with the type, a twin or a copy. */
  readonly defines: boolean;
}

export const textOf = (statements: readonly Statement[]): string => statements.map(({ text }) => text).join('');

export const joined = (statements: readonly Statement[]): Statement => ({
  text: textOf(statements),
  key: statements.map(({ key }) => key).join(' '),
  defines: statements.some(({ defines }) => defines),
});

interface Word {
  readonly kind: 'code' | 'directive' | 'comment' | 'block' | 'newline';
  readonly text: string;
  readonly end: number;
}

const IN_A_GAP = /\/\*[^]*?(?:\*\/|$)|\/\/(?:\\\r?\n|[^\n])*|\\\r?\n|\n/g;

function* wordsOf(text: string): Iterable<Word> {
  const sources = new SourceStore();
  const { first, end: last } = sources.tokensOfText('', text);
  const regions = new Map(generatedRegions(text).map((region) => [region.start, region]));
  // Deleting such a marker accepts the mix, and changes no code.
  const mixes = new Set(mixMarkersIn(text));
  let [gap, blockEnd] = [0, 0];
  for (let token = first; token <= last; token++) {
    const start = token < last ? sources.start(token) : text.length;
    for (const { 0: found, index } of start > gap ? text.slice(gap, start).matchAll(IN_A_GAP) : []) {
      const [at, end, region] = [gap + index, gap + index + found.length, regions.get(gap + index)];
      if (at < blockEnd || found.startsWith('\\') || mixes.has(at)) continue;
      if (region) yield { kind: 'block', text: `\0block ${region.subject}`, end: (blockEnd = region.end) };
      else if (found === '\n') yield { kind: 'newline', text: '', end };
      else yield { kind: 'comment', text: found.replace(/[ \t\r]+/g, ' '), end };
    }
    if (token === last) break;
    gap = sources.end(token);
    if (start >= blockEnd)
      yield { kind: sources.inDirective(token) ? 'directive' : 'code', text: sources.text(token), end: gap };
  }
}

/** A statement while it is being read. */
class Open {
  readonly words: string[] = [];
  defines = false;
  /** The macro that it starts by defining. */
  macro: string | undefined;
  /** The words between the braces of an enum. */
  readonly enumerated = new Set<string>();
  private last: string | undefined;
  /** How many parentheses are open, and braces of an initialiser or an enum. */
  private depth = 0;
  private isList = false;

  add({ kind, text }: Word, next: string): void {
    if (kind === 'directive' && this.words.length === 2 && this.words[1] === 'define') {
      this.macro = text;
      // `F(x)` takes an argument, and `F (x)` does not.
      if (next === '(') this.words.push('\0');
    }
    this.defines ||=
      kind === 'block' ||
      (kind === 'directive' && this.words.at(-1) === '#' && /^(define|include|undef)$/.test(text)) ||
      (kind === 'code' && (text === 'typedef' || (text === '{' && this.words.slice(-2).includes('enum'))));
    if (kind === 'code') {
      if (this.defines && this.isList) this.enumerated.add(text);
      if (text === '{' && (this.last === '=' || this.words.slice(-2).includes('enum'))) this.isList = true;
      if (text === '(' || (text === '{' && (this.isList || this.depth > 0))) this.depth++;
      if (text === ')' || text === '}') this.depth = Math.max(0, this.depth - 1);
    }
    if (kind === 'code' || kind === 'block') this.last = kind === 'block' ? ';' : text;
    this.words.push(text);
  }

  /** A semicolon always ends it, so that brackets which only one `#if` arm opens do not swallow the file. */
  get isComplete(): boolean {
    const { last, depth, isList } = this;
    return last === undefined || last === ';' || (depth === 0 && !isList && (last === '{' || last === '}'));
  }
}

/**
 * Whether a macro is made from the definition before it, and must change with it: `LIMIT_raw` or `ADVANCE_T` after its
 * original, or `#define OK err_t_(OK)` after the enum.
 */
function belongsTo(earlier: Open, { macro }: Open): boolean {
  if (macro === undefined) return false;
  if (earlier.macro === undefined) return earlier.enumerated.has(macro);
  return macro.startsWith(`${earlier.macro}_`) || earlier.macro === `${macro}_raw`;
}

export function statementsOf(text: string): Statement[] {
  const groups: { first: Open; parts: Statement[] }[] = [];
  let [open, start] = [new Open(), 0];
  const close = (end: number): void => {
    const statement = { text: text.slice(start, end), key: open.words.join(' '), defines: open.defines };
    // The macros of an enum come after a comment.
    const isAfterComment = /^\/\*/.test(groups.at(-1)?.parts[0]!.key ?? '') && groups.at(-1)!.first.words.length === 1;
    const group = groups.at(isAfterComment ? -2 : -1);
    if (group && belongsTo(group.first, open))
      group.parts.push(...(isAfterComment ? groups.pop()!.parts : []), statement);
    else groups.push({ first: open, parts: [statement] });
    [open, start] = [new Open(), end];
  };
  for (const word of wordsOf(text)) {
    if (word.kind !== 'newline') open.add(word, text.charAt(word.end));
    else if (open.isComplete) close(word.end);
  }
  if (start < text.length) close(text.length);
  return groups.map(({ parts }) => joined(parts));
}

/** A statement, its offset, and what a run has made of it. */
export interface Rewritten {
  readonly start: number;
  readonly before: Statement;
  readonly after: readonly Statement[];
}

export function rewrittenStatements(source: string, result: string, trace: Trace): Rewritten[] {
  let start = 0;
  const all = statementsOf(source).map((before) => {
    start += before.text.length;
    return { start: start - before.text.length, before, after: [] as Statement[] };
  });
  let [offset, index] = [0, 0];
  for (const statement of statementsOf(result)) {
    // An empty line has no entry in a trace, which may then stop short of it.
    const isNextBlank = statement.key === '' && all[index + 1]?.before.key === '' && all[index]!.after.length > 0;
    const origin = isNextBlank ? all[index + 1]!.start : trace(offset);
    while (index + 1 < all.length && all[index + 1]!.start <= origin) index++;
    all[index]?.after.push(statement);
    offset += statement.text.length;
  }
  return all;
}
