/** Tests that need more than Node and a C compiler: skipped visibly where the tool is missing, and required in CI. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

export const DUKTAPE_FOLDER = '/usr/share/duktape';
export const CSMITH_INCLUDE = '/usr/include/csmith';

const onPath = (program: string) =>
  (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, program)));

/** Whether a program is on the path, or the package `duktape-dev` is installed. */
export function hasTool(tool: string): boolean {
  if (tool === 'duktape-dev') return existsSync(join(DUKTAPE_FOLDER, 'duktape.c'));
  return onPath(tool) && (tool !== 'csmith' || existsSync(CSMITH_INCLUDE));
}

/** `describeWith('clang', 'tmux')('title', () => { … })` */
export function describeWith(...tools: string[]) {
  const missing = tools.filter((tool) => !hasTool(tool)).join(', ');
  return (title: string, body: () => void) => {
    if (!missing) describe(title, body);
    else if (process.env.CI === 'true')
      it(title, () => {
        throw new Error(`CI needs ${missing}`);
      });
    else describe(title, () => it.skip(`needs ${missing}`));
  };
}

/** The settings of a seeded property test, for `fc.assert`. */
export function propertyRuns(runs: number) {
  return { numRuns: Number(process.env.STRONGIFY_RUNS ?? runs), seed: Number(process.env.STRONGIFY_SEED ?? 1) };
}
