/**
 * Finds where a statement ends in raw text, so that a pass for another configuration can skip those that it does not
 * need. This is done by hand because of its volume: nginx asks about bodies of 190,000 tokens, which would take 0.4 s
 * in tree-sitter-c. What may be a declaration, or only expansion can delimit, has no end here, and so is read.
 */
import type { SourceToken, Sym } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';
import { CLOSE, CLOSE_BRACE, IDENTIFIER, OPEN, OPEN_BRACE, SEMICOLON } from '../lex/symbols.js';
import type { Bodies } from './bodies.js';

const KEYWORDS = ['if', 'else', 'while', 'for', 'switch', 'do', 'return', 'goto', 'break', 'continue'];
/** What can follow a name at the start of an expression, and not a type's name at the start of a declaration. */
const AFTER_OPERAND = /^([-+*/%&|^]?=|<<=|>>=|->|\.|\[|\+\+|--|;)$/;
const NO_END = 0;

export class Statements {
  private readonly ends = new Map<SourceToken, SourceToken>();
  private readonly declaring = new Map<Sym, boolean>();
  private readonly keywords: ReadonlyMap<Sym, string>;

  constructor(
    private readonly sources: SourceStore,
    private readonly bodies: Bodies,
  ) {
    this.keywords = new Map(KEYWORDS.map((keyword) => [sources.intern(keyword), keyword]));
  }

  /** The token after the statement, which lies in a body that ends at `limit`. */
  endOf(first: SourceToken, limit: SourceToken): SourceToken | undefined {
    let end = this.ends.get(first);
    if (end === undefined) this.ends.set(first, (end = this.startsStatement(first) ? this.scan(first, limit) : NO_END));
    return end === NO_END ? undefined : end;
  }

  /** Whether any definition of a macro may declare something in the block that it is used in. */
  mayDeclare(macro: Sym): boolean {
    const { sources } = this;
    let answer = this.declaring.get(macro);
    if (answer !== undefined) return answer;
    this.declaring.set(macro, false);
    answer = sources.definitionsOfSym(macro).some(({ bodyStart, bodyEnd }) => {
      for (let token = bodyStart, depth = 0, starts = true; token < bodyEnd; token++) {
        const sym = sources.sym(token);
        const isLead = starts && this.isName(token);
        if (isLead && (token + 1 === bodyEnd ? this.mayDeclare(sym) : !this.startsStatement(token))) return true;
        depth += sym === OPEN || sym === OPEN_BRACE ? 1 : sym === CLOSE || sym === CLOSE_BRACE ? -1 : 0;
        starts = depth === 0 && (sym === SEMICOLON || sym === CLOSE_BRACE);
      }
      return false;
    });
    this.declaring.set(macro, answer);
    return answer;
  }

  /** Whether a declaration can start at the token: after `for (`, a label, a directive, a macro or a statement. */
  mayStartAt(token: SourceToken): boolean {
    const { sources } = this;
    const before = sources.text(token - 1);
    if (before === '(') return this.keywords.get(sources.sym(token - 2)) === 'for';
    return /^[;{}:)]$/.test(before) || sources.inDirective(token - 1) || this.isName(token - 1);
  }

  /** Whether the token is the `t` of `t x` or `t *x`. */
  looksLikeType(token: SourceToken): boolean {
    return this.isName(token) && (this.isName(token + 1) || this.sources.text(token + 1) === '*');
  }

  private isName(token: SourceToken): boolean {
    const sym = this.sources.sym(token);
    return this.sources.symbols.kinds[sym] === IDENTIFIER && !this.keywords.has(sym);
  }

  private startsStatement(first: SourceToken): boolean {
    const { sources } = this;
    const sym = sources.sym(first);
    // What follows a `}` may be the rest of a declaration, as in `struct s { int a; } *p, x = { 1 };`.
    const afterBrace = sources.sym(first - 1) === CLOSE_BRACE;
    if (this.keywords.has(sym) || sym === OPEN_BRACE) return true;
    if (!this.isName(first)) return !afterBrace && /^(\(|\*|\+\+|--)$/.test(sources.spelling(sym));
    if (this.mayDeclare(sym)) return false;
    if (sources.sym(first + 1) !== OPEN) return !afterBrace && AFTER_OPERAND.test(sources.text(first + 1));
    return !this.looksLikeType(first + 2) && sources.text(first + 2) !== '*';
  }

  /** Steps over the heads of `if`, `for` and the like, and over each `else` that belongs to one of them. */
  private scan(token: SourceToken, limit: SourceToken): SourceToken {
    const { sources, keywords } = this;
    let openIfs = 0;
    for (;;) {
      const keyword = keywords.get(sources.sym(token));
      if (keyword === 'if' || keyword === 'while' || keyword === 'for' || keyword === 'switch') {
        token = this.afterParentheses(token + 1, limit);
        // `while (x);` may be the end of a `do`.
        if (token === NO_END || sources.sym(token) === SEMICOLON) return NO_END;
        if (keyword === 'if') openIfs++;
        continue;
      }
      if (keyword === 'do' || keyword === 'else') return NO_END;
      token = this.afterSimple(token, limit);
      if (token === NO_END || openIfs-- === 0) return token;
      if (keywords.get(sources.sym(token)) !== 'else') return this.mayHideElse(token) ? NO_END : token;
      token++;
    }
  }

  /** An `else` may stand in an `#if` arm, or come from a macro. */
  private mayHideElse(token: SourceToken): boolean {
    const { sources } = this;
    const startsWithElse = ({ bodyStart }: { bodyStart: SourceToken }): boolean =>
      this.keywords.get(sources.sym(bodyStart)) === 'else';
    return sources.inDirective(token) || sources.definitionsOfSym(sources.sym(token)).some(startsWithElse);
  }

  /** After a block, or after the `;` of a jump or an expression. */
  private afterSimple(first: SourceToken, limit: SourceToken): SourceToken {
    const { sources } = this;
    if (sources.sym(first) === OPEN_BRACE) return (this.bodies.matching(first) ?? NO_END - 1) + 1;
    for (let token = first; token !== NO_END && token < limit && !sources.inDirective(token);) {
      const sym = sources.sym(token);
      if (sym === SEMICOLON) return token + 1;
      if (sym === OPEN_BRACE || sym === CLOSE_BRACE || (token > first && this.keywords.has(sym))) break;
      const call = sym === OPEN && token === first + 1 && this.isName(first);
      token = sym === OPEN ? this.afterParentheses(token, limit) : token + 1;
      // A macro may be a whole statement, or a loop's head, with no semicolon after it.
      if (call && this.isName(token)) break;
    }
    return NO_END;
  }

  private afterParentheses(open: SourceToken, limit: SourceToken): SourceToken {
    const { sources } = this;
    if (sources.sym(open) !== OPEN) return NO_END;
    for (let token = open, depth = 0; token < limit && !sources.inDirective(token); token++) {
      if (sources.sym(token) === OPEN) depth++;
      else if (sources.sym(token) === CLOSE && --depth === 0) return token + 1;
    }
    return NO_END;
  }
}
