import { resolve } from 'node:path';
import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { distance } from '../../src/base/system/paths.js';
import { nearestAmong } from '../../src/project/includes/nearest-folder.js';
import { scratch } from '../support/run.js';
import { open } from './open.js';

vi.mock('../../src/base/system/paths.js', { spy: true });

it('finds the folder that measuring the distance to each would', () => {
  const folder = fc.array(fc.constantFrom('a', 'b', 'inc'), { maxLength: 4 }).map((steps) => resolve('/', ...steps));
  const bonus = (path: string) => (path.endsWith('inc') ? 0.5 : 0);
  const agrees = fc.property(fc.array(folder), folder, (folders, start) => {
    const cost = (path: string) => distance(start, path) - bonus(path);
    expect(nearestAmong(folders, bonus)(start)).toBe(folders.toSorted((a, b) => cost(a) - cost(b))[0]);
  });
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});

it('gives each module its own config.h without comparing it with all the others', () => {
  const modules = Array.from({ length: 30 }, (_, i) => `m${10 + i}`);
  const files = modules.flatMap((name) => [
    [`${name}/config.h`, ''],
    [`${name}/src/a.c`, '#include "config.h"\n'],
  ]);
  const folder = scratch(Object.fromEntries(files));
  vi.mocked(distance).mockClear();
  const { units } = open(folder);
  expect(units.map(({ options }) => options.quoteIncludes)).toEqual(modules.map((name) => [folder.path(name)]));
  expect(vi.mocked(distance).mock.calls.length).toBeLessThanOrEqual(modules.length);
});
