/** Owns the jobs, and decides which of them get a primary pass. Most units of a large project need none. */
import { EXPLORED, NAMED, type Rank, SALVAGED } from '../../c/syntax/reading.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { IN_SITE } from '../../c/lex/lexer.js';
import type { Sym } from '../../c/lex/provenance.js';
import { CLOSE_BRACE, OPEN, OPEN_BRACE, STRING } from '../../c/lex/symbols.js';
import { cached } from '../../base/collections.js';
import type { Options, Unit } from '../../project/model.js';
import type { SurveyRequest } from '../model.js';
import { IncludeGraph } from '../relevance/reach.js';
import { Job } from './job.js';
import { hasErrors, type Pass, type Passes } from './pass.js';
import type { Run } from './run.js';
import { EXTERNAL, INVOLVED, TRACKED, touches } from '../relevance/marks.js';

export class Schedule {
  /** Those of the units, and then those of the files that are read alone. */
  readonly jobs: Job[] = [];
  private readonly graph: IncludeGraph;
  private readonly marks = new Map<LexedFile, { readonly version: number; readonly marks: number }>();
  /** The headers that can touch a tracked type, and every name in them. */
  private readonly typeHeaders = new Set<LexedFile>();
  private readonly spelledInTypeHeaders = new Set<Sym>();
  private readonly switches = new Map<LexedFile, string>();
  private readonly inBraces = new Map<LexedFile, ReadonlySet<number>>();
  private readonly optionNumbers = new Map<Options, number>();
  /** The units that include each `.c` file. It is no unit itself if one of their builds takes it in. */
  private readonly includers = new Map<Job, readonly Job[]>();

  constructor(
    private readonly run: Pick<Run, 'sources' | 'text' | 'relevance' | 'coverage' | 'findings'>,
    private readonly passes: Passes,
    private readonly request: Pick<SurveyRequest, 'exhaustive' | 'progress'>,
  ) {
    const { jobs } = this;
    const {
      sources,
      text: { project },
    } = run;
    this.graph = new IncludeGraph(project, sources);
    for (const unit of project.units) {
      const file = project.read(unit.path);
      if (file)
        jobs.push(
          this.newJob(sources.tokensOf(file), unit.options, unit.build === 'unlisted' ? EXPLORED : NAMED, unit),
        );
    }
    const reaching = new Map(jobs.map(({ main }) => [main, [] as Job[]]));
    for (const job of jobs)
      for (const file of job.reach.files.keys()) if (file !== job.main) reaching.get(file)?.push(job);
    for (const job of jobs) {
      const includers = reaching
        .get(job.main)!
        .filter(({ options, main }) => options.definitions === job.options.definitions && !job.reach.files.has(main));
      if (includers.length > 0 && job.unit!.build !== 'listed') this.includers.set(job, includers);
    }
  }

  /** Each round finishes a job, lowers its rank or reads a skipped body. None of that is undone, so this ends. */
  readNamedBuilds(): void {
    while (this.readJobs(NAMED) || this.readSkippedBodies());
  }

  /** Gives `read` each job of a rank that needs a pass. False if there is none. */
  readJobs(rank: Rank, read = (job: Job): unknown => this.attempt(job)): boolean {
    const { jobs, request } = this;
    const waiting = jobs.filter((job) => !job.done && job.rank === rank);
    if (waiting.length === 0) return false;
    // Those that see a tracked type's own header go first, and lend its declarations to the rest.
    if (rank === SALVAGED) waiting.sort((a, b) => Number(this.seesType(b)) - Number(this.seesType(a)));
    const unkeyed = jobs.filter((job) => job.done && job.rank >= rank);
    const keys = new Set<string>();
    const isReadAlike = (job: Job): boolean => {
      for (const done of unkeyed.splice(0)) keys.add(this.headersKey(done));
      return keys.has(this.headersKey(job));
    };
    // A library in the compiler's own folders is in no unit's reach, so any unit that spells its names may include it.
    const hasLibrary = this.run.findings.typedefs.some(({ typedef }) => !typedef.owned && typedef.member !== undefined);
    const mayUseLibrary = (job: Job): boolean => hasLibrary && this.touchesType(job.main);
    let [done, progressed] = [jobs.length - waiting.length, false];
    for (const job of waiting) {
      if (!this.isServed(job) && (mayUseLibrary(job) || this.needsPass(job, isReadAlike))) {
        read(job);
        progressed = true;
        if (job.done) unkeyed.push(job);
      }
      request.progress?.(++done, jobs.length, 'units');
    }
    return progressed;
  }

