import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/run.js';

/** The folders in the order of docs/architecture.md, where each is a row of the table. */
const page = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8');
const folders = [...page.matchAll(/^\| `(src\/\w+|codemods)` \|/gm)].map((match) => match[1]);
const placeOf = (path: string) => folders.findIndex((folder) => path.startsWith(`${folder}/`));

it('lists every folder of the source', () => {
  const present = readdirSync(join(ROOT, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.toSorted()).toEqual(['codemods', ...present.map(({ name }) => `src/${name}`)].sort());
});

it.each(folders)('%s imports from no later stage', (folder) => {
  const files = readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const backwards = files.flatMap((name) =>
    [...readFileSync(join(ROOT, folder, name), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)'/g)]
      .map((match) => join(folder, dirname(name), match[1]))
      .filter((target) => placeOf(target) > folders.indexOf(folder))
      .map((target) => `${name} imports ${target}`),
  );
  expect(backwards).toEqual([]);
});
