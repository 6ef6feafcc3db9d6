/** What goes into a migration, and what comes out. */
import type { SiteKind } from '../../codemods/support/model.js';
import type { MixPolicy, MixReport } from '../decide/mixes/model.js';
import type { Diagnostic, Place } from '../diagnostics/index.js';
import type { Style } from '../generate/model.js';
import type { Retyping, SpreadRequest } from '../spread/model.js';
import type { OnProgress, Unanalysed, Survey } from '../survey/model.js';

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
  readonly progress?: OnProgress | undefined;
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

export interface Migration {
  /** The new text of each changed or added file, by path, as in `SourceFile.text`. Empty if all is refused. */
  readonly texts: ReadonlyMap<string, string>;
  readonly types: readonly TypeReport[];
  readonly mixes: readonly MixReport[];
  readonly retyped: readonly Retyping[];
  /** The marker comments that earlier runs left in the files. */
  readonly markedMixes: readonly Place[];
  readonly unanalysed: readonly Unanalysed[];
  readonly explored: Survey['explored'];
  /** Any error is a refusal. */
  readonly diagnostics: readonly Diagnostic[];
  /** `texts` as `--switchable` would write them; undefined if earlier runs left code that has no scalar form. */
  switchableTexts(): ReadonlyMap<string, string> | undefined;
}
