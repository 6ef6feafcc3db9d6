/**
 * Each fixture is a C program, or a folder with a `main.c`, whose first comment steers the test. Its diff and
 * diagnostics stand beside it in a `.expected` file; `vitest -u` rewrites those.
 */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, scratch } from '../support/run.js';
import { hasTool } from '../support/tools.js';
import { judge, migrate } from './judge.js';

const GROUPS = ['codemods', 'placement', 'declarations', 'exactness', 'programs', 'ranks', 'diffs', 'meaning'];
const GENERATED = /^\+.*strongify: begin[^]*?strongify: end.*\n/gm;
const words = (text: string) => text.split(/\s+/).filter(Boolean);

const namesIn = (group: string) => readdirSync(join(ROOT, 'fixtures', group));
const fixturesIn = (group: string) => namesIn(group).filter((name) => !name.endsWith('.expected'));

function open(group: string, name: string) {
  const path = join(ROOT, 'fixtures', group, name);
  const isFolder = statSync(path).isDirectory();
  const project = isFolder ? scratch().copy(path) : scratch({ [name]: readFileSync(path) });
  const entry = isFolder ? 'main.c' : name;
  const field = (key: string) =>
    [...project.read(entry).matchAll(new RegExp(`^ \\* ${key}: (.*)$`, 'gm'))].map((match) => match[1]);
  const trial = {
    entry,
    types: field('type').flatMap(words),
    flags: field('flags').flatMap(words),
    also: field('also').map(words),
    args: field('options').flatMap(words),
    ...(field('build').length > 0 && { builds: field('build').map(words) }),
  };
  return { project, trial, field, snapshot: path.replace(/(\.c)?$/, '.expected') };
}

describe.each(GROUPS)('%s', (group) => {
  it.for(fixturesIn(group))('%s', async (name, { skip }) => {
    const { project, trial, field, snapshot } = open(group, name);
    skip(trial.builds?.some(([compiler]) => !hasTool(compiler)) === true, 'its compiler is missing');
    const { stdout: diff } = migrate(project, trial, '--dry-run');
    const { stderr } = judge(project, trial);
    const code = Object.values(project.tree())
      .join('\n')
      .replace(/^ \* [a-z-]+: .*$/gm, '');
    for (const text of field('expect')) expect(code).toContain(text);
    for (const text of field('lacks')) expect(code).not.toContain(text);
    for (const text of field('quiet')) expect(stderr).not.toContain(text);
    for (const text of field('reports')) expect(stderr).toContain(text);

    const changes = diff
      .replace(GENERATED, '+(generated block)\n')
      .split('\n')
      .filter((line) => /^[-+]/.test(line) && !line.startsWith('---'));
    const diagnostics = stderr.split('\n').filter((line) => /\[[a-z-]+\]$/.test(line));
    await expect([...changes, ...diagnostics, ''].join('\n')).toMatchFileSnapshot(snapshot);
  });
});

describe('refusals', () => {
  it.each(fixturesIn('refusals'))('%s', async (name) => {
    const { project, trial, field, snapshot } = open('refusals', name);
    const original = project.tree();
    const { status, stderr } = migrate(project, trial);
    expect(status).toBe(1);
    expect(stderr).toContain(field('may-refuse')[0]);
    expect(project.tree()).toEqual(original);
    await expect(stderr).toMatchFileSnapshot(snapshot);
  });
});

it('has a fixture for each codemod, and for each expected result', () => {
  const codemods = readdirSync(join(ROOT, 'codemods')).filter((name) => name.endsWith('.ts') && name !== 'index.ts');
  expect(fixturesIn('codemods').map((name) => basename(name, '.c'))).toEqual(
    codemods.map((name) => basename(name, '.ts')),
  );
  for (const group of [...GROUPS, 'refusals']) {
    const fixtures = fixturesIn(group).map((name) => basename(name, '.c'));
    for (const name of namesIn(group)) expect(fixtures).toContain(name.replace(/\.(c|expected)$/, ''));
  }
});
