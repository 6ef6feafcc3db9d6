/** Interned spellings: each gets a small number, its sym, which later stages compare and use as an index. */
import { grown } from './growth.js';
import type { Sym } from './provenance.js';

const OTHER = 0;
export const IDENTIFIER = 1;
export const NUMBER = 2;
export const STRING = 3;
export const CHARACTER = 4;

const FIXED: string[] = [];

/** Gives a spelling the same sym in every table. Sym 0 is `END`, and `Skipper` relies on brackets coming before `;`. */
const fixed = (spelling: string): Sym => FIXED.push(spelling);

export const OPEN = fixed('(');
export const CLOSE = fixed(')');
export const COMMA = fixed(',');
export const HASH = fixed('#');
export const PASTE = fixed('##');
export const ELLIPSIS = fixed('...');
export const OPEN_BRACE = fixed('{');
export const CLOSE_BRACE = fixed('}');
export const OPEN_BRACKET = fixed('[');
export const CLOSE_BRACKET = fixed(']');
export const SEMICOLON = fixed(';');
export const LESS = fixed('<');
export const GREATER = fixed('>');
export const NOT = fixed('!');
export const DEFINED = fixed('defined');
export const VA_ARGS = fixed('__VA_ARGS__');
export const VA_OPT = fixed('__VA_OPT__');

function kindOf(spelling: string): number {
  const first = spelling.charCodeAt(0);
  const last = spelling.charCodeAt(spelling.length - 1);
  if ((first >= 48 && first <= 57) || (first === 46 && spelling.length > 1 && last !== 46)) return NUMBER;
  if (last === 34) return spelling.indexOf('"') < spelling.length - 1 ? STRING : OTHER;
  if (last === 39) return spelling.indexOf("'") < spelling.length - 1 ? CHARACTER : OTHER;
  const letter = (first | 32) >= 97 && (first | 32) <= 122;
  return letter || first === 95 || first === 36 || first >= 128 || (first === 92 && spelling.length > 1)
    ? IDENTIFIER
    : OTHER;
}

export class Symbols {
  readonly spellings: string[] = [''];
  kinds = new Uint8Array(1 << 13);
  private readonly syms = new Map<string, Sym>([['', 0]]);

  constructor() {
    for (const spelling of FIXED) this.intern(spelling);
  }

  intern(spelling: string): Sym {
    return this.syms.get(spelling) ?? this.add(spelling);
  }

  /** The sym of a spelling, or 0 if it has none. */
  find(spelling: string): Sym {
    return this.syms.get(spelling) ?? 0;
  }

  private add(slice: string): Sym {
    // V8 keeps a whole text alive for a slice of 13 characters or more, so such a spelling is copied.
    const spelling = slice.length < 13 ? slice : ` ${slice}`.slice(1);
    const sym = this.spellings.push(spelling) - 1;
    if (sym >= this.kinds.length) this.kinds = grown(this.kinds, sym + 1);
    this.kinds[sym] = kindOf(spelling);
    this.syms.set(spelling, sym);
    return sym;
  }
}
