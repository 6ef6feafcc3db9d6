/** Decides what text one pass leaves out: function bodies, and declarations that nothing it reads refers to. */
import type { Parser } from '../../c/parse/parser.js';
import type { Reading } from '../../c/syntax/reading.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { countUpTo } from '../../c/lex/growth.js';
import { IN_SITE, PLAIN } from '../../c/lex/lexer.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import type { Pruner } from '../../c/preprocess/skipping.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { CLOSE, CLOSE_BRACE, IDENTIFIER, OPEN, OPEN_BRACE, SEMICOLON } from '../../c/lex/symbols.js';
import type { Declared } from './declarations.js';
import { References } from './references.js';
import type { Job, Run } from '../passes/run.js';
import { AFFECTED, HOLDER, INVOLVED, LIST, LOCAL, PASTES, UNBALANCED, touches } from './taint.js';

/** What a further pass over a job is for. Text that no pass has come to is always read. */
export interface Focus {
  /** Undefined for the job's own configuration, in which only the bodies at `tokens` are read. */
  readonly configuration: Configuration | undefined;
  /** What holds one of these tokens, which ascend, is read again; so is what names something affected. */
  readonly tokens: readonly SourceToken[];
  /** The variables of blocks that the arms to be read may declare otherwise. */
  readonly locals: ReadonlySet<Sym>;
  readonly everything: boolean;
  /** How the configuration differs from the job's own. */
  readonly reading?: Omit<Reading, 'unit'>;
  /** Reads further text in the unit's scope, which may refer to these macros. */
  readonly aside?: { readonly macros: readonly Sym[]; pause(c: Parser, position: number): void } | undefined;
}

export class Pruning implements Pruner {
  /** The `{` of each body left out as irrelevant. */
  readonly leftOut: SourceToken[] = [];
  /** The same, with those of the headers that were replayed inside one that is recorded. */
  readonly allLeftOut: SourceToken[] = [];
  /** Set while one of the project's headers is recorded, which must serve every pass. */
  readsAll = false;
  /** Whether declarations may have been left out, so that text which was not reckoned with may lack some. */
  hasNarrowed = false;
  /** The body being read, if only some of its statements are wanted. */
  private thinned = { brace: 0, close: 0 };
  /** Whether it reads only what its focus needs. */
  readonly narrows: boolean;
  readonly declaration: Pruner['declaration'];
  readonly statement: Pruner['statement'];

  constructor(
    private readonly run: Run,
    private readonly job: Job,
    private readonly focus: Focus | undefined,
    /** Whether the pass has left a file behind. Undefined if no declaration is to be left out. */
    hasPassed: ((lexed: LexedFile) => boolean) | undefined,
  ) {
    const narrows = (this.narrows = focus !== undefined && !focus.everything);
    this.declaration = narrows && hasPassed ? (first) => this.endOfDeclaration(first, hasPassed) : undefined;
    this.statement = narrows && focus.configuration ? (first) => this.endOfUnwanted(first) : undefined;
  }

  body(brace: SourceToken, involved: boolean): SourceToken | undefined {
    const { run, focus } = this;
    const known = run.bodies.isKnown(brace);
    const close = run.bodies.closeOf(brace);
    if (close === undefined) return undefined;
    const marks = run.taint.within(brace + 1, close);
    if ((marks & UNBALANCED) !== 0) return undefined;
    if (!run.isEditable(brace)) return close;
    if (focus !== undefined && focus.configuration === undefined) {
      return this.holdsTarget(brace, brace + 1) ? undefined : close;
    }
    if (!involved && !touches(marks)) {
      this.leftOut.push(brace);
      this.allLeftOut.push(brace);
      return close;
    }
    if (focus === undefined || focus.everything || this.readsAll || !known) return undefined;
    const start = run.bodies.startOf(brace);
    if (
      this.holdsTarget(start, brace + 1) ||
      ((marks | run.taint.within(start, brace)) & AFFECTED && this.mayRetype(start, close))
    ) {
      return undefined;
    }
    if (!this.wants(start, close, marks)) return close;
    this.thinned = { brace, close };
    return undefined;
  }

  /** Tables of plain numbers are often a large part of a file. */
  table(brace: SourceToken, declaration: Int32Array): SourceToken | undefined {
    const { sources, taint } = this.run;
    const { syms, flags } = sources.tokens;
    const { kinds } = sources.symbols;
    const marks = taint.table;
    if (declaration.some((sym) => touches(marks[sym]! | LIST))) return undefined;
    const { end } = sources.lexedAt(brace);
    for (
      let token = brace + 1, depth = 1;
      token < end && kinds[syms[token]!] !== IDENTIFIER && !sources.inDirective(token);
      token++
    ) {
      if (syms[token] === OPEN_BRACE) depth++;
      else if (syms[token] === CLOSE_BRACE && --depth === 0) {
        for (let value = brace + 1; value < token; value++) flags[value]! |= PLAIN;
        return token;
      }
    }
    return undefined;
  }

