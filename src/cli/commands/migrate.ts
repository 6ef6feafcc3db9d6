/** The main command: plan, then review, print or write. */
import { isError } from '../../base/diagnostics/index.js';
import { write } from '../../run/api/changes.js';
import { migrate } from '../../run/api/run.js';
import type { Plan, PlanOptions } from '../../run/api/types.js';
import { withProgress } from '../report/progress.js';
import { count, visible } from '../report/text.js';
import { checked } from './check.js';
import { report } from './list.js';
import { EXIT, printPlan, tell } from './output.js';
import { seriesCommand } from './series.js';
import { modesOf, planOptions, type Settings } from './settings.js';

export async function migrateCommand(settings: Settings): Promise<number> {
  const { format = 'diff', check = false } = settings;
  const options = planOptions(settings);
  if (settings.series !== undefined) return seriesCommand(options, settings, settings.series);
  const inTerminal = process.stdin.isTTY && process.stdout.isTTY;
  if (inTerminal && format === 'diff' && modesOf(settings).length === 0) return reviewCommand(options, settings);

  const kind = settings.write ? 'write' : 'plan';
  const { plan: planned, notes: ofWriting } = await withProgress((onProgress) =>
    migrate(kind, { ...options, onProgress }),
  );
  const shown = check ? checked(planned) : planned;
  const written = kind === 'write' && planned.files.length > 0;
  const notes = [...ofWriting, ...printPlan(shown, format, written)];
  const summed = { ...planned, diagnostics: [...planned.diagnostics, ...notes] };
  const ending = [lastLine(planned, written)];
  tell({ diagnostics: [...shown.diagnostics, ...notes], plan: summed, ending }, settings.verbose);
  return shown.ok ? EXIT.done : EXIT.refused;
}

async function reviewCommand(options: PlanOptions, settings: Settings): Promise<number> {
  const { review } = await import('../review/index.js');
  const { outcome, savedPatches } = await review(options);
  const saved = savedPatches.map((path) => `Saved the patch as ${visible(path)}.`);
  switch (outcome.end) {
    case 'quit':
    case 'interrupt':
      tell({ diagnostics: [], ending: [...saved, 'No source file was changed.'] });
      return outcome.end === 'quit' ? EXIT.done : EXIT.interrupted;
    case 'no-typedefs':
      return report({ typedefs: [], diagnostics: outcome.diagnostics }, settings);
    case 'apply':
    case 'report': {
      const written = outcome.end === 'apply';
      const diagnostics = [...outcome.plan.diagnostics, ...(written ? (await write(outcome.plan)).notes : [])];
      const ending = [...saved, lastLine(outcome.plan, written)];
      tell({ diagnostics, plan: { ...outcome.plan, diagnostics }, ending }, settings.verbose);
      return outcome.plan.ok ? EXIT.done : EXIT.refused;
    }
  }
}

function lastLine({ files, ok, markedMixes, diagnostics }: Plan, written: boolean): string {
  const conflicts = diagnostics.filter(({ id }) => id === 'merge-conflict').length;
  const left = conflicts > 0 ? ` ${count(conflicts, 'conflict is', 'conflicts are')} left for you.` : '';
  if (written) return `Wrote ${count(files.length, 'file')}.${left}`;
  if (files.length > 0)
    return `${count(files.length, 'file')} would change. Nothing was written; --write applies the changes.${left}`;
  if (left && diagnostics.filter(isError).length === conflicts) return `Nothing to change.${left}`;
  if (!ok && diagnostics.some(({ id }) => id === 'not-configured'))
    return 'Refused. Nothing was written. Configure the project, and run strongify again.';
  if (!ok) return 'Refused. Nothing was written.';
  if (markedMixes.length === 0) return 'Nothing to change.';
  return `Nothing to change; ${count(markedMixes.length, 'marked mix remains', 'marked mixes remain')}.`;
}
