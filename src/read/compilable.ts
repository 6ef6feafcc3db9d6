/** Says which files each unit can include, and which options bring code that no named build takes into one. */
import { NAMED } from '../c/syntax/reading.js';
import type { Place } from '../base/diagnostics/index.js';
import type { Selection } from './configurations/explorer.js';
import type { Exploration } from './configurations/index.js';
import type { Directive, LexedFile } from '../c/lex/directives.js';
import { countUpTo } from '../c/lex/growth.js';
import type { SourceToken } from '../c/lex/provenance.js';
import { groupBy } from '../base/collections.js';
import type { Compilable, OptionSet } from './model.js';
import type { Job } from './passes/job.js';
import type { Run } from './passes/run.js';

/** One token for each arm, or file, that holds some of the places and that no named build takes. */
function untaken({ sources, text }: Run, jobs: readonly Job[], places: Iterable<Place>): SourceToken[] {
  const named = jobs.filter(({ rank }) => rank === NAMED);
  const files = new Map(text.owned.map((lexed) => [lexed.file.path, lexed]));
  const tokens = new Map<Directive | LexedFile, SourceToken>();
  for (const { file, offset } of places) {
    const lexed = files.get(file.path);
    if (!lexed) continue;
    const before = countUpTo(lexed.end - lexed.first, (i) => sources.start(lexed.first + i), offset);
    const token = lexed.first + Math.max(0, before - 1);
    tokens.set(sources.armAt(token) ?? lexed, token);
  }
  return [...tokens.values()].filter((token) => {
    const arm = sources.armAt(token);
    return !named.some((job) => (arm ? job.taken.has(arm) : job.entered.has(sources.lexedAt(token))));
  });
}

const agree = (a: Selection, b: Selection): boolean =>
  [...a.pins].every(([sym, pin]) => (b.pins.get(sym) ?? pin) === pin);

/** Groups the selections that one build can have together, by first fit. Most units need one group. */
function grouped(selections: readonly Selection[]): Selection[][] {
  const groups: Selection[][] = [];
  for (const selection of selections) {
    const group = groups.find((members) => members.every((member) => agree(member, selection)));
    if (group) group.push(selection);
    else groups.push([selection]);
  }
  return groups;
}

function optionsFor(run: Run, exploration: Exploration, jobs: readonly Job[], places: Iterable<Place>): OptionSet[] {
  // The arms of a header are compiled through one of the units that include it.
  const byJob = groupBy(untaken(run, jobs, places), (token) => run.coverage.entered.get(run.sources.lexedAt(token)));
  return jobs.flatMap((job) => {
    const { unit } = job;
    if (!unit || !job.done) return [];
    return grouped(exploration.of(job).selections(byJob.get(job) ?? [])).map((group) => ({
      unit,
      choices: [...new Map(group.map(({ flags }) => [flags.toSorted().join(' '), flags])).values()],
    }));
  });
}

export function compilableOf(run: Run, exploration: Exploration, jobs: readonly Job[]): Compilable {
  const pathsOf = (files: Iterable<LexedFile>): string[] => [...files].map(({ file }) => file.path);
  return {
    reaches: () =>
      jobs.flatMap(({ unit, reach: { files, open } }) =>
        unit ? { unit, files: new Set(pathsOf(files.keys())), open } : [],
      ),
    filesRead: () => pathsOf(run.sources.files),
    explored: exploration.configurations,
    optionsFor: (places) => optionsFor(run, exploration, jobs, places),
  };
}
