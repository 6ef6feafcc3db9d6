/** What all the passes of one survey share. */
import type { CheckOptions } from '../../c/parse/index.js';
import type { Rank } from '../../c/syntax/reading.js';
import { Scopes } from '../../c/parse/scopes.js';
import type { Slot } from '../../c/types/slot.js';
import { ArmSet } from '../../c/lex/arm-set.js';
import type { Definition } from '../../c/lex/definition.js';
import { IDENTIFIER } from '../../c/lex/symbols.js';
import { type Region, generatedRegions } from '../../project/files/regions.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { Workspace } from '../../c/preprocess/index.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { Options, Project, Unit } from '../../project/model.js';
import { Bodies } from '../../c/outline/bodies.js';
import { Declarations } from '../relevance/declarations.js';
import { Findings } from './findings.js';
import { HeaderCache } from '../header-cache/headers.js';
import { KnownNames } from './lender.js';
import type { OnProgress } from '../model.js';
import { IncludeGraph, type Reach } from '../relevance/reach.js';
import { SpelledTypes } from '../relevance/spelled-types.js';
import { Statements } from '../../c/outline/statements.js';
import { INVOLVED, Taint, TRACKED } from '../relevance/taint.js';
import { TokenSet } from '../../c/lex/token-set.js';
import { Uses } from './uses.js';

export interface SurveyRequest extends Pick<CheckOptions, 'enumerators' | 'identify'> {
  readonly tracks: (name: string) => boolean;
  /** Whether to explore the configurations that the flags do not select. */
  readonly configurations: boolean;
  readonly progress?: OnProgress | undefined;
}

/** A unit, or a file that is read alone for want of one. */
export class Job {
  /** Whether its primary pass has been made. */
  done = false;
  /** The arms that the primary pass took, and the ids of the definitions in force at its end. */
  readonly taken = new ArmSet();
  baseline: Int32Array = new Int32Array(0);
  /** As in `Pass`, of the primary one. */
  bases = '';
  /** The files that the primary pass entered. */
  readonly entered = new Set<LexedFile>();
  /** The `{` of each body that the primary pass left out as irrelevant. */
  leftOut: SourceToken[] = [];
  readonly uses = new Uses();
  /** The macros that it takes from the rest of the project, for want of some header. */
  standIns: ReadonlyMap<Sym, Definition> | undefined;

  constructor(
    readonly main: LexedFile,
    readonly options: Options,
    readonly reach: Reach,
    /** It falls to `SALVAGED` if the job is found to have errors, unless a database lists it. */
    public rank: Rank,
    /** Undefined for a file that is read alone. */
    readonly unit: Unit | undefined,
  ) {}
}

export class Run {
  readonly workspace = new Workspace();
  readonly sources = this.workspace.sources;
  readonly taint = new Taint(this.sources);
  readonly bodies = new Bodies(this.sources);
  readonly statements = new Statements(this.sources, this.bodies);
  readonly declarations = new Declarations(this.sources);
  readonly scopes = new Scopes();
  readonly headers = new HeaderCache(this.sources);
  readonly known = new KnownNames(this.sources, this.taint, (token) => this.isGenerated(token));
  readonly findings = new Findings(this.sources, this.known);
  /** The project's C files. */
  readonly owned: readonly LexedFile[];
  readonly tracked: readonly Sym[];
  readonly spelledTypes: SpelledTypes | undefined;
  /** Those of the units, and then those of the files that are read alone. */
  readonly jobs: Job[] = [];
  readonly graph: IncludeGraph;
  readonly slots = new Map<string, Slot>();
  /** Each file that some pass has entered, with the first job of the highest rank. */
  readonly entered = new Map<LexedFile, Job>();
  /** The files that are not the project's, and that some pass has entered. */
  readonly foreign = new Set<LexedFile>();
  /** The arms that any pass has taken. */
  readonly taken = new ArmSet();
  /** The file text from the start of each site to its end, skipped arms included. */
  readonly siteText = new TokenSet();
  /** The macros that have a use which was not read with one of their other definitions. */
  readonly partlyRead = new Set<Sym>();
  /** The names of macros that a site has read as no macro, where it is a function in another configuration. */
  readonly unexpanded = new Set<SourceToken>();
  /** The first and last token of each declaration that could not be read, though it has no word of a vendor's dialect. */
  readonly inPlainC = new Set<string>();
  private readonly regions = new Map<LexedFile, readonly Region[]>();

  constructor(
    readonly project: Project,
    readonly request: SurveyRequest,
  ) {
    const { sources, taint } = this;
    this.graph = new IncludeGraph(project, sources);
    this.owned = project.files.flatMap((path) => project.read(path) ?? []).map((file) => sources.tokensOf(file));
    const { spellings, kinds } = sources.symbols;
    this.tracked = [...spellings.keys()].filter((sym) => kinds[sym] === IDENTIFIER && request.tracks(spellings[sym]!));
    for (const sym of this.tracked) taint.add(sym, INVOLVED | TRACKED);
    this.spelledTypes = request.configurations ? new SpelledTypes(sources, this.owned, this.tracked) : undefined;
  }

  job(main: LexedFile, options: Options, rank: Rank, unit?: Unit): Job {
    return new Job(main, options, this.graph.from(main, options), rank, unit);
  }

  /** A header's other configurations are explored through the first job that enters it. */
  answersFor(job: Job, lexed: LexedFile): boolean {
    return lexed.file.owned && (lexed === job.main || this.entered.get(lexed) === job);
  }

  regionsOf(lexed: LexedFile): readonly Region[] {
    let regions = this.regions.get(lexed);
    if (regions === undefined) this.regions.set(lexed, (regions = generatedRegions(lexed.file.text)));
    return regions;
  }

  readonly isGenerated = (token: SourceToken): boolean => {
    const regions = this.regionsOf(this.sources.lexedAt(token));
    if (regions.length === 0) return false;
    const offset = this.sources.start(token);
    return regions.some(({ start, end }) => offset >= start && offset < end);
  };

  /** Whether the token lies in the project's own text. */
  isEditable(token: SourceToken): boolean {
    return this.sources.file(token).owned && !this.isGenerated(token);
  }
}
