import { setFlagsFromString } from 'node:v8';

/**
 * Most runs last a few seconds, in which V8's default inlining costs more than it saves.
 * Other versions of V8 may lack the flag, and would say so on standard error.
 */
export function tuneEngine(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
}