  private endOfDeclaration(first: SourceToken, hasPassed: (lexed: LexedFile) => boolean): SourceToken | undefined {
    const declared = this.readsAll ? undefined : this.run.declarations.known.get(first);
    if (declared && !this.hasNarrowed) this.findUnwanted(hasPassed);
    return declared?.leftOutBy === this ? declared.end : undefined;
  }

  /**
   * Whether an affected name may change the type of a local variable, and with it statements that do not spell
   * that name.
   */
  private mayRetype(first: SourceToken, end: SourceToken): boolean {
    const { sources, taint, statements, findings } = this.run;
    const { syms } = sources.tokens;
    const marks = taint.table;
    for (let token = first; token < end; token++) {
      if ((marks[syms[token]!]! & AFFECTED) === 0 || sources.inDirective(token)) continue;
      const sym = syms[token]!;
      if (
        statements.looksLikeType(token) &&
        (findings.typeNames.has(sym) || sources.definitionsOfSym(sym).length > 0)
      ) {
        return true;
      }
      if (statements.mayStartAt(token) && statements.mayDeclare(sym)) return true;
    }
    return false;
  }

  private endOfUnwanted(first: SourceToken): SourceToken | undefined {
    const { sources, taint, statements } = this.run;
    const { syms, flags } = sources.tokens;
    const { brace, close } = this.thinned;
    const readBefore = first > brace && first < close && (flags[first]! & (IN_SITE | PLAIN)) !== 0;
    const end = readBefore ? statements.endOf(first, close) : undefined;
    if (end === undefined) return undefined;
    const { locals } = this.focus!;
    if (locals.size > 0) for (let token = first; token < end; token++) if (locals.has(syms[token]!)) return undefined;
    return this.wants(first, end, taint.within(first, end)) ? undefined : end;
  }

  /**
   * Whether some statement in a run of text holds a target, or names both something affected and something
   * involved. If none does, the affected macros there go unread in this configuration, which is noted.
   */
  private wants(first: SourceToken, end: SourceToken, marks: number): boolean {
    if (this.holdsTarget(first, end)) return true;
    if ((marks & AFFECTED) === 0) return false;
    if ((marks & (HOLDER | LIST)) === (HOLDER | LIST)) return true;
    const { sources, taint, partlyRead } = this.run;
    const { syms } = sources.tokens;
    const { table } = taint;
    const affected: Sym[] = [];
    for (let token = first, seen = 0, depth = 0; token < end; token++) {
      const sym = syms[token]!;
      if (sym === OPEN || sym === CLOSE) depth += sym === OPEN ? 1 : -1;
      else if (depth === 0 && sym === SEMICOLON) seen = 0;
      else if ((table[sym]! & AFFECTED) !== 0) affected.push(sym);
      seen |= table[sym]!;
      if ((seen & AFFECTED) !== 0 && (seen & (INVOLVED | PASTES | LOCAL)) !== 0) return true;
    }
    for (const sym of affected) partlyRead.add(sym);
    return false;
  }

  private holdsTarget(first: SourceToken, end: SourceToken): boolean {
    const { tokens } = this.focus!;
    const count = countUpTo(tokens.length, (i) => tokens[i]!, end - 1);
    return count > 0 && tokens[count - 1]! >= first;
  }

  private isWanted({ first, end, body }: Declared): boolean {
    const { taint, bodies, siteText } = this.run;
    const marks = taint.within(first, end);
    if (body !== end && (bodies.closeOf(body) !== end - 1 || (marks & UNBALANCED) !== 0)) return true;
    if (this.focus!.configuration === undefined) return this.holdsTarget(first, end);
    if (!touches(marks) && !siteText.holds(first)) return false;
    if ((marks & AFFECTED) !== 0 && (body === end || this.mayRetype(first, end))) return true;
    return this.wants(first, end, marks);
  }

  /** Goes through the job's own files, and then keeps the declarations that the text to be read refers to. */
  private findUnwanted(hasPassed: (lexed: LexedFile) => boolean): void {
    const { sources, taint, declarations } = this.run;
    const references = new References(sources, taint);
    let unwanted: Declared[] = [];
    this.hasNarrowed = true;
    references.addNames(this.focus!.aside?.macros ?? []);
    for (const lexed of this.job.reach.files.keys()) {
      if (hasPassed(lexed)) continue;
      let read = lexed.first;
      for (const declared of declarations.of(lexed)) {
        if (declared.first < read || this.isWanted(declared)) continue;
        references.add(read, declared.first);
        read = declared.end;
        unwanted.push(declared);
      }
      references.add(read, lexed.end);
    }
    // A declaration refers to earlier ones.
    unwanted.reverse();
    const isReferred = (name: Sym): boolean => references.has(name);
    for (let count = -1; count !== unwanted.length;) {
      count = unwanted.length;
      unwanted = unwanted.filter(({ names, first, body }) => {
        const isNeeded = names.some(isReferred);
        if (isNeeded) references.add(first, body);
        return !isNeeded;
      });
    }
    for (const declared of unwanted) declared.leftOutBy = this;
  }
}
