/** What one job's code depends on, which decides the other configurations that are worth a pass. */
import { involves } from '../../c/types/derive.js';
import type { Site } from '../../c/syntax/syntax.js';
import type { Definition } from '../../c/lex/definition.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import {
  CONTEXT,
  CONTEXT_SIZE,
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

/** The uses of a macro that has several definitions. */
export interface MacroUse {
  closeness: number;
  /** Where the closest use lies: in file text, and where its name is spelled. */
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

/** Reads the uses off one finished pass. */
export class UseCollector {
  /** By context, divided by its size. */
  private readonly closeness: Uint8Array;
  private readonly locals: { readonly site: Site; readonly names: ReadonlySet<Sym> }[] = [];

  constructor(
    private readonly stream: UnitStream,
    private readonly relevance: Relevance,
    private readonly uses: Uses,
    private readonly primary: boolean,
  ) {
    this.closeness = new Uint8Array(stream.records.contextTop / CONTEXT_SIZE);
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
      records.contextAfter(site.first - 1) / CONTEXT_SIZE,
      records.contextAfter(site.last) / CONTEXT_SIZE,
    );
    const marks = this.relevance.table;
    for (const item of site.items) {
      const { first, last } = item.kind === 'declaration' ? item : item.expression;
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

  /** `counts` tells the file text that this job answers for from that of headers which another has read. */
  finish(counts: (origin: SourceToken) => boolean): void {
    this.addDrops(counts);
    const { records, sources } = this.stream;
    const { contexts } = records;
    for (let context = CONTEXT_SIZE; context < records.contextTop; context += CONTEXT_SIZE) {
      if (contexts[context] === INCLUSION) continue;
      const definition = sources.definitions[contexts[context]!]!;
      const closeness = this.closeness[context / CONTEXT_SIZE]!;
      let use = this.uses.macros.get(definition.sym);
      if (use === undefined) {
        if (closeness === ANYWHERE && !counts(contexts[context + ORIGIN]!)) continue;
        if (sources.definitionsOfSym(definition.sym).length < 2) continue;
        use = {
          closeness,
          tokens: this.placeOf(context),
          primary: this.primary,
          origins: new Set(),
          covered: new Set(),
        };
        this.uses.macros.set(definition.sym, use);
      } else if (closeness > use.closeness) {
        use.closeness = closeness;
        use.tokens = this.placeOf(context);
      }
      if (closeness > ANYWHERE || counts(contexts[context + ORIGIN]!)) use.origins?.add(contexts[context + ORIGIN]!);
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
    const { contexts } = records;
    const marks = this.relevance.table;
    let next = 0;
    for (let i = 0; i < dropped.length; i += 3) {
      const context = dropped[i]!;
      const record = dropped[i + 2]!;
      const position = contexts[context + POSITION]!;
      while (next < this.locals.length && this.locals[next]!.site.last < position) next++;
      const around = this.locals[next];
      const inSite = around !== undefined && around.site.first <= position;
      if (!inSite && !counts(contexts[context + ORIGIN]!)) continue;
      const sym = records.sym(record);
      const involved = (marks[sym]! & (INVOLVED | PASTES)) !== 0 || (inSite && around.names.has(sym));
      const macro = sources.definitions[contexts[context]!]!;
      const alternatives = sources.definitionsOfSym(macro.sym).length > 1;
      if (involved) this.raiseContext(context, CARRIES);
      const token = records.spelledAt(record);
      if (!(involved || alternatives) || this.uses.drops.get(token)?.involved) continue;
      this.uses.drops.set(token, { macro, parameter: dropped[i + 1]!, involved, tokens: this.placeOf(context) });
    }
  }

  private placeOf(context: FrameRecord): SourceToken[] {
    const { records } = this.stream;
    return [records.contexts[context + ORIGIN]!, records.spelledAt(records.contexts[context + NAME]!)];
  }

  /** Raises every expansion that brought the token. */
  private raise(record: TokenRecord, closeness: number): void {
    const { data } = this.stream.records;
    for (; record > 0; record = data[record + INNER]!) this.raiseContext(data[record + CONTEXT]!, closeness);
  }

  private raiseContext(context: FrameRecord, closeness: number): void {
    const { contexts } = this.stream.records;
    if (contexts[context] === INCLUSION || this.closeness[context / CONTEXT_SIZE]! >= closeness) return;
    this.closeness[context / CONTEXT_SIZE] = closeness;
    this.raise(contexts[context + NAME]!, closeness);
  }
}
