/** Reads a whole project, in every configuration that can matter to the tracked types. */
import type { Diagnostic } from '../diagnostics/index.js';
import { PLAIN } from '../preprocess/lexer.js';
import { problemOf } from '../preprocess/problems.js';
import type { Sym } from '../preprocess/provenance.js';
import type { Project } from '../project/model.js';
import { Arms } from '../explore/arms.js';
import { Explorer } from '../explore/explorer.js';
import { leftovers } from './leftovers.js';
import type { Survey } from '../survey/model.js';
import type { References } from '../survey/references.js';
import { type Job, Run, type SurveyRequest } from '../survey/run.js';
import { Schedule } from '../survey/schedule.js';
import { INVOLVED, touches } from '../survey/taint.js';
import { Targets } from '../explore/targets.js';
import { UnseenUses } from './unseen.js';

export type { SurveyRequest };

/** A fault in a file refuses the migration only if a use of a tracked type may be lost to it. */
function diagnosticsOf(run: Run): Diagnostic[] {
  const { findings, sources, taint } = run;
  for (const lexed of sources.files) {
    const problem = lexed.file.owned && !run.entered.has(lexed) ? problemOf(lexed, sources) : undefined;
    if (problem !== undefined) findings.addProblem(problem, false);
  }
  const files = new Map(sources.files.map((lexed) => [lexed.file.path, lexed]));
  return [...findings.problems.values()].map(({ diagnostic, grave }): Diagnostic => {
    if (diagnostic.id === 'missing-header' && grave) {
      return {
        ...diagnostic,
        severity: 'error',
        message: `${diagnostic.message}, and code that uses the type cannot be read without it`,
      };
    }
    if (diagnostic.severity !== 'error' || grave) return diagnostic;
    const lexed = files.get(diagnostic.place?.file.path ?? '');
    return lexed?.file.owned && touches(taint.within(lexed.first, lexed.end))
      ? diagnostic
      : { ...diagnostic, severity: 'warning' };
  });
}

/** A macro is partly read too if it only ever dropped an argument that another of its definitions keeps. */
function noteDroppers({ partlyRead }: Run, jobs: readonly Job[], targets: Targets): void {
  for (const { uses } of jobs) {
    for (const [token, drop] of uses.drops) {
      const { sym } = drop.macro;
      if (!partlyRead.has(sym) && targets.isStillDropped(token) && targets.keepersOf(drop).length > 0) {
        partlyRead.add(sym);
      }
    }
  }
}

export function survey(project: Project, request: SurveyRequest): Survey {
  const run = new Run(project, request);
  const { sources, findings, taint } = run;
  const schedule = new Schedule(run);
  const arms = new Arms(sources);
  const targets = new Targets(run, arms);
  const explorers = new Map<Job, Explorer>();
  const exploreJob = (job: Job): boolean => {
    if (!explorers.has(job)) explorers.set(job, new Explorer(run, job, arms, targets));
    return explorers.get(job)!.explore();
  };
  const explore = (): boolean =>
    request.configurations && schedule.jobs.filter((job) => job.done && exploreJob(job)).length > 0;

  schedule.settle();
  const stopped = request.enough?.({ sources, linked: findings.linked }) ?? false;
  // Each step can taint names that give the others more to do.
  while (!stopped && (explore() || schedule.readOrphans())) schedule.settle();
  if (!findings.typedefs.some(({ typedef }) => typedef.tracked)) schedule.readEverything();

  noteDroppers(run, schedule.jobs, targets);
  const unseen = new UnseenUses(run, arms);
  let leftOut: References | undefined;
  // A body may have been left out before a later declaration tainted a macro that it uses.
  const mayTouch = (sym: Sym): boolean =>
    (taint.of(sym) & INVOLVED) !== 0 && !(leftOut ??= schedule.referencesOfLeftOut()).spells(sym);
  return {
    sources,
    sites: findings.sites,
    linked: findings.linked,
    typedefs: findings.typedefs,
    redeclared: findings.redeclared,
    quotations: findings.quotations,
    isPlain: (token) => (sources.tokens.flags[token]! & PLAIN) !== 0,
    hasUnseenUse: (name) => unseen.has(name),
    mayTouch: (name) => mayTouch(sources.symbols.find(name)),
    unanalysed: stopped ? [] : leftovers(run, arms, targets, schedule.jobs),
    diagnostics: diagnosticsOf(run),
  };
}
