import { expect, it } from 'vitest';
import { changedLines, formatRanges } from '../../../src/run/format/ranges.js';

/** Every other line changes, and those of `untidy` have a space too many. */
function formatted(untidy: (line: number) => boolean, length = 1000) {
  const lines = (word: string) =>
    Array.from({ length }, (_, i) => `${i % 2 ? word : 'kept'}${untidy(i) ? '  ' : ' '}${i};\n`);
  const after = lines('new');
  const counts: number[] = [];
  const text = formatRanges(after.join(''), changedLines(lines('old').join(''), after.join('')), (ranges) => {
    counts.push(ranges.length);
    const isAsked = (i: number) => ranges.some(({ start, end }) => start <= i && i < end);
    return after.map((line, i) => (isAsked(i) ? line.replace('  ', ' ') : line)).join('');
  });
  expect(text).toBe(after.map((line, i) => (i % 2 ? line.replace('  ', ' ') : line)).join(''));
  return counts;
}

it('gives one range where the lines between the changes are tidy', () => {
  expect(formatted((line) => line % 2 === 1)).toEqual([1]);
});

it('keeps ranges apart around an unchanged line that the formatter would touch', () => {
  expect(formatted((line) => line === 500 || line === 701)).toEqual([1, 2]);
  expect(formatted(() => true)).toEqual([1, 500]);
});

it('runs the formatter once where thousands of ranges would have to stay apart', () => {
  expect(formatted(() => true, 6000)).toEqual([1]);
});

it('leaves out a generated block', () => {
  const block = '/* strongify: begin T (v1) */\nstruct T;\n/* strongify: end */\n';
  expect(changedLines('a;\nb;\nc;\n', `x;\n${block}y;\n`)).toEqual([
    { start: 0, end: 1 },
    { start: 4, end: 5 },
  ]);
});
