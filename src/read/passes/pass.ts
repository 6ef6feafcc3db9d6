/** Makes a pass: one reading of one job in one configuration. Its findings count only once it is kept. */
import type { LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import { UnitStream, Workspace } from '../../c/preprocess/index.js';
import type { Skipping } from '../../c/skipping.js';
import { NAMED, type Rank, type Reading, SALVAGED } from '../../c/syntax/reading.js';
import { typeKey } from '../../c/types/type-key.js';
import type { Structure } from '../../c/types/types.js';
import { HeaderCache } from '../header-cache/headers.js';
import { type PassSettings, Replayer, UnforeseenFile } from '../header-cache/replayer.js';
import type { SurveyRequest } from '../model.js';
import { Declarations } from '../relevance/declarations.js';
import { HOLDER, INVOLVED } from '../relevance/marks.js';
import { Pruning, type Revisit } from '../relevance/pruning.js';
import { SpelledTypes } from '../relevance/spelled-types.js';
import { Collector } from '../sites/collector.js';
import { CompletedElsewhere } from '../sites/forward.js';
import { skippingPlainExpressions } from '../sites/involvement.js';
import { type ParsedUnit, type SiteSettings, UnitTables } from '../sites/model.js';
import type { Job } from './job.js';
import type { Run } from './run.js';

/** Whether a pass came to the arm, or else the file, that a token lies in, and understood it. */
export type HasRead = (token: SourceToken) => boolean;

/** It is valid until the next pass is made, which reuses the memory of its stream. */
export interface Pass {
  readonly job: Job;
  readonly revisit: Revisit | undefined;
  readonly reading: Reading;
  readonly stream: UnitStream;
  readonly parsed: ParsedUnit;
  /** The `{` of each body that it left out as irrelevant. */
  readonly leftOut: SourceToken[];
  keep(): HasRead;
}

/** These are our limits, and no fault of the code. */
const LIMITS = new Set(['input-limit', 'nesting-limit']);

/** Whether a compiler would reject the unit, as far as it was read. */
export function hasErrors({ stream, parsed }: Pass): boolean {
  const all = [...stream.diagnostics, ...parsed.faults.map(({ diagnostic }) => diagnostic)];
  return !all.some(({ id }) => LIMITS.has(id)) && (all.length > 0 || parsed.usesUndeclared);
}

/** Equal for two passes in which the tracked types have the same bases. */
export const basesOf = ({ parsed }: Pass): string =>
  parsed.typedefs.flatMap(({ typedef }) => (typedef.tracked ? `${typedef.name} ${typeKey(typedef.type)}` : [])).join();

export class Passes {
  private readonly workspace: Workspace;
  private readonly tables = new UnitTables();
  private readonly headers: HeaderCache;
  private readonly declarations: Declarations;
  private readonly spelledTypes: SpelledTypes | undefined;

  constructor(
    private readonly run: Run,
    private readonly request: SurveyRequest,
    private readonly keeper: { keep(pass: Pass): HasRead },
  ) {
    const { sources, text } = run;
    this.workspace = new Workspace(sources, undefined, (name) => text.functions.get(name)?.does === 'wrap');
    this.headers = new HeaderCache(sources);
    this.declarations = new Declarations(sources);
    this.spelledTypes = request.configurations ? new SpelledTypes(sources, text.owned, text.tracked) : undefined;
  }

  make(job: Job, revisit?: Revisit): Pass {
    const reading = {
      unit: job.main.file.display,
      rank: Math.min(job.rank, revisit?.reading?.rank ?? NAMED) as Rank,
      flags: [job.unit?.also, revisit?.reading?.flags].filter(Boolean).join(' '),
      variant: job.rank === NAMED && revisit?.reading?.variant === true,
    };
    const given = revisit?.configuration;
    const configuration = reading.rank === NAMED ? undefined : this.configurationOf(job, given);
    const records = given && !revisit.aside && !revisit.build ? this.headers.policyFor(given, job.main) : () => false;
    const avoided: Structure[] = [];
    // A try fails if a shortcut turns out wrong, and the next goes without it. Each failure rules out one more of the
    // finitely many cached structs, or else turns off the skipping of declarations, so the tries end.
    for (let skipsDeclarations = !revisit?.build; ;) {
      try {
        const pass = this.attempt(job, { job, reading, revisit, configuration, avoided, records }, skipsDeclarations);
        reading.variant &&= pass.stream.diagnostics.length === 0;
        return pass;
      } catch (error) {
        if (error instanceof CompletedElsewhere) avoided.push(error.structure);
        else if (error instanceof UnforeseenFile) skipsDeclarations = false;
        else throw error;
      }
    }
  }

  private attempt(job: Job, settings: PassSettings, skipsDeclarations: boolean): Pass {
    const { run, tables, declarations } = this;
    const { revisit, reading, configuration } = settings;
    const hasPassed = (lexed: LexedFile): boolean => stream.reader.inclusions.hasPassed(lexed);
    const pruning = new Pruning(run, declarations, job.reach, revisit, skipsDeclarations ? hasPassed : undefined);
    const replayer = new Replayer(run, this.headers, settings, pruning);
    const siteSettings = this.siteSettings(settings);
    // Under `#define post(m)`, only parsing shows that `if (post(m) != 0)` is an error, and not plain code.
    const parsesAll = reading.rank < NAMED && run.known.hasEmptyStub && { name: undefined };
    const skipping: Skipping = this.request.exhaustive
      ? // Later steps ask which text lies in a function, so the end of each body is still looked up.
        { body: (brace) => void run.text.bodies.closeOf(brace) }
      : { headers: replayer, ...pruning.skipping, ...skippingPlainExpressions(tables, siteSettings), ...parsesAll };
    const { options } = revisit?.build ?? job;
    const stream: UnitStream = new UnitStream(this.workspace, run.text.project, {
      files: [job.main],
      options,
      configuration,
      skipping,
    });
    const collector = new Collector(stream, tables, siteSettings);
    replayer.begin(collector);
    try {
      const parsed = collector.collect();
      const keep = (): HasRead => {
        replayer.keep();
        if (parsed.faults.length === 0) declarations.learn(stream, parsed.linked);
        return this.keeper.keep(pass);
      };
      const pass = { job, revisit, reading, stream, parsed, leftOut: pruning.leftOut, keep };
      return pass;
    } finally {
      // A failed try may have stopped inside a macro, which must not stay disabled.
      stream.reader.expander.closeList(0);
      run.coverage.addPartlyRead(pruning.partlyRead);
    }
  }

  private configurationOf(job: Job, given: Configuration | undefined): Configuration {
    return {
      pins: given?.pins ?? new Map(),
      forced: given?.forced ?? new Set(),
      standIns: new Map([...(job.standIns ?? []), ...(given?.standIns ?? [])]),
      ignores: (macro) => this.run.known.stubbedBy(macro) !== undefined || given?.ignores?.(macro) === true,
    };
  }

  private siteSettings({ job, reading, revisit }: PassSettings): SiteSettings {
    const { text, relevance, known } = this.run;
    const { tracks, identify, enumerators } = this.request;
    const mainFile = job.main.file.path;
    const named = reading.rank === NAMED;
    return {
      tracks,
      identify,
      enumerators,
      mainFile,
      reading,
      guessedReading: named ? reading : { ...reading, rank: SALVAGED, variant: false },
      lender: named ? undefined : known.lenderFor(mainFile),
      isGenerated: text.isGenerated,
      functions: text.functions,
      alignment: this.spelledTypes?.typeOf,
      pause: revisit?.aside?.pause,
      onInvolved: (sym) => relevance.add(sym, INVOLVED),
      onHolder: (sym) => relevance.add(sym, HOLDER),
    };
  }
}
