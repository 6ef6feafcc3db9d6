/**
 * Decides which raw text one pass skips.
 *
 * Every pass skips the function bodies and tables that spell no relevant name. A pass that revisits a job also skips
 * the bodies, statements and declarations that are the same as before, and that the rest does not refer to.
 */
import type { Reading } from '../../c/syntax/reading.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { countUpTo } from '../../c/lex/growth.js';
import { IN_SITE, PLAIN } from '../../c/lex/lexer.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import type { Skipping } from '../../c/skipping.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, CLOSE_BRACE, IDENTIFIER, OPEN, OPEN_BRACE, SEMICOLON } from '../../c/lex/symbols.js';
import type { Options } from '../../project/model.js';
import type { SiteSettings } from '../sites/model.js';
import type { ProjectText } from '../text.js';
import type { Declarations, Declared } from './declarations.js';
import { References } from './references.js';
import type { Reach } from './reach.js';
import { AFFECTED, HOLDER, INVOLVED, LIST, LOCAL, PASTES, type Relevance, UNBALANCED, touches } from './marks.js';

/** A job's options with one more flag, which makes some `#include` find another header. */
export interface OtherBuild {
  readonly flag: string;
  readonly options: Options;
}

/** What a further pass over a job is for. Text that no pass has come to is always read. */
export interface Revisit {
  /** Undefined for the job's own configuration, in which only the bodies at `tokens` are read. */
  readonly configuration: Configuration | undefined;
  /** In ascending order. The statement or declaration around each is read again, as is any with an `AFFECTED` name. */
  readonly tokens: readonly SourceToken[];
  /** The local variables that the new arms may declare with another type. Statements that use them are read again. */
  readonly locals: ReadonlySet<Sym>;
  /** Set if all the relevant text is to be read again, as when a tracked type has another base. */
  readonly everything: boolean;
  readonly build?: OtherBuild | undefined;
  /** How the configuration differs from the job's own. */
  readonly reading?: Omit<Reading, 'unit'>;
  /** Parses fragments of other text along the way. They may use these macros, and so whatever those refer to. */
  readonly aside?: { readonly macros: readonly Sym[]; readonly pause: SiteSettings['pause'] } | undefined;
}

/** What is known so far. */
export interface Evidence {
  readonly sources: SourceStore;
  readonly text: ProjectText;
  readonly relevance: Relevance;
  readonly coverage: { isInSite(token: SourceToken): boolean };
  readonly findings: { readonly typeNames: ReadonlySet<Sym> };
}

export class Pruning {
  readonly skipping: Skipping;
  /** The affected macros that have a use in text which it has skipped. */
  readonly partlyRead = new Set<Sym>();
  /** The `{` of each body left out as irrelevant. */
  readonly leftOut: SourceToken[] = [];
  /** The same, with those of the headers that were replayed inside one that is recorded. */
  readonly allLeftOut: SourceToken[] = [];
  /** Set while one of the project's headers is recorded. It is read in full, so as to serve any pass. */
  readsAll = false;
  /** Set once declarations may have been skipped. From then on a file that was not foreseen may lack some. */
  hasNarrowed = false;
  /** The body being read, if only some of its statements are wanted. */
  private thinned = { brace: 0, close: 0 };
  /** Whether it reads only what the revisit needs. */
  readonly narrows: boolean;

  constructor(
    private readonly run: Evidence,
    private readonly declarations: Declarations,
    private readonly reach: Reach,
    private readonly revisit: Revisit | undefined,
    /** Whether the pass has left a file behind. Undefined if no declaration is to be left out. */
    hasPassed: ((lexed: LexedFile) => boolean) | undefined,
  ) {
    const narrows = (this.narrows = revisit !== undefined && !revisit.everything);
    this.skipping = {
      body: (brace, needed) => this.body(brace, needed),
      table: (brace, declaration) => this.table(brace, declaration),
      declaration: narrows && hasPassed ? (first) => this.endOfDeclaration(first, hasPassed) : undefined,
      statement: narrows && revisit.configuration ? (first) => this.endOfStatement(first) : undefined,
    };
  }

