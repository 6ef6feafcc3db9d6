/** Hard programs under other options, and over several runs. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, scratch } from '../support/run.js';
import { judge, migrate } from './judge.js';

const FIXTURES = [
  'codemods/indirection.c',
  'codemods/initialiser.c',
  'programs/compound-assignment.c',
  'programs/macro-disagreement.c',
];
const STYLES = [
  { args: ['--switchable'], also: [['-DSTRONGIFY_SCALAR']] },
  { args: ['--emit', 'macro', '--naming', 'type-first'], also: [] },
];
const builds = [['cc', '-O2']];

it.each(FIXTURES.flatMap((fixture) => STYLES.map((style) => ({ fixture, ...style }))))(
  '$fixture with $args',
  async ({ fixture, args, also }) => {
    const source = readFileSync(join(ROOT, 'fixtures', fixture), 'utf8');
    const types = /^ \* type: (.*)$/m.exec(source)[1].split(' ');
    await judge(scratch({ 'main.c': source }), { entry: 'main.c', types, args, also, builds });
  },
);

it('keeps the commas of a compound literal inside a switchable conversion', async () => {
  const project = scratch({
    'main.c':
      'typedef float V[2];\nstatic float sum(V v) { return v[0] + v[1]; }\nint main(void) { return sum((V){ 1, 2 }) != 3; }\n',
  });
  await judge(project, { entry: 'main.c', types: ['V'], ...STYLES[0], builds });
});

it('takes a migrated declaration back to its base when merged code needs that', async () => {
  const project = scratch({
    'main.c': 'typedef int T;\nstatic T next(T t) { t++; return t; }\nint main(void) { return next(1) != 2; }\n',
  });
  const trial = { entry: 'main.c', types: ['T'], builds };
  await judge(project, trial);
  project.write({ 'main.c': `${project.read('main.c')}int (*hook)(int) = next;\n` });
  expect(migrate(project, trial).status).toBe(0);
  expect(project.read('main.c')).toContain('static T_raw next(T_raw t) { t++; return t; }');
  expect(project.compileAndRun()).toMatchObject({ status: 0, warnings: [] });
});

it('migrates a type after another that has it as its base', async () => {
  const project = scratch({
    'main.c':
      'typedef double real;\ntypedef real len;\nint main(void) { len l = 2; real r = 3; len m = l * r; real q = m / l; return m + q != 9; }\n',
  });
  for (const type of ['len', 'real']) await judge(project, { entry: 'main.c', types: [type], builds });
});

it('refuses a type that an excluded header computes with, and lists one that it only declares with', () => {
  const files = {
    'types.h': 'typedef int T;\n',
    'main.c': '#include "types.h"\n#include "vendor/lib.h"\nint main(void) { T t = 0; return twice(t); }\n',
  };
  const trial = { entry: 'main.c', types: ['T'], args: ['--exclude', 'vendor'] };
  const computing = migrate(
    scratch({ ...files, 'vendor/lib.h': 'static inline T twice(T t) { return t * 2; }\n' }),
    trial,
  );
  expect(computing).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/vendor\/lib.h:1:15: error.*\[excluded-use\]/),
  });
  const declaring = migrate(scratch({ ...files, 'vendor/lib.h': 'T twice(T t);\n' }), trial);
  expect(declaring).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("vendor/lib.h:1: not read: this file names 'T', and is excluded"),
  });
});
