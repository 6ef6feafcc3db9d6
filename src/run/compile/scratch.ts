/** A temporary folder that is removed however the work in it ends. */
import { setMaxListeners } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import system, { type PlatformPath } from 'node:path';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { reasonOf, resolved } from '../../base/system/paths.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A copy keeps its whole path below `top`. A drive or a server becomes a folder: `C:\a` goes to `top\C\a`. */
export function movedUnder(top: string, original: string, path: PlatformPath = system): string {
  return path.join(top, path.sep === '/' ? original : original.replace(/^(\w):/, '$1').replace(/^\\\\/, 'UNC\\'));
}

/** Undoes `movedUnder`. Undefined for a path that does not lie below `top`. */
export function originalUnder(top: string, moved: string, path: PlatformPath = system): string | undefined {
  if (!moved.startsWith(top + path.sep)) return undefined;
  const rest = moved.slice(top.length);
  return path.sep === '/' ? rest : rest.replace(/^\\(\w)\\/, '$1:\\').replace(/^\\UNC/, '\\');
}

/** `ending` tells the work to stop what it has started, just before the folder goes. */
export async function inScratchFolder<Result>(
  work: (folder: string, ending: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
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
    folder = resolved(mkdtempSync(system.join(tmpdir(), 'strongify-')));
    return await work(folder, ending.signal);
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new Failure(diagnostic('cannot-verify', `cannot make a scratch copy in ${tmpdir()}: ${reasonOf(error)}`));
  } finally {
    remove();
  }
}
