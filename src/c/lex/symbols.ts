/** Interned spellings. The table hashes a range of a text, so that a known spelling allocates nothing. */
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

export function hashOf(text: string, start: number, end: number): number {
  let hash = 0;
  for (let i = start; i < end; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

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
  /** Open addressing; each slot is a hash and then a sym. */
  private slots = new Int32Array(2 << 14);
  private shift = 32 - 14;

  constructor() {
    for (const spelling of FIXED) this.intern(spelling);
  }

  intern(spelling: string): Sym {
    return spelling === '' ? 0 : this.internRange(spelling, 0, spelling.length, hashOf(spelling, 0, spelling.length));
  }

  /** The sym of a spelling, or 0 if it has none. */
  find(spelling: string): Sym {
    return this.slots[this.slotOf(spelling, 0, spelling.length, hashOf(spelling, 0, spelling.length)) + 1]!;
  }

  internRange(text: string, start: number, end: number, hash: number): Sym {
    const slot = this.slotOf(text, start, end, hash);
    return this.slots[slot + 1]! || this.add(text.slice(start, end), hash, slot);
  }

  private slotOf(text: string, start: number, end: number, hash: number): number {
    const { slots } = this;
    const length = end - start;
    for (let slot = (Math.imul(hash, -1640531535) >>> this.shift) << 1; ; slot = (slot + 2) & (slots.length - 1)) {
      const sym = slots[slot + 1]!;
      if (sym === 0) return slot;
      if (slots[slot] !== hash) continue;
      const spelling = this.spellings[sym]!;
      if (spelling.length !== length) continue;
      let i = 0;
      while (i < length && spelling.charCodeAt(i) === text.charCodeAt(start + i)) i++;
      if (i === length) return slot;
    }
  }

  private add(spelling: string, hash: number, slot: number): Sym {
    // V8 keeps a whole text alive for a slice of 13 characters or more, so such a spelling is copied.
    const sym = this.spellings.push(spelling.length < 13 ? spelling : ` ${spelling}`.slice(1)) - 1;
    if (sym >= this.kinds.length) this.kinds = grown(this.kinds, sym + 1);
    this.kinds[sym] = kindOf(spelling);
    this.slots[slot] = hash;
    this.slots[slot + 1] = sym;
    if (sym * 4 > this.slots.length) this.rehash();
    return sym;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 4));
    this.shift -= 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (Math.imul(old[from]!, -1640531535) >>> this.shift) << 1;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[from]!;
      slots[slot + 1] = old[from + 1]!;
    }
  }
}
