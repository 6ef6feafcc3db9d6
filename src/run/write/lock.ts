/**
 * Keeps two runs from writing at once.
 *
 * A run puts an empty file, named for its process, in its root, and only then looks for those of others. If it
 * sees one, it withdraws and tries again. Of two runs, the later to look always sees the other. No name is used
 * twice, so a dead run's file can be removed without a race. Looking in every folder above the files to be
 * written also finds a run whose root lies above or below ours.
 */
import fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { displayPath, orElse } from '../../base/system/paths.js';
import { codeOf, statusOf } from './files.js';
import { digest } from './journal.js';

const LOCK = /^\.strongify-lock-([0-9a-f]+)-([1-9]\d*)-(\d+)-\d+$/;
const PATIENCE_MS = 10_000;
/** A process on another machine cannot be asked if it lives, so its lock counts for this long. */
const FOREIGN_LOCK_MS = 5 * 60_000;

/** Names the space in which our process id means something: a machine, or a container on it. */
function machine(): string {
  const namespace = orElse(() => fs.readlinkSync('/proc/self/ns/pid'), '');
  return digest(Buffer.from(hostname() + namespace)).slice(0, 8);
}

/** The start time tells a process from a later one with the same id. It is 0 where the system does not say. */
function processStatus(pid: number): { zombie: boolean; started: string } {
  const fields = orElse(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'), '')
    .replace(/^.*\) /s, '')
    .split(' ');
  return { zombie: fields[0] === 'Z', started: fields[19] ?? '0' };
}

function isHeld(folder: string, name: string): boolean {
  const [, where, pid, started] = LOCK.exec(name)!;
  if (where !== machine()) return Date.now() - (statusOf(join(folder, name))?.mtimeMs ?? 0) < FOREIGN_LOCK_MS;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  const status = processStatus(Number(pid));
  return !status.zombie && status.started === started;
}

function locksIn(folder: string): string[] {
  return orElse(() => fs.readdirSync(folder), []).filter((name) => LOCK.test(name));
}

function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** A lock that cannot be removed does no harm once its process is gone. */
function release(path: string): void {
  orElse(() => fs.unlinkSync(path), undefined);
}

const ownLock = (): string =>
  `.strongify-lock-${machine()}-${process.pid}-${processStatus(process.pid).started}-${threadId}`;

/** Also removes a lock of our own, which an earlier write of this thread must have failed to remove. */
export function removeDeadLocks(folder: string): void {
  for (const name of locksIn(folder)) if (name === ownLock() || !isHeld(folder, name)) release(join(folder, name));
}

/** Waits for another run to finish writing, without taking the lock. */
export function waitForWriter(folder: string): void {
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline && locksIn(folder).some((name) => isHeld(folder, name))) sleep(50);
}

export function withLock<Result>(root: string, folders: readonly string[], action: () => Result): Result {
  const own = ownLock();
  const watched = [...new Set([root, ...folders])];
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    let rival: string | undefined;
    try {
      release(join(root, own));
      fs.closeSync(fs.openSync(join(root, own), 'wx'));
      for (const folder of watched) {
        for (const name of locksIn(folder).filter((each) => each !== own)) {
          if (isHeld(folder, name)) rival = join(folder, name);
          else if (folder === root) release(join(folder, name));
        }
      }
      if (rival === undefined) return action();
    } finally {
      release(join(root, own));
    }
    const message = `another run is writing here, and holds ${displayPath(root, rival)}`;
    if (Date.now() > deadline) throw new Failure(diagnostic('project-locked', message));
    sleep(20 + Math.random() * 80);
  }
}
