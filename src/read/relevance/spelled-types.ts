/**
 * Finds, from the text alone, the functions and variables that some declaration gives a tracked type. With
 *
 *     void wait(T ticks);
 *     void wait(long ticks) { ... }
 *
 * the second can then be read as taking a `T`, whichever of them comes first. A wrong find does no harm, since
 * it is decided later whether such a declaration is respelled. After a miss the two are found to differ once they are
 * parsed. So this scan decides only what to try. It is made by hand because it goes through every file before any pass.
 */
import { cached } from '../../base/collections.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, CLOSE_BRACE, COMMA, IDENTIFIER, OPEN, OPEN_BRACE, SEMICOLON, STRING } from '../../c/lex/symbols.js';

const BEFORE_NAME = /^(\*|const|volatile)$/;

export class SpelledTypes {
  /** By the declared name: the tracked type of its result (0) and of each parameter (from 1). */
  private readonly parts = new Map<Sym, Sym[]>();
  /** Maps each tracked type, and each alias made by `typedef T alias;`, to the tracked type. */
  private readonly types = new Map<Sym, Sym>();

  constructor(
    private readonly sources: SourceStore,
    files: readonly LexedFile[],
    tracked: readonly Sym[],
  ) {
    for (const sym of tracked) this.types.set(sym, sym);
    for (const lexed of files) this.findAliases(lexed);
    for (const lexed of files) this.findParts(lexed);
  }

  readonly typeOf = (name: Sym, part: number): Sym | undefined => this.parts.get(name)?.[part];

  private findAliases({ first, end }: LexedFile): void {
    const { syms } = this.sources.tokens;
    const typedef = this.sources.intern('typedef');
    const text = syms.subarray(0, end - 3);
    for (let token = text.indexOf(typedef, first); token >= 0; token = text.indexOf(typedef, token + 1)) {
      const [type, alias] = [this.types.get(syms[token + 1]!), syms[token + 2]!];
      if (type !== undefined && syms[token + 3] === SEMICOLON && !this.types.has(alias)) this.types.set(alias, type);
    }
  }

  private findParts({ first, end }: LexedFile): void {
    const { sources, types } = this;
    const { syms } = sources.tokens;
    const { kinds } = sources.symbols;
    /** Each open parenthesis, with the number of commas in it so far. */
    const open: { readonly at: SourceToken; commas: number }[] = [];
    for (let token = first, depth = 0; token < end; token++) {
      const sym = syms[token]!;
      if (sources.inDirective(token)) continue;
      // The braces of `extern "C" {` open no scope, and the arms of an `#if` may leave one open.
      if (sym === OPEN_BRACE) depth += kinds[syms[token - 1]!] === STRING ? 0 : 1;
      else if (sym === CLOSE_BRACE) depth = this.startsLine(token) ? 0 : Math.max(0, depth - 1);
      else if (depth > 0) {
        if (types.has(sym) && sources.text(token - 1) === 'extern') this.add(this.nameAfter(token), 0, sym);
      } else if (sym === OPEN) open.push({ at: token, commas: 0 });
      else if (sym === CLOSE) open.pop();
      else if (sym === SEMICOLON) open.length = 0;
      else if (sym === COMMA && open.length > 0) open.at(-1)!.commas++;
      else if (!types.has(sym)) continue;
      else if (open.length > 0) this.add(this.nameBefore(open.at(-1)!.at), open.at(-1)!.commas + 1, sym);
      else if (sources.text(token - 1) !== 'typedef') this.add(this.nameAfter(token), 0, sym);
    }
  }

  private startsLine(token: SourceToken): boolean {
    return this.sources.file(token).text[this.sources.start(token) - 1] === '\n';
  }

  private nameAfter(type: SourceToken): SourceToken {
    const { sources } = this;
    let token = type + 1;
    while (BEFORE_NAME.test(sources.text(token)) || sources.definitionsOfSym(sources.sym(token)).length > 0) token++;
    return token;
  }

  /** In `f ARGS((int n))`, a macro stands between the name and its parameters. */
  private nameBefore(parenthesis: SourceToken): SourceToken {
    return this.sources.sym(parenthesis - 1) === OPEN ? parenthesis - 3 : parenthesis - 1;
  }

  private add(token: SourceToken, part: number, type: Sym): void {
    const { sources } = this;
    const name = sources.sym(token);
    const isMacro = sources.definitionsOfSym(name).some(({ parameters }) => parameters);
    if (isMacro || sources.symbols.kinds[name] !== IDENTIFIER) return;
    cached(this.parts, name, () => [])[part] ??= this.types.get(type)!;
  }
}
