import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { command, scratch } from '../../support/run.js';

const FILES = { 'src/a.c': 'typedef int T;\nint main(void) { T t = 2; return t - 2; }\n', '../tmp/keep': '' };
const IS_WEAK = '! grep -q strongify src/a.c';

function tested(test: string, project = scratch(FILES)) {
  const env = { TMPDIR: project.path('../tmp') };
  const { status, stderr } = project.strongify(['src', '--type', 'T', '--write', '--verbose', '--test', test], { env });
  expect(readdirSync(project.path('../tmp'))).toEqual(['keep']);
  return { status, stderr, written: project.read('src/a.c').includes('strongify'), files: Object.keys(project.tree()) };
}

it('builds and runs in copies, and then writes', () => {
  const result = tested('cc src/a.c -o program && ./program');
  expect(result).toEqual({
    status: 0,
    stderr: expect.stringContaining('[test-passed]'),
    written: true,
    files: ['src/a.c'],
  });
});

it('writes nothing if only the migrated copy fails, and says how', () => {
  const result = tested(`${IS_WEAK} || { echo "$PWD/src/a.c:1: error: no good"; echo stopped; exit 3; }`);
  expect(result).toMatchObject({ status: 1, written: false });
  expect(result.stderr).toContain('exit status 3; src/a.c:1: error: no good; stopped [test-failed]');
});

it('writes nothing if the command fails anyway', () => {
  expect(tested('false')).toMatchObject({
    status: 1,
    written: false,
    stderr: expect.stringContaining('[test-failed-before]'),
  });
});

it('leaves the copy no way back to the original', () => {
  const project = scratch({ ...FILES, 'build/meson-private/coredata.dat': '', 'data/input': '' });
  symlinkSync(project.path('src'), project.path('link'));
  const result = tested(
    'test -f data/input && test ! -e build && touch link/made && test -f src/made && cat src/a.c',
    project,
  );
  expect(result.stderr).toContain('[test-passed]');
  expect(existsSync(project.path('src/made'))).toBe(false);
});

it('warns if the command has read no migrated file', () => {
  const project = scratch(FILES);
  project.write({ '../build/run': `cc '${project.path('src/a.c')}' -fsyntax-only` });
  const { status, stderr } = tested(`sh '${project.path('../build/run')}'`, project);
  expect([status, stderr]).toEqual([0, expect.stringContaining('[test-shows-nothing]')]);
  expect(stderr).not.toContain('[test-passed]');
});

it.each([
  ['in the command', (root: string) => [`cd '${root}' && touch made && ${IS_WEAK}`, '']],
  ['in a script', (root: string) => ['sh run', `cd ${root} && touch made && ${IS_WEAK}`]],
  ['by way of a link', (root: string) => ['sh run', `cd ${root}-link/src && cd .. && touch made && ${IS_WEAK}`]],
])('leads the path of the checkout into the copy, %s', (_, spell) => {
  const project = scratch(FILES);
  const [test, script] = spell(project.root);
  symlinkSync(project.root, `${project.root}-link`);
  const result = tested(test, project.write({ run: script }));
  expect(result).toMatchObject({
    status: 1,
    files: ['run', 'src/a.c'],
    stderr: expect.stringContaining('[test-failed]'),
  });
});

it('gives a worktree a repository of its own, also in a hook', () => {
  const project = scratch(FILES);
  const git = (cwd: string, ...words: string[]) =>
    project.run('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.invalid', ...words], { cwd }).stdout;
  for (const words of [['init'], ['add', '.'], ['commit', '-mfirst'], ['worktree', 'add', '../other']])
    git('.', ...words);
  const repository = project.tree();
  const test =
    'git log | grep first && git add -A && git -c user.name=b -c user.email=b@b commit --allow-empty -msecond';
  const env = {
    GIT_DIR: project.path('.git/worktrees/other'),
    GIT_INDEX_FILE: project.path('.git/worktrees/other/index'),
  };
  const { stderr } = project.strongify(['--type', 'T', '--dry-run', '--test', test], { cwd: '../other', env });
  expect(stderr).toContain('[test-passed]');
  expect(project.tree()).toEqual(repository);
});

it('is never taken from a file', () => {
  const project = scratch({ ...FILES, 'strongify.json': '{ "test": "touch ../ran" }' });
  const { status } = project.strongify(['--type', 'T', '--write']);
  expect([status, project.read('src/a.c')]).toEqual([2, FILES['src/a.c']]);
});

it('stops the command when it is interrupted', async () => {
  const project = scratch(FILES);
  const beat = `for i in $(seq 600); do echo >> '${project.path('../beats')}'; sleep 0.1; done`;
  const child = spawn(process.execPath, [command(), '--type', 'T', '--write', '--test', beat], {
    cwd: project.root,
    stdio: 'ignore',
  });
  await vi.waitUntil(() => existsSync(project.path('../beats')), 60_000);
  child.kill('SIGTERM');
  await once(child, 'exit');
  const beats = project.read('../beats');
  await setTimeout(500);
  expect([project.read('../beats'), project.read('src/a.c')]).toEqual([beats, FILES['src/a.c']]);
});
