/** What one job's code depends on, which decides the other configurations that are worth a pass. */
import { involves } from '../../c/types/derive.js';
import { type Site, spanOf } from '../../c/syntax/syntax.js';
import type { Definition } from '../../c/lex/definition.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import {
  FRAME,
  FRAME_SIZE,
  type FrameRecord,
  INCLUSION,
  INNER,
  NAME,
  ORIGIN,
  POSITION,
  type TokenRecord,
} from '../../c/macros/records.js';
import { IDENTIFIER, OPEN } from '../../c/lex/symbols.js';
import { INVOLVED, LOCAL, PASTES, type Relevance } from '../relevance/marks.js';

/** How closely an expansion has to do with a tracked type. Each implies those before it. */
export const ANYWHERE = 0;
export const IN_SITE = 1;
export const IN_ITEM = 2;
/** A tracked value goes through it, or would if it did not drop an argument. */
export const CARRIES = 3;

/** How a job uses a macro that has several definitions. */
export interface MacroUse {
  closeness: number;
  /** Two tokens of the closest use: the file text that it comes from, and where the macro's name is spelled. */
  tokens: readonly SourceToken[];
  readonly primary: boolean;
  /** The file text that each use comes from. Undefined if some uses are no expansions. */
  readonly origins: Set<SourceToken> | undefined;
  /** The definitions that all its uses have been read with. */
  readonly covered: Set<Definition>;
}

/** A name in an argument that a macro dropped. */
export interface Drop {
  readonly macro: Definition;
  readonly parameter: number;
  /** Whether it is a name that involves a tracked type. */
  readonly involved: boolean;
  /** As in `MacroUse`. */
  readonly tokens: readonly SourceToken[];
}

export class Uses {
  readonly macros = new Map<Sym, MacroUse>();
  /** By the token of the name. */
  readonly drops = new Map<SourceToken, Drop>();
  /** The names in the items of the primary pass. */
  readonly names = new Set<Sym>();
  /** Whether it has found a site that no other job has. */
  hasSites = false;
}

/** Gathers the `Uses` from one finished pass. */
export class UseCollector {
  /** By frame, divided by its size. */
  private readonly closeness: Uint8Array;
  private readonly locals: { readonly site: Site; readonly names: ReadonlySet<Sym> }[] = [];

  constructor(
    private readonly stream: UnitStream,
    private readonly relevance: Relevance,
    private readonly uses: Uses,
    private readonly primary: boolean,
  ) {
    this.closeness = new Uint8Array(stream.records.frameTop / FRAME_SIZE);
  }

  /** Sites must come in order. */
  addSite(site: Site): void {
    const { records, sources } = this.stream;
    const locals = new Set<Sym>();
    for (const item of site.items) {
      if (item.kind !== 'declaration') continue;
      for (const { nameAt, type } of item.declarators) {
        if (type.kind === 'function' && involves(type.returns)) locals.add(sources.intern('return'));
        if (item.context !== 'file' && nameAt !== undefined) locals.add(records.outputSyms[nameAt]!);
      }
    }
    for (const local of locals) this.relevance.add(local, LOCAL);
    this.locals.push({ site, names: locals });
    this.uses.hasSites = true;
    this.closeness.fill(
      IN_SITE,
      records.frameAfter(site.first - 1) / FRAME_SIZE,
      records.frameAfter(site.last) / FRAME_SIZE,
    );
    const marks = this.relevance.table;
    for (const item of site.items) {
      const { first, last } = spanOf(item);
      for (let position = first; position <= last; position++) {
        const sym = records.outputSyms[position]!;
        const record = records.output[position]!;
        if (this.primary && sources.symbols.kinds[sym] === IDENTIFIER && !this.uses.names.has(sym)) {
          this.addName(sym, position);
        }
        this.raise(record, (marks[sym]! & INVOLVED) !== 0 || locals.has(sym) ? CARRIES : IN_ITEM);
      }
    }
  }

