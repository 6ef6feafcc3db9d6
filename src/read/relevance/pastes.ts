/** The names that the `##` operators of all the macros can make. */
import type { Definition } from '../../c/lex/definition.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { PASTE } from '../../c/lex/symbols.js';
import { grown } from '../../c/lex/growth.js';
import { cached } from '../../base/collections.js';

/** A chain of `##`. In `get_ ## name ## _t` the prefix is `get_` and the suffix `_t`. */
export interface Paste {
  readonly prefix: string;
  readonly suffix: string;
  /** Whether only one parameter stands between them. */
  readonly simple: boolean;
  readonly macro: Definition;
}

/** A paste, with the arguments that make it give some name. */
export interface Way {
  readonly paste: Paste;
  readonly parts: readonly Sym[];
}

/** What has been found among the first `searched` of a list that only grows. */
interface Search<Found> {
  searched: number;
  readonly found: Found[];
}

export const canPaste = ({ prefix, suffix }: Paste, name: string): boolean =>
  name.startsWith(prefix) && name.endsWith(suffix);

const NONE: readonly never[] = [];

/** Takes up the search for a key where it last stopped. */
function search<Key, Item, Found>(
  searches: Map<Key, Search<Found>>,
  key: Key,
  items: readonly Item[],
  find: (item: Item) => readonly Found[],
): readonly Found[] {
  const state = cached(searches, key, () => ({ searched: 0, found: [] }));
  while (state.searched < items.length) for (const each of find(items[state.searched++]!)) state.found.push(each);
  return state.found;
}

export class Pastes {
  private readonly all: Paste[] = [];
  private readonly byMacro = new Map<Sym, Paste[]>();
  private readonly fits = new Map<Sym, Search<Paste>>();
  private readonly ways = new Map<Sym, Search<Way>>();
  private readonly macros = new Map<Paste, Search<Sym>>();
  /** By sym: how many pastes there were when none could make it. Most names are such, and every pass asks of all. */
  private unmade = new Int32Array(0);

  constructor(private readonly sources: SourceStore) {}

  /** Notes the chain that starts at a token. Undefined if it makes no name, or none that is new for the macro. */
  add(macro: Definition, first: SourceToken): Paste | undefined {
    const { sym, bodyEnd, parameterSyms } = macro;
    const { syms } = this.sources.tokens;
    let pattern = '';
    for (let token = first; token < bodyEnd; token += 2) {
      pattern += parameterSyms.includes(syms[token]!) ? ' ' : this.sources.spelling(syms[token]!);
      if (syms[token + 1] !== PASTE) break;
    }
    if (!/^(?!\d)[\w$ \u0080-\uffff]+$/.test(pattern)) return undefined;
    const parts = pattern.split(' ');
    const [prefix, suffix, simple] = [parts[0]!, parts.at(-1)!, parts.length === 2];
    const others = this.of(sym);
    if (others.some((each) => each.prefix === prefix && each.suffix === suffix && each.simple === simple))
      return undefined;
    const paste = { prefix, suffix, simple, macro };
    this.all.push(paste);
    this.byMacro.set(sym, [...others, paste]);
    return paste;
  }

  of(macro: Sym): readonly Paste[] {
    return this.byMacro.get(macro) ?? NONE;
  }

  /** Those whose fixed parts fit the name. */
  fitting(sym: Sym): readonly Paste[] {
    const name = this.sources.spelling(sym);
    return search(this.fits, sym, this.all, (paste) => (canPaste(paste, name) ? [paste] : NONE));
  }

  /**
   * Each way to make a name from other words that are spelled somewhere. The project's own macros may paste any number of
   * parts, and are taken to make all that fits.
   */
  waysToMake(sym: Sym): readonly Way[] {
    if (sym >= this.unmade.length) this.unmade = grown(this.unmade, sym + 1);
    return this.unmade[sym] === this.all.length ? NONE : this.searchWays(sym);
  }

  private searchWays(sym: Sym): readonly Way[] {
    const ways = search(this.ways, sym, this.all, (paste) => this.waysOf(paste, this.sources.spelling(sym)));
    if (ways.length === 0) this.unmade[sym] = this.all.length;
    return ways;
  }

  /** The project's macros whose names it can make. */
  macrosMadeBy(paste: Paste): readonly Sym[] {
    return search(this.macros, paste, this.sources.definitions, ({ sym, name, file }) =>
      file.owned && canPaste(paste, name) ? [sym] : NONE,
    );
  }

  private waysOf(paste: Paste, name: string): readonly Way[] {
    if (!canPaste(paste, name)) return NONE;
    const { symbols } = this.sources;
    const middle = name.slice(paste.prefix.length, name.length - paste.suffix.length);
    if (!paste.simple && paste.macro.file.owned) return [{ paste, parts: [] }];
    const ways = [];
    for (let cut = middle === name ? 1 : 0; cut < (paste.simple ? 1 : middle.length); cut++) {
      if (cut > 0 && symbols.find(middle.slice(cut)) === 0) continue;
      const parts = [middle.slice(0, cut), middle.slice(cut)].filter(Boolean).map((part) => symbols.find(part));
      if (!parts.includes(0)) ways.push({ paste, parts });
    }
    return ways;
  }
}
