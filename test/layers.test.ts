import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/run.js';

const PHASES = [
  'src/base',
  'src/project',
  'src/c',
  'src/read',
  'src/decide',
  'codemods',
  'src/rewrite',
  'src/run',
  'src/cli',
];

const imports = PHASES.flatMap((phase) =>
  readdirSync(join(ROOT, phase), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(phase, name))
    .flatMap((file) =>
      [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*\.js)'/g)].map((match) => ({
        file,
        target: join(dirname(file), match[1]),
      })),
    ),
);
const phaseOf = (path: string) => PHASES.findIndex((phase) => path.startsWith(`${phase}/`));

it('knows every phase', () => {
  const present = readdirSync(join(ROOT, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(PHASES.toSorted()).toEqual(['codemods', ...present.map(({ name }) => `src/${name}`)].sort());
});

it('imports nothing from a later phase', () => {
  expect(imports.filter(({ file, target }) => phaseOf(target) > phaseOf(file))).toEqual([]);
});

it('has no circle of imports between the folders of a phase', () => {
  const folderOf = (path: string) => dirname(path).split('/').slice(0, 3).join('/');
  let edges = imports
    .map(({ file, target }) => [folderOf(file), folderOf(target)])
    .filter(([from, to]) => from !== to && !PHASES.includes(from) && !PHASES.includes(to));
  // Taking away the imports of folders at either end of a chain leaves only the circles.
  for (let before = Infinity; edges.length < before;) {
    before = edges.length;
    edges = edges.filter(
      ([from, to]) => edges.some((edge) => edge[0] === to) && edges.some((edge) => edge[1] === from),
    );
  }
  expect([...new Set(edges.map((edge) => edge.join(' imports ')))]).toEqual([]);
});
