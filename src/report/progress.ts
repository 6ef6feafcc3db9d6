/** One line of progress on standard error, if that is a terminal and the work is long enough to need it. */
import type { Progress } from '../api/types.js';
import { clip, number } from './text.js';

const QUIET_MS = 300;
const INTERVAL_MS = 80;
const BAR_WIDTH = 24;
const ERASE_LINE = '\r\x1b[K';
const LABELS = { analyse: 'Analysing', verify: 'Verifying' };

/** The analysis never yields, so the line is drawn from its callback: a spinner on a timer would stand still. */
export async function withProgress<T>(work: (onProgress?: (progress: Progress) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work();
  let due = performance.now() + QUIET_MS;
  let shown = false;
  try {
    return await work(({ stage, done, total }) => {
      if (performance.now() < due && !(shown && done === total)) return;
      due = performance.now() + INTERVAL_MS;
      shown = true;
      const bar = '█'.repeat(Math.floor(BAR_WIDTH * Math.min(1, done / (total || 1)))).padEnd(BAR_WIDTH, '░');
      stderr.write(
        ERASE_LINE + clip(`${LABELS[stage]} ${bar} ${number(done)}/${number(total)}`, (stderr.columns || 80) - 1),
      );
    });
  } finally {
    if (shown) stderr.write(ERASE_LINE);
  }
}
