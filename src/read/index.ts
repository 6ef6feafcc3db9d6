/** Reads a whole project, once: the named builds, the other configurations that matter, and what can be salvaged. */
import { EXPLORED, NAMED, SALVAGED } from '../c/syntax/reading.js';
import { Exploration } from './configurations/index.js';
import type { Definition } from '../c/lex/definition.js';
import type { SourceToken, Sym } from '../c/lex/provenance.js';
import type { Project } from '../project/model.js';
import { lendableMacros, salvageFile } from './salvage/files.js';
import { salvageFragments } from './salvage/index.js';
import { PLAIN_FLAGS, textOfSites } from './passes/coverage.js';
import type { Survey } from './model.js';
import { diagnosticsOf } from './passes/problems.js';
import { References } from './relevance/references.js';
import { Run, type SurveyRequest } from './passes/run.js';
import { Schedule } from './passes/schedule.js';
import { INVOLVED } from './relevance/taint.js';
import type { TokenSet } from '../c/lex/token-set.js';
import { compilableOf } from './compilable.js';
import { leftovers } from './leftovers/leftovers.js';
import { MacroNames } from './leftovers/macro-names.js';
import { UnseenUses } from './leftovers/unseen.js';

const RANKS = [NAMED, EXPLORED, SALVAGED] as const;

/** The names that the text which was left out as irrelevant may use. */
function referencesOfLeftOut({ sources, taint, bodies, entered, jobs, owned }: Run): References {
  const references = new References(sources, taint);
  for (const brace of new Set(jobs.flatMap(({ leftOut }) => leftOut))) references.add(brace, bodies.closeOf(brace)!);
  for (const lexed of owned) if (!entered.has(lexed)) references.add(lexed.first, lexed.end);
  return references;
}

export function read(project: Project, request: SurveyRequest): Survey {
  const run = new Run(project, request);
  const schedule = new Schedule(run);
  const exploration = new Exploration(run);
  let lendable: Definition[] | undefined;
  // Each step can taint names that give the earlier ones more to do.
  do schedule.survey();
  while (
    schedule.readJobs(EXPLORED) ||
    exploration.explore() ||
    schedule.addOrphans(true) ||
    schedule.readJobs(SALVAGED, (job) => salvageFile(run, job, (lendable ??= lendableMacros(run)))) ||
    schedule.addOrphans(false)
  );
  if (!run.findings.typedefs.some(({ typedef }) => typedef.tracked)) schedule.readEverything();
  exploration.exploreOtherPorts();
  exploration.noteDroppers();
  if (request.configurations) salvageFragments(run, exploration);
  return surveyOf(run, exploration);
}

function surveyOf(run: Run, exploration: Exploration): Survey {
  const { sources, findings, taint } = run;
  const unseen = new UnseenUses(run, exploration.arms);
  let leftOut: References | undefined;
  // A body may have been left out before a later declaration tainted a macro that it uses.
  const mayTouch = (sym: Sym): boolean =>
    (taint.of(sym) & INVOLVED) !== 0 && !(leftOut ??= referencesOfLeftOut(run)).spells(sym);
  let covered: TokenSet | undefined;
  const plainRank = (token: SourceToken) =>
    RANKS.find((rank) => (sources.tokens.flags[token]! & PLAIN_FLAGS[rank]) !== 0) ?? 0;
  const plainReading = (token: SourceToken) => {
    const { end } = sources.lexedAt(token);
    while (token < end && !findings.plainReadings.has(token)) token++;
    return findings.plainReadings.get(token);
  };
  const macroNames = new MacroNames(run);
  return {
    sources,
    sites: findings.sites,
    linked: findings.linked,
    typedefs: findings.typedefs,
    redeclared: findings.redeclared,
    quotations: findings.quotations,
    plainRank,
    isCovered: (token) => plainRank(token) > SALVAGED || (covered ??= textOfSites(findings.sites)).holds(token),
    plainReading,
    hasUnseenUse: (name) => unseen.has(name),
    mayTouch: (name) => mayTouch(sources.symbols.find(name)),
    areAllUsesSpelled: (name) => macroNames.areAllSpelled(name),
    compilable: compilableOf(run, exploration),
    unanalysed: leftovers(run),
    diagnostics: diagnosticsOf(run),
  };
}
