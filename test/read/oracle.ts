/** Compares the usual reading with the oracle, which skips nothing and replays no header. */
import { expect, vi } from 'vitest';
import { patch, plan, type PlanOptions, StrongifyError } from '../../src/index.js';

/** The patch, or the ids of the errors that refuse it. No compiler checks it. */
async function outcome(options: PlanOptions, exhaustive: boolean): Promise<string> {
  vi.stubEnv('STRONGIFY_READ_EVERYTHING', exhaustive ? '1' : '');
  try {
    const result = await plan({ ...options, compile: false });
    const errors = result.diagnostics.filter(({ severity }) => severity === 'error').map(({ id }) => id);
    return patch(result).bytes.toString('latin1') + [...new Set(errors)].join();
  } catch (error) {
    if (error instanceof StrongifyError) return error.diagnostic.id;
    throw error;
  } finally {
    vi.unstubAllEnvs();
  }
}

export async function expectOracleAgrees(options: PlanOptions): Promise<void> {
  expect(await outcome(options, false)).toBe(await outcome(options, true));
}
