/**
 * Macro replacement (C11 6.10.3), one token at a time.
 *
 * An invocation's replacement list is written out as a range of records and pushed on a stack, and its macro
 * is disabled until the range is used up. A name read while its macro is disabled is painted, for good.
 * An argument or a directive is expanded as a list on the same stack, which nothing reads beyond.
 */
import type { Definition } from '../lex/definition.js';
import { grown } from '../lex/growth.js';
import { EXPANDED } from '../lex/lexer.js';
import { LIMITS, LimitExceeded } from '../lex/limits.js';
import { ASSUMED, type MacroTable } from './macro-table.js';
import type { SourceToken, Sym } from '../lex/provenance.js';
import { type FrameRecord, PAINTED, RECORD, type Records, SPACED, type TokenRecord } from './records.js';
import type { SourceStore } from '../lex/sources.js';
import { Substitution } from './substitution.js';
import { CLOSE, COMMA, IDENTIFIER, OPEN } from '../lex/symbols.js';

/** The file text under all expansions. */
export interface Input {
  /** The next token, or 0 at the end of the unit or, with `withinFile`, of the current file. */
  read(withinFile: boolean): TokenRecord;
  /** The next token's sym, or 0 before a directive or the end of the file. */
  peek(): Sym;
  /** Whether a stand-in for a pinned macro may replace the name just read. */
  acceptsStandIns(): boolean;
  /** The replacement of `__LINE__` or another macro that the preprocessor computes; 0 if there is none. */
  builtIn(name: TokenRecord, which: number): TokenRecord;
  /** Whether a macro has brought this name, and `name(1)` is to be read as `1` where no call can stand. */
  isTransparent(name: TokenRecord): boolean;
  report(message: string, token: SourceToken): void;
}

export class Expander {
  /** Lists of records: the arguments under way, as written and as expanded. */
  lists = new Int32Array(1 << 10);
  listTop = 0;
  /** Set while a directive is expanded. */
  inDirective = false;
  readonly substitution: Substitution;
  /** Three numbers for each name in an argument that its macro dropped: the frame, the parameter and the record. */
  readonly dropped: number[] = [];

  /** The top of the stack. With no macro, it is a range of `lists`. */
  private at = 0;
  private end = 0;
  private macro: Definition | undefined = undefined;
  private depth = 0;
  private readonly savedRanges: number[] = [];
  private readonly savedMacros: (Definition | undefined)[] = [];
  /** Whether a macro that expanded to nothing had a space before it, which `#` must keep. */
  private space = 0;
  private expansionWork = 0;
  /** The macro with which the present expansion began. */
  private outermost: Definition | undefined = undefined;
  private unitWork = 0;

  constructor(
    private readonly sources: SourceStore,
    private readonly records: Records,
    private readonly macros: MacroTable,
    private readonly input: Input,
    gnu: boolean,
    private readonly expansionSize: number,
  ) {
    this.substitution = new Substitution(sources, records, this, input, gnu);
  }

  /** Whether the next token comes straight from file text. */
  get idle(): boolean {
    while (this.macro !== undefined && this.at === this.end) this.pop();
    return this.depth === 0;
  }

  /** The next fully expanded token, or 0 at the end of the input or of a list. */
  next(): TokenRecord {
    const { records, macros } = this;
    for (;;) {
      const record = this.unexpanded(false);
      const word = records.data[record]!;
      const binding = macros.bindings.get(word >> 2);
      if (binding === undefined || (word & PAINTED) !== 0) return record;
      if (binding < 0) {
        const replacement = this.input.builtIn(record, binding);
        if (replacement !== 0) return replacement;
        continue;
      }
      const macro = this.sources.definitions[binding & ~ASSUMED]!;
      if (macro.active) {
        records.data[record] = word | PAINTED;
        return record;
      }
      if (this.inDirective && macros.hasPinnedValue(macro.sym)) return record;
      if (binding >= ASSUMED && !this.input.acceptsStandIns()) return record;
      if (macro.parameters === undefined) this.replace(macro, record, record, [this.listTop]);
      else if (this.peek() !== OPEN || !this.invoke(macro, record)) return record;
    }
  }

