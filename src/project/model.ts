/** What the later stages know of a project: its files, and the ways they are compiled. */
import type { Diagnostic } from '../base/diagnostics/index.js';
import type { Edit } from '../base/edit/apply.js';

export type Report = (found: Diagnostic) => void;

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' | 'shift_jis' | 'gbk';

/** What must be known besides a file's text to get its bytes back. */
export interface Storage {
  readonly encoding: Encoding;
  /** The bytes before the text: a byte-order mark. One character for each. */
  readonly head: string;
  /** The bytes after the text: a final Ctrl-Z, or half a UTF-16 unit. */
  readonly tail: string;
}

export interface SourceFile {
  /** The real, absolute path: the file's identity. */
  readonly path: string;
  /** The path as shown to people: relative to the project root, with forward slashes, where it lies inside. */
  readonly display: string;
  /**
   * One character for each byte, without any byte-order mark. Bytes that only look like ASCII (the trail
   * byte of a Shift-JIS character) are masked, so that the lexer needs no knowledge of encodings.
   */
  readonly text: string;
  /** Whether strongify may edit it. */
  readonly owned: boolean;
  /** Absent for plain UTF-8. */
  readonly storage?: Storage | undefined;
}

/** The facts about a target that no predefined macro tells. */
export interface Measures {
  /** Whether an enum is as narrow as its values allow, and whether it is signed even if none is negative. */
  readonly shortEnums: boolean;
  readonly signedEnums: boolean;
  /** Whether `1.0` is a `float`. */
  readonly singleConstants: boolean;
  /** The sizes of the scalars S for which `struct { S m; }` has another size or alignment than S. */
  readonly unlikeStructs: readonly number[];
  /** A floating type with fewer bits in its significand is evaluated with more than it has: 24 usually, 64 on the x87. */
  readonly leastPrecision: number;
}

/** The machine that the compiler generates code for. Sizes are in bytes. */
export interface Target extends Measures {
  readonly charIsSigned: boolean;
  readonly short: number;
  readonly int: number;
  readonly long: number;
  readonly longLong: number;
  readonly pointer: number;
  readonly longDouble: number;
  /** Whether `a * b + c` may be one operation, which rounds once. */
  readonly fuses: boolean;
  readonly abi: 'x86-64' | 'x86-64-windows' | 'i386' | 'arm' | 'aarch64' | 'riscv' | 'wasm' | 'other';
}

/** What a compiler says to `__has_attribute(packed)` and its kin. */
export interface Queries {
  /** Which it has of the operators that only some compilers do, such as `__has_feature`. */
  readonly operators: ReadonlySet<string>;
  /** The number, as spelled; undefined if it gives none. `text` is that of the file which asks. */
  answer(query: string, text: string): string | undefined;
}

export interface Compiler {
  /** The program and its leading arguments; empty when there is no compiler and defaults are assumed. */
  readonly command: readonly string[];
  readonly family: 'gcc' | 'clang' | 'other';
  /** The predefined macros, as `#define` lines. */
  readonly predefined: string;
  readonly systemIncludes: readonly string[];
  readonly target: Target;
  /** The year of the C standard in force: 1989, 1999, 2011, 2017 or 2023. */
  readonly standard: number;
  /** Whether GNU keywords (`asm`, `typeof`) are on. */
  readonly gnu: boolean;
  /** Absent if there is no compiler to ask. */
  readonly queries?: Queries | undefined;
}

/** One file compiled one way. Units with the same settings share one `Options` object. */
export interface Unit {
  readonly path: string;
  readonly options: Options;
  /**
   * - `listed`: the compilation database compiles it so.
   * - `unlisted`: there is a database, and it leaves the file out.
   * - `presumed`: there is no database.
   */
  readonly build: 'listed' | 'unlisted' | 'presumed';
  /** The `--also` flags that make this a further build of the file. */
  readonly also?: string | undefined;
}

export interface UnitReach {
  readonly unit: Unit;
  /** Its source, and all that it can include in any `#if` arm, short of the compiler's own headers. */
  readonly files: ReadonlySet<string>;
  /** Whether it may include more, since a macro names a header. */
  readonly open: boolean;
}

