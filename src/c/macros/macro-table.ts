/** The macros in force in one unit, and the pins that steer it into another configuration. */
import { SCALAR_SWITCH, STRUCT_SWITCH } from '../../project/files/markers.js';
import type { Definition } from '../lex/definition.js';
import type { Directive } from '../lex/directives.js';
import type { Sym } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';
import { NUMBER } from '../lex/symbols.js';
import { Table } from '../lex/table.js';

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

/** Added to the binding of a macro that only has its stand-in. */
export const ASSUMED = 1 << 29;

/** Kept from one unit to the next, so that its tables are allocated once. */
export class MacroTable {
  /** By sym: a definition's id, perhaps with `ASSUMED`, or a negative number for a macro that is computed. */
  readonly bindings = new Table<number>((a, b) => this.areAlike(a, b));
  readonly pins = new Table<Pin>();
  readonly standIns = new Table<Definition>();
  /** Whether the condition under way lies in an owned file. System headers ignore pins. */
  pinsHold = false;
  /** What `#pragma push_macro` has put aside. */
  readonly pushed: { readonly sym: Sym; readonly binding: number | undefined }[] = [];
  /** `<assert.h>` must agree with the project about this one, so its pin holds everywhere. */
  private readonly ndebug: Sym;
  /** A block is read in its struct form, whatever its default and whatever the build defines. */
  private readonly scalarSwitch: Sym;
  private readonly structSwitch: Sym;

  constructor(private readonly sources: SourceStore) {
    this.ndebug = sources.intern('NDEBUG');
    this.scalarSwitch = sources.intern(SCALAR_SWITCH);
    this.structSwitch = sources.intern(STRUCT_SWITCH);
  }

  reset(configuration: Configuration | undefined): void {
    for (const table of [this.bindings, this.pins, this.standIns]) table.clear();
    this.pushed.length = 0;
    this.pinsHold = false;
    configuration?.pins.forEach((pin, sym) => this.pins.set(sym, pin));
    configuration?.standIns.forEach((standIn, sym) => {
      this.standIns.set(sym, standIn);
      this.undefine(sym);
    });
  }

  define({ sym, id }: Definition): void {
    if (sym !== this.scalarSwitch) this.bindings.set(sym, id);
  }

  undefine(sym: Sym): void {
    const standIn = this.standIns.get(sym);
    this.bindings.set(sym, standIn && standIn.id + ASSUMED);
  }

  push(sym: Sym): void {
    this.pushed.push({ sym, binding: this.bindings.get(sym) });
  }

  pop(sym: Sym): void {
    const index = this.pushed.findLastIndex((each) => each.sym === sym);
    if (index >= 0) this.bindings.set(sym, this.pushed.splice(index, 1)[0]!.binding);
  }

  /** The pin that the condition under way must obey. */
  pinOf(sym: Sym): Pin | undefined {
    return this.pinsHold || sym === this.ndebug ? this.pins.get(sym) : undefined;
  }

  hasPinnedValue(sym: Sym): boolean {
    const pin = this.pinOf(sym);
    return pin !== undefined && pin !== 'defined';
  }

  isDefined(sym: Sym): boolean {
    if (sym === this.structSwitch) return true;
    const pin = this.pinOf(sym);
    return pin === undefined ? (this.bindings.get(sym) ?? ASSUMED) < ASSUMED : pin !== 'undefined';
  }

  /** The ids of the definitions in force. */
  snapshot(): Int32Array {
    const ids: number[] = [];
    this.bindings.forEach((binding) => binding >= 0 && ids.push(binding & ~ASSUMED));
    return Int32Array.from(ids);
  }

  /** Many sources start with `#define _GNU_SOURCE`. Two macros that are empty, or the same number, are alike. */
  private areAlike(...bindings: [number, number]): boolean {
    const { definitions, symbols, tokens } = this.sources;
    const [a, b] = bindings.map((binding) => {
      const macro = definitions[binding];
      if (!macro || macro.parameters || macro.bodyEnd > macro.bodyStart + 1) return NaN;
      const body = macro.bodyEnd > macro.bodyStart ? tokens.syms[macro.bodyStart]! : 0;
      return body === 0 || symbols.kinds[body] === NUMBER ? body : NaN;
    });
    return a === b;
  }
}
