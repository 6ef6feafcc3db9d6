/** What goes into a migration, and what comes out. */
import type { EditKind } from '../../../codemods/support/model.js';
import type { MixPolicy, MixReport } from '../../decide/mixes/model.js';
import type { Diagnostic, Place } from '../../base/diagnostics/index.js';
import type { Style } from '../../rewrite/generate/model.js';
import type { Retyping, SpreadRequest } from '../../decide/spread/model.js';
import type { KeptRaw } from '../../decide/declarations/kept-raw.js';
import type { Compilable, OnProgress, OptionSet, Unanalysed } from '../../read/model.js';
import type { EditedFiles, Formatter } from './edited.js';

export interface Request extends MixPolicy, SpreadRequest {
  /** Names or globs. */
  readonly types: readonly string[];
  readonly style: Style;
  /** Drops the types that are refused, and migrates the rest. */
  readonly keepGoing: boolean;
  /** Refuses if anything that can touch a type is left. */
  readonly strict: boolean;
  /** The real paths of the files and folders to write now. Empty for all. */
  readonly only: readonly string[];
  /** Whether to divide the changes into patches. */
  readonly series: boolean;
  /** Whether the statement at a place was migrated before, and `--resolve` has made it weak again. */
  readonly wasMigrated?: ((place: Place) => boolean) | undefined;
  /** Lays out the changed lines. */
  readonly format: Formatter;
  /** How many compilers may run at once. */
  readonly jobs: number;
  /** Undefined if the compiler is not to check the result. */
  readonly compile:
    | { readonly jobs: number; readonly progress?: OnProgress | undefined; readonly merged?: readonly string[] }
    | undefined;
  readonly progress?: OnProgress | undefined;
}

/** The result of rewriting the project for a fixed set of types. An error among its diagnostics refuses it. */
export interface Attempt extends EditedFiles {
  readonly reading: Compilable;
  /** The flags that select the `#if` arms in which there is an edit, or a place that was left. */
  optionSets(): OptionSet[];
  /** The types that earlier runs have made structs. */
  readonly migratedBefore: readonly string[];
  readonly types: readonly TypeReport[];
  readonly mixes: readonly MixReport[];
  readonly unanalysed: readonly Unanalysed[];
  readonly keptRaw: readonly KeptRaw[];
  readonly retyped: readonly Retyping[];
  readonly diagnostics: readonly Diagnostic[];
  /** Present if the run writes only a part of what it has decided. */
  readonly part?: Part;
  /** The patches of a series, if one was asked for. */
  readonly steps?: readonly Step[];
}

interface Part {
  /** Whether the run reports on this file. */
  concerns(path: string): boolean;
  /** The changes that are left for later runs. */
  readonly later: EditedFiles;
}

export interface Step {
  readonly subject: string;
  readonly body: string;
  /** The changes of this patch and of all before it. */
  readonly tree: EditedFiles;
  /** The files that this patch changes. */
  readonly changed: ReadonlySet<string>;
}

export const refusal = (diagnostics: readonly Diagnostic[]): Attempt => ({
  texts: new Map(),
  origins: new Map(),
  reading: { reaches: () => [], filesRead: () => [], explored: [], optionsFor: () => [] },
  optionSets: () => [],
  migratedBefore: [],
  types: [],
  mixes: [],
  unanalysed: [],
  keptRaw: [],
  retyped: [],
  diagnostics,
});

/** An attempt, and a way to write the same reading in another style. */
export interface Restylable extends Attempt {
  restyled(style: Style): Attempt;
}

/** What the compiler says of an attempt. */
export interface Checked {
  /** How many units of the named builds it compiled. */
  readonly units: number;
  /** How many builds that were not named: a unit with other options, or a file that the database leaves out. */
  readonly others: number;
  /** Display paths of the units that do not compile even as they are. */
  readonly skipped: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export interface TypeReport {
  readonly name: string;
  readonly status: 'migrated' | 'already-migrated' | 'refused';
  /** Display paths. */
  readonly files: readonly string[];
  /** By display path, how many constructs of each kind are rewritten. */
  readonly sites: ReadonlyMap<string, Readonly<Partial<Record<EditKind, number>>>>;
  /** How many declarations in headers change their type, which their outside users must follow. */
  readonly headerDeclarations: number;
  readonly role?: string;
  readonly suggestedRole?: string | undefined;
}

/** The last attempt, without the types that were refused and the files that stay the same. */
export interface Migration extends Omit<Attempt, 'optionSets' | 'keptRaw'> {
  /** The marker comments that earlier runs left in the files. */
  readonly markedMixes: readonly Place[];
  /** Undefined if no compiler was asked. Its diagnostics are among the others. */
  readonly checked: Checked | undefined;
  /** The files as `--switchable` would write them. */
  asSwitchable(): EditedFiles;
}
