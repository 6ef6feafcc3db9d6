/**
 * Finds the declarations whose type comes from a macro that has several definitions:
 *
 *     static REAL growth;     `growth` varies with `REAL`
 *
 * It scans raw text, since the declaration may be plain and lie in a header that was replayed. It decides only what is
 * read again.
 */
import { cached } from '../../base/collections.js';
import type { LexedFile } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { IDENTIFIER } from '../../c/lex/symbols.js';
import type { Run } from '../passes/run.js';
import { declaredBy, textBefore, textFrom } from './declared-names.js';

const TYPE_WORD = /^(char|short|int|long|float|double|signed|unsigned|_Bool|_Float\w+|_Complex|volatile|_Atomic|:)$/;
const KEYWORD = /^(void|const|static|extern|inline|typedef|struct|union|enum|restrict|sizeof|return|if|for|while)$/;

export interface Varying {
  /** Where the declaration uses a macro. */
  readonly token: SourceToken;
  /** That macro, or one that it uses. */
  readonly macro: Sym;
}

/** The names, and all those that any definition of them spells, at any depth. */
export function throughMacros(sources: SourceStore, names: Iterable<Sym>): Set<Sym> {
  const all = new Set(names);
  for (const sym of all)
    for (const { bodyStart, bodyEnd, parameterSyms } of sources.definitionsOfSym(sym))
      for (const each of sources.tokens.syms.subarray(bodyStart, bodyEnd))
        if (!parameterSyms.includes(each)) all.add(each);
  return all;
}

export class SpecifierMacros {
  private readonly indexed = new Set<LexedFile>();
  private readonly byName = new Map<Sym, Varying[]>();
  private readonly spellsType = new Map<Sym, boolean>();
  private readonly varying = new Map<Sym, readonly Sym[]>();

  constructor(private readonly run: Pick<Run, 'sources' | 'findings'>) {}

  /** In all the files that have been added. */
  of(name: Sym): readonly Varying[] {
    return this.byName.get(name) ?? [];
  }

  add(lexed: LexedFile): void {
    if (this.indexed.has(lexed)) return;
    this.indexed.add(lexed);
    const { sources } = this.run;
    for (let token = lexed.first; token < lexed.end; token++) {
      const sym = sources.sym(token);
      if (sources.definitionsOfSym(sym).length === 0 || sources.inDirective(token) || !this.isSpecifier(sym)) continue;
      const macros = cached(this.varying, sym, () =>
        [...throughMacros(sources, [sym])].filter((each) => sources.definitionsOfSym(each).length > 1),
      );
      for (const name of macros.length > 0 ? this.namesAround(token, lexed) : [])
        cached(this.byName, name, () => []).push(...macros.map((macro) => ({ token, macro })));
    }
  }

  /** Parameters count too, and the arguments of a macro that makes the whole declaration. */
  private namesAround(token: SourceToken, { end }: LexedFile): Set<Sym> {
    const { sources, findings } = this.run;
    const text = [...textBefore(sources, token), ...textFrom(sources, token, end)];
    const declared = declaredBy(sources, text).map((each) => each.token);
    const initialiser = text.find((each) => sources.text(each) === '=') ?? end;
    const isName = (sym: Sym): boolean =>
      sources.symbols.kinds[sym] === IDENTIFIER &&
      !findings.typeNames.has(sym) &&
      sources.definitionsOfSym(sym).length === 0 &&
      ![TYPE_WORD, KEYWORD].some((words) => words.test(sources.spelling(sym)));
    const others = text.filter((each) => each !== token && each < initialiser && isName(sources.sym(each)));
    return new Set((token < initialiser ? [...declared, ...others] : []).map((each) => sources.sym(each)));
  }

  /** Whether some definition starts with a type or a qualifier, perhaps after a storage class. */
  private isSpecifier(sym: Sym): boolean {
    const { sources, findings } = this.run;
    const known = this.spellsType.get(sym);
    if (known !== undefined) return known;
    this.spellsType.set(sym, false);
    const answer = sources.definitionsOfSym(sym).some(({ bodyStart, bodyEnd, file }) => {
      let token = bodyStart;
      while (token < bodyEnd && /^(static|extern|const|typedef)$/.test(sources.text(token))) token++;
      if (token === bodyEnd || !file.owned) return false;
      const first = sources.sym(token);
      return TYPE_WORD.test(sources.text(token)) || findings.typeNames.has(first) || this.isSpecifier(first);
    });
    this.spellsType.set(sym, answer);
    return answer;
  }
}
