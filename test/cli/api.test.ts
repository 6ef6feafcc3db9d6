import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import * as library from '../../src/index.js';
import { command, ROOT, scratch } from '../support/run.js';
import { METERS, meters, MIXED, WITH_FOREIGN_TYPE } from './projects.js';

const { apply, inspect, list, patch, plan, StrongifyError } = library;

it('exports what the manual describes, and no more', () => {
  expect(Object.keys(library).sort()).toEqual(['StrongifyError', 'apply', 'inspect', 'list', 'patch', 'plan']);
});

it('gives a plan that can be cloned, inspected and applied', async () => {
  const project = meters();
  const planned = structuredClone(await plan({ cwd: project.root, types: ['meters'] }));
  expect(planned).toMatchObject({
    ok: true,
    root: project.root,
    types: [{ name: 'meters', status: 'migrated', files: ['main.c'] }],
  });
  expect(inspect(planned)[0].hunks.flatMap(({ lines }) => lines)).toContain('+    meters sum = add_meters(a, b);');
  expect(Buffer.from(patch(planned).bytes)).toEqual(project.strongify(['--type', 'meters']).bytes);
  expect(project.read('main.c')).toBe(METERS);

  expect(await apply(planned)).toEqual([]);
  expect(project.compileAndRun().stdout).toBe('7\n');
  expect(project.read('main.c')).toContain('add_meters(a, b)');
});

it('offers each mix with its context and converters, and takes a choice', async () => {
  const options = { cwd: scratch({ 'a.c': MIXED }).root, types: ['meters', 'feet'] };
  const [mix] = (await plan(options)).mixes;
  expect(mix).toMatchObject({ from: 'feet', to: 'meters', converters: ['to_meters'], choice: { kind: 'mark' } });
  expect(mix.context).toEqual({ before: MIXED.split('\n').slice(2, 5), after: ['}'] });
  const { files } = await plan({ ...options, choices: { [mix.key]: { kind: 'convert', through: 'to_meters' } } });
  expect(Buffer.from(files[0].after).toString()).toContain('add_meters(k, to_meters(r))');
});

it.each(['main.c', 'other.c'])('does not apply a plan once %s has been edited', async (name) => {
  const project = meters({ 'other.c': 'int other;\n' });
  const planned = await plan({ cwd: project.root, types: ['meters'] });
  const edited = project.write({ [name]: 'int edited;\n' }).tree();
  await expect(apply(planned)).rejects.toMatchObject({
    diagnostic: { id: 'changed-since-read', message: expect.stringContaining(name) },
  });
  expect(project.tree()).toEqual(edited);
});

it('gives a refusal as a plan without files, and wrong usage as an exception', async () => {
  const cwd = meters(WITH_FOREIGN_TYPE).root;
  expect(await plan({ cwd, types: ['meters', 'off_t'] })).toMatchObject({ ok: false, files: [] });
  await expect(plan({ cwd, types: ['absent'] })).rejects.toBeInstanceOf(StrongifyError);
  await expect(plan({ cwd, types: [] })).rejects.toMatchObject({ diagnostic: { id: 'no-type' } });
});

it('lists, with progress', async () => {
  const stages = new Set();
  const { typedefs } = await list({ cwd: meters().root, onProgress: ({ stage }) => stages.add(stage) });
  expect(typedefs).toMatchObject([{ name: 'meters', base: 'int', location: { path: 'main.c', line: 2 } }]);
  expect([...stages]).toEqual(['analyse']);
});

it('says what each step of an analysis counts', async () => {
  const steps = new Map();
  await plan({
    cwd: meters().root,
    types: ['meters'],
    compile: false,
    onProgress: ({ step, total }) => steps.set(step, total),
  });
  expect([...steps.keys()]).toEqual(['units', 'configurations', 'uses']);
  expect(Math.min(...steps.values())).toBeGreaterThan(0);
});

it("runs the manual's example against the built package", () => {
  command();
  const example = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'))![1];
  const project = scratch({
    'example.mjs': example,
    'firmware/a.c': MIXED.replace(/\b(meters|feet)\b/g, 'temperature_$1'),
  });
  mkdirSync(project.path('node_modules'));
  symlinkSync(ROOT, project.path('node_modules/strongify'));
  expect(project.run(process.execPath, ['example.mjs'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^a\.c \+\d+ -\d+\n$/),
  });
  expect(project.read('firmware/a.c')).toContain('add_temperature_meters(k, to_meters(r))');
});
