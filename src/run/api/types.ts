/**
 * The library's public data. All of it is plain, so it survives `structuredClone`, and none of it names a type
 * of the stages behind it, so those can change.
 */

export interface ProjectOptions {
  /** The folder that relative paths start from. Default: the current one. */
  readonly cwd?: string;
  /** Files and folders. Default: `['.']`. */
  readonly paths?: readonly string[];
  /** Compiler flags. */
  readonly flags?: readonly string[];
  /** Further builds that must come out right. Each is the flags to add, quoted as for a shell. */
  readonly also?: readonly string[];
  /** `compile_commands.json`, or its folder. */
  readonly compileCommands?: string;
  /** The C compiler. */
  readonly cc?: string;
  /** A compiler that a file of the project names. It is trusted no more than a database's, and `cc` wins. */
  readonly projectCc?: string;
  /** Globs of files that are read but never edited. */
  readonly exclude?: readonly string[];
  /** Pairs of typedefs that may meet without being a mix. */
  readonly compatible?: readonly (readonly [string, string])[];
  readonly onProgress?: (progress: Progress) => void;
}

export interface PlanOptions extends ProjectOptions {
  /** Typedef names or globs. If it is empty and nothing is introduced, the types that are migrated already. */
  readonly types: readonly string[];
  /** Gives the types to plain declarations, wherever that takes fewer conversions. */
  readonly spread?: boolean;
  /** Makes new types, and spreads and migrates them. They need not be among `types`, which may then be empty. */
  readonly introduce?: readonly Seed[];
  /** By `Retyped.key` of an earlier plan, the declarations that spreading is to leave alone. */
  readonly keepPlain?: readonly string[];
  /** Migrates the types that can be, when others are refused. */
  readonly keepGoing?: boolean;
  /** Refuses if anything that can touch a type is left. */
  readonly strict?: boolean;
  readonly onMix?: 'mark' | 'fail';
  readonly convert?: readonly Conversion[];
  /** By `Mix.key` of an earlier plan. These win over `onMix` and `convert`. */
  readonly choices?: Readonly<Record<string, MixChoice>>;
  /** By type: `handle`, `flags`, `quantity` or `point:D`. */
  readonly role?: Readonly<Record<string, string>>;
  readonly emit?: 'block' | 'header' | 'macro';
  readonly naming?: 'operation-first' | 'type-first' | 'stem';
  readonly unwrap?: 'call' | 'member';
  /** Runs clang-format on the changed lines. */
  readonly reformat?: boolean;
  readonly switchable?: boolean;
  /** Makes the types switchable, and says which form they have unless a macro chooses the other. */
  readonly default?: 'scalar' | 'struct';
  /** Files and folders. Decides on the whole project, and changes these and the headers that they need. */
  readonly only?: readonly string[];
  /** Also gives the changes as `Plan.series`, and makes the types switchable. */
  readonly series?: boolean;
  /** Settles the conflicts of a stopped merge, rebase or cherry-pick that the migration caused. */
  readonly resolve?: boolean;
  /** Has the compiler check the syntax of each unit that a change reaches, in a scratch copy. Default: true. */
  readonly compile?: boolean;
  /** Compiles before and after in a scratch copy, and compares the machine code. */
  readonly verify?: boolean;
  /** A shell command that builds and tests the project. It is run in a scratch copy, before and after. */
  readonly test?: string;
  /** How many compilers run at once. Default: one for each processor. */
  readonly jobs?: number;
}

/** The plain declaration of this name, on this line, is to have a new type. */
export interface Seed {
  readonly type: string;
  readonly path: string;
  readonly line: number;
  readonly declaration: string;
}

/** A plain declaration that spreading gives a type. */
export interface Retyped {
  /** The same in every plan over the same files. */
  readonly key: string;
  /** Absent for a cast, and for a parameter that has none. */
  readonly name?: string;
  readonly type: string;
  readonly location: Location;
  readonly reason: string;
}

export interface Progress {
  readonly stage: 'analyse' | 'compile' | 'verify' | 'test';
  /** What the analysis is counting. It may come back to each. */
  readonly step?: 'units' | 'configurations' | 'uses';
  readonly done: number;
  readonly total: number;
}

/** Mixes from one type to another go through the function of this name. */
export interface Conversion {
  readonly from: string;
  readonly to: string;
  readonly through: string;
}

export type MixChoice =
  | { readonly kind: 'mark' }
  | { readonly kind: 'accept' }
  | { readonly kind: 'convert'; readonly through: string }
  | { readonly kind: 'leave' };

/** A place in the files as they are before the migration. Lines and columns count from 1, columns in characters. */
export interface Location {
  /** Relative to the project's root, with forward slashes, where it lies inside. */
  readonly path: string;
  readonly line: number;
  readonly column: number;
  /** The line, or the part around the place if it is very long, and the place's column in that. */
  readonly excerpt: { readonly text: string; readonly column: number };
}

export type Severity = 'error' | 'warning' | 'note';

export interface Diagnostic {
  /** Stable. */
  readonly id: string;
  readonly severity: Severity;
  readonly message: string;
  /** The next step. */
  readonly advice: string;
  readonly location?: Location;
  /** Further places, such as a chain of macro expansions. */
  readonly related: readonly { readonly message: string; readonly location: Location }[];
  /** The types it concerns; empty when it concerns the whole run. */
  readonly types: readonly string[];
}

