/** One reading of one job in one configuration. Nothing of it lasts unless it is kept. */
import { involves } from '../../c/types/derive.js';
import { CompletedElsewhere } from '../../c/parse/forward.js';
import { type CheckedUnit, checkUnit } from '../../c/parse/index.js';
import { NAMED, type Reading, SALVAGED } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import { typeKey } from '../../c/types/type-key.js';
import type { Structure } from '../../c/types/types.js';
import type { Definition } from '../../c/lex/definition.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import { countUpTo } from '../../c/lex/growth.js';
import { UnitStream } from '../../c/preprocess/index.js';
import type { Configuration } from '../../c/macros/macro-table.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { CONTEXT_SIZE, INCLUSION, INSTANCE, POSITION } from '../../c/macros/records.js';
import { keepText } from './coverage.js';
import { keepProblems } from './problems.js';
import { type Focus, Pruning } from '../relevance/pruning.js';
import { type PassSettings, Replayer, UnforeseenFile } from '../header-cache/replayer.js';
import type { Job, Run } from './run.js';
import { EXTERNAL, HOLDER, INVOLVED } from '../relevance/taint.js';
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
  private replayer!: Replayer;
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
    const records =
      focus?.configuration && !focus.aside ? run.headers.policyFor(focus.configuration, job.main) : () => false;
    const avoided: Structure[] = [];
    for (let narrows = true; ;) {
      try {
        this.read({ job, reading, focus, configuration, avoided, records }, narrows);
        break;
      } catch (error) {
        if (error instanceof CompletedElsewhere) avoided.push(error.structure);
        else if (error instanceof UnforeseenFile) narrows = false;
        else throw error;
        this.stream.reader.expander.closeList(0);
      }
    }
    reading.variant &&= this.stream.diagnostics.length === 0;
  }

  private read(settings: PassSettings, narrows: boolean): void {
    const { run } = this;
    const { job, focus, reading, configuration } = settings;
    const { taint } = run;
    const mainFile = job.main.file.path;
    const named = reading.rank === NAMED;
    const hasPassed = (lexed: LexedFile): boolean => {
      const { entered, stack } = this.stream.reader.inclusions;
      return entered.has(lexed) && !stack.some((each) => each.lexed === lexed);
    };
    this.pruning = new Pruning(run, job, focus, narrows ? hasPassed : undefined);
    this.replayer = new Replayer(run, settings, this.pruning);
    this.stream = new UnitStream(run.workspace, run.project, {
      files: [job.main],
      options: job.options,
      configuration,
      pruner: this.pruning,
      watcher: this.replayer,
    });
    this.checked = checkUnit(this.stream, {
      options: job.options,
      mainFile,
      reading,
      inDoubt: named ? reading : { ...reading, rank: SALVAGED, variant: false },
      scopes: run.scopes,
      begin: (c) => this.replayer.begin(c, this.stream),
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
      ? reader.inclusions.entered.has(sources.lexedAt(token))
      : reader.taken.has(arm) && !this.misread.has(arm);
  }

  /** Must come before the next pass starts, which takes over the records. */
  keep(): void {
    const { run, job, stream, checked, primary, reading } = this;
    const { findings, sources, taint, known } = run;
    const { fresh, gaps } = keepText(run, stream, checked, primary);
    this.misread = new Set(gaps.flatMap(({ tokens }) => tokens.map((token) => sources.armAt(token))));
    this.keepArms();
    this.replayer.keep();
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
    const { inclusions, arms } = this.stream.reader;
    for (const [lexed, hash] of inclusions.entered) {
      if (!lexed.file.owned) {
        run.foreign.add(lexed);
        continue;
      }
      if ((run.entered.get(lexed)?.rank ?? 0) < job.rank) run.entered.set(lexed, job);
      if (!job.entered.has(lexed) && (this.primary || !job.reach.files.has(lexed))) job.reach.files.set(lexed, hash);
      if (this.primary) job.entered.add(lexed);
    }
    for (const arm of arms) if (this.primary || !this.misread.has(arm)) run.taken.add(arm);
    if (!this.primary) return;
    for (const arm of arms) job.taken.add(arm);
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
