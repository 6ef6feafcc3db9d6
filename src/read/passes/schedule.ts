/** Decides which jobs get a primary pass. Most units of a large project need none. */
import { EXPLORED, NAMED, type Rank, SALVAGED } from '../../c/syntax/reading.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { IN_SITE } from '../../c/lex/lexer.js';
import type { Sym } from '../../c/lex/provenance.js';
import { OPEN } from '../../c/lex/symbols.js';
import { cached } from '../../base/collections.js';
import type { Options } from '../../project/model.js';
import { Pass } from './pass.js';
import type { Job, Run } from './run.js';
import { EXTERNAL, INVOLVED, TRACKED, touches } from '../relevance/taint.js';

export class Schedule {
  private readonly marks = new Map<LexedFile, { readonly version: number; readonly marks: number }>();
  /** The headers that can touch a tracked type, and every name in them. */
  private readonly typeHeaders = new Set<LexedFile>();
  private readonly spelledInTypeHeaders = new Set<Sym>();
  private readonly switches = new Map<LexedFile, string>();
  private readonly optionNumbers = new Map<Options, number>();
  /** The sources that other units include, with those units. One is a unit too unless such a unit's build has it. */
  private readonly includers = new Map<Job, readonly Job[]>();

  constructor(private readonly run: Run) {
    const { project, sources, jobs } = run;
    for (const unit of project.units) {
      const file = project.read(unit.path);
      if (file)
        jobs.push(run.job(sources.tokensOf(file), unit.options, unit.build === 'unlisted' ? EXPLORED : NAMED, unit));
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

  /** Makes every pass over the named builds that the taint so far calls for. */
  survey(): void {
    while (this.readJobs(NAMED) || this.readSkippedBodies());
  }

  /** Gives `read` each job of a rank that needs a pass. False if there is none. */
  readJobs(rank: Rank, read = (job: Job): void => this.attempt(job)): boolean {
    const { jobs, request } = this.run;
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
    let [done, progressed] = [jobs.length - waiting.length, false];
    for (const job of waiting) {
      if (!this.isServed(job) && this.needsPass(job, isReadAlike)) {
        read(job);
        progressed = true;
        if (job.done) unkeyed.push(job);
      }
      request.progress?.(++done, jobs.length, 'units');
    }
    return progressed;
  }

  /** With no tracked type in sight, the caller needs every typedef to suggest a name. */
  readEverything(): void {
    for (const job of this.run.jobs)
      if (!job.done && job.unit && !this.includers.has(job)) new Pass(this.run, job).keep();
  }

  /**
   * Adds a job for each file that can touch a tracked type and that no pass has entered. With `patient`, a file is
   * passed over if a job that waits to be salvaged may include it. False if there is none.
   */
  addOrphans(patient: boolean): boolean {
    const { run } = this;
    const waiting = run.jobs.filter((job) => !job.done);
    const alone = new Set(run.jobs.filter((job) => !this.includers.has(job)).map(({ main }) => main));
    const orphans = run.owned.filter((lexed) => {
      if (run.entered.has(lexed) || alone.has(lexed) || !this.touchesType(lexed)) return false;
      const reaching = waiting.filter((job) => job.main !== lexed && job.reach.files.has(lexed));
      if (patient && reaching.some(({ rank }) => rank === SALVAGED)) return false;
      // A header of a unit that needed no pass has nothing to give, if it shares only a member's name.
      return reaching.length === 0 || this.has(lexed, TRACKED | EXTERNAL);
    });
    const jobs = orphans.map((lexed) => run.job(lexed, run.project.optionsFor(lexed.file.path), EXPLORED));
    // One that includes others goes first, and gives them their context.
    run.jobs.push(...jobs.sort((a, b) => b.reach.files.size - a.reach.files.size));
    return jobs.length > 0;
  }

  /** A job that has errors is no build, whatever it seemed, unless a database says so. */
  private attempt(job: Job): void {
    const pass = new Pass(this.run, job);
    if (job.unit?.build === 'listed' || !pass.hasErrors) pass.keep();
    else job.rank = SALVAGED;
  }

  /** Whether the file is, or will be, read as part of another. */
  private isServed(job: Job): boolean {
    const includers = this.includers.get(job);
    if (includers === undefined && job.unit !== undefined) return false;
    if (includers === undefined || job.rank === SALVAGED)
      return this.run.entered.has(job.main) || (includers !== undefined && includers.some(({ done }) => !done));
    return includers.some(({ rank, done, entered }) => rank >= job.rank && (!done || entered.has(job.main)));
  }

  private seesType({ reach, main }: Job): boolean {
    return [...reach.files.keys()].some((lexed) => lexed !== main && this.has(lexed, TRACKED));
  }

  private marksOf(lexed: LexedFile): number {
    const { taint } = this.run;
    let known = this.marks.get(lexed);
    if (known?.version !== taint.version) {
      const generated = this.run.regionsOf(lexed).length > 0 ? INVOLVED | TRACKED : 0;
      this.marks.set(
        lexed,
        (known = { marks: taint.within(lexed.first, lexed.end) | generated, version: taint.version }),
      );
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
    if (job.unit === undefined) return true;
    const files = [...job.reach.files.keys()];
    if (job.reach.open || files.some((lexed) => this.has(lexed, TRACKED))) {
      return job.reach.open || this.touchesType(job.main) || !isReadAlike(job);
    }
    // It cannot name a tracked type, but may redeclare something that has one, or share text with code that does.
    return files.some(
      (lexed) => this.has(lexed, EXTERNAL) || (lexed !== job.main && this.touchesType(lexed) && this.sharesText(lexed)),
    );
  }

  private sharesText({ first, end }: LexedFile): boolean {
    return this.run.sources.tokens.flags.subarray(first, end).some((flags) => (flags & IN_SITE) !== 0);
  }

  /** The same for two jobs that read alike the headers which can touch a tracked type. */
  private headersKey({ reach, main, options }: Job): string {
    const { syms } = this.run.sources.tokens;
    if (!this.optionNumbers.has(options)) this.optionNumbers.set(options, this.optionNumbers.size);
    const files = [...reach.files.keys()];
    const touching = files.filter((lexed) => lexed !== main && this.touchesType(lexed));
    for (const lexed of touching) {
      if (this.typeHeaders.has(lexed)) continue;
      this.typeHeaders.add(lexed);
      this.switches.clear();
      for (let token = lexed.first; token < lexed.end; token++) this.spelledInTypeHeaders.add(syms[token]!);
    }
    let key = `${this.optionNumbers.get(options)}: ${touching
      .map(({ first }) => first)
      .sort()
      .join()}`;
    for (const lexed of files) if (lexed === main || !this.typeHeaders.has(lexed)) key += this.switchesIn(lexed);
    return key;
  }

  /** What a file defines or undefines of the names in the headers that can touch a tracked type. */
  private switchesIn(lexed: LexedFile): string {
    return cached(this.switches, lexed, () => {
      const { syms } = this.run.sources.tokens;
      return lexed.directives
        .filter(
          ({ kind, operand }) =>
            (kind === 'define' || kind === 'undef') && this.spelledInTypeHeaders.has(syms[operand]!),
        )
        .map(({ operand, end }) => `; ${syms.subarray(operand, end).join()}`)
        .join('');
    });
  }

  /**
   * A body that spells nothing of a tracked type is skipped, and a later unit may show that to be wrong:
   *
   *     int f(void) { return next(); }    calls `T next(void)` of another file, without a declaration
   *     int F(V a) { return a; }          is included again, with `V` defined as `T`
   */
  private readSkippedBodies(): boolean {
    const { run } = this;
    const { sources, taint, bodies } = run;
    const verdicts = new Map<number, boolean>();
    const isNeeded = (brace: number): boolean => {
      const { syms, flags } = sources.tokens;
      const close = bodies.closeOf(brace)!;
      if (
        close > brace + 1 &&
        (run.siteText.holds(brace) || ((flags[brace + 1]! | flags[close - 1]!) & IN_SITE) !== 0)
      ) {
        return true;
      }
      const { table } = taint;
      for (let token = brace; token < close; token++) {
        if ((table[syms[token]!]! & EXTERNAL) === 0) continue;
        if (syms[token + 1] === OPEN || syms.subarray(brace, token).includes(sources.intern('extern'))) return true;
      }
      return false;
    };
    let progressed = false;
    for (const job of run.jobs) {
      for (const brace of job.leftOut) if (!verdicts.has(brace)) verdicts.set(brace, isNeeded(brace));
      const tokens = job.leftOut.filter((brace) => verdicts.get(brace)).sort((a, b) => a - b);
      if (tokens.length === 0) continue;
      job.leftOut = job.leftOut.filter((brace) => !verdicts.get(brace));
      new Pass(run, job, { configuration: undefined, tokens, locals: new Set(), everything: false }).keep();
      progressed = true;
    }
    return progressed;
  }
}
