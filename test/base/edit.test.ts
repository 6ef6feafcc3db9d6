import fc from 'fast-check';
import { expect, it } from 'vitest';
import { applyEdits, editedSlice } from '../../src/base/edit/apply.js';
import { traceOf } from '../../src/base/edit/trace.js';
import { propertyRuns } from '../support/tools.js';

const edit = (start, end, text) => ({ start, end, text });

it('puts insertions before a replacement that starts there, in the order given', () => {
  const edits = [edit(2, 3, 'C'), edit(2, 2, '1'), edit(0, 2, 'AB'), edit(2, 2, '2'), edit(4, 4, '!'), edit(0, 0, '^')];
  expect(applyEdits('abcd', edits)).toBe('^AB12Cd!');
});

it.each([
  ['share a character', [edit(0, 2, 'x'), edit(1, 3, 'y')]],
  ['are the same', [edit(1, 2, 'x'), edit(1, 2, 'x')]],
  ['are an insertion and a replacement around it', [edit(0, 3, 'x'), edit(1, 1, 'y')]],
])('rejects two edits that %s', (_, edits) => {
  expect(() => applyEdits('abcd', edits)).toThrow('two edits overlap');
});

it('edits a part alone, and rejects an edit that crosses its edge', () => {
  expect(editedSlice('abcdef', 2, 4, [edit(0, 2, 'x'), edit(3, 4, 'y'), edit(4, 5, 'z')])).toBe('cy');
  expect(() => editedSlice('abcdef', 2, 4, [edit(3, 5, 'y')])).toThrow('crosses the edge');
});

it('traces new text to where it was put', () => {
  const source = 'one\ntypedef int T;\nf(a);\n';
  const edits = [edit(4, 18, '/* begin */\n\nstruct T;\n/* end */'), edit(21, 21, 'value(\n'), edit(22, 22, ')')];
  const [text, trace] = [applyEdits(source, edits), traceOf(source, () => edits)];
  expect(['begin', 'struct', 'end', 'value', 'a))'].map((word) => trace(text.indexOf(word)))).toEqual([
    4, 4, 4, 21, 21,
  ]);
});

it('traces each kept character to itself, with any line ends', () => {
  const piece = fc.record({
    kept: fc.array(fc.constantFrom('k', 'e', '\n', '\r\n', '\rk', '\x85')).map((parts) => `k${parts.join('')}`),
    old: fc.constantFrom('', 'o', 'o\no'),
    now: fc.constantFrom('', 'n', 'n\r\n\r\nn', 'n\n'),
  });
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      let [source, text] = ['', ''];
      const [edits, pairs] = [[], []];
      for (const { kept, old, now } of pieces) {
        for (const { index } of kept.matchAll(/[ke]/g)) pairs.push([text.length + index, source.length + index]);
        edits.push(edit(source.length + kept.length, source.length + kept.length + old.length, now));
        [source, text] = [source + kept + old, text + kept + now];
      }
      expect(applyEdits(source, edits)).toBe(text);
      const trace = traceOf(source, () => edits);
      expect(pairs.map(([offset]) => [offset, trace(offset)])).toEqual(pairs);
    }),
    propertyRuns(200),
  );
});
