import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/bundle.ts',
    // Most tests start compilers, and none is timed: the limits only end a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
