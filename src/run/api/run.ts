/** Runs the analysis on this thread, and again on one with a far larger stack if the code nests too deeply for it. */
import { failure } from './diagnostics.js';
import { StrongifyError } from './error.js';
import { isStackOverflow, perform, type TaskTry, type Message, type Task } from './task.js';
import type { Listing, Plan, PlanOptions, ProjectOptions } from './types.js';

/** Address space only: the system hands out the pages that are touched. */
const STACK_MB = 1024;

/** Works out a migration, and leaves the files as they are. */
export async function plan({ onProgress, ...options }: PlanOptions): Promise<Plan> {
  if (!Array.isArray(options.types) || options.types.length + (options.introduce?.length ?? 0) === 0)
    throw failure('no-type', 'no type to migrate was named');
  return (await run({ kind: 'plan', options }, onProgress)) as Plan;
}

/** Finds the project's weak typedefs, and the places where they are mixed up. */
export async function list({ onProgress, ...options }: ProjectOptions = {}): Promise<Listing> {
  return (await run({ kind: 'list', options }, onProgress)) as Listing;
}

async function run(task: Task, onProgress: ProjectOptions['onProgress']): Promise<Plan | Listing> {
  const attempt: TaskTry = { task, notices: [] };
  try {
    return await perform(attempt, onProgress);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
  }
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(new URL('./deep-worker.js', import.meta.url), {
    workerData: attempt,
    // The caller's own options, such as `--input-type`, may be ones that a worker refuses.
    execArgv: [],
    resourceLimits: { stackSizeMb: STACK_MB },
  });
  return new Promise((resolve, reject) => {
    worker.on('error', reject);
    worker.on('exit', () => reject(new Error('the analysis ended without a result')));
    worker.on('message', (message: Message) => {
      if (message.kind === 'progress') onProgress?.(message.progress);
      else if (message.kind === 'result') resolve(message.result);
      else reject(new StrongifyError(message.diagnostic, message.earlier));
    });
  });
}
