/** Runs long work, and tells how far it has come. */

export type OnStep = (done: number, total: number) => void;

export interface Pace {
  /** How many compilers may run at once. */
  readonly jobs: number;
  readonly progress?: OnStep | undefined;
}

const INTERVAL_MS = 500;

/** Reports each step, and again at intervals, since one step may take minutes. */
export async function withHeartbeat<Result>(
  total: number,
  progress: OnStep | undefined,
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

/** The results in the order of the items, however many run at once. After a failure none is started, and all are waited for. */
export function inParallel<Item, Result>(
  items: readonly Item[],
  { jobs, progress }: Pace,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  return withHeartbeat(items.length, progress, async (step) => {
    const results: Result[] = [];
    const failures: unknown[] = [];
    const pending = items.entries();
    const worker = async (): Promise<void> => {
      for (const [i, item] of pending) {
        if (failures.length > 0) return;
        results[i] = await work(item);
        step();
      }
    };
    const workers = Array.from({ length: Math.min(jobs, items.length) }, worker);
    await Promise.all(workers.map((each) => each.catch((error: unknown) => failures.push(error))));
    if (failures.length > 0) throw failures[0];
    return results;
  });
}
