/**
 * Marks each name with what it may have to do with the tracked types, judged by spelling alone and over all arms. A
 * macro has the marks of every name that any of its definitions spells or can paste:
 *
 *     T now(void);                   `now` is INVOLVED, once a pass has read this
 *     #define ELAPSED (now() - t0)   and then so is `ELAPSED`
 */
import { cached } from '../../base/collections.js';
import type { Definition } from '../../c/lex/definition.js';
import { grown } from '../../c/lex/growth.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, CLOSE_BRACE, IDENTIFIER, OPEN, OPEN_BRACE, PASTE } from '../../c/lex/symbols.js';
import { canPaste, Pastes } from './pastes.js';

/** Its type involves a tracked one. */
export const INVOLVED = 1;
/** A macro that can paste an involved name. */
export const PASTES = 2;
/** A struct with a tracked member, which matters only together with `LIST`. */
export const HOLDER = 4;
/** A macro with the braces of an initialiser. */
export const LIST = 8;
/** A macro whose braces do not match. */
export const UNBALANCED = 16;
/** An involved function or variable that other units can declare for themselves. */
export const EXTERNAL = 32;
/** The name of a type that the run is about. */
export const TRACKED = 64;
/** A local variable, of any function, whose type is involved. `return` has this mark too. */
export const LOCAL = 128;
/** Its meaning differs in the configuration being explored. */
export const AFFECTED = 256;

/** Whether text with these marks can touch a tracked type. */
export function touches(marks: number): boolean {
  return (marks & (INVOLVED | PASTES)) !== 0 || (marks & (HOLDER | LIST)) === (HOLDER | LIST);
}

const throughPaste = (marks: number): number =>
  (marks & (HOLDER | EXTERNAL | AFFECTED | PASTES)) | (marks & INVOLVED ? PASTES : 0);

/** This loop stands alone because V8 optimises it while it runs, and would discard that at any later code. */
function unionOf(table: Int32Array, syms: Int32Array, first: SourceToken, end: SourceToken): number {
  let marks = 0;
  for (let token = first; token < end; token++) marks |= table[syms[token]!]!;
  return marks;
}

export class Relevance {
  /** Grows whenever a name gains a mark other than `LOCAL` or `AFFECTED`. */
  version = 0;
  private marks = new Int32Array(0);
  private readonly marked = new Set<Sym>();
  /** For each name, the macros that spell it. */
  private readonly users = new Map<Sym, Sym[]>();
  private readonly pasted: Pastes;
  private indexed = 0;
  private readonly equals: Sym;
  private readonly controls: ReadonlySet<Sym>;

  constructor(private readonly sources: SourceStore) {
    this.pasted = new Pastes(sources);
    this.equals = sources.intern('=');
    this.controls = new Set(['if', 'while', 'for', 'switch'].map((keyword) => sources.intern(keyword)));
  }

  /** By sym, up to date with every file lexed. */
  get table(): Int32Array {
    this.catchUp();
    return this.marks;
  }

  of(sym: Sym): number {
    return this.table[sym]!;
  }

  add(sym: Sym, marks: number): void {
    if ((this.table[sym]! & marks) !== marks) this.spread(sym, marks);
  }

  /** Up to date with every file lexed. */
  get pastes(): Pastes {
    this.catchUp();
    return this.pasted;
  }

  /** Makes these names, and the macros that use them, the only affected ones. */
  affect(names: Iterable<Sym>): void {
    for (const sym of this.marked) this.marks[sym]! &= ~AFFECTED;
    for (const sym of names) this.add(sym, AFFECTED);
  }

  /** All the marks in a run of source tokens. */
  within(first: SourceToken, end: SourceToken): number {
    const { table } = this;
    const { syms } = this.sources.tokens;
    const marks = unionOf(table, syms, first, end);
    if ((marks & (HOLDER | LIST)) !== HOLDER) return marks;
    for (let token = first; token < end; token++) {
      if (syms[token] === OPEN_BRACE && this.opensList(token, first)) return marks | LIST;
    }
    return marks;
  }