export interface TypeSummary {
  readonly name: string;
  readonly status: 'migrated' | 'already-migrated' | 'refused';
  readonly files: readonly string[];
  /** As in `PlanOptions.role`. */
  readonly role?: string;
  /** For a type that is being migrated without a role, the narrowest that its uses allow. */
  readonly suggestedRole?: string;
  /** How many places were rewritten, by kind. */
  readonly sites: Readonly<Record<string, number>>;
  /** How many declarations in headers change their type, which their outside users must follow. */
  readonly headerDeclarations: number;
}

/** A value of the type `from` that is used as a `to`; or, if they are the same, an operation that its role lacks. */
export interface Mix {
  /** The same in every plan over the same files. */
  readonly key: string;
  readonly from: string;
  readonly to: string;
  readonly location: Location;
  /** Why it is one, where the declarations do not show that. */
  readonly reason?: string;
  /** The few lines before and after it. */
  readonly context: { readonly before: readonly string[]; readonly after: readonly string[] };
  readonly choice: MixChoice;
  /** The project's functions that take a `from` and return a `to`. */
  readonly converters: readonly string[];
}

/** Text that can touch a type, and was not analysed. */
export interface Unanalysed {
  readonly kind: string;
  /** It starts with what will happen there: `will not compile`, `may compute otherwise` or `not read`. */
  readonly reason: string;
  readonly location: Location;
}

export interface PlannedFile {
  /** As in `Location.path`. */
  readonly path: string;
  readonly realPath: string;
  /** The path from the top of the git repository, where that is not `path`. */
  readonly repositoryPath?: string;
  /** Absent for a new file. */
  readonly before?: Uint8Array;
  readonly after: Uint8Array;
  /** Only `resolve` deletes a file, which the other side of the merge has deleted. `after` is then empty. */
  readonly deleted?: boolean;
}

export interface SeriesPatch {
  /** A name for its file, which sorts by its place in the series. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** How many functions, or data objects, compile to the same bytes as before. */
export interface Comparison {
  readonly identical: number;
  readonly total: number;
  /** Each with the file that was compiled to give it. */
  readonly differing: readonly { readonly name: string; readonly path: string }[];
}

/** What the compiler was given to check. */
export interface Compilation {
  /** How many translation units of the named builds it compiled. */
  readonly units: number;
  /** How many builds that were not named: a unit with other options, or a file that the database leaves out. */
  readonly others: number;
  /** The units that do not compile even as they are, and so could not be checked. */
  readonly skipped: readonly string[];
}

export interface Verification {
  readonly passed: boolean;
  /** How many translation units were compiled before and after. */
  readonly units: number;
  /** Those that did not compile before the migration, and so could not be compared. */
  readonly skipped: readonly string[];
  /** How many explored configurations, and C++ files, were also compiled before and after. */
  readonly configurations: number;
  readonly cxxFiles: number;
  /** With each type turned back into its base: evidence of equal behaviour. Absent if it has no such form. */
  readonly scalar?: { readonly functions: Comparison; readonly data: Comparison };
  /** As written: evidence of no cost. */
  readonly struct: { readonly functions: Comparison; readonly data: Comparison };
}

export interface Plan {
  /** The project's folder, absolute. */
  readonly root: string;
  /** Whether no diagnostic is an error. */
  readonly ok: boolean;
  /** What `apply` writes. Empty unless `ok`, except for the types that `keepGoing` could migrate, and what `resolve` has settled. */
  readonly files: readonly PlannedFile[];
  /** With the option `series`, the same changes as files for `git am`, in order. */
  readonly series?: readonly SeriesPatch[];
  /** A digest of each other source, by real path, with which `apply` notices an edit made since. */
  readonly sources: Readonly<Record<string, string>>;
  readonly types: readonly TypeSummary[];
  readonly mixes: readonly Mix[];
  readonly retyped: readonly Retyped[];
  /** The marker comments that earlier runs left. */
  readonly markedMixes: readonly Location[];
  readonly unanalysed: readonly Unanalysed[];
  readonly diagnostics: readonly Diagnostic[];
  /** Absent with `compile: false`, with nothing to change, and where strongify itself refused first. */
  readonly compilation?: Compilation;
  readonly verification?: Verification;
}

export interface Hunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  /** Decoded and without line ends; each starts with a space, `-` or `+`. */
  readonly lines: readonly string[];
}

export interface FileDiff {
  readonly path: string;
  readonly status: 'added' | 'modified' | 'deleted';
  /** Counts of lines. */
  readonly added: number;
  readonly removed: number;
  readonly hunks: readonly Hunk[];
}

export interface Patch {
  /** A unified diff that `git apply` takes in the project's root. */
  readonly bytes: Uint8Array;
  /** Names the files whose encoding a patch cannot carry. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface Typedef {
  readonly name: string;
  readonly base: string;
  readonly location: Location;
  readonly uses: number;
  readonly files: number;
  readonly mixes: number;
  /** The narrowest role that its uses allow, if any does. */
  readonly role?: string;
  /** A name for a width, such as `u8`, and not for a meaning. */
  readonly widthAlias: boolean;
}

export interface Listing {
  /** Best candidates first. */
  readonly typedefs: readonly Typedef[];
  readonly diagnostics: readonly Diagnostic[];
}
