import { setFlagsFromString } from 'node:v8';

/**
 * A run lasts a second or two, and V8's defaults spend more CPU on optimising than the work itself takes.
 * Other versions of V8 lack one of the flags, and would say so on standard error.
 */
export function tuneEngine(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
}
