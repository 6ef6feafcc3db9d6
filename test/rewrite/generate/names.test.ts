import { expect, it, vi } from 'vitest';
import { read } from '../../../src/read/index.js';
import { Namer } from '../../../src/rewrite/generate/blueprints/names.js';
import { memoryProject } from '../../c/preprocess/support.js';

function namerFor(others: Record<string, string>) {
  const project = memoryProject({ 'main.c': 'typedef int T;', ...others });
  const survey = read(project, { tracks: (name) => name === 'T', configurations: false });
  return { namer: new Namer(project, survey), reads: vi.spyOn(project, 'read') };
}

it('numbers a name that any file spells, even one that was not read, unless it is in a comment', () => {
  const { namer } = namerFor({ 'user.cpp': 'int add_T, add_T_2, T_; /* sub_T */' });
  expect(namer.namesOf('T', 'operation-first', {})).toMatchObject({ add: 'add_T_3', wrap: 'T_2', sub: 'sub_T' });
  expect(namer.fresh('sub_T')).toBe('sub_T_2');
});

it('looks at each file once, however many names it chooses', () => {
  const numbers = Array.from({ length: 20 }, (_, i) => i);
  const { namer, reads } = namerFor(Object.fromEntries(numbers.map((i) => [`u${i}.cpp`, `int t${i}_raw;`])));
  for (const i of numbers) expect(namer.namesOf(`t${i}`, 'operation-first', {}).raw).toBe(`t${i}_raw_2`);
  expect(reads).toHaveBeenCalledTimes(numbers.length + 1);
});
