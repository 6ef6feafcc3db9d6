/**
 * Each folder of fixtures/scenarios is a small project with a `check.sh`. Bash runs the script in a copy of the folder,
 * with `strongify` on the path; any failing command, or `fail MESSAGE`, fails the test.
 */
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { command, ROOT, scratch } from '../support/run.js';
import { hasTool } from '../support/tools.js';

const SCENARIOS = join(ROOT, 'fixtures/scenarios');
const TOOLS = /--reformat|\b(clang-format|clang|cmake|make|python3|setpriv)\b|\bg\+\+/g;
const PRELUDE = `fail() { echo "$*" >&2; exit 1; }; trap 'fail "line $LINENO: $BASH_COMMAND"' ERR; . "$1"`;

it.for(readdirSync(SCENARIOS))('%s', (name, { skip }) => {
  const script = readFileSync(join(SCENARIOS, name, 'check.sh'), 'utf8');
  const missing = script.match(TOOLS)?.find((tool) => !hasTool(tool === '--reformat' ? 'clang-format' : tool));
  skip(missing !== undefined && process.env.CI !== 'true', `needs ${missing}`);
  const project = scratch().copy(join(SCENARIOS, name));
  const bin = join(project.outside, 'bin');
  rmSync(project.path('check.sh'));
  mkdirSync(bin);
  symlinkSync(command(), join(bin, 'strongify'));
  const { status, stderr } = project.run('bash', ['-c', PRELUDE, 'check', join(SCENARIOS, name, 'check.sh')], {
    env: { PATH: `${bin}:${process.env.PATH}` },
  });
  expect(status, stderr).toBe(0);
});
