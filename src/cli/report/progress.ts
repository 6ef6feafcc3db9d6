/** Progress on standard error, if the work is long enough to need it: one line in a terminal, and a few in a log. */
import type { Progress } from '../../run/api/types.js';
import { clip, number } from './text.js';

const QUIET_MS = 300;
const INTERVAL_MS = 80;
const LOG_INTERVAL_MS = 10_000;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';
const LABELS = { analyse: 'Analysing', compile: 'Compiling', verify: 'Verifying', test: 'Testing' };

const labelOf = (stage: Progress['stage'], step: Progress['step']): string => LABELS[stage] + (step ? ` ${step}` : '');

/** How many lines the analysis and the compiler's check may log. Each comes three times as late as the one before. */
export const ANALYSIS_LINES = 5;

function logged(): (progress: Progress) => void {
  let due: number | undefined;
  let analysed = 0;
  return ({ stage, step, done, total }) => {
    const now = performance.now();
    const isOfEveryRun = stage === 'analyse' || stage === 'compile';
    const isSlowed = isOfEveryRun && (analysed === ANALYSIS_LINES || now < LOG_INTERVAL_MS * 3 ** analysed);
    if (now < (due ??= now + LOG_INTERVAL_MS) || isSlowed) return;
    due = now + LOG_INTERVAL_MS;
    if (isOfEveryRun) analysed++;
    process.stderr.write(`${labelOf(stage, step)}: ${number(done)} of ${number(total)} done\n`);
  };
}

/** The analysis never yields, so the line is drawn from its callback: a spinner on a timer would stand still. */
export async function withProgress<T>(work: (onProgress?: (progress: Progress) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work(logged());
  let due = performance.now() + QUIET_MS;
  let shown = false;
  try {
    return await work(({ stage, step, done, total }) => {
      if (performance.now() < due && !(shown && done === total)) return;
      due = performance.now() + INTERVAL_MS;
      shown = true;
      const bar = '█'.repeat(Math.floor(BAR_WIDTH * Math.min(1, done / (total || 1)))).padEnd(BAR_WIDTH, '░');
      const line = `${labelOf(stage, step)} ${bar} ${number(done)}/${number(total)}`;
      stderr.write(ERASE_LINE + clip(line, (stderr.columns || 80) - 1));
    });
  } finally {
    if (shown) stderr.write(ERASE_LINE);
  }
}
