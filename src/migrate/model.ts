/** What goes into a migration, and what comes out. */
import type { Diagnostic, Place } from '../diagnostics/index.js';
import type { Style } from '../generate/model.js';
import type { Unanalysed } from '../survey/model.js';

export type MixChoice =
  | { readonly kind: 'mark' }
  | { readonly kind: 'accept' }
  | { readonly kind: 'convert'; readonly through: string }
  /** Left as it is, for the compiler to reject. */
  | { readonly kind: 'leave' };

export interface Request {
  /** Names or globs. */
  readonly types: readonly string[];
  readonly style: Style;
  readonly onMix: 'mark' | 'fail';
  readonly conversions: readonly { readonly from: string; readonly to: string; readonly through: string }[];
  /** By `MixReport.key`; these win over `onMix` and `conversions`. */
  readonly choices: ReadonlyMap<string, MixChoice>;
  /** Drops the types that are refused, and migrates the rest. */
  readonly keepGoing: boolean;
  readonly progress?: ((done: number, total: number) => void) | undefined;
}

export interface MixReport {
  /** The same in every run over the same files. */
  readonly key: string;
  readonly from: string;
  readonly to: string;
  readonly place: Place;
  readonly choice: MixChoice;
  /** The project's functions that take a `from` and return a `to`. */
  readonly converters: readonly string[];
}

/** `operation` is a named call, and `raw-operation` an operator that is kept, on raw values. */
export type SiteKind =
  'operation' | 'raw-operation' | 'wrap' | 'unwrap' | 'initialiser' | 'cast' | 'pointer' | 'declaration';

export interface TypeReport {
  readonly name: string;
  readonly status: 'migrated' | 'already-migrated' | 'refused';
  /** Display paths. */
  readonly files: readonly string[];
  readonly sites: Readonly<Partial<Record<SiteKind, number>>>;
}

export interface Migration {
  /** The new text of each changed or added file, by path, as in `SourceFile.text`. Empty if all is refused. */
  readonly texts: ReadonlyMap<string, string>;
  readonly types: readonly TypeReport[];
  readonly mixes: readonly MixReport[];
  /** The marker comments that earlier runs left in the files. */
  readonly markedMixes: readonly Place[];
  readonly unanalysed: readonly Unanalysed[];
  /** Any error is a refusal. */
  readonly diagnostics: readonly Diagnostic[];
  /** `texts` as `--switchable` would write them; undefined if earlier runs left code that has no scalar form. */
  switchableTexts(): ReadonlyMap<string, string> | undefined;
}

/** A row of `strongify list`. */
export interface Candidate {
  readonly name: string;
  readonly base: string;
  readonly place: Place;
  readonly uses: number;
  readonly files: number;
  readonly mixes: number;
  readonly mixPlaces: readonly { readonly from: string; readonly to: string; readonly place: Place }[];
  /** A name for a width, such as `u8`, and not for a meaning. */
  readonly widthAlias: boolean;
}
