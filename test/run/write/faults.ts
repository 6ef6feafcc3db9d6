/** Hooks into the file system calls that change something. */
import fs from 'node:fs';

const CALLS = ['openSync', 'writeFileSync', 'fchmodSync', 'fsyncSync', 'linkSync', 'renameSync', 'unlinkSync'];

/** Runs `action`, calling `before` ahead of each such call, which it numbers from 0. */
export function intercepting<Result>(
  before: (call: number, name: string, args: unknown[]) => void,
  action: () => Result,
): Result {
  const calls = fs as unknown as Record<string, (...args: unknown[]) => unknown>;
  const originals = CALLS.map((name) => [name, calls[name]!] as const);
  let count = 0;
  let inside = false;
  for (const [name, original] of originals) {
    calls[name] = (...args) => {
      if (inside || (name === 'openSync' && args[1] !== 'wx')) return original(...args);
      inside = true;
      try {
        before(count++, name, args);
        return original(...args);
      } finally {
        inside = false;
      }
    };
  }
  try {
    return action();
  } finally {
    for (const [name, original] of originals) calls[name] = original;
  }
}

export const systemError = (code: string, text: string) =>
  Object.assign(new Error(`${code}: ${text}, write`), { code });
