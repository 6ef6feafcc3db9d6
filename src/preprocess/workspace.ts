import { MacroTable } from './macro-table.js';
import { Records } from './records.js';
import { SourceStore } from './sources.js';

/** The memory that units use one after the other. Starting a unit ends the one before. */
export class Workspace {
  readonly records = new Records();

  constructor(
    readonly sources = new SourceStore(),
    readonly macros = new MacroTable(sources),
  ) {}
}