  private body(brace: SourceToken, needed: boolean): SourceToken | undefined {
    const { run, revisit } = this;
    const known = run.text.bodies.isKnown(brace);
    const close = run.text.bodies.closeOf(brace);
    if (close === undefined) return undefined;
    const marks = run.relevance.within(brace + 1, close);
    if ((marks & UNBALANCED) !== 0) return undefined;
    if (!run.text.isEditable(brace)) return close;
    if (revisit !== undefined && revisit.configuration === undefined) {
      return this.holdsGoal(brace, brace + 1) ? undefined : close;
    }
    // In another configuration, a body that has edits may have lost the type, as `int F(V a) { ... }` does with `V`.
    const mayDisagree = revisit !== undefined && run.coverage.isInSite(brace);
    if (!needed && !mayDisagree && run.relevance.isUnrelated(brace, close)) {
      this.leftOut.push(brace);
      this.allLeftOut.push(brace);
      return close;
    }
    if (revisit === undefined || revisit.everything || this.readsAll || !known) return undefined;
    const start = run.text.bodies.startOf(brace);
    const isAffected = ((marks | run.relevance.within(start, brace)) & AFFECTED) !== 0;
    if (this.holdsGoal(start, brace + 1) || (isAffected && this.mayRetype(start, close))) return undefined;
    if (!this.wants(start, close, marks)) return close;
    this.thinned = { brace, close };
    return undefined;
  }

  /** Tables of plain numbers are often a large part of a file. */
  private table(brace: SourceToken, declaration: Int32Array): SourceToken | undefined {
    const { sources, relevance } = this.run;
    const { syms, flags } = sources.tokens;
    const { kinds } = sources.symbols;
    const marks = relevance.table;
    if (declaration.some((sym) => touches(marks[sym]! | LIST))) return undefined;
    const { end } = sources.lexedAt(brace);
    for (let token = brace + 1, depth = 1; token < end; token++) {
      if (kinds[syms[token]!] === IDENTIFIER || sources.inDirective(token)) break;
      if (syms[token] === OPEN_BRACE) depth++;
      else if (syms[token] === CLOSE_BRACE && --depth === 0) {
        for (let value = brace + 1; value < token; value++) flags[value]! |= PLAIN;
        return token;
      }
    }
    return undefined;
  }

  private endOfDeclaration(first: SourceToken, hasPassed: (lexed: LexedFile) => boolean): SourceToken | undefined {
    const declared = this.readsAll ? undefined : this.declarations.known.get(first);
    if (declared && !this.hasNarrowed) this.findUnwanted(hasPassed);
    return declared?.leftOutBy === this ? declared.resumesAt : undefined;
  }

  /**
   * Whether an affected name may change the type of a local variable, and so of statements that do not spell the name:
   *
   *     COUNTER n = 0;    `COUNTER` is `int` in one configuration, and `T` in another
   *     n++;
   */
  private mayRetype(first: SourceToken, end: SourceToken): boolean {
    const { sources, relevance, findings } = this.run;
    const { syms } = sources.tokens;
    const { statements } = this.run.text;
    const marks = relevance.table;
    for (let token = first; token < end; token++) {
      if ((marks[syms[token]!]! & AFFECTED) === 0 || sources.inDirective(token)) continue;
      const sym = syms[token]!;
      const mayNameType = findings.typeNames.has(sym) || sources.definitionsOfSym(sym).length > 0;
      if (mayNameType && statements.looksLikeType(token)) return true;
      if (statements.mayStartAt(token) && statements.mayDeclare(sym)) return true;
    }
    return false;
  }

