/** The hardest fixtures again, in the other spellings. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, scratch } from '../support/run.js';
import { judge, migrate } from './judge.js';

const FIXTURES = ['codemods/indirection.c', 'codemods/initialiser.c', 'programs/compound-assignment.c', 'programs/macro-disagreement.c'];
const STYLES = [
  { args: ['--switchable'], also: [['-DSTRONGIFY_SCALAR']] },
  { args: ['--emit', 'macro', '--naming', 'type-first'], also: [] },
];
const builds = [['cc', '-O2']];

it.each(FIXTURES.flatMap((fixture) => STYLES.map((style) => ({ fixture, ...style }))))('$fixture with $args', ({ fixture, args, also }) => {
  const source = readFileSync(join(ROOT, 'fixtures', fixture), 'utf8');
  const types = /^ \* type: (.*)$/m.exec(source)[1].split(' ');
  judge(scratch({ 'main.c': source }), { entry: 'main.c', types, args, also, builds });
});

it('keeps the commas of a compound literal inside a switchable conversion', () => {
  const project = scratch({
    'main.c': 'typedef float V[2];\nstatic float sum(V v) { return v[0] + v[1]; }\nint main(void) { return sum((V){ 1, 2 }) != 3; }\n',
  });
  judge(project, { entry: 'main.c', types: ['V'], ...STYLES[0], builds });
});

it('takes a migrated declaration back to its base when merged code needs that', () => {
  const project = scratch({
    'main.c': 'typedef int T;\nstatic T next(T t) { t++; return t; }\nint main(void) { return next(1) != 2; }\n',
  });
  const trial = { entry: 'main.c', types: ['T'], builds };
  judge(project, trial);
  project.write({ 'main.c': `${project.read('main.c')}int (*hook)(int) = next;\n` });
  expect(migrate(project, trial).status).toBe(0);
  expect(project.read('main.c')).toContain('static T_raw next(T_raw t) { t++; return t; }');
  expect(project.compileAndRun()).toMatchObject({ status: 0, warnings: [] });
});
