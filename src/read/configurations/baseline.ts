import type { Definition } from '../../c/lex/definition.js';
import type { Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';

/** The macros in force at the end of a job's own configuration. */
export class Baseline {
  /** By sym: a definition's id plus 1. */
  private readonly bindings: Int32Array;

  constructor(
    private readonly sources: SourceStore,
    ids: Int32Array,
  ) {
    this.bindings = new Int32Array(sources.symbols.spellings.length);
    for (const id of ids) this.bindings[sources.definitions[id]!.sym] = id + 1;
  }

  has(sym: Sym): boolean {
    return this.bindings[sym]! > 0;
  }

  get(sym: Sym): Definition | undefined {
    return this.has(sym) ? this.sources.definitions[this.bindings[sym]! - 1] : undefined;
  }
}