  private endOfStatement(first: SourceToken): SourceToken | undefined {
    const { sources, relevance, text } = this.run;
    const { syms, flags } = sources.tokens;
    const { brace, close } = this.thinned;
    const readBefore = first > brace && first < close && (flags[first]! & (IN_SITE | PLAIN)) !== 0;
    const end = readBefore ? text.statements.endOf(first, close) : undefined;
    if (end === undefined) return undefined;
    const { locals } = this.revisit!;
    if (locals.size > 0) for (let token = first; token < end; token++) if (locals.has(syms[token]!)) return undefined;
    return this.wants(first, end, relevance.within(first, end)) ? undefined : end;
  }

  /**
   * Whether some statement in a run of text holds a goal, or spells both an affected name and an involved one. If none
   * does, the affected macros in it are noted as partly read.
   */
  private wants(first: SourceToken, end: SourceToken, marks: number): boolean {
    if (this.holdsGoal(first, end)) return true;
    if ((marks & AFFECTED) === 0) return false;
    if ((marks & (HOLDER | LIST)) === (HOLDER | LIST)) return true;
    const { sources, relevance } = this.run;
    const { syms } = sources.tokens;
    const { table } = relevance;
    const affected: Sym[] = [];
    for (let token = first, seen = 0, depth = 0; token < end; token++) {
      const sym = syms[token]!;
      if (sym === OPEN || sym === CLOSE) depth += sym === OPEN ? 1 : -1;
      else if (depth === 0 && sym === SEMICOLON) seen = 0;
      else if ((table[sym]! & AFFECTED) !== 0) affected.push(sym);
      seen |= table[sym]!;
      if ((seen & AFFECTED) !== 0 && (seen & (INVOLVED | PASTES | LOCAL)) !== 0) return true;
    }
    for (const sym of affected) this.partlyRead.add(sym);
    return false;
  }

  private holdsGoal(first: SourceToken, end: SourceToken): boolean {
    const { tokens } = this.revisit!;
    const count = countUpTo(tokens.length, (i) => tokens[i]!, end - 1);
    return count > 0 && tokens[count - 1]! >= first;
  }

  private isWanted({ first, end, body }: Declared): boolean {
    const { relevance, text, coverage } = this.run;
    const marks = relevance.within(first, end);
    if (body !== end && (text.bodies.closeOf(body) !== end - 1 || (marks & UNBALANCED) !== 0)) return true;
    if (this.revisit!.configuration === undefined) return this.holdsGoal(first, end);
    if (!touches(marks) && !coverage.isInSite(first)) return false;
    if ((marks & AFFECTED) !== 0 && (body === end || this.mayRetype(first, end))) return true;
    return this.wants(first, end, marks);
  }

  /** Picks the declarations to skip: those that are not wanted themselves, and that no text to be read refers to. */
  private findUnwanted(hasPassed: (lexed: LexedFile) => boolean): void {
    const { sources, relevance } = this.run;
    const references = new References(sources, relevance);
    let unwanted: Declared[] = [];
    this.hasNarrowed = true;
    references.addNames(this.revisit!.aside?.macros ?? []);
    for (const lexed of this.reach.files.keys()) {
      if (hasPassed(lexed)) continue;
      let read = lexed.first;
      for (const declared of this.declarations.of(lexed)) {
        if (declared.first < read || this.isWanted(declared)) continue;
        references.add(read, declared.first);
        read = declared.end;
        unwanted.push(declared);
      }
      references.add(read, lexed.end);
    }
    // A declaration that is kept may refer to earlier ones. Each round shortens `unwanted`, or is the last.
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
    let next: Declared | undefined;
    for (const declared of unwanted) {
      const { first, end, body } = declared;
      const isJoined =
        next?.first === end && body === end && next.body === next.end && end < sources.lexedAt(first).end;
      declared.leftOutBy = this;
      declared.resumesAt = isJoined ? next!.resumesAt : end;
      next = declared;
    }
  }
}
