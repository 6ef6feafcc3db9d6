/** Bundles the command once for the whole run. A failure fails the tests that run the command, and no others. */
import { spawnSync } from 'node:child_process';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    bundleError: string | undefined;
  }
}

export default function setup(project: TestProject) {
  const { status, stderr } = spawnSync(process.execPath, ['scripts/bundle.js'], {
    cwd: project.config.root,
    encoding: 'utf8',
  });
  project.provide('bundleError', status === 0 ? undefined : stderr);
}
