/** Decides which jobs get a primary pass. Most units of a large project need none. */
import type { LexedFile } from '../preprocess/directives.js';
import { IN_SITE } from '../preprocess/lexer.js';
import type { Sym } from '../preprocess/provenance.js';
import { IDENTIFIER, OPEN } from '../preprocess/symbols.js';
import type { Options } from '../project/model.js';
import { References } from './references.js';
import { Pass } from './pass.js';
import type { Job, Run } from './run.js';
import { EXTERNAL, INVOLVED, TRACKED, touches } from './taint.js';

export class Schedule {
  readonly jobs: Job[] = [];
  private readonly marks = new Map<LexedFile, { readonly version: number; readonly marks: number }>();
  private readonly hotHeaders = new Set<LexedFile>();
  private readonly spelledInHotHeaders = new Set<Sym>();
  private readonly optionNumbers = new Map<Options, number>();
  private readonly givenUp = new Set<LexedFile>();
  private readonly owned: readonly LexedFile[];
  /** Units that another unit includes, and that are read alone only if no pass enters them. */
  private readonly included = new Map<LexedFile, Options>();

  constructor(private readonly run: Run) {
    const { project, sources } = run;
    const lexed = (path: string): LexedFile[] =>
      [project.read(path) ?? []].flat().map((file) => sources.tokensOf(file));
    this.owned = project.files.flatMap(lexed);
    const jobs = project.units.flatMap(({ path, options }) =>
      lexed(path).map((main) => run.job([main], options, false)),
    );
    const includers = new Map<LexedFile, Job>();
    for (const job of jobs) for (const file of job.reach.files.keys()) if (file !== job.main) includers.set(file, job);
    for (const job of jobs) {
      const includer = includers.get(job.main);
      if (includer?.options.definitions !== job.options.definitions || job.reach.files.has(includer.main)) {
        this.jobs.push(job);
      } else this.included.set(job.main, job.options);
    }
    const { spellings, kinds } = sources.symbols;
    for (let sym = 1; sym < spellings.length; sym++) {
      if (kinds[sym] === IDENTIFIER && run.request.tracks(spellings[sym]!)) run.taint.add(sym, INVOLVED | TRACKED);
    }
  }

  /** Makes every primary pass that the taint so far calls for. */
  settle(): void {
    while (this.readUnits() || this.readIncludedUnits() || this.readLateBodies());
  }

  /** With no tracked type in sight, the caller needs every typedef to suggest a name. */
  readEverything(): void {
    for (const job of this.jobs) if (!job.done) new Pass(this.run, job).keep();
  }

  /** Reads alone the owned files that can touch a tracked type and that no pass has entered. */
  readOrphans(): boolean {
    const { run } = this;
    const orphans = this.owned.filter(
      (lexed) => !run.entered.has(lexed) && !this.givenUp.has(lexed) && this.isWorthReading(lexed),
    );
    const jobs = orphans.map((lexed) => run.job([lexed], run.project.optionsFor(lexed.file.path), true));
    // One that includes others goes first, and gives them their context.
    for (const job of jobs.sort((a, b) => b.reach.files.size - a.reach.files.size)) {
      if (!run.entered.has(job.main)) this.readAlone(job);
    }
    return jobs.length > 0;
  }