export interface Options {
  readonly compiler: Compiler;
  readonly directory: string;
  /** What the build compiles the file as. strongify reads it as C in any case. */
  readonly language: 'c' | 'c++';
  /** Whether it has `-flto`, which is not among `flags`. */
  readonly optimisesAtLink?: boolean;
  /** The flags, made safe to run: no input, output, plugin or dependency file. */
  readonly flags: readonly string[];
  /** `-iquote`, `-I` and `-isystem` folders, absolute, in search order. */
  readonly quoteIncludes: readonly string[];
  readonly includes: readonly string[];
  readonly systemIncludes: readonly string[];
  /** `-D` and `-U`, in order, as `#define` and `#undef` lines. */
  readonly definitions: string;
  /** `-imacros` and then `-include` files, as written. */
  readonly forcedIncludes: readonly string[];
  /** How many of those, from the first, give their macros and nothing else. */
  readonly macroIncludes?: number;
  /**
   * The symbolic links through which this build opens files, by the real path of each file. A compiler looks for
   * `#include "board.h"` beside the link, and not where it leads. Only links for which that matters are here.
   */
  readonly links?: ReadonlyMap<string, string>;
}

/** A template, such as `config.h.in`, and a header that is made from it. That header counts as owned. */
export interface Template {
  readonly path: string;
  readonly header: string;
  /**
   * - `kept`: the header is a file of the project in its own right.
   * - `generated`: git ignores it, or it lies in a build folder elsewhere.
   * - `missing`: it exists only in memory, as the template with its placeholders filled in.
   */
  readonly state: 'kept' | 'generated' | 'missing';
  /** Whether changes to the header are written, besides those to the template. */
  readonly written: boolean;
}

export interface Project {
  readonly root: string;
  /**
   * In a fixed order. Without a compilation database every `.c` file is here, even one that is
   * only ever included. The files that a unity build makes, which include our sources, are here though not owned.
   */
  readonly units: readonly Unit[];
  /** The database's units that include our files and are not ours to edit, such as generated ones. None is excluded. */
  readonly leftOutUnits: readonly UnitReach[];
  /**
   * All that is compiled as C++, whether or not it is owned, excluded or in the database. A C++ header that no C++
   * source includes counts as a unit. The first call finds them.
   */
  cxxUnits(): readonly UnitReach[];
  /** The sources that the database lists and that do not exist. The build may have yet to make them. */
  readonly unmadeSources: readonly string[];
  /** Options for an owned file that no unit reaches. */
  optionsFor(path: string): Options;
  /** Every owned C source, header and included fragment, sorted. */
  readonly files: readonly string[];
  /** Files that may use the type but are not C: C++, Objective-C, assembly, and templates without a header. */
  readonly otherFiles: readonly string[];
  readonly templates: readonly Template[];
  /** The names of the headers that the build has yet to make, for sources that use one of `words`, or for any. */
  unmadeHeaders(words: readonly string[]): string[];
  /** The C sources and headers that `--exclude`, or a hidden name, leaves out. */
  readonly excluded: readonly string[];
  /** The files of C, C++ and assembly in and around the project that are not owned, for whatever reason. */
  unownedCode(): string[];
  /** The text files, of code or not, that are excluded, hidden or outside the given paths, but not ignored by git. */
  unownedText(): string[];
  /** The project's remaining text files, such as scripts and test tables, which may hold C. */
  readonly textFiles: readonly string[];
  /** The symbolic links to a file that lie in or around the project, and are neither ignored nor excluded. */
  linksTo(path: string): readonly string[];
  /** Why a file in the project's folder is not edited. Undefined if it is, or lies elsewhere. */
  whyNotOwned(path: string): 'ignored by git' | 'excluded' | 'hidden' | 'outside the given paths' | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Cached; the same file always gives the same object. Undefined if it is no readable file. */
  read(path: string): SourceFile | undefined;
  /** The text of one of `textFiles`, which is not kept: together they may be larger than all the C. */
  peek(path: string): string;
  /**
   * The file that `#include` means by `name` in `folder`, forgiving backslashes and, unless `exactCase` is set,
   * letter case. A search should try every folder with `exactCase` first. Cached.
   */
  find(folder: string, name: string, exactCase?: boolean): SourceFile | undefined;
  /** The same project with some texts replaced or added, in memory. */
  withTexts(texts: ReadonlyMap<string, string>): Project;
}

export interface TextEdit extends Edit {
  readonly file: SourceFile;
}
