import type { Progress } from './model.js';

const INTERVAL_MS = 500;

/** Reports each step, and again at intervals, since one step may take minutes. */
export async function withHeartbeat<Result>(
  total: number,
  progress: Progress | undefined,
  work: (step: () => void) => Promise<Result>,
): Promise<Result> {
  let done = 0;
  const timer = setInterval(() => progress?.(done, total), INTERVAL_MS);
  try {
    return await work(() => progress?.(++done, total));
  } finally {
    clearInterval(timer);
  }
}
