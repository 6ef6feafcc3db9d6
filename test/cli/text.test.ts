import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import picocolors from 'picocolors';
import { expect, it } from 'vitest';
import { excerptOf } from '../../src/cli/report/diagnostics.js';
import { linesOf, paintLine } from '../../src/cli/report/diff.js';
import { head, visible, widthOf, wrapWords } from '../../src/cli/report/text.js';
import { propertyRuns } from '../support/tools.js';

const source = fc.string({ unit: fc.constantFrom(...'ab_(, \t\x1b\r\x9bé温😀'), maxLength: 200, size: 'max' });
const width = fc.integer({ min: 10, max: 80 });

it('wraps a changed line within the width, and loses none of it', () => {
  const property = fc.property(source, source, width, (before, after, cells) => {
    const lines = linesOf({ oldStart: 1, oldLines: 1, newStart: 1, newLines: 1, lines: [`-${before}`, `+${after}`] });
    for (const [i, text] of [before, after].entries()) {
      const rows = paintLine(lines[i], picocolors.createColors(true), cells).map(stripVTControlCharacters);
      expect(Math.max(...rows.map(widthOf))).toBeLessThanOrEqual(cells + 1);
      expect(rows.map((row, n) => row.slice(n === 0 ? 1 : 3)).join('')).toBe(visible(text));
    }
  });
  fc.assert(property, propertyRuns(200));
});

it('puts each removed line next to its counterpart on request', () => {
  const hunk = { oldStart: 5, oldLines: 3, newStart: 9, newLines: 3, lines: [' a', '-b', '-c', '+B', '+C'] };
  const shape = (paired: boolean) => linesOf(hunk, paired).map(({ sign, number }) => `${sign}${number}`);
  expect(shape(false)).toEqual([' 9', '-6', '-7', '+10', '+11']);
  expect(shape(true)).toEqual([' 9', '-6', '+10', '-7', '+11']);
});

it('wraps prose within the width, and loses only spaces', () => {
  const property = fc.property(source, width, (text, cells) => {
    const lines = wrapWords(visible(text), cells);
    expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(cells);
    expect(lines.join('').replaceAll(' ', '')).toBe(visible(text).replaceAll(' ', ''));
  });
  fc.assert(property, propertyRuns(200));
});

it('keeps the caret under its character when it cuts a line', () => {
  const property = fc.property(source, source, width, (before, after, cells) => {
    const excerpt = { text: `${before}X${after}`, column: [...before].length + 1 };
    const { text, caret } = excerptOf({ path: 'a.c', line: 1, column: 1, excerpt }, cells);
    expect(widthOf(text)).toBeLessThanOrEqual(cells);
    expect(text[head(text, caret).length]).toBe('X');
  });
  fc.assert(property, propertyRuns(200));
});
