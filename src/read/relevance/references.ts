/** The names that some text may refer to once it is expanded, in any configuration. */
import { grown } from '../../c/lex/growth.js';
import { IN_DIRECTIVE } from '../../c/lex/lexer.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { Paste, Way } from './pastes.js';
import type { Relevance } from './marks.js';

/** With more ways to paste a name than this, every name is taken to be needed. */
const PASTES = 200;

export class References {
  private needed = new Uint8Array(0);
  private readonly pastes = new Set<Paste>();
  private readonly work: Sym[] = [];
  private definitionCount: number;

  constructor(
    private readonly sources: SourceStore,
    private readonly relevance: Relevance,
  ) {
    this.definitionCount = sources.definitions.length;
  }

  /** Adds the names in a run of text, outside its directives. */
  add(first: SourceToken, end: SourceToken): void {
    const needed = this.upToDate();
    const { syms, flags } = this.sources.tokens;
    for (let token = first; token < end; token++)
      if (needed[syms[token]!] === 0 && (flags[token]! & IN_DIRECTIVE) === 0) this.need(syms[token]!);
    this.close();
  }

  addNames(names: readonly Sym[]): void {
    for (const sym of names) if (!this.spells(sym)) this.need(sym);
    this.close();
  }

  spells(sym: Sym): boolean {
    return this.upToDate()[sym] === 1;
  }

  /** Whether the name is spelled, or can be pasted. */
  has(sym: Sym): boolean {
    if (this.spells(sym) || this.pastes.size > PASTES) return true;
    if (this.pastes.size === 0) return false;
    for (const way of this.relevance.pastes.waysToMake(sym)) if (this.takes(way)) return true;
    return false;
  }

  private takes({ paste, parts }: Way): boolean {
    return this.pastes.has(paste) && parts.every((part) => this.needed[part] === 1);
  }

  /** Takes in the macros of files that were lexed since. */
  private upToDate(): Uint8Array {
    const { definitions, symbols } = this.sources;
    if (this.needed.length < symbols.spellings.length) this.needed = grown(this.needed, symbols.spellings.length);
    if (this.definitionCount < definitions.length) {
      for (const { sym } of definitions.slice(this.definitionCount)) if (this.needed[sym] === 1) this.work.push(sym);
      this.definitionCount = definitions.length;
      this.close();
    }
    return this.needed;
  }

  private need(sym: Sym): void {
    this.needed[sym] = 1;
    this.work.push(sym);
  }

  /** Follows the macros of the names in `work`. A name goes there when it is first needed, so this ends. */
  private close(): void {
    const { sources, needed } = this;
    const { syms } = sources.tokens;
    for (let sym; (sym = this.work.pop()) !== undefined;) {
      const definitions = sources.definitionsOfSym(sym);
      if (definitions.length === 0) continue;
      for (const { bodyStart, bodyEnd, parameterSyms } of definitions) {
        for (let token = bodyStart; token < bodyEnd; token++) {
          if (needed[syms[token]!] === 0 && !parameterSyms.includes(syms[token]!)) this.need(syms[token]!);
        }
      }
      for (const paste of this.relevance.pastes.of(sym)) if (!this.pastes.has(paste)) this.addPaste(paste);
    }
  }

  private addPaste(paste: Paste): void {
    this.pastes.add(paste);
    if (!paste.macro.file.owned || this.pastes.size > PASTES) return;
    // A pasted name may be a macro in turn.
    for (const sym of this.relevance.pastes.macrosMadeBy(paste)) if (this.needed[sym] === 0) this.need(sym);
  }
}
