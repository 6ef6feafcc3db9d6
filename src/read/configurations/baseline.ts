import type { Definition } from '../../c/lex/definition.js';
import { grown } from '../../c/lex/growth.js';
import type { Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';

/** The macros in force at the end of a job's own configuration. One table serves each job in turn. */
export class Baseline {
  /** By sym: a definition's id plus 1. */
  private bindings = new Int32Array(0);
  private ids: Int32Array = new Int32Array(0);

  constructor(private readonly sources: SourceStore) {}

  /** Makes the table hold these definitions, and no others. */
  of(ids: Int32Array): this {
    if (ids === this.ids) return this;
    const { definitions, symbols } = this.sources;
    if (this.bindings.length < symbols.spellings.length) this.bindings = grown(this.bindings, symbols.spellings.length);
    for (const id of this.ids) this.bindings[definitions[id]!.sym] = 0;
    for (const id of (this.ids = ids)) this.bindings[definitions[id]!.sym] = id + 1;
    return this;
  }

  has(sym: Sym): boolean {
    return this.bindings[sym]! > 0;
  }

  get(sym: Sym): Definition | undefined {
    return this.has(sym) ? this.sources.definitions[this.bindings[sym]! - 1] : undefined;
  }
}
