/**
 * Tells whether two definitions of a macro can differ in what they do to a value. It compares tokens, since a body need
 * not parse and every job asks about every macro that it uses. It decides only which configurations are worth a pass.
 */
import type { Definition } from '../../c/lex/definition.js';
import type { Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, CLOSE_BRACE, COMMA, IDENTIFIER, OPEN, OPEN_BRACE, STRING } from '../../c/lex/symbols.js';
import type { Position } from '../passes/dependencies.js';
import type { TokenRange } from './declared-names.js';
import { throughMacros } from './specifier-macros.js';

const INERT_CALL = /^(__attribute(__)?|__?declspec|_Pragma|__pragma|_Alignas)$/;
const INERT_WORD =
  /^(const|static|extern|register|_Noreturn|__extension__|(__?)?(inline|forceinline|restrict|cdecl|stdcall|fastcall|far|near)(__)?)$/;

/** The usual attributes. No rewrite depends on them, so a configuration that adds one is not worth a pass. */
const USUAL_ATTRIBUTE =
  /^(__)?(attribute|declspec|(maybe_)?unused|used|format|printf|noreturn|visibility|deprecated|(always_|no|force)?inline|cold|hot|pure|warn_unused_result|dll(im|ex)port|weak|section|aligned|packed|fallthrough|nothrow|leaf|cdecl|stdcall|fastcall|far|near|restrict|extension|register|_Noreturn|_Pragma|pragma|extern)(__)?$/;

/** Floating types and constants, and the qualifiers that decide whether an operation may be a call. */
const WEIGHTY = /^(float|double|_Float\w+|_Atomic|volatile|\d*\.\d+\w*|\d+\.\w*|\d+[eE][-+]?\d+\w*)$/;
/** A longer text is a port's whole header, in which such a word may mean anything. */
const SHORT = 64;

export const isWeightyWord = (word: string): boolean => WEIGHTY.test(word);

export class Equivalence {
  private readonly texts = new Map<Definition, string>();

  constructor(private readonly sources: SourceStore) {}

  /** The body without attributes, storage classes, the text of strings, or the names of its parameters. */
  of(definition: Definition): string {
    let text = this.texts.get(definition);
    if (text === undefined) {
      // This first entry ends the recursion for a macro that leads back to itself.
      this.texts.set(definition, definition.name);
      this.texts.set(definition, (text = this.spell(definition)));
    }
    return text;
  }

  /** Whether the text may change what an operation on plain operands computes. That is read on any platform. */
  isWeighty({ first, end }: TokenRange): boolean {
    const { sources } = this;
    const syms = sources.tokens.syms.subarray(first, end);
    return syms.length <= SHORT && syms.some((sym) => isWeightyWord(sources.spelling(sym)));
  }

  /** Whether the first has something weighty that the second lacks, or gives another number of elements. */
  outweighs(other: Definition, own: Definition): boolean {
    const isWeighty = ({ bodyStart, bodyEnd }: Definition): boolean =>
      this.isWeighty({ first: bodyStart, end: bodyEnd });
    return (isWeighty(other) && !isWeighty(own)) || this.commasIn(other) !== this.commasIn(own);
  }

  private commasIn({ bodyStart, bodyEnd }: Definition): number {
    let [commas, depth] = [0, 0];
    for (const sym of this.sources.tokens.syms.subarray(bodyStart, bodyEnd)) {
      if (sym === OPEN || sym === OPEN_BRACE) depth++;
      else if (sym === CLOSE || sym === CLOSE_BRACE) depth--;
      else if (sym === COMMA && depth === 0) commas++;
    }
    return commas;
  }

  /** Whether it gives no tokens of its own but specifiers. */
  vanishes(definition: Definition): boolean {
    return /^(\(\d+\))?$/.test(this.of(definition));
  }

  /**
   * For two definitions that `of` finds alike: whether the first has a specifier that the second lacks, and that can
   * matter to a declaration. So does `static` in `LOCAL T t = 1;`, whose initialiser must then be constant.
   */
  addsSpecifier(other: Definition, own: Definition, position: Position): boolean {
    const { sources } = this;
    const wordsOf = ({ bodyStart, bodyEnd, parameterSyms }: Definition): Sym[] =>
      [...throughMacros(sources, sources.tokens.syms.subarray(bodyStart, bodyEnd))].filter(
        (sym) => !parameterSyms.includes(sym) && sources.definitionsOfSym(sym).length === 0,
      );
    const matters = (sym: Sym): boolean =>
      sources.symbols.kinds[sym] === IDENTIFIER &&
      !USUAL_ATTRIBUTE.test(sources.spelling(sym)) &&
      (position === 'local' || sources.spelling(sym) !== 'static');
    if (position === 'expression') return false;
    const had = new Set(wordsOf(own));
    return wordsOf(other).some((sym) => !had.has(sym) && matters(sym));
  }

  /** What `of` would give for a macro that expands to its own name, which is how a name that is no macro behaves. */
  ofName(sym: Sym): string {
    const spelling = this.sources.spelling(sym);
    return INERT_WORD.test(spelling) ? '' : ` ${spelling}`;
  }

  /**
   * Whether it only gives something a longer name that no code spells, as `#define crc32 z_crc32` does. Migrated code
   * works under such a macro, but its declarations would no longer be recognised.
   */
  isRename(definition: Definition): boolean {
    const { name, bodyStart, bodyEnd, parameters, file } = definition;
    if (bodyEnd !== bodyStart + 1 || parameters !== undefined || !file.owned) return false;
    const { sources } = this;
    const longer = sources.text(bodyStart);
    if (longer === name || !longer.endsWith(name)) return false;
    const onlyRenames = sources
      .definitionsOf(longer)
      .every((other) => sources.text(other.bodyStart).startsWith(longer));
    return onlyRenames && sources.occurrencesOf(longer).every((token) => sources.inDirective(token));
  }

  private spell({ bodyStart, bodyEnd, parameters, parameterSyms }: Definition): string {
    const { sources } = this;
    let text = parameters === undefined ? '' : `(${parameters.length})`;
    for (let token = bodyStart; token < bodyEnd; token++) {
      const sym = sources.sym(token);
      const spelling = sources.spelling(sym);
      if (parameterSyms.includes(sym)) {
        text += ` $${parameterSyms.indexOf(sym)}`;
      } else if (INERT_CALL.test(spelling)) {
        let depth = 0;
        do depth += sources.sym(++token) === OPEN ? 1 : sources.sym(token) === CLOSE ? -1 : 0;
        while (depth > 0 && token < bodyEnd);
      } else if (!INERT_WORD.test(spelling) && !this.isInertMacro(sym)) {
        text += sources.symbols.kinds[sym] === STRING ? ' ""' : ` ${spelling}`;
      }
    }
    return text;
  }

  private isInertMacro(sym: Sym): boolean {
    const definitions = this.sources.definitionsOfSym(sym);
    return (
      definitions.length > 0 &&
      definitions.every((definition) => definition.parameters === undefined && this.of(definition) === '')
    );
  }
}