  /** The names that the text which was left out as irrelevant may use. */
  referencesOfLeftOut(): References {
    const { sources, taint, bodies, entered } = this.run;
    const needs = new References(sources, taint);
    for (const brace of new Set(this.jobs.flatMap(({ leftOut }) => leftOut))) needs.add(brace, bodies.closeOf(brace)!);
    for (const lexed of this.owned) if (!entered.has(lexed)) needs.add(lexed.first, lexed.end);
    return needs;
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

  private isHot(lexed: LexedFile): boolean {
    return touches(this.marks.get(lexed)?.marks ?? 0) || touches(this.marksOf(lexed));
  }

  /**
   * A header of a unit that needed no pass is no orphan, and one that shares only a member's name has nothing to
   * give.
   */
  private isWorthReading(lexed: LexedFile): boolean {
    if (!this.isHot(lexed)) return false;
    return this.has(lexed, TRACKED | EXTERNAL) || !this.jobs.some((job) => !job.done && job.reach.files.has(lexed));
  }

  private readUnits(): boolean {
    const { run, jobs } = this;
    const waiting = jobs.filter((job) => !job.done);
    if (waiting.length === 0) return false;
    const read = new Set(jobs.filter((job) => job.done).map((job) => this.headersKey(job)));
    let done = jobs.length - waiting.length;
    for (const job of waiting) {
      if (this.needsPass(job, read)) {
        new Pass(run, job).keep();
        read.add(this.headersKey(job));
      }
      run.request.progress?.(++done, jobs.length);
    }
    return waiting.some((job) => job.done);
  }

  private needsPass(job: Job, read: ReadonlySet<string>): boolean {
    const files = [...job.reach.files.keys()];
    if (job.reach.open || files.some((lexed) => this.has(lexed, TRACKED))) {
      return job.reach.open || this.isHot(job.main) || !read.has(this.headersKey(job));
    }
    // It cannot name a tracked type, but may redeclare something that has one, or share text with code that does.
    return files.some(
      (lexed) => this.has(lexed, EXTERNAL) || (lexed !== job.main && this.isHot(lexed) && this.sharesText(lexed)),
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
    const hot = files.filter((lexed) => lexed !== main && this.isHot(lexed));
    for (const lexed of hot) {
      if (this.hotHeaders.has(lexed)) continue;
      this.hotHeaders.add(lexed);
      for (let token = lexed.first; token < lexed.end; token++) this.spelledInHotHeaders.add(syms[token]!);
    }
    let key = `${this.optionNumbers.get(options)}: ${hot
      .map(({ first }) => first)
      .sort()
      .join()}`;
    for (const lexed of files) {
      if (lexed !== main && this.hotHeaders.has(lexed)) continue;
      for (const { kind, operand, end } of lexed.directives) {
        if ((kind === 'define' || kind === 'undef') && this.spelledInHotHeaders.has(syms[operand]!)) {
          key += `; ${syms.subarray(operand, end).join()}`;
        }
      }
    }
    return key;
  }

  private readIncludedUnits(): boolean {
    const { run } = this;
    const missed = [...this.included].filter(([lexed]) => !run.entered.has(lexed) && this.isWorthReading(lexed));
    for (const [lexed, options] of missed) {
      this.included.delete(lexed);
      if (!run.entered.has(lexed)) this.readAlone(run.job([lexed], options, true));
    }
    return missed.length > 0;
  }

  /**
   * Reads the bodies that were left out before it was known that their text is a site elsewhere, or that they
   * may declare, if only by calling it, something that has a tracked type elsewhere.
   */
  private readLateBodies(): boolean {
    const { run } = this;
    const { sources, taint, bodies } = run;
    const verdicts = new Map<number, boolean>();
    const isLate = (brace: number): boolean => {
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
    for (const job of this.jobs) {
      for (const brace of job.leftOut) if (!verdicts.has(brace)) verdicts.set(brace, isLate(brace));
      const tokens = job.leftOut.filter((brace) => verdicts.get(brace)).sort((a, b) => a - b);
      if (tokens.length === 0) continue;
      job.leftOut = job.leftOut.filter((brace) => !verdicts.get(brace));
      new Pass(run, job, { configuration: undefined, tokens, locals: new Set(), everything: false }).keep();
      progressed = true;
    }
    return progressed;
  }

  /** Tries a file by itself, and then after the headers of the tracked types. */
  private readAlone(alone: Job): void {
    const { run } = this;
    const homes = run.findings.typedefs
      .filter(({ typedef }) => typedef.tracked && typedef.owned)
      .map(({ typedef }) => run.sources.lexedAt(typedef.nameToken));
    const headers = [...new Set(homes)].filter(
      (lexed) => !alone.reach.files.has(lexed) && !/\.c$/i.test(lexed.file.path),
    );
    let job = alone;
    let pass = new Pass(run, job);
    const seesTypes = (): boolean =>
      pass.checked.typedefs.some(({ typedef }) => typedef.tracked) || !this.has(job.main, TRACKED);
    if (headers.length > 0 && (pass.errors.length > 0 || !seesTypes() || pass.checked.sites.length === 0)) {
      job = run.job([...headers, alone.main], alone.options, true);
      pass = new Pass(run, job);
    }
    const ownSites = pass.checked.sites.some(
      ({ first }) => run.sources.lexedAt(pass.stream.origin(first)) === job.main,
    );
    if (ownSites || pass.errors.length === 0) {
      pass.keep();
      this.jobs.push(job);
      return;
    }
    this.givenUp.add(job.main);
    run.findings.list(
      'file',
      job.main.first,
      `no unit includes this file, and it cannot be read alone: ${pass.errors[0]!.message}`,
    );
  }
}
