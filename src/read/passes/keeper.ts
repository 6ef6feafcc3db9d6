/** Adds what one pass has found to what the run knows. */
import { countUpTo } from '../../c/lex/growth.js';
import type { Directive } from '../../c/lex/directives.js';
import { FRAME_SIZE, INCLUSION, INSTANCE, POSITION } from '../../c/macros/records.js';
import type { Site } from '../../c/syntax/syntax.js';
import { involves } from '../../c/types/derive.js';
import { EXTERNAL } from '../relevance/marks.js';
import { namesUnderWrap } from '../sites/wrappers.js';
import { basesOf, type HasRead, type Pass } from './pass.js';
import type { MissingMacros } from './missing-macros.js';
import type { Problems } from './problems.js';
import type { Run } from './run.js';
import { UseCollector } from './uses.js';

export class Keeper {
  constructor(
    private readonly run: Run,
    private readonly problems: Problems,
    private readonly missingMacros: MissingMacros,
    /** Whether other configurations will be explored, which needs to know how macros are used. */
    private readonly explores: boolean,
  ) {}

  keep(pass: Pass): HasRead {
    const { findings, coverage, sources, relevance, known } = this.run;
    const { job, stream, parsed, reading, revisit } = pass;
    const primary = revisit?.configuration === undefined;
    const fresh = findings.addSites(parsed.sites);
    coverage.addText(stream, parsed.plain, fresh, primary);
    const misread = new Set(coverage.addGaps(stream, parsed.faults, primary).map((token) => sources.armAt(token)));
    // Other flags lead to files that the job's own cannot reach, so they are explored through other jobs.
    const isAbroad = revisit?.build !== undefined;
    if (!isAbroad) this.keepArms(pass, primary, misread);
    if (!revisit) this.finishJob(pass);
    this.keepQuotations(pass, fresh);
    findings.addTypedefs(parsed.typedefs, primary, reading);
    findings.addLinked(parsed.linked);
    known.addStructures(parsed.structures);
    known.keepLacks();
    known.addLocals(fresh);
    for (const { name, privateTo, type } of parsed.linked)
      if (privateTo === undefined && involves(type))
        for (const each of namesUnderWrap(name))
          if (sources.symbols.find(each)) relevance.add(sources.intern(each), EXTERNAL);
    if (primary) this.problems.addPass(pass);
    if (!isAbroad) this.missingMacros.addPass(pass, fresh);
    if (this.explores && !isAbroad) {
      if (primary) this.keepMacros(pass);
      const collector = new UseCollector(stream, relevance, job.uses, primary);
      for (const site of fresh) {
        collector.addSite(site);
        job.dependencies.addSite(stream, site);
      }
      collector.finish((origin) => coverage.answersFor(job, sources.lexedAt(origin)));
    }
    const { inclusions, taken } = stream.reader;
    return (token) => {
      const arm = sources.armAt(token);
      return arm === undefined ? inclusions.entered.has(sources.lexedAt(token)) : taken.has(arm) && !misread.has(arm);
    };
  }

  private keepArms({ job, stream }: Pass, primary: boolean, misread: ReadonlySet<Directive | undefined>): void {
    const { coverage } = this.run;
    const { inclusions, arms } = stream.reader;
    for (const [lexed, hash] of inclusions.entered) {
      coverage.addFile(lexed, job);
      if (!lexed.file.owned) continue;
      if (!job.entered.has(lexed) && (primary || !job.reach.files.has(lexed))) job.reach.files.set(lexed, hash);
      if (primary) job.entered.add(lexed);
    }
    for (const arm of arms) {
      if (primary || !misread.has(arm)) coverage.addArm(arm);
      if (primary) job.taken.add(arm);
    }
  }

  private finishJob(pass: Pass): void {
    const { job, stream, leftOut } = pass;
    job.done = true;
    job.bases = basesOf(pass);
    job.leftOut = leftOut;
    if (this.explores) job.baseline = stream.workspace.macros.snapshot();
  }

  private keepMacros({ job, stream, reading }: Pass): void {
    const { known } = this.run;
    const { frameData, frameTop } = stream.records;
    for (const id of job.baseline) known.addMacro(id, reading.rank);
    for (let frame = FRAME_SIZE; frame < frameTop; frame += FRAME_SIZE)
      if (frameData[frame] !== INCLUSION) known.addMacro(frameData[frame]!, reading.rank);
  }

  private keepQuotations({ stream, reading: { rank } }: Pass, fresh: readonly Site[]): void {
    const { records, frames, sources, reader } = stream;
    const { frameData } = records;
    // A library's `#define LIMIT T_(100)` no longer gives the string that it did.
    const matters = (token: number): boolean =>
      sources.file(token).owned || this.run.text.functions.get(sources.text(token)) !== undefined;
    for (const { operator, frame, parameter, records: argument } of reader.expander.substitution.quoted) {
      if (!argument.some((record) => matters(records.spelledAt(record)))) continue;
      const position = frameData[frame + POSITION]!;
      const site = fresh[countUpTo(fresh.length, (i) => fresh[i]!.first, position) - 1];
      const [macro, instance] = [sources.definitions[frameData[frame]!]!, frameData[frame + INSTANCE]!];
      const quotation = { operator, macro, instance, parameter, rank, text: frames.textOf(argument, frame) };
      this.run.findings.addQuotation(quotation, site !== undefined && position <= site.last);
    }
  }
}