  /** If no tracked type was found, the caller needs every typedef in order to suggest a name. */
  readAllUnits(): void {
    for (const job of this.jobs) if (!job.done && job.unit && !this.includers.has(job)) this.passes.make(job).keep();
  }

  /**
   * Adds a job for each file that can touch a tracked type and that no pass has entered. With `patient`, a file is
   * passed over if a job that waits to be salvaged may include it. False if there is none.
   */
  addOrphans(patient: boolean): boolean {
    const { run } = this;
    const { exhaustive } = this.request;
    const waiting = this.jobs.filter((job) => !job.done);
    const alone = new Set(this.jobs.filter((job) => !this.includers.has(job)).map(({ main }) => main));
    const orphans = run.text.owned.filter((lexed) => {
      if (run.coverage.entered.has(lexed) || alone.has(lexed)) return false;
      if (!exhaustive && !this.touchesType(lexed)) return false;
      const reaching = waiting.filter((job) => job.main !== lexed && job.reach.files.has(lexed));
      if (patient && reaching.some(({ rank }) => rank === SALVAGED)) return false;
      // If a unit includes it and needed no pass, it matters only if it names a type or a function, not just a member.
      return exhaustive || reaching.length === 0 || this.has(lexed, TRACKED | EXTERNAL);
    });
    const jobs = orphans.map((lexed) => this.newJob(lexed, run.text.project.optionsFor(lexed.file.path), EXPLORED));
    // A header that includes others goes first, so that they are read with what it declares before them.
    this.jobs.push(...jobs.sort((a, b) => b.reach.files.size - a.reach.files.size));
    return jobs.length > 0;
  }

  private newJob(main: LexedFile, options: Options, rank: Rank, unit?: Unit): Job {
    return new Job(main, options, this.graph.from(main, options), rank, unit);
  }

  /** A unit that has errors is taken for no build at all, and left to be salvaged, unless a database lists it. */
  private attempt(job: Job): void {
    const pass = this.passes.make(job);
    if (job.unit?.build === 'listed' ? !this.lacksOnlyType(pass) : !hasErrors(pass)) pass.keep();
    else job.rank = SALVAGED;
  }

  /** Whether the unit uses a tracked type that nothing declares, as when it comes by a flag that we do not know. */
  private lacksOnlyType({ stream, parsed }: Pass): boolean {
    if (!parsed.usesUndeclared || stream.diagnostics.length + parsed.faults.length > 0) return false;
    if (parsed.typedefs.some(({ typedef }) => typedef.tracked)) return false;
    const { outputSyms, outputCount } = stream.records;
    const { table } = this.run.relevance;
    return outputSyms.subarray(0, outputCount).some((sym) => (table[sym]! & TRACKED) !== 0);
  }

  /** Whether the file is, or will be, read as part of another. */
  private isServed(job: Job): boolean {
    const includers = this.includers.get(job);
    if (includers === undefined && job.unit !== undefined) return false;
    if (includers === undefined || job.rank === SALVAGED)
      return (
        this.run.coverage.entered.has(job.main) || (includers !== undefined && includers.some(({ done }) => !done))
      );
    return includers.some(({ rank, done, entered }) => rank >= job.rank && (!done || entered.has(job.main)));
  }

  private seesType({ reach, main }: Job): boolean {
    return [...reach.files.keys()].some((lexed) => lexed !== main && this.has(lexed, TRACKED));
  }

  private marksOf(lexed: LexedFile): number {
    const { relevance } = this.run;
    let known = this.marks.get(lexed);
    if (known?.version !== relevance.version) {
      const generated = this.run.text.regionsOf(lexed).length > 0 ? INVOLVED | TRACKED : 0;
      known = { marks: relevance.within(lexed.first, lexed.end) | generated, version: relevance.version };
      this.marks.set(lexed, known);
    }
    return known.marks;
  }

  private has(lexed: LexedFile, mark: number): boolean {
    return ((this.marks.get(lexed)?.marks ?? 0) & mark) !== 0 || (this.marksOf(lexed) & mark) !== 0;
  }

  private touchesType(lexed: LexedFile): boolean {
    return touches(this.marks.get(lexed)?.marks ?? 0) || touches(this.marksOf(lexed));
  }

  private needsPass(job: Job, isReadAlike: (job: Job) => boolean): boolean {
    if (job.unit === undefined || this.request.exhaustive) return true;
    const files = [...job.reach.files.keys()];
    if (job.reach.open || files.some((lexed) => this.has(lexed, TRACKED))) {
      return job.reach.open || this.touchesType(job.main) || !isReadAlike(job);
    }
    // It cannot name a tracked type, but may redeclare something that has one, or share text with code that does.
    return files.some((lexed) => this.has(lexed, EXTERNAL) || (this.touchesType(lexed) && this.sharesText(lexed)));
  }

