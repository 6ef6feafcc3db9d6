/** Reads a whole project, once: the named builds, the other configurations that matter, and what can be salvaged. */
import { SourceStore } from '../c/lex/sources.js';
import type { TokenSet } from '../c/lex/token-set.js';
import { EXPLORED, SALVAGED } from '../c/syntax/reading.js';
import type { Project } from '../project/model.js';
import { compilableOf } from './compilable.js';
import { Exploration } from './configurations/index.js';
import { inOrder } from './leftovers/leftovers.js';
import { otherFiles } from './leftovers/other-files.js';
import { UnseenUses } from './leftovers/unseen.js';
import { MacroNames } from './macros/names.js';
import type { Survey, SurveyRequest } from './model.js';
import { Coverage, textOfSites } from './passes/coverage.js';
import { Findings } from './passes/findings.js';
import type { Job } from './passes/job.js';
import { Keeper } from './passes/keeper.js';
import { KnownNames } from './passes/lender.js';
import { MissingMacros } from './passes/missing-macros.js';
import { Passes } from './passes/pass.js';
import { Problems } from './passes/problems.js';
import type { Run } from './passes/run.js';
import { Schedule } from './passes/schedule.js';
import { INVOLVED, Relevance, TRACKED } from './relevance/marks.js';
import { FileSalvage } from './salvage/files.js';
import { salvageFragments } from './salvage/index.js';
import { ProjectText } from './text.js';

export function read(project: Project, given: SurveyRequest): Survey {
  // The variable lets tests reach the oracle through the library and the command. It is no part of either.
  const request = { exhaustive: process.env.STRONGIFY_READ_EVERYTHING === '1', ...given };
  const { configurations, progress } = request;
  const run = startRun(project, request);
  const problems = new Problems(run);
  const missingMacros = new MissingMacros(run);
  const passes = new Passes(run, request, new Keeper(run, problems, missingMacros, configurations));
  const schedule = new Schedule(run, passes, request);
  const exploration = new Exploration(run, passes);
  const salvage = new FileSalvage(run, passes);
  const { jobs } = schedule;

  // Any step can mark names that give the more trusted ones new work, so the loop starts over after each. A step is true
  // only if it has added a job for a file, finished a job, lowered its rank or made one of its limited explored passes.
  do schedule.readNamedBuilds();
  while (
    schedule.readJobs(EXPLORED) ||
    (configurations && exploration.explore(jobs, progress)) ||
    schedule.addOrphans(true) ||
    schedule.readJobs(SALVAGED, (job) => salvage.read(job).keep()) ||
    schedule.addOrphans(false)
  );
  if (!run.findings.typedefs.some(({ typedef }) => typedef.tracked)) schedule.readAllUnits();
  if (configurations) exploration.exploreOtherPorts(jobs);
  run.coverage.addPartlyRead(exploration.droppers(jobs));
  const fragments = configurations ? salvageFragments(run, exploration, jobs) : [];

  const unanalysed = inOrder([
    ...fragments,
    ...run.coverage.openGaps(),
    ...missingMacros.unanalysed,
    ...(configurations ? otherFiles(run, jobs) : []),
  ]);
  return { ...surveyOf(run, exploration, jobs), unanalysed, diagnostics: problems.finish() };
}

function startRun(project: Project, { tracks }: SurveyRequest): Run {
  const sources = new SourceStore();
  const relevance = new Relevance(sources);
  const text = new ProjectText(project, sources, tracks);
  for (const sym of text.tracked) relevance.add(sym, INVOLVED | TRACKED);
  const known = new KnownNames(sources, relevance, text.isGenerated, text.functions);
  const [coverage, findings] = [new Coverage(sources, relevance), new Findings(sources, known)];
  return { sources, text, relevance, coverage, findings, known };
}

function surveyOf(
  run: Run,
  exploration: Exploration,
  jobs: readonly Job[],
): Omit<Survey, 'unanalysed' | 'diagnostics'> {
  const { sources, findings } = run;
  const { plainRank, plainReading } = run.coverage;
  const unseen = new UnseenUses(run, exploration.arms, jobs);
  const macroNames = new MacroNames(run);
  let ported: string[] | undefined;
  let covered: TokenSet | undefined;
  return {
    sources,
    sites: findings.sites,
    linked: findings.linked,
    typedefs: findings.typedefs,
    redeclared: findings.redeclared,
    quotations: findings.quotations,
    plainRank,
    plainReading,
    isCovered: (token) => plainRank(token) > SALVAGED || (covered ??= textOfSites(findings.sites)).holds(token),
    hasUnseenUse: (name) => unseen.has(name),
    servesOthers: (macro) => unseen.servesOthers(macro),
    isGenerated: run.text.isGenerated,
    functions: run.text.functions,
    areAllUsesSpelled: (name) => macroNames.areAllSpelled(name),
    mentionsOfConstant: (macro) => macroNames.mentionsOfConstant(macro),
    macroNames,
    mayVary: (macro) => macroNames.mayVary(macro),
    plainInOtherPorts: () =>
      (ported ??= sources.definitions
        .filter((macro) => exploration.goals.otherPorts.isPlainElsewhere(macro))
        .map(({ name }) => name)),
    compilable: compilableOf(run, exploration, jobs),
  };
}
