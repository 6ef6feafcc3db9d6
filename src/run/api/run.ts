/** Runs the analysis on this thread, and again on one with a far larger stack if the code nests too deeply for it. */
import { write, type Written } from './changes.js';
import { failure } from './diagnostics.js';
import { StrongifyError } from './error.js';
import type { Task } from './open.js';
import { isStackOverflow, type Message, perform } from './task.js';
import type { Listing, Plan, PlanOptions, ProjectOptions } from './types.js';

/** Address space only: the system hands out the pages that are touched. */
const STACK_MB = 1024;

/** Works out a migration, and leaves the files as they are. */
export async function plan(options: PlanOptions): Promise<Plan> {
  return (await migrate('plan', options)).plan;
}

/** Finds the project's weak typedefs, and the places where they are mixed up. */
export async function list(options: ProjectOptions = {}): Promise<Listing> {
  return (await run({ kind: 'list', options, notices: [] })) as Listing;
}

/** For the command line, which with `--write` plans and applies in one go. */
export async function migrate(kind: 'plan' | 'write', options: PlanOptions): Promise<Written> {
  if (!Array.isArray(options.types ?? [])) throw failure('no-type', '`types` must be a list of names');
  return (await run({ kind, options, notices: [] })) as Written;
}

async function run(task: Task): Promise<Written | Listing> {
  try {
    return await perform(task);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
  }
  // Only the main thread can hold signals back while it writes.
  if (task.kind === 'write') return write(((await onLargeStack({ ...task, kind: 'plan' })) as Written).plan);
  return onLargeStack(task);
}

async function onLargeStack({ options: { onProgress, ...options }, ...task }: Task): Promise<Written | Listing> {
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(new URL('./deep-worker.js', import.meta.url), {
    workerData: { ...task, options },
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
