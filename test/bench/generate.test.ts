import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';
import { generateProject, TYPE } from './generate.js';

it('generates the same valid project from the same seed', () => {
  const [folder, again] = [scratch(), scratch()];
  const sources: string[] = generateProject(folder.root, 38_000);
  generateProject(again.root, 38_000);
  const texts = sources.map((name) => folder.read(name));
  const meanLines = texts.join('').split('\n').length / texts.length;

  expect(again.tree()).toEqual(folder.tree());
  expect(texts.filter((text) => text.includes(TYPE))).toHaveLength(2);
  expect(Math.abs(meanLines - 1000)).toBeLessThan(15);
  expect(folder.run('cc', ['-fsyntax-only', '-Iinclude', ...sources])).toMatchObject({ status: 0, stderr: '' });
});
