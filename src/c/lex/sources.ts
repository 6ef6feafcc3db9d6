/** Every file of a run, lexed once, with its directives and macro definitions. */
import { cached } from '../../base/collections.js';
import { LineIndex } from '../../base/edit/lines.js';
import type { Place } from '../../base/diagnostics/index.js';
import type { SourceFile } from '../../project/model.js';
import { type Definition, parseDefinition } from './definition.js';
import { type Directive, type LexedFile, guardOf, indexDirectives } from './directives.js';
import { countUpTo, grown } from './growth.js';
import { DIALECT, IN_DIRECTIVE, READ, TokenTable, lex } from './lexer.js';
import type { SourceToken, Sym } from './provenance.js';
import { Symbols } from './symbols.js';

const NO_DEFINITIONS: readonly Definition[] = [];

export class SourceStore {
  readonly symbols = new Symbols();
  readonly tokens = new TokenTable();
  /** In the order of their tokens. */
  readonly files: LexedFile[] = [];
  /** By `Definition.id`. */
  readonly definitions: Definition[] = [];
  /** Numbers inclusions and expansions. */
  instances = 0;

  private readonly lexed = new Map<SourceFile, LexedFile>();
  private readonly synthetic = new Map<string, LexedFile>();
  private readonly definitionsBySym: (Definition[] | undefined)[] = [];
  private readonly lines = new Map<SourceFile, LineIndex>();
  private readonly firstOfFile = (index: number): SourceToken => this.files[index]!.first;
  private lastFound: LexedFile | undefined;
  private spelled = new Uint8Array(0);
  private spelledUpTo = 1;
  private occurrences: { readonly files: number; readonly last: Int32Array; readonly before: Int32Array } | undefined;
  private ownedFiles = 0;
  private directiveCount = 0;

  get count(): number {
    return this.tokens.count;
  }

  intern(spelling: string): Sym {
    return this.symbols.intern(spelling);
  }

  spelling(sym: Sym): string {
    return this.symbols.spellings[sym]!;
  }

  sym(token: SourceToken): Sym {
    return this.tokens.syms[token]!;
  }

  text(token: SourceToken): string {
    return this.spelling(this.sym(token));
  }

  file(token: SourceToken): SourceFile {
    return this.lexedAt(token).file;
  }

  /** `start` and `end` are offsets into the file's text. */
  start(token: SourceToken): number {
    return this.tokens.starts[token]!;
  }

  end(token: SourceToken): number {
    return this.start(token) + (this.tokens.lengths.get(token) ?? this.spelling(this.sym(token)).length);
  }

  place(token: SourceToken): Place {
    return { file: this.file(token), offset: this.start(token) };
  }

  inDirective(token: SourceToken): boolean {
    return (this.tokens.flags[token]! & IN_DIRECTIVE) !== 0;
  }

  /** Whether any pass has parsed the token. */
  isRead(token: SourceToken): boolean {
    return (this.tokens.flags[token]! & READ) !== 0;
  }

  /** Makes the preprocessor pass over these tokens from now on. See `DIALECT`. */
  hide(tokens: readonly SourceToken[]): void {
    for (const token of tokens) this.tokens.flags[token]! |= DIALECT;
  }

  /** Lexes the file if need be. */
  tokensOf(file: SourceFile): LexedFile {
    return this.lexed.get(file) ?? this.add(file);
  }

  /** Text that lies in no file, such as the predefined macros. */
  tokensOfText(name: string, text: string): LexedFile {
    return cached(this.synthetic, text, () => this.add({ path: name, display: name, text, owned: false }));
  }

  lexedAt(token: SourceToken): LexedFile {
    const { files, lastFound } = this;
    if (lastFound !== undefined && token >= lastFound.first && token < lastFound.end) return lastFound;
    return (this.lastFound = files[Math.max(0, countUpTo(files.length, this.firstOfFile, token) - 1)]!);
  }

