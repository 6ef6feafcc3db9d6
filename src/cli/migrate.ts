/** The main command: plan, then review, print or write. */
import { apply, plan, type Plan, type PlanOptions } from '../index.js';
import { withProgress } from '../report/progress.js';
import { summaryLines } from '../report/summary.js';
import { colorsFor, count, visible } from '../report/text.js';
import { checked } from './check.js';
import { report } from './list.js';
import { EXIT, printPlan, tell, tellDiagnostics } from './output.js';
import { modesOf, planOptions, type Settings } from './settings.js';

export async function migrateCommand(settings: Settings): Promise<number> {
  const { format = 'diff', write = false, check = false } = settings;
  const options = planOptions(settings);
  const inTerminal = process.stdin.isTTY && process.stdout.isTTY;
  if (inTerminal && format === 'diff' && modesOf(settings).length === 0) return reviewCommand(options);

  const planned = await withProgress((onProgress) => plan({ ...options, onProgress }));
  const shown = check ? checked(planned) : planned;
  const written = write && planned.files.length > 0;
  tellDiagnostics(shown.diagnostics);
  if (written) tellDiagnostics(await apply(planned));
  tellDiagnostics(printPlan(shown, format, written));
  tell([...summaryLines(planned, colorsFor(process.stderr)), lastLine(planned, written)]);
  return shown.ok ? EXIT.done : EXIT.refused;
}

async function reviewCommand(options: PlanOptions): Promise<number> {
  const { review } = await import('../review/index.js');
  const { outcome, savedPatches } = await review(options);
  const saved = savedPatches.map((path) => `Saved the patch as ${visible(path)}.`);
  switch (outcome.end) {
    case 'quit':
    case 'interrupt':
      tell([...saved, 'No source file was changed.']);
      return outcome.end === 'quit' ? EXIT.done : EXIT.interrupted;
    case 'no-typedefs':
      return report({ typedefs: [], diagnostics: outcome.diagnostics }, 'diff');
    case 'apply':
    case 'report': {
      const written = outcome.end === 'apply';
      tellDiagnostics(outcome.plan.diagnostics);
      if (written) tellDiagnostics(await apply(outcome.plan));
      tell([...summaryLines(outcome.plan, colorsFor(process.stderr)), ...saved, lastLine(outcome.plan, written)]);
      return outcome.plan.ok ? EXIT.done : EXIT.refused;
    }
  }
}

function lastLine({ files, ok, markedMixes }: Plan, written: boolean): string {
  if (written) return `Wrote ${count(files.length, 'file')}.`;
  if (files.length > 0)
    return `${count(files.length, 'file')} would change. Nothing was written; --write applies the changes.`;
  if (!ok) return 'Refused. Nothing was written.';
  if (markedMixes.length === 0) return 'Nothing to change.';
  return `Nothing to change; ${count(markedMixes.length, 'marked mix remains', 'marked mixes remain')}.`;
}
