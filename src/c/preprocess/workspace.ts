import { MacroTable } from '../macros/macro-table.js';
import { Records } from '../macros/records.js';
import { SourceStore } from '../lex/sources.js';
import { Table } from '../lex/table.js';
import type { Directive } from '../lex/directives.js';
import type { Search } from './includes.js';

/** The memory that units use one after the other. Starting a unit ends the one before. */
export class Workspace {
  readonly records = new Records();
  /** By a file's number: whether it is to be included only once. */
  readonly once = new Table<true>();
  /** The next value of `__COUNTER__`, under the key 0. */
  readonly counter = new Table<number>();
  /** The last search for each `#include` of a literal name, which holds for as long as the search path does. */
  readonly searches = new Map<Directive, Search>();

  constructor(
    readonly sources = new SourceStore(),
    readonly macros = new MacroTable(sources),
    /** Whether `#if` and `##` are to pass over this function, where a macro brings a call of it. */
    readonly isTransparent: (name: string) => boolean = () => false,
  ) {}
}
