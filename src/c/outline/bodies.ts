/**
 * Finds where a function body ends in raw text, so that a pass can skip it without expanding it. The braces are
 * counted by hand because every body is asked about: Vim's take 0.05 s so, and 3.3 s in tree-sitter-c. Where the count
 * is not sure there is no answer, and the body is read.
 */
import { IN_DIRECTIVE } from '../lex/lexer.js';
import type { SourceToken } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';
import { CLOSE_BRACE, OPEN_BRACE, SEMICOLON } from '../lex/symbols.js';
import { TokenSet } from '../lex/token-set.js';

/** The depth of braces at an `#if`, and the depth that each of its arms must end with. */
interface Group {
  readonly before: number;
  after: number | undefined;
}

export class Bodies {
  /** The tokens of the bodies whose end is known. */
  readonly text = new TokenSet();
  /** By `{`: the `}`, or undefined where only expansion can tell. */
  private readonly closes = new Map<SourceToken, SourceToken | undefined>();

  constructor(private readonly sources: SourceStore) {}

  /** Whether any pass has asked where this body ends. */
  isKnown(brace: SourceToken): boolean {
    return this.closes.has(brace);
  }

  closeOf(brace: SourceToken): SourceToken | undefined {
    if (this.closes.has(brace)) return this.closes.get(brace);
    const close = this.matching(brace);
    this.closes.set(brace, close);
    if (close !== undefined) this.text.add(brace, close);
    return close;
  }

  /** Where the definition with this body may start, at the earliest. */
  startOf(brace: SourceToken): SourceToken {
    const { syms, flags } = this.sources.tokens;
    const { first } = this.sources.lexedAt(brace);
    const ends = (token: SourceToken): boolean =>
      (syms[token] === SEMICOLON || syms[token] === CLOSE_BRACE) && (flags[token]! & IN_DIRECTIVE) === 0;
    let start = brace;
    // An old-style definition has semicolons before its body.
    const oldStyle = syms[brace - 1] === SEMICOLON;
    while (start > first && (!ends(start - 1) || (oldStyle && syms[start - 1] === SEMICOLON))) start--;
    return start;
  }

  /** The `}` of a `{`, if it is the same in every configuration. */
  matching(brace: SourceToken): SourceToken | undefined {
    const { syms } = this.sources.tokens;
    const { directives, end } = this.sources.lexedAt(brace);
    const groups: Group[] = [];
    let depth = 1;
    let token = brace + 1;
    for (let index = (this.sources.directiveBefore(brace)?.index ?? -1) + 1; ; index++) {
      const directive = directives[index];
      for (const stop = directive?.hash ?? end; token < stop; token++) {
        if (syms[token] === OPEN_BRACE) depth++;
        else if (syms[token] === CLOSE_BRACE && --depth === 0) return groups.length === 0 ? token : undefined;
      }
      if (directive === undefined || directive.includes) return undefined;
      token = directive.end;
      if (directive.opener === directive) groups.push({ before: depth, after: undefined });
      if (directive.previous === undefined) continue;
      const group = groups.at(-1);
      if (group === undefined || depth !== (group.after ??= depth)) return undefined;
      if (directive.kind !== 'endif') depth = group.before;
      else if (directive.previous.kind === 'else' || depth === group.before) groups.pop();
      else return undefined;
    }
  }
}
