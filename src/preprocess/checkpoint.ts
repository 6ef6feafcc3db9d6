/** Where the preprocessor stands after the first directives of a unit, so that another unit can start from there. */
import type { Diagnostic } from '../diagnostics/index.js';
import type { Directive, LexedFile } from './directives.js';
import type { SavedMacros } from './macro-table.js';
import type { SourceToken } from './provenance.js';

export interface Checkpoint {
  readonly main: LexedFile;
  /** How many of its directives have been carried out. */
  readonly directives: number;
  /** How many tokens they put out. */
  readonly position: number;
  readonly macros: SavedMacros;
  /** The rest is as in `Reader`, without the main file. */
  readonly entered: ReadonlyMap<LexedFile, SourceToken>;
  readonly taken: ReadonlySet<Directive>;
  readonly once: ReadonlySet<LexedFile>;
  readonly diagnostics: readonly Diagnostic[];
  readonly written: number;
  readonly counter: number;
}

/** Asks for a checkpoint after so many directives of the main file. */
export interface CheckpointRequest {
  readonly directives: number;
  take(checkpoint: Checkpoint): void;
}