  /** The next token as it stands, or 0 at the end of the input or of a list. */
  unexpanded(withinFile: boolean): TokenRecord {
    for (;;) {
      const { at } = this;
      if (at < this.end) {
        if (this.macro === undefined) return this.lists[this.at++]!;
        this.at = at + RECORD;
        return at;
      }
      if (this.macro === undefined) {
        if (this.depth > 0) return 0;
        if (!withinFile) this.expansionWork = 0;
        return this.input.read(withinFile);
      }
      this.pop();
    }
  }

  peek(): Sym {
    if (this.idle) return this.input.peek();
    return this.at < this.end ? this.records.sym(this.macro === undefined ? this.lists[this.at]! : this.at) : 0;
  }

  append(record: TokenRecord): void {
    if (this.listTop === this.lists.length) this.lists = grown(this.lists, 0);
    this.lists[this.listTop++] = record;
  }

  /** Makes a range of `lists` the input, until `closeList`. Returns what to pass to that. */
  openList(start: number, end: number, token: SourceToken): number {
    this.push(start, end, undefined, token);
    return this.depth - 1;
  }

  closeList(depth: number): void {
    while (this.depth > depth) this.pop();
  }

  /** Runs `read`, which expands other text, as if no expansion were under way. */
  interrupted(read: () => void): void {
    const active = [...this.savedMacros.slice(0, this.depth), this.macro].filter((macro) => macro !== undefined);
    for (const macro of active) macro.active = false;
    read();
    for (const macro of active) macro.active = true;
  }

  /** A directive's operands are an expansion of their own. */
  beginDirective(): void {
    this.inDirective = true;
    this.expansionWork = 0;
  }

  /** Whether the expansion under way has passed `LIMITS.largeExpansion`. */
  get isLarge(): boolean {
    return this.expansionWork > LIMITS.largeExpansion;
  }

  /** Gives up all expansions, because of a limit. */
  abandon(message: string): void {
    if (this.isLarge && this.outermost && this.expansionSize === LIMITS.expansionSize)
      this.outermost.exceeded = message;
    this.closeList(0);
  }

  /** Counts work against the limits. */
  spend(work: number, token: SourceToken): void {
    this.expansionWork += work;
    if (this.isLarge) {
      if (this.outermost?.exceeded !== undefined) throw new LimitExceeded(this.outermost.exceeded, token);
      if (this.expansionWork > this.expansionSize)
        throw new LimitExceeded(`this expansion takes more than ${this.expansionSize} tokens`, token);
    }
    this.spendOnUnit(work, token);
  }

  spendOnUnit(work: number, token: SourceToken): void {
    if ((this.unitWork += work) > LIMITS.unitWork) {
      throw new LimitExceeded(`the macros of this unit take more than ${LIMITS.unitWork} tokens`, token);
    }
  }

  private push(start: number, end: number, macro: Definition | undefined, token: SourceToken): void {
    const depth = this.depth;
    if (depth >= LIMITS.macroDepth) throw new LimitExceeded(`macros nest more than ${LIMITS.macroDepth} deep`, token);
    this.savedRanges[2 * depth] = this.at;
    this.savedRanges[2 * depth + 1] = this.end;
    this.savedMacros[depth] = this.macro;
    this.depth = depth + 1;
    this.at = start;
    this.end = end;
    this.macro = macro;
    if (macro !== undefined) macro.active = true;
  }

  private pop(): void {
    if (this.macro !== undefined) this.macro.active = false;
    const depth = --this.depth;
    this.at = this.savedRanges[2 * depth]!;
    this.end = this.savedRanges[2 * depth + 1]!;
    this.macro = this.savedMacros[depth];
  }