  private sharesText({ first, end }: LexedFile): boolean {
    return this.run.sources.tokens.flags.subarray(first, end).some((flags) => (flags & IN_SITE) !== 0);
  }

  /** Equal for two jobs that see alike the headers which can touch a tracked type. Reading one of them covers those. */
  private headersKey({ reach, main, options }: Job): string {
    const { sources } = this.run;
    const { syms } = sources.tokens;
    const files = [...reach.files.keys()];
    const touching = files.filter((lexed) => lexed !== main && this.touchesType(lexed));
    for (const lexed of touching) {
      if (this.typeHeaders.has(lexed)) continue;
      this.typeHeaders.add(lexed);
      this.switches.clear();
      for (let token = lexed.first; token < lexed.end; token++) this.spelledInTypeHeaders.add(syms[token]!);
    }
    // A list of members gives the type to whichever struct includes it.
    const placeOf = (hash = 0): string =>
      hash && this.includesInBraces(sources.lexedAt(hash)).has(hash) ? `@${hash}` : '';
    const headers = touching.map((lexed) => lexed.first + placeOf(reach.files.get(lexed))).sort();
    let key = `${cached(this.optionNumbers, options, () => this.optionNumbers.size)}: ${headers.join()}`;
    for (const lexed of files) if (lexed === main || !this.typeHeaders.has(lexed)) key += this.switchesIn(lexed);
    return key;
  }

  /** The `#` of each `#include` in a file that lies between braces. It decides only which units are worth a pass. */
  private includesInBraces(lexed: LexedFile): ReadonlySet<number> {
    return cached(this.inBraces, lexed, () => {
      const {
        tokens: { syms },
        symbols,
      } = this.run.sources;
      const found = new Set<number>();
      let [token, depth] = [lexed.first, 0];
      for (const { hash, end, includes } of lexed.directives) {
        for (; token < hash; token++) {
          // The braces of `extern "C" {` hold no members.
          if (syms[token] === OPEN_BRACE && symbols.kinds[syms[token - 1]!] !== STRING) depth++;
          else if (syms[token] === CLOSE_BRACE && depth > 0) depth--;
        }
        if (includes && depth > 0) found.add(hash);
        token = end;
      }
      return found;
    });
  }

  /** What a file defines or undefines of the names in the headers that can touch a tracked type. */
  private switchesIn(lexed: LexedFile): string {
    return cached(this.switches, lexed, () => {
      const { syms } = this.run.sources.tokens;
      return lexed.directives
        .filter(({ kind }) => kind === 'define' || kind === 'undef')
        .filter(({ operand }) => this.spelledInTypeHeaders.has(syms[operand]!))
        .map(({ operand, end }) => `; ${syms.subarray(operand, end).join()}`)
        .join('');
    });
  }

  /**
   * Reads the bodies that were skipped for spelling nothing of a tracked type, where a later unit shows that to be wrong:
   *
   *     int f(void) { return next(); }    calls `T next(void)` of another file, without a declaration
   *     int F(V a) { return a; }          is included again, with `V` defined as `T`
   */
  private readSkippedBodies(): boolean {
    const { sources, relevance, text, coverage } = this.run;
    const verdicts = new Map<number, boolean>();
    const isNeeded = (brace: number): boolean => {
      const { syms, flags } = sources.tokens;
      const close = text.bodies.closeOf(brace)!;
      const sharesSiteText = coverage.isInSite(brace) || ((flags[brace + 1]! | flags[close - 1]!) & IN_SITE) !== 0;
      if (close > brace + 1 && sharesSiteText) return true;
      const { table } = relevance;
      for (let token = brace; token < close; token++) {
        if ((table[syms[token]!]! & EXTERNAL) === 0) continue;
        if (syms[token + 1] === OPEN || syms.subarray(brace, token).includes(sources.intern('extern'))) return true;
      }
      return false;
    };
    let progressed = false;
    for (const job of this.jobs) {
      for (const brace of job.leftOut) if (!verdicts.has(brace)) verdicts.set(brace, isNeeded(brace));
      const tokens = job.leftOut.filter((brace) => verdicts.get(brace)).sort((a, b) => a - b);
      if (tokens.length === 0) continue;
      job.leftOut = job.leftOut.filter((brace) => !verdicts.get(brace));
      const revisit = { configuration: undefined, tokens, locals: new Set<Sym>(), everything: false };
      this.passes.make(job, revisit).keep();
      progressed = true;
    }
    return progressed;
  }
}