  /** `counts` is true of the text that is explored through this job, and false of headers that another has read. */
  finish(counts: (origin: SourceToken) => boolean): void {
    this.addDrops(counts);
    const { records, sources } = this.stream;
    const { frameData } = records;
    for (let frame = FRAME_SIZE; frame < records.frameTop; frame += FRAME_SIZE) {
      if (frameData[frame] === INCLUSION) continue;
      const definition = sources.definitions[frameData[frame]!]!;
      const closeness = this.closeness[frame / FRAME_SIZE]!;
      let use = this.uses.macros.get(definition.sym);
      if (use === undefined) {
        if (closeness === ANYWHERE && !counts(frameData[frame + ORIGIN]!)) continue;
        if (sources.definitionsOfSym(definition.sym).length < 2) continue;
        const tokens = this.placeOf(frame);
        use = { closeness, tokens, primary: this.primary, origins: new Set(), covered: new Set() };
        this.uses.macros.set(definition.sym, use);
      } else if (closeness > use.closeness) {
        use.closeness = closeness;
        use.tokens = this.placeOf(frame);
      }
      if (closeness > ANYWHERE || counts(frameData[frame + ORIGIN]!)) use.origins?.add(frameData[frame + ORIGIN]!);
      if (this.primary || !use.primary) use.covered.add(definition);
    }
  }

  /** A function or a variable may be a macro in another configuration. */
  private addName(sym: Sym, position: number): void {
    const { records, sources } = this.stream;
    this.uses.names.add(sym);
    if (sources.definitionsOfSym(sym).length === 0 || this.uses.macros.has(sym)) return;
    const closeness = records.outputSyms[position + 1] === OPEN ? CARRIES : IN_ITEM;
    const tokens = [this.stream.origin(position)];
    this.uses.macros.set(sym, { closeness, tokens, primary: true, origins: undefined, covered: new Set() });
  }

  private addDrops(counts: (origin: SourceToken) => boolean): void {
    const { records, sources, reader } = this.stream;
    const { dropped } = reader.expander;
    const { frameData } = records;
    const marks = this.relevance.table;
    let next = 0;
    for (let i = 0; i < dropped.length; i += 3) {
      const frame = dropped[i]!;
      const record = dropped[i + 2]!;
      const position = frameData[frame + POSITION]!;
      while (next < this.locals.length && this.locals[next]!.site.last < position) next++;
      const around = this.locals[next];
      const inSite = around !== undefined && around.site.first <= position;
      if (!inSite && !counts(frameData[frame + ORIGIN]!)) continue;
      const sym = records.sym(record);
      const involved = (marks[sym]! & (INVOLVED | PASTES)) !== 0 || (inSite && around.names.has(sym));
      const macro = sources.definitions[frameData[frame]!]!;
      const alternatives = sources.definitionsOfSym(macro.sym).length > 1;
      if (involved) this.raiseFrame(frame, CARRIES);
      const token = records.spelledAt(record);
      if (!(involved || alternatives) || this.uses.drops.get(token)?.involved) continue;
      this.uses.drops.set(token, { macro, parameter: dropped[i + 1]!, involved, tokens: this.placeOf(frame) });
    }
  }

  private placeOf(frame: FrameRecord): SourceToken[] {
    const { records } = this.stream;
    return [records.frameData[frame + ORIGIN]!, records.spelledAt(records.frameData[frame + NAME]!)];
  }

  /** Raises the closeness of every expansion that brought the token. */
  private raise(record: TokenRecord, closeness: number): void {
    const { data } = this.stream.records;
    for (; record > 0; record = data[record + INNER]!) this.raiseFrame(data[record + FRAME]!, closeness);
  }

  private raiseFrame(frame: FrameRecord, closeness: number): void {
    const { frameData } = this.stream.records;
    if (frameData[frame] === INCLUSION || this.closeness[frame / FRAME_SIZE]! >= closeness) return;
    this.closeness[frame / FRAME_SIZE] = closeness;
    this.raise(frameData[frame + NAME]!, closeness);
  }
}
