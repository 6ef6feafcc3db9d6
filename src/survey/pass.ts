/** One reading of one job in one configuration. Nothing of it lasts unless it is kept. */
import { involves } from '../check/derive.js';
import { type CheckedUnit, checkUnit } from '../check/index.js';
import type { Site } from '../check/syntax.js';
import type { Diagnostic } from '../diagnostics/index.js';
import { countUpTo } from '../preprocess/growth.js';
import { UnitStream } from '../preprocess/index.js';
import { IN_SITE, PLAIN } from '../preprocess/lexer.js';
import type { SourceToken, Sym } from '../preprocess/provenance.js';
import { INSTANCE, POSITION } from '../preprocess/records.js';
import { typeKey } from './findings.js';
import { type Focus, Pruning } from './pruning.js';
import type { Job, Run } from './run.js';
import { EXTERNAL, HOLDER, INVOLVED, touches } from './taint.js';
import { UseCollector } from './uses.js';

/** A function that was read in a configuration which lacks the declaration of something that it calls. */
export interface Misreading {
  readonly first: SourceToken;
  readonly last: SourceToken;
  readonly declarations: readonly SourceToken[];
}

export class Pass {
  readonly stream: UnitStream;
  readonly checked: CheckedUnit;
  /** The checker's errors: code that can touch a tracked type and could not be read. */
  readonly errors: readonly Diagnostic[];
  /** Filled in when the pass is kept. */
  readonly misreadings: Misreading[] = [];
  private readonly pruning: Pruning;
  private readonly primary: boolean;

  constructor(
    private readonly run: Run,
    private readonly job: Job,
    private readonly focus?: Focus,
  ) {
    const { taint } = run;
    const configuration = focus?.configuration;
    this.primary = configuration === undefined;
    this.pruning = new Pruning(run, job, focus);
    this.stream = new UnitStream(run.workspace, run.project, {
      files: job.files.map(({ file }) => file),
      options: job.options,
      configuration,
      pruner: this.pruning,
    });
    this.checked = checkUnit(this.stream, {
      options: job.options,
      mainFile: job.main.file.path,
      speculative: !this.primary,
      tracks: run.request.tracks,
      isGenerated: run.isGenerated,
      slots: run.slots,
      taint: (sym) => taint.add(sym, INVOLVED),
      taintHolder: (sym) => taint.add(sym, HOLDER),
    });
    this.errors = this.checked.diagnostics.filter(({ severity }) => severity === 'error');
  }

  /** Sums up the bases of the tracked types. */
  get bases(): string {
    return this.checked.typedefs
      .flatMap(({ typedef }) => (typedef.tracked ? `${typedef.name} ${typeKey(typedef.type, true)}` : []))
      .join();
  }

  /** Whether it came to the arm, or else the file, that a token lies in. */
  hasRead(token: SourceToken): boolean {
    const { sources, reader } = this.stream;
    const arm = sources.armAt(token);
    return arm === undefined ? reader.entered.has(sources.lexedAt(token)) : reader.taken.has(arm);
  }

  /** Must come before the next pass starts, which takes over the records. */
  keep(): void {
    const { run, job, stream, checked, primary } = this;
    const { findings, sources, taint } = run;
    this.keepCoverage();
    this.keepPlain();
    const fresh = checked.sites.filter((site) => findings.addSite(site));
    const missing = this.missingDeclarations();
    for (const site of fresh) this.markSite(site, missing);
    this.keepQuotations(fresh);
    findings.addTypedefs(checked.typedefs, primary);
    findings.addLinked(checked.linked);
    for (const { name, privateTo, type } of checked.linked) {
      if (privateTo === undefined && involves(type)) taint.add(sources.intern(name), EXTERNAL);
    }
    this.keepProblems();
    if (checked.diagnostics.length === 0) run.declarations.learn(stream, checked.linked, stream.bodies);
    if (!run.request.configurations) return;
    const collector = new UseCollector(stream, taint, job.uses, primary);
    for (const site of fresh) collector.addSite(site);
    collector.finish((origin) => run.answersFor(job, sources.lexedAt(origin)));
  }

  private keepCoverage(): void {
    const { run, job } = this;
    const { entered, taken } = this.stream.reader;
    for (const [lexed, hash] of entered) {
      if (!lexed.file.owned) continue;
      if (!run.entered.has(lexed)) run.entered.set(lexed, job);
      if (!job.entered.has(lexed) && (this.primary || !job.reach.files.has(lexed))) job.reach.files.set(lexed, hash);
      if (this.primary) job.entered.add(lexed);
    }
    for (const arm of taken) run.taken.add(arm);
    if (!this.primary) return;
    job.taken = new Set([...job.taken, ...taken]);
    if (this.focus !== undefined) return;
    job.done = true;
    job.bases = this.bases;
    job.leftOut = this.pruning.leftOut;
    if (run.request.configurations) job.baseline = run.workspace.macros.snapshot();
  }

  private missingDeclarations(): Map<Sym, SourceToken> {
    const { sources, findings } = this.run;
    const missing = new Map<Sym, SourceToken>();
    for (const { name, implicit } of this.primary ? [] : this.checked.linked) {
      const declaration = implicit ? findings.declarations.get(name) : undefined;
      if (declaration !== undefined) missing.set(sources.intern(name), declaration);
    }
    return missing;
  }

  /** The text of a misread site does not count as read. */
  private markSite({ first, last, excerpt }: Site, missing: ReadonlyMap<Sym, SourceToken>): void {
    const { stream } = this;
    const { sources } = stream;
    const [start, end] = [stream.origin(first), stream.origin(last)];
    const declarations = [...missing].flatMap(([sym, declaration]) =>
      excerpt.syms.includes(sym) ? [declaration] : [],
    );
    if (declarations.length > 0) this.misreadings.push({ first: start, last: end, declarations });
    else stream.records.flagOutput(first, last, sources.tokens.flags, IN_SITE);
    if (sources.lexedAt(start) === sources.lexedAt(end)) this.run.siteText.add(start, end);
  }

  /** A configuration that is a guess and has errors may have lost declarations, so it cannot call a known site plain. */
  private keepPlain(): void {
    const { stream } = this;
    const { flags } = stream.sources.tokens;
    const doubtful =
      (!this.primary || this.job.tolerant) && this.checked.diagnostics.length + stream.diagnostics.length > 0;
    for (const { first, last } of stream.plain) {
      if (!doubtful || (flags[stream.origin(last)]! & IN_SITE) === 0) {
        stream.records.flagOutput(first, last, flags, PLAIN);
      }
    }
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
        text: frames.textOf(argument, context),
      };
      this.run.findings.addQuotation(quotation, site !== undefined && position <= site.last);
    }
  }

  private keepProblems(): void {
    const { findings } = this.run;
    const { stream, errors } = this;
    if (this.primary && !this.job.tolerant) {
      for (const problem of stream.diagnostics) {
        findings.addProblem(problem, errors.length > 0 || (stream.cutShort && this.reachTouches()));
      }
      for (const problem of this.checked.diagnostics) findings.addProblem(problem, true);
      return;
    }
    const where = this.primary ? 'when its file is read alone' : 'in another configuration';
    for (const { place, message } of [...errors, ...stream.diagnostics.filter(({ id }) => id === 'input-limit')]) {
      if (place !== undefined) {
        findings.unanalysed.push({ kind: this.primary ? 'file' : 'arm', place, reason: `${message}, ${where}` });
      }
    }
  }

  private reachTouches(): boolean {
    return [...this.job.reach.files.keys()].some(({ first, end }) => touches(this.run.taint.within(first, end)));
  }
}
