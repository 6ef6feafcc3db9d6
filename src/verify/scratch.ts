/** A temporary folder that is removed however the work in it ends. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { diagnostic, Failure } from '../diagnostics/index.js';
import { reasonOf } from '../project/paths.js';
import { resolved } from './mirror.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** `ending` tells the work to stop what it has started, just before the folder goes. */
export async function inScratchFolder<Result>(
  work: (folder: string, ending: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const ending = new AbortController();
  let folder: string | undefined;
  const remove = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupted);
    process.off('exit', remove);
    ending.abort();
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  // Listening for a signal takes away its default effect, which is given back unless someone else listens too.
  const interrupted = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) > 1) return;
    remove();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupted);
  process.on('exit', remove);
  try {
    folder = resolved(mkdtempSync(join(tmpdir(), 'strongify-verify-')));
    return await work(folder, ending.signal);
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new Failure(diagnostic('cannot-verify', `cannot make a scratch copy in ${tmpdir()}: ${reasonOf(error)}`));
  } finally {
    remove();
  }
}
