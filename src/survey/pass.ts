/** One reading of one job in one configuration. Nothing of it lasts unless it is kept. */
import { type Context, ScopeIsShared } from '../check/context.js';
import { involves } from '../check/derive.js';
import { type CheckedUnit, checkUnit } from '../check/index.js';
import { NAMED, type Reading, SALVAGED } from '../check/reading.js';
import type { Site } from '../check/syntax.js';
import type { Checkpoint } from '../preprocess/checkpoint.js';
import type { Definition } from '../preprocess/definition.js';
import type { Directive } from '../preprocess/directives.js';
import { countUpTo } from '../preprocess/growth.js';
import { UnitStream } from '../preprocess/index.js';
import type { Configuration } from '../preprocess/macro-table.js';
import type { SourceToken } from '../preprocess/provenance.js';
import { CONTEXT_SIZE, INCLUSION, INSTANCE, POSITION } from '../preprocess/records.js';
import { keepText } from './coverage.js';
import { typeKey } from './findings.js';
import type { Start } from './preludes.js';
import { keepProblems } from './problems.js';
import { type Focus, Pruning } from './pruning.js';
import type { Job, Run } from './run.js';
import { EXTERNAL, HOLDER, INVOLVED } from './taint.js';
import { UseCollector } from './uses.js';

/** Ours, and no fault of the code. */
const LIMITS = new Set(['input-limit', 'nesting-limit']);

function configurationOf({ known }: Run, job: Job, given: Configuration | undefined): Configuration {
  return {
    pins: given?.pins ?? new Map(),
    forced: given?.forced ?? new Set(),
    standIns: new Map([...(job.standIns ?? []), ...(given?.standIns ?? [])]),
    ignores: (macro: Definition) => known.stubbedBy(macro) !== undefined || given?.ignores?.(macro) === true,
  };
}

export class Pass {
  stream!: UnitStream;
  checked!: CheckedUnit;
  readonly reading: Reading;
  /** Whether it is the job's own configuration. */
  readonly primary: boolean;
  private pruning!: Pruning;
  private keepPrelude: (() => void) | undefined;
  /** The arms with code that it could not read. Known once it is kept. */
  private misread: ReadonlySet<Directive | undefined> = new Set();

  constructor(
    private readonly run: Run,
    readonly job: Job,
    private readonly focus?: Focus,
  ) {
    const reading = {
      unit: job.main.file.display,
      rank: Math.min(job.rank, focus?.reading?.rank ?? NAMED) as Reading['rank'],
      flags: [job.unit?.also, focus?.reading?.flags].filter(Boolean).join(' '),
      variant: job.rank === NAMED && focus?.reading?.variant === true,
    };
    this.reading = reading;
    this.primary = focus?.configuration === undefined;
    const configuration = reading.rank === NAMED ? undefined : configurationOf(run, job, focus?.configuration);
    // Text that is read aside, and a body that was skipped, may lie in the prelude.
    const isWhole = focus !== undefined && (focus.aside !== undefined || this.primary);
    try {
      this.read(configuration, isWhole ? undefined : run.preludes.startFor(job, configuration, reading));
    } catch (error) {
      if (!(error instanceof ScopeIsShared)) throw error;
      this.stream.reader.expander.closeList(0);
      run.preludes.withdraw(job);
      this.read(configuration, undefined);
    }
    reading.variant &&= this.stream.diagnostics.length === 0;
  }

  private read(configuration: Configuration | undefined, start: Start | undefined): void {
    const { run, job, focus, reading } = this;
    const { taint } = run;
    const mainFile = job.main.file.path;
    const named = reading.rank === NAMED;
    const prelude = start?.kind === 'resume' ? start.prelude : undefined;
    this.pruning = new Pruning(run, job, focus, prelude?.checkpoint.entered);
    const recorder = start?.kind === 'record' ? this.recorder(start) : undefined;
    this.stream = new UnitStream(run.workspace, run.project, {
      files: [job.main],
      options: job.options,
      configuration,
      pruner: this.pruning,
      start: prelude?.checkpoint ?? recorder,
    });
    this.checked = checkUnit(this.stream, {
      options: job.options,
      mainFile,
      reading,
      inDoubt: named ? reading : { ...reading, rank: SALVAGED, variant: false },
      scope: prelude?.scope,
      between: recorder?.between,
      lender: named ? undefined : run.known.lenderFor(mainFile),
      alignment: run.spelledTypes?.typeOf,
      pause: focus?.aside?.pause,
      tracks: run.request.tracks,
      identify: run.request.identify,
      enumerators: run.request.enumerators,
      isGenerated: run.isGenerated,
      slots: run.slots,
      taint: (sym) => taint.add(sym, INVOLVED),
      taintHolder: (sym) => taint.add(sym, HOLDER),
    });
  }

