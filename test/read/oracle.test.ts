import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import * as skip from '../../src/c/parse/skip.js';
import { Reader } from '../../src/c/preprocess/reader.js';
import { HeaderCache } from '../../src/read/header-cache/headers.js';
import { read } from '../../src/read/index.js';
import { Passes } from '../../src/read/passes/pass.js';
import { memoryProject } from '../c/preprocess/support.js';
import { fixturesIn, open } from '../fixtures/support.js';
import { ROOT, scratch } from '../support/run.js';
import { expectOracleAgrees } from './oracle.js';

const PROJECT = {
  'all.h': 'typedef int T;\nint unused(void);\n',
  'a.c': `#include "all.h"
static const int table[2] = { 1, 2 };
int plain(void) { return table[0]; }
T f(T t, int n) {
  int row[] = { n, n };
  n = n + 1;
#ifdef MORE
  t = t + 1;
#endif
  return t;
}
`,
  'b.c': '#include "all.h"\nT g;\n',
  'other.c': 'int other;\n',
  'alone.h': 'int alone;\n',
};

/** The shortcuts that one reading of the project takes. */
function shortcuts(exhaustive: boolean) {
  const jumps = vi.spyOn(Reader.prototype, 'skipTo');
  const [expressions, lists] = [vi.spyOn(skip, 'skipExpression'), vi.spyOn(skip, 'skipList')];
  const [headers, passes] = [vi.spyOn(HeaderCache.prototype, 'find'), vi.spyOn(Passes.prototype, 'make')];
  const { sources } = read(memoryProject(PROJECT), {
    tracks: (name) => name === 'T',
    configurations: true,
    exhaustive,
  });
  const taken = {
    resumesAfter: [
      ...new Set(jumps.mock.calls.map(([end]) => `${sources.text(end - 2)} ${sources.text(end - 1)}`)),
    ].sort(),
    expression: expressions.mock.results.some(({ value }) => value),
    list: lists.mock.results.some(({ value }) => value),
    header: headers.mock.results.some(({ value }) => value),
    files: [...new Set(passes.mock.calls.map(([job]) => job.main.file.display))],
  };
  vi.restoreAllMocks();
  return taken;
}

it('usually skips a table, a declaration, a statement, a body, an expression, a list, a header and files', () => {
  expect(shortcuts(false)).toEqual({
    resumesAfter: expect.arrayContaining([', 2', '; }', '1 ;', '] ;']),
    expression: true,
    list: true,
    header: true,
    files: ['a.c', 'b.c'],
  });
});

it('skips none of them as the oracle', () => {
  const files = ['a.c', 'b.c', 'other.c', 'alone.h'];
  expect(shortcuts(true)).toEqual({ resumesAfter: [], expression: false, list: false, header: false, files });
});

it('is the oracle when the environment says so', async () => {
  const headers = vi.spyOn(HeaderCache.prototype, 'find');
  const passes = vi.spyOn(Passes.prototype, 'make');
  await expectOracleAgrees({ cwd: scratch(PROJECT).root, types: ['T'] });
  expect(headers).toHaveBeenCalled();
  expect(passes.mock.calls.filter(([job]) => job.main.file.display === 'other.c')).toHaveLength(1);
  vi.restoreAllMocks();
});

// These files lack their SDK, so they cannot be a fixture. Only the oracle reads start.c, between two passes over port.c.
it('gives the same patch if it finds a plain prototype that a salvaged file lacks', async () => {
  const project = scratch({
    't.h': 'typedef int T;\n',
    'main.c': '#include "t.h"\nT t;\n',
    'port.c': `#include "t.h"
static HANDLE worker;
static T period;
void begin(void) {
  start(&worker, &period);
#ifdef FAST
  period = 1;
#endif
}
`,
    'start.c': 'static HANDLE last;\nint start(void *worker, void *data);\n',
  });
  await expectOracleAgrees({ cwd: project.root, types: ['T'] });
});

const FIXTURES = join(ROOT, 'fixtures');

describe.each(readdirSync(FIXTURES).filter((name) => name !== 'scenarios' && name !== 'thermostat'))('%s', (group) => {
  it.each(fixturesIn(group))('gives the same patch for %s', async (name) => {
    const { project, trial } = open(group, name);
    const { types, flags, args } = trial;
    await expectOracleAgrees({ cwd: project.root, types, flags, spread: args.includes('--spread') });
  });
});

/** The types and flags of the first migration in a scenario's script. One that has none migrates every typedef. */
function firstMigration(script: string) {
  const line = /^.*\bstrongify .*(?:--type|-t) '?[^\s$].*$/m.exec(script)?.[0] ?? '';
  const types = [...line.matchAll(/ (?:--type|-t) '?([^\s']+)/g)].map(([, type]) => type);
  const flags = / -- (.*)/.exec(line)?.[1].match(/(?<!\S)-[DUI]\S+/g) ?? [];
  return { types: types.length > 0 ? types : ['*'], flags, spread: line.includes('--spread') };
}

it.each(readdirSync(join(FIXTURES, 'scenarios')))('gives the same patch for the scenario %s', async (name) => {
  const project = scratch().copy(join(FIXTURES, 'scenarios', name));
  await expectOracleAgrees({ cwd: project.root, ...firstMigration(readFileSync(project.path('check.sh'), 'utf8')) });
});

it('gives the same patch for the demo project', async () => {
  await expectOracleAgrees({ cwd: scratch().copy(join(FIXTURES, 'thermostat')).root, types: ['*'] });
});
