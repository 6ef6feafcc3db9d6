import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { command, scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

const SOURCE = `typedef float celsius;
typedef float fahrenheit;
celsius from_fahrenheit(fahrenheit f) { return (f - 32) * 5 / 9; }
celsius warmer(celsius c, celsius step) { return c + step; }
int is_hotter(celsius c, fahrenheit f) { return c > f; }
`;
const ARGUMENTS = ['--type', 'celsius', '--verify', '--format', 'json', '--dry-run'];

it.each([[[]], [['--switchable']], [['--emit', 'macro']]])(
  'finds a real migration identical in scalar form, with %j',
  (style) => {
    const { status, stdout } = scratch({ 'a.c': SOURCE }).strongify([...ARGUMENTS, ...style, '--', '-Wall', '-Wextra']);
    expect(status).toBe(0);
    expect(JSON.parse(stdout).verification).toMatchObject({
      passed: true,
      scalar: { functions: { total: 3, identical: 3 } },
    });
  },
);

it('names the function whose behaviour a conversion changes', () => {
  const { stdout } = scratch({ 'a.c': SOURCE }).strongify([
    ...ARGUMENTS,
    '--convert',
    'fahrenheit:celsius=from_fahrenheit',
  ]);
  expect(JSON.parse(stdout).verification.scalar.functions.differing).toEqual([{ name: 'is_hotter', path: 'a.c' }]);
});

describeWith('gcc')('a new warning', () => {
  it('stops the write', () => {
    const project = scratch({ 'a.c': SOURCE });
    const { status, stderr } = project.strongify([
      '--type',
      'celsius',
      '--verify',
      '--write',
      '--cc',
      'gcc',
      '--',
      '-Waggregate-return',
    ]);
    expect([status, project.tree()]).toEqual([1, { 'a.c': SOURCE }]);
    expect(stderr).toContain('[new-warning]');
  });
});

it('says so when it cannot make a scratch copy', () => {
  const project = scratch({ 'a.c': SOURCE });
  const { status, stderr } = project.strongify(ARGUMENTS.slice(0, 3), { env: { TMPDIR: project.path('missing') } });
  expect([status, stderr]).toEqual([2, expect.stringContaining('[cannot-verify]')]);
});

it('removes the scratch copy when it is interrupted', async () => {
  const units = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`unit${i}.c`, '#include "a.h"\n']));
  const project = scratch({ ...units, 'a.h': SOURCE, '../tmp/keep': '' });
  const copies = () => readdirSync(project.path('../tmp')).filter((name) => name.startsWith('strongify'));
  const env = { ...process.env, TMPDIR: project.path('../tmp') };
  const child = spawn(process.execPath, [command(), ...ARGUMENTS], { cwd: project.root, env, stdio: 'ignore' });
  await vi.waitUntil(() => copies().length > 0, { timeout: 60_000, interval: 10 });
  child.kill('SIGINT');
  const [status] = await once(child, 'exit');
  expect(status).not.toBe(0);
  expect(copies()).toEqual([]);
});