  /** Whether a function's body spells nothing that can touch a tracked type, and so may be left out. */
  isUnrelated(brace: SourceToken, close: SourceToken): boolean {
    return !touches(this.within(brace + 1, close));
  }

  /** The marks in the body of one definition. */
  inBody({ bodyStart, bodyEnd, parameterSyms }: Definition): number {
    const { table } = this;
    const { syms } = this.sources.tokens;
    let marks = 0;
    for (let token = bodyStart; token < bodyEnd; token++) {
      if (!parameterSyms.includes(syms[token]!)) marks |= table[syms[token]!]!;
    }
    return marks;
  }

  private catchUp(): void {
    const { definitions, symbols } = this.sources;
    if (this.marks.length < symbols.spellings.length) this.marks = grown(this.marks, symbols.spellings.length);
    while (this.indexed < definitions.length) this.index(definitions[this.indexed++]!);
  }

  /** Whether a `{` may open an initialiser or a compound literal. */
  private opensList(brace: SourceToken, first: SourceToken): boolean {
    const { syms } = this.sources.tokens;
    const before = syms[brace - 1];
    const isAtStart = brace === first || this.sources.inDirective(brace - 1) !== this.sources.inDirective(brace);
    if (isAtStart || before === this.equals) return true;
    if (before !== CLOSE) return false;
    let open = brace - 1;
    for (let depth = 1; depth > 0 && --open > first;) depth += syms[open] === CLOSE ? 1 : syms[open] === OPEN ? -1 : 0;
    return !this.controls.has(syms[open - 1]!);
  }

  /** Passes marks on to the macros that use a name. Each step sets a new bit on some name, so it ends. */
  private spread(first: Sym, firstMarks: number): void {
    const { marks } = this;
    const work = [first, firstMarks];
    while (work.length > 0) {
      const given = work.pop()!;
      const sym = work.pop()!;
      const gained = given & ~marks[sym]!;
      if (gained === 0) continue;
      this.marked.add(sym);
      marks[sym]! |= gained;
      if ((gained & ~(LOCAL | AFFECTED)) !== 0) this.version++;
      for (const user of this.users.get(sym) ?? []) work.push(user, gained);
      const pasted = throughPaste(gained);
      if (pasted === 0) continue;
      for (const { macro } of this.pasted.fitting(sym)) work.push(macro.sym, pasted);
    }
  }

  private index(definition: Definition): void {
    const { sym, bodyStart, bodyEnd, parameterSyms } = definition;
    const { syms } = this.sources.tokens;
    const { kinds } = this.sources.symbols;
    let marks = 0;
    let depth = 0;
    for (let token = bodyStart; token < bodyEnd; token++) {
      const name = syms[token]!;
      if (name === OPEN_BRACE) {
        depth++;
        if (this.opensList(token, bodyStart)) marks |= LIST;
      } else if (name === CLOSE_BRACE) {
        if (--depth < 0) marks |= UNBALANCED;
      } else if (name === PASTE) {
        if (token > bodyStart && syms[token - 2] !== PASTE) marks |= this.indexPaste(definition, token - 1);
      } else if (kinds[name] === IDENTIFIER && !parameterSyms.includes(name)) {
        marks |= this.marks[name]!;
        const users = cached(this.users, name, () => []);
        if (users.at(-1) !== sym) users.push(sym);
      }
    }
    if (depth !== 0) marks |= UNBALANCED;
    if (marks !== 0) this.spread(sym, marks);
  }

  /** Notes the names that a chain of `##` can make, and gives the marks that they have so far. */
  private indexPaste(macro: Definition, first: SourceToken): number {
    const paste = this.pasted.add(macro, first);
    if (!paste) return 0;
    let marks = 0;
    for (const name of this.marked) {
      if (canPaste(paste, this.sources.spelling(name))) marks |= throughPaste(this.marks[name]!);
    }
    return marks;
  }
}