  /** Collects the arguments after a name and replaces the invocation. False if they are malformed. */
  private invoke(macro: Definition, name: TokenRecord): boolean {
    const { records, macros } = this;
    const wanted = macro.parameterSyms.length;
    const base = this.listTop;
    const bounds = [base];
    this.unexpanded(true);
    let record: TokenRecord;
    for (let nesting = 0; (record = this.unexpanded(true)) !== 0;) {
      const word = records.data[record]!;
      const sym = word >> 2;
      if (sym === OPEN) nesting++;
      else if (sym === CLOSE) {
        if (nesting-- === 0) break;
      } else if (sym === COMMA && nesting === 0 && !(macro.variadic && bounds.length === wanted)) {
        bounds.push(this.listTop);
        continue;
      } else {
        const binding = macros.bindings.get(sym) ?? -1;
        if (binding >= 0 && this.sources.definitions[binding & ~ASSUMED]!.active) records.data[record] = word | PAINTED;
      }
      this.append(record);
    }
    const given = wanted === 0 && this.listTop === base && bounds.length === 1 ? 0 : bounds.length;
    bounds.push(this.listTop);
    if (record !== 0 && (given === wanted || (macro.variadic && given === wanted - 1))) {
      this.replace(macro, name, record, bounds);
      return true;
    }
    const problem = record === 0 ? 'is never closed' : `has ${given} arguments, not ${wanted}`;
    this.input.report(`the invocation of macro '${macro.name}' ${problem}`, records.origin(name));
    this.listTop = base;
    return false;
  }

  /** Argument `i` is the range of `lists` from `bounds[i]` to `bounds[i + 1]`. */
  private replace(macro: Definition, name: TokenRecord, last: TokenRecord, bounds: readonly number[]): void {
    const base = bounds[0]!;
    const { records, sources } = this;
    const origin = records.origin(name);
    const frame = records.addFrame(macro.id, name, last, origin, ++sources.instances);
    sources.tokens.flags[records.spelledAt(name)]! |= EXPANDED;
    if (this.expansionWork === 0) this.outermost = macro;
    this.spend(this.listTop - base + 1, origin);
    const shape = macro.shape(sources.tokens.syms);
    macro.used = true;
    if (shape.dropped.length > 0 && !this.inDirective) this.noteDropped(shape.dropped, frame, bounds);
    const expanded: number[] = [];
    for (let i = 0; i < shape.expands.length; i++) {
      if (shape.expands[i] && i + 1 < bounds.length) this.expandArgument(bounds[i]!, bounds[i + 1]!, origin, expanded);
      else expanded.push(0, 0);
    }
    const start = records.top;
    const space = records.data[name]! & SPACED;
    this.substitution.run({ macro, shape, frame, bounds, expanded, origin });
    this.listTop = base;
    if (records.top === start) {
      this.space |= space;
      return;
    }
    records.data[start] = (records.data[start]! & ~SPACED) | space;
    this.push(start, records.top, macro, origin);
  }

  private noteDropped(parameters: readonly number[], frame: FrameRecord, bounds: readonly number[]): void {
    const { kinds } = this.sources.symbols;
    for (const parameter of parameters) {
      for (let i = bounds[parameter] ?? 0; i < (bounds[parameter + 1] ?? 0); i++) {
        if (kinds[this.records.sym(this.lists[i]!)] === IDENTIFIER) {
          this.dropped.push(frame, parameter, this.lists[i]!);
        }
      }
    }
  }

  /** C11 6.10.3.1. Appends the range of the result to `ranges`. */
  private expandArgument(start: number, end: number, origin: SourceToken, ranges: number[]): void {
    const { records, lists } = this;
    const { bindings } = this.macros;
    let first = start;
    while (first < end && bindings.get(records.data[lists[first]!]! >> 2) === undefined) first++;
    if (first === end) {
      ranges.push(start, end);
      return;
    }
    const from = this.listTop;
    const outerSpace = this.space;
    const depth = this.openList(start, end, origin);
    this.space = 0;
    for (let record; (record = this.next()) !== 0; this.space = 0) {
      const word = records.data[record]!;
      this.append((word | this.space) === word ? record : records.respelled(record, word | SPACED));
    }
    this.closeList(depth);
    this.space = outerSpace;
    ranges.push(from, this.listTop);
  }
}
