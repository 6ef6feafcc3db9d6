/** Does a task on the present thread. */
import { runPipeline } from '../pipeline.js';
import type { Written } from './changes.js';
import { listing } from './listing.js';
import { inProject, type Task } from './open.js';
import type { Diagnostic, Listing, Progress } from './types.js';

/** What the worker thread tells the main one. */
export type Message =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'result'; readonly result: Written | Listing }
  | { readonly kind: 'failure'; readonly diagnostic: Diagnostic; readonly earlier: readonly Diagnostic[] };

export const perform = (task: Task): Promise<Written | Listing> =>
  task.kind === 'list' ? inProject(task, listing) : runPipeline(task);

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && /call stack/i.test(error.message);
