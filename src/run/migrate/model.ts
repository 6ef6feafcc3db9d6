/** What goes into a migration, and what comes out. */
import type { SiteKind } from '../../../codemods/support/model.js';
import type { MixPolicy, MixReport } from '../../decide/mixes/model.js';
import type { Diagnostic, Place } from '../../base/diagnostics/index.js';
import type { Style } from '../../rewrite/generate/model.js';
import type { Retyping, SpreadRequest } from '../../decide/spread/model.js';
import type { OnProgress, Unanalysed } from '../../read/model.js';
import type { Attempt } from './attempt.js';
import type { EditedFiles } from './edited.js';

type Texts = ReadonlyMap<string, string>;

export interface Request extends MixPolicy, SpreadRequest {
  /** Names or globs. */
  readonly types: readonly string[];
  readonly style: Style;
  /** Drops the types that are refused, and migrates the rest. */
  readonly keepGoing: boolean;
  /** Refuses if anything that can touch a type is left. */
  readonly strict: boolean;
  /** Lays out the changed lines of the new texts, by path. The arguments of the `quoting` macros must keep their spaces. */
  readonly reformat?: ((texts: Texts, quoting: readonly string[]) => Texts) | undefined;
  /** Has a compiler judge an attempt that changes something, and that we found no fault in. */
  readonly check?: ((attempt: Attempt) => Promise<Checked>) | undefined;
  readonly progress?: OnProgress | undefined;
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
  readonly sites: Readonly<Partial<Record<SiteKind, number>>>;
  /** How many declarations in headers change their type, which their outside users must follow. */
  readonly headerDeclarations: number;
  readonly role?: string;
  readonly suggestedRole?: string | undefined;
}

export interface Migration extends Pick<Attempt, 'origins' | 'reading' | 'migratedBefore'> {
  /** The new text of each changed or added file, by path, as in `SourceFile.text`. Empty if all is refused. */
  readonly texts: ReadonlyMap<string, string>;
  readonly types: readonly TypeReport[];
  readonly mixes: readonly MixReport[];
  readonly retyped: readonly Retyping[];
  /** The marker comments that earlier runs left in the files. */
  readonly markedMixes: readonly Place[];
  readonly unanalysed: readonly Unanalysed[];
  /** Undefined if no compiler was asked. Its diagnostics are among the others. */
  readonly checked: Checked | undefined;
  /** Any error is a refusal. */
  readonly diagnostics: readonly Diagnostic[];
  /** The files as `--switchable` would write them. */
  asSwitchable(): EditedFiles;
}
