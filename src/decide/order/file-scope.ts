/** What the files declare outside functions, in every `#if` arm, and which objects a pointer may lead to. */
import type { Word } from '../../c/grammar/words.js';
import type { Macro, Sources, SourceToken, Sym } from '../../c/lex/provenance.js';
import { CLOSE_BRACE, HASH, OPEN_BRACE } from '../../c/lex/symbols.js';
import { Phrases } from './phrases.js';

/** A function's parameters and body. */
export interface Definition {
  readonly first: SourceToken;
  readonly body: SourceToken;
  readonly last: SourceToken;
}

export class FileScope {
  readonly functions = new Map<Sym, Definition[]>();
  /** Every name but those of parameters and members. */
  readonly names = new Set<Sym>();
  readonly typedefs = new Set<Sym>();
  readonly text: Phrases;
  private readonly addressed = new Map<Word, boolean>();
  private readonly exposing = new Map<string, boolean>();

  constructor(private readonly sources: Sources) {
    this.text = new Phrases(sources, (token) => sources.sym(token));
    for (const { first, end } of sources.files) this.index(first, end);
  }

  /** Whether the project takes the address of a variable or member of this name, or has a macro change one. */
  isAddressed(name: Word): boolean {
    let addressed = this.addressed.get(name);
    if (addressed === undefined) {
      addressed = this.sources.occurrencesOf(name.text).some((token) => this.isExposed(token));
      this.addressed.set(name, addressed);
    }
    return addressed;
  }

  private isExposed(token: SourceToken): boolean {
    const { text } = this;
    const after = text.kind(token + 1);
    // Any member of a struct may be an array, and so give its address away unseen.
    if (after === '->' || after === '[' || after === '.') return after === '.';
    let before = text.lvalueAt(token).first - 1;
    while (text.kind(before) === '(' && text.kind(before - 1) !== 'identifier') before--;
    // After a `)` it may follow a cast.
    if (text.word(before).text === '&') return text.kind(before - 1) === ')' || !text.endsOperand(before - 1);
    const callee = after === ',' || after === ')' ? text.calleeAround(token) : undefined;
    return callee !== undefined && this.exposesArguments(callee.text);
  }

  private exposesArguments(name: string): boolean {
    if (!this.exposing.has(name)) {
      this.exposing.set(name, false);
      const exposes = this.sources.definitionsOf(name).some((macro) => this.exposesParameter(macro));
      this.exposing.set(name, exposes);
    }
    return this.exposing.get(name)!;
  }

  private exposesParameter({ parameters = [], bodyStart, bodyEnd }: Macro): boolean {
    const { text } = this;
    for (let token = bodyStart; token < bodyEnd; token++) {
      if (!parameters.includes(text.word(token).text)) continue;
      let [before, after] = [token - 1, token + 1];
      while (text.kind(before) === '(' && text.kind(after) === ')') [before, after] = [before - 1, after + 1];
      const stored = ['=', 'compound-assignment', 'step'].includes(text.kind(after)) || text.kind(before) === 'step';
      if (stored || this.isExposed(token)) return true;
    }
    return false;
  }

  private index(first: SourceToken, end: SourceToken): void {
    const { text, sources } = this;
    // The names before parentheses, since the last `;`: one of them is the function, if a body follows.
    let heads: SourceToken[] = [];
    let isTypedef = false;
    let previous = text.word(0);
    for (let token = first; token < end; token++) {
      if (sources.inDirective(token)) continue;
      const word = text.word(token);
      if (word.kind === 'identifier') {
        this.names.add(word.sym);
        const opens = text.kind(token + 1) === '(' && text.kind(token + 2) !== '*';
        if (isTypedef) this.typedefs.add(word.sym);
        if (opens && sources.definitionsOf(word.text).length === 0) {
          heads.push(token);
          token = text.partner(token + 1);
        } else if (opens) heads.push(token);
      } else if (word.kind === ';') [heads, isTypedef] = [[], false];
      else if (word.text === 'typedef') isTypedef = true;
      else if (word.kind === '{' && previous.kind !== 'string') {
        const last = this.closing(token, end);
        for (const head of previous.kind === ')' ? heads.slice(-1) : []) {
          const { sym } = text.word(head);
          this.functions.set(sym, [...(this.functions.get(sym) ?? []), { first: head + 1, body: token, last }]);
        }
        [heads, token] = [[], last];
      }
      previous = text.word(token);
    }
  }

  /** Each arm of an `#if` starts at the depth that the `#if` had. */
  private closing(brace: SourceToken, end: SourceToken): SourceToken {
    const { sources } = this;
    const depths: number[] = [];
    for (let token = brace, depth = 0; token < end; token++) {
      const sym = sources.sym(token);
      if (sym === HASH) {
        const directive = sources.text(token + 1);
        if (/^if(n?def)?$/.test(directive)) depths.push(depth);
        else if (/^el(se|if(n?def)?)$/.test(directive)) depth = depths.at(-1) ?? depth;
        else if (directive === 'endif') depths.pop();
      } else if ((sym === OPEN_BRACE || sym === CLOSE_BRACE) && !sources.inDirective(token)) {
        depth += sym === OPEN_BRACE ? 1 : -1;
        if (depth === 0) return token;
      }
    }
    return end - 1;
  }
}