  /** The last directive of the token's file that starts at or before it. */
  directiveBefore(token: SourceToken): Directive | undefined {
    const { directives } = this.lexedAt(token);
    return directives[countUpTo(directives.length, (i) => directives[i]!.hash, token) - 1];
  }

  /** The innermost arm that the token lies in. */
  armAt(token: SourceToken): Directive | undefined {
    const directive = this.directiveBefore(token);
    return directive?.next !== undefined && token >= directive.end ? directive : directive?.parent;
  }

  /** The `#define` that the token is part of. */
  macroAt(token: SourceToken): Definition | undefined {
    return this.inDirective(token) ? this.directiveBefore(token)?.definition : undefined;
  }

  /** Every `#define` of a name in the files lexed so far, in any arm. */
  definitionsOf(name: string): readonly Definition[] {
    return this.definitionsOfSym(this.symbols.find(name)).filter((definition) => !definition.standIn);
  }

  /** Stand-ins included. */
  definitionsOfSym(sym: Sym): readonly Definition[] {
    return (sym < this.definitionsBySym.length ? this.definitionsBySym[sym] : undefined) ?? NO_DEFINITIONS;
  }

  /** Every place a name is spelled in an owned file, in any arm or directive. */
  occurrencesOf(name: string): readonly SourceToken[] {
    if (this.occurrences?.files !== this.ownedFiles) this.occurrences = this.indexOccurrences();
    const { last, before } = this.occurrences;
    const found: SourceToken[] = [];
    for (let token = last[this.symbols.find(name)] ?? 0; token !== 0; token = before[token]!) found.push(token);
    return found.reverse();
  }

  /** Whether any file lexed so far spells this name. */
  isSpelled(name: string): boolean {
    const { syms, count } = this.tokens;
    const symbolCount = this.symbols.spellings.length;
    if (this.spelled.length < symbolCount) this.spelled = grown(this.spelled, symbolCount);
    const { spelled } = this;
    for (let token = this.spelledUpTo; token < count; token++) spelled[syms[token]!] = 1;
    this.spelledUpTo = count;
    return spelled[this.symbols.find(name)] === 1;
  }

  /** The physical line of an offset, from 1. */
  lineAt(file: SourceFile, offset: number): number {
    return cached(this.lines, file, () => new LineIndex(file.text)).lineAt(offset) + 1;
  }

  /** Builds a linked list for each sym: `last` has its last token, and `before` the previous one of each token. */
  private indexOccurrences(): NonNullable<SourceStore['occurrences']> {
    const { syms, count } = this.tokens;
    const last = new Int32Array(this.symbols.spellings.length);
    const before = new Int32Array(count);
    for (const { file, first, end } of this.files) {
      if (!file.owned) continue;
      for (let token = first; token < end; token++) {
        before[token] = last[syms[token]!]!;
        last[syms[token]!] = token;
      }
    }
    return { files: this.ownedFiles, last, before };
  }

  private add(file: SourceFile): LexedFile {
    const { tokens, symbols, definitionsBySym } = this;
    const first = tokens.count;
    const { directives: bounds, problem } = lex(file.text, symbols, tokens);
    const end = tokens.count;
    const directives = indexDirectives(bounds, tokens, symbols);
    for (const directive of directives) {
      directive.id = this.directiveCount++;
      if (directive.kind !== 'define') continue;
      const definition = parseDefinition(directive.operand, directive.end, file, tokens, symbols);
      directive.definition = definition;
      if (definition === undefined) continue;
      definition.id = this.definitions.push(definition) - 1;
      while (definitionsBySym.length <= definition.sym) definitionsBySym.push(undefined);
      if (!definitionsBySym[definition.sym]?.push(definition)) definitionsBySym[definition.sym] = [definition];
    }
    const guard = guardOf(directives, first, end, tokens.syms);
    const lexed = { id: this.files.length, file, first, end, directives, guard, problem };
    this.lexed.set(file, lexed);
    this.files.push(lexed);
    if (file.owned) this.ownedFiles++;
    return lexed;
  }
}