  /** The preprocessor comes to the end of the prelude first, and the checker once it has read all that came of it. */
  private recorder(start: Extract<Start, { kind: 'record' }>) {
    let checkpoint: Checkpoint | undefined;
    this.pruning.anyReferences = this.run.referencesOfAll();
    return {
      directives: start.directives,
      take: (taken: Checkpoint): void => {
        this.pruning.anyReferences = undefined;
        if (!taken.diagnostics.some(({ place }) => place?.file === taken.main.file)) checkpoint = taken;
      },
      between: (c: Context): void => {
        const scope = checkpoint?.position === c.reader.position ? c.saveScope() : undefined;
        if (!scope) return;
        this.keepPrelude = () => {
          if ([...scope.open].some(({ members }) => members)) this.run.preludes.withdraw(this.job);
          else start.keep({ checkpoint: checkpoint!, scope });
        };
      },
    };
  }

  /** Whether a compiler would reject the unit, as far as it was read. */
  get hasErrors(): boolean {
    const { diagnostics, undeclared } = this.checked;
    const all = [...this.stream.diagnostics, ...diagnostics];
    return !all.some(({ id }) => LIMITS.has(id)) && (all.length > 0 || undeclared !== undefined);
  }

  /** Sums up the bases of the tracked types. */
  get bases(): string {
    return this.checked.typedefs
      .flatMap(({ typedef }) => (typedef.tracked ? `${typedef.name} ${typeKey(typedef.type, true)}` : []))
      .join();
  }

  /** Whether it came to the arm, or else the file, that a token lies in, and understood it. */
  hasRead(token: SourceToken): boolean {
    const { sources, reader } = this.stream;
    const arm = sources.armAt(token);
    return arm === undefined
      ? reader.entered.has(sources.lexedAt(token))
      : reader.taken.has(arm) && !this.misread.has(arm);
  }

  /** Must come before the next pass starts, which takes over the records. */
  keep(): void {
    const { run, job, stream, checked, primary, reading } = this;
    const { findings, sources, taint, known } = run;
    const { fresh, gaps } = keepText(run, stream, checked, primary);
    this.misread = new Set(gaps.flatMap(({ tokens }) => tokens.map((token) => sources.armAt(token))));
    this.keepArms();
    this.keepPrelude?.();
    this.keepQuotations(fresh);
    findings.addTypedefs(checked.typedefs, primary, reading);
    findings.addLinked(checked.linked);
    known.addStructures(checked.structures);
    for (const { name, privateTo, type } of checked.linked) {
      if (privateTo === undefined && involves(type)) taint.add(sources.intern(name), EXTERNAL);
    }
    if (primary) keepProblems(run, this);
    if (checked.diagnostics.length === 0) run.declarations.learn(stream, checked.linked, stream.bodies);
    if (!run.request.configurations) return;
    if (primary) this.keepMacros();
    const collector = new UseCollector(stream, taint, job.uses, primary);
    for (const site of fresh) collector.addSite(site);
    collector.finish((origin) => run.answersFor(job, sources.lexedAt(origin)));
  }

  private keepArms(): void {
    const { run, job } = this;
    const { entered, taken } = this.stream.reader;
    for (const [lexed, hash] of entered) {
      if (!lexed.file.owned) {
        run.foreign.add(lexed);
        continue;
      }
      if ((run.entered.get(lexed)?.rank ?? 0) < job.rank) run.entered.set(lexed, job);
      if (!job.entered.has(lexed) && (this.primary || !job.reach.files.has(lexed))) job.reach.files.set(lexed, hash);
      if (this.primary) job.entered.add(lexed);
    }
    for (const arm of taken) if (this.primary || !this.misread.has(arm)) run.taken.add(arm);
    if (!this.primary) return;
    job.taken = new Set([...job.taken, ...taken]);
    if (this.focus !== undefined) return;
    job.done = true;
    job.bases = this.bases;
    job.leftOut = this.pruning.leftOut;
    if (run.request.configurations) job.baseline = run.workspace.macros.snapshot();
  }

  private keepMacros(): void {
    const { known, sources } = this.run;
    const { contexts, contextTop } = this.stream.records;
    const add = (id: number): void => {
      if (id === INCLUSION || !sources.definitions[id]!.file.owned) return;
      known.usualMacros.add(sources.definitions[id]!);
      if (this.reading.rank === NAMED) known.namedMacros.add(sources.definitions[id]!);
    };
    this.job.baseline.forEach(add);
    for (let context = CONTEXT_SIZE; context < contextTop; context += CONTEXT_SIZE) add(contexts[context]!);
  }

  private keepQuotations(fresh: readonly Site[]): void {
    const { records, frames, sources, reader } = this.stream;
    const { contexts } = records;
    for (const { operator, context, parameter, records: argument } of reader.expander.substitution.quoted) {
      if (!argument.some((record) => sources.file(records.spelledAt(record)).owned)) continue;
      const position = contexts[context + POSITION]!;
      const site = fresh[countUpTo(fresh.length, (i) => fresh[i]!.first, position) - 1];
      const macro = sources.definitions[contexts[context]!]!;
      const quotation = {
        operator,
        macro,
        instance: contexts[context + INSTANCE]!,
        parameter,
        rank: this.reading.rank,
        text: frames.textOf(argument, context),
      };
      this.run.findings.addQuotation(quotation, site !== undefined && position <= site.last);
    }
  }
}
