/** All that the project says about the tracked types, over every unit and configuration. */
import type { Rank, Reading } from '../c/syntax/reading.js';
import type { Linked, Site } from '../c/syntax/syntax.js';
import type { Typedef } from '../c/types/types.js';
import type { Diagnostic, Place } from '../base/diagnostics/index.js';
import type { Macro, SourceToken } from '../c/lex/provenance.js';
import type { SourceStore } from '../c/lex/sources.js';
import type { Unit, UnitReach } from '../project/model.js';
import type { MacroNames } from './macros/names.js';
import type { GeneratedFunctions } from './migrated/functions.js';
import type { Reason } from './outcomes.js';
import type { Tracking } from './sites/model.js';

export interface SurveyRequest extends Tracking {
  /** Whether to explore the configurations that the flags do not select. */
  readonly configurations: boolean;
  /** Skips nothing and replays no header. Tests use this slow reading as the oracle for the usual one. */
  readonly exhaustive?: boolean;
  readonly progress?: OnProgress | undefined;
}

/** One use of `#` or `##` on an argument that is spelled in an owned file. */
export interface Quotation {
  readonly operator: '#' | '##';
  readonly macro: Macro;
  /** The expansion, as in `BodyFrame.instance`. */
  readonly instance: number;
  readonly parameter: number;
  readonly rank: Rank;
  /**
   * Every run of source text that went into it. The first is the argument as written in the invocation;
   * the others are outer arguments and macro bodies that it was made from. For `##`, only the pasted token.
   */
  readonly text: readonly { readonly first: SourceToken; readonly last: SourceToken }[];
}

export interface Unanalysed {
  readonly kind: 'macro' | 'arm' | 'c++' | 'template' | 'file';
  readonly place: Place;
  readonly reason: Reason;
  /** Whether it passes a limit on input, as a macro that doubles sixty times does. */
  readonly isTooLarge?: boolean;
}

/** Flags that select `#if` arms which a unit's own build leaves out. */
export interface OptionSet {
  readonly unit: Unit;
  /** Each is the fewest `-D` and `-U` flags for some arm. They agree with each other, so one build can have them all. */
  readonly choices: readonly (readonly string[])[];
}

/** What must be known to give the project to a compiler. */
export interface Compilable {
  /** The files that each of the project's units can include. */
  reaches(): UnitReach[];
  /** The paths of all the files that were read, the project's own or not. */
  filesRead(): string[];
  /** The explored configurations that a compiler can be given: a unit, and the flags to add to its own. */
  readonly explored: readonly { readonly unit: Unit; readonly flags: readonly string[] }[];
  /** The project's own options that bring these places, and the arguments that its macros drop, into a build. */
  optionsFor(places: Iterable<Place>): OptionSet[];
}

export interface Survey {
  readonly sources: SourceStore;
  /** In a fixed order. A header's site stands once for all the units that read it alike. */
  readonly sites: readonly Site[];
  /** Declarations in owned files, and foreign ones that share a name with them; without repeats. */
  readonly linked: readonly Linked[];
  /** Every typedef seen, tracked or not, without repeats. */
  readonly typedefs: readonly { readonly typedef: Typedef; readonly fileScope: boolean; readonly reading: Reading }[];
  /** The tracked names that one unit declares more than once. */
  readonly redeclared: ReadonlySet<string>;
  /** Every use of `#` and `##` on the project's text, in sites and in plain code. */
  readonly quotations: readonly Quotation[];
  /**
   * The highest rank at which code outside any site uses this token, or 0. A parameter counts as used, as do a macro's
   * name and the `)` of its invocation.
   */
  plainRank(token: SourceToken): Rank | 0;
  /** Whether a rank above `SALVAGED` has read the token. */
  isCovered(token: SourceToken): boolean;
  /** A reading in which the top-level declaration around a token is no site. */
  plainReading(token: SourceToken): Reading | undefined;
  /** Whether a macro of this name is expanded by code that was left out as irrelevant, or not reached. */
  hasUnseenUse(name: string): boolean;
  /** Whether this definition is another program's own macro, which only shares its name with one that sites expand. */
  servesOthers(macro: Macro): boolean;
  /** Whether the token lies in a block that an earlier run has generated. */
  isGenerated(token: SourceToken): boolean;
  /** The functions in such blocks. */
  readonly functions: GeneratedFunctions;
  /** Whether the name is a macro wherever it stands, and no use of it is pasted or lies outside the owned files. */
  areAllUsesSpelled(name: string): boolean;
  /** Every token that names the constant. Undefined unless all its uses are known, and it has one value in every build. */
  mentionsOfConstant(macro: Macro): SourceToken[] | undefined;
  /** The rest of the proof that a name may get the type. */
  readonly macroNames: Pick<MacroNames, 'mentionsOfEnumerator' | 'seesType' | 'typesTakenFor'>;
  /** Whether another build may give the macro another value. */
  mayVary(macro: Macro): boolean;
  /** The macros that involve a tracked type in one port's header, and are plain in another header of the same name. */
  plainInOtherPorts(): string[];
  readonly compilable: Compilable;
  readonly unanalysed: readonly Unanalysed[];
  readonly diagnostics: readonly Diagnostic[];
}

export type OnProgress = (done: number, total: number, step?: 'units' | 'configurations' | 'uses') => void;
