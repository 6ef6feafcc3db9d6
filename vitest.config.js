import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/bundle.ts',
    // Tests wait for the programs that they start, so no core need be left for the runner.
    maxWorkers: '100%',
    // Most tests start compilers, and none is timed: the limits only end a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
