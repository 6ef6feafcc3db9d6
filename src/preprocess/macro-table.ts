/** The macros in force in one unit, and the pins that steer it into another configuration. */
import type { Definition } from './definition.js';
import type { Directive } from './directives.js';
import { grown } from './growth.js';
import type { Sym } from './provenance.js';
import type { SourceStore } from './sources.js';

/** What the conditions of owned files take a macro to be, whatever defines or undefines it. */
export type Pin = 'defined' | 'undefined' | bigint;

export interface Configuration {
  readonly pins: ReadonlyMap<Sym, Pin>;
  /** What code takes a macro to mean while nothing defines it. */
  readonly standIns: ReadonlyMap<Sym, Definition>;
  /** Whether a definition is passed over. */
  ignores?(definition: Definition): boolean;
  /** Arms that are taken whatever their group's conditions say. */
  readonly forced: ReadonlySet<Directive>;
}

/** The macros in force at some point, but for stand-ins. */
export interface SavedMacros {
  /** A sym and its binding, in turn. */
  readonly bindings: Int32Array;
  readonly pushed: ReadonlyMap<Sym, readonly number[]>;
  readonly released: readonly Sym[];
}

/** Kept from one unit to the next, so that its array is allocated once. */
export class MacroTable {
  /** By sym: 0, a definition's id plus 1, or a negative number for a macro that is computed. */
  bindings = new Int32Array(1 << 14);
  /** Whether there are any pins or stand-ins. */
  pinned = false;
  /** Whether the condition under way lies in an owned file. */
  pinsHold = false;
  private pins = new Map<Sym, Pin>();
  private standIns: Configuration['standIns'] = new Map();
  /** The macros that are bound to their stand-ins. */
  private assumed = new Set<Sym>();
  private readonly pushed = new Map<Sym, number[]>();
  private readonly bound: Sym[] = [];
  private released: Sym[] = [];
  /** `<assert.h>` must agree with the project about this one, so its pin holds everywhere. */
  private readonly ndebug: Sym;
  private readonly scalarSwitch: Sym;

  constructor(private readonly sources: SourceStore) {
    this.ndebug = sources.intern('NDEBUG');
    this.scalarSwitch = sources.intern('STRONGIFY_SCALAR');
  }

  reset(configuration: Configuration | undefined): void {
    for (const sym of this.bound) this.bindings[sym] = 0;
    this.bound.length = 0;
    this.pushed.clear();
    this.released = [];
    this.pins = new Map(configuration?.pins);
    this.standIns = configuration?.standIns ?? new Map();
    this.pinned = this.pins.size + this.standIns.size > 0;
    this.assumed = new Set();
    for (const sym of this.standIns.keys()) this.undefine(sym);
  }

  /** Makes room for every sym there is. */
  reserve(): void {
    const { length } = this.sources.symbols.spellings;
    if (length > this.bindings.length) this.bindings = grown(this.bindings, length);
  }

  bind(sym: Sym, binding: number): void {
    if (sym >= this.bindings.length) this.reserve();
    this.bindings[sym] = binding;
    this.bound.push(sym);
  }

  define({ sym, id }: Definition): void {
    if (sym !== this.scalarSwitch) this.bind(sym, id + 1);
    if (this.pinned) this.assumed.delete(sym);
  }

  undefine(sym: Sym): void {
    const standIn = this.pinned ? this.standIns.get(sym) : undefined;
    this.bind(sym, standIn === undefined ? 0 : standIn.id + 1);
    if (standIn !== undefined) this.assumed.add(sym);
  }

  isAssumed(sym: Sym): boolean {
    return this.pinned && this.assumed.has(sym);
  }

  push(sym: Sym): void {
    this.reserve();
    const stack = this.pushed.get(sym) ?? [];
    stack.push(this.bindings[sym]!);
    this.pushed.set(sym, stack);
  }

  pop(sym: Sym): void {
    const binding = this.pushed.get(sym)?.pop();
    if (binding !== undefined) this.bind(sym, binding);
  }

  /** The pin that the condition under way must obey. */
  pinOf(sym: Sym): Pin | undefined {
    return this.pinned && (this.pinsHold || sym === this.ndebug) ? this.pins.get(sym) : undefined;
  }

  hasPinnedValue(sym: Sym): boolean {
    const pin = this.pinOf(sym);
    return pin !== undefined && pin !== 'defined';
  }

  isPinnedUndefined(sym: Sym): boolean {
    return this.pins.get(sym) === 'undefined';
  }

  release(sym: Sym): void {
    this.pins.delete(sym);
    this.released.push(sym);
  }

  save(): SavedMacros {
    const { bindings } = this;
    const pairs = new Int32Array(2 * this.bound.length);
    let count = 0;
    for (const sym of this.bound) {
      if (bindings[sym] === 0 || this.isAssumed(sym)) continue;
      pairs[count++] = sym;
      pairs[count++] = bindings[sym]!;
    }
    return {
      bindings: pairs.subarray(0, count),
      pushed: new Map([...this.pushed].map(([sym, stack]) => [sym, [...stack]])),
      released: [...this.released],
    };
  }

  /** Goes on top of `reset`. */
  restore({ bindings, pushed, released }: SavedMacros): void {
    this.reserve();
    for (let i = 0; i < bindings.length; i += 2) this.bind(bindings[i]!, bindings[i + 1]!);
    for (let i = 0; this.assumed.size > 0 && i < bindings.length; i += 2) this.assumed.delete(bindings[i]!);
    for (const [sym, stack] of pushed) this.pushed.set(sym, [...stack]);
    for (const sym of released) this.release(sym);
  }

  isDefined(sym: Sym): boolean {
    const pin = this.pinOf(sym);
    if (pin !== undefined) return pin !== 'undefined';
    return this.bindings[sym] !== 0 && !this.isAssumed(sym);
  }

  /** The ids of the definitions in force, some more than once. */
  snapshot(): Int32Array {
    const ids = new Int32Array(this.bound.length);
    let count = 0;
    for (const sym of this.bound) if (this.bindings[sym]! > 0) ids[count++] = this.bindings[sym]! - 1;
    return ids.subarray(0, count);
  }
}
