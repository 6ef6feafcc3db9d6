import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { propertyRuns } from '../../support/tools.js';
import { PROGRAMS } from './random-macros.js';
import { spellingsOf, streamOf } from './support.js';

/** Each problem as `line: id: message`. */
function problems(texts: string | Record<string, string>): string[] {
  const stream = streamOf(texts);
  for (let position = 0; stream.sym(position) !== 0;) position++;
  return stream.diagnostics.map(
    ({ id, place, message }) => `${place.file.text.slice(0, place.offset).split('\n').length}: ${id}: ${message}`,
  );
}

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

describe('past a limit, a unit ends with a located error', () => {
  it.each([
    ['a file that includes itself', '\n#include "main.c"', /^2: input-limit: includes nest/],
    [
      'a macro that doubles',
      `${lines(60, (i) => `#define M${i} M${i + 1} M${i + 1}`)}M0`,
      /^61: input-limit: this expansion/,
    ],
    [
      'an argument that doubles',
      `#define D(x) x x\n${'D('.repeat(60)}1${')'.repeat(60)}`,
      /^2: input-limit: this expansion/,
    ],
    [
      'a name that doubles',
      `#define C(x) x ## x\n#define D(x) C(x)\n${'D('.repeat(60)}a${')'.repeat(60)}`,
      /^3: input-limit/,
    ],
    ['nested invocations', `#define F(x) x\n${'F('.repeat(200_000)}${')'.repeat(200_000)}`, /^2: input-limit/],
    ['a long chain of macros', `${lines(3000, (i) => `#define M${i} M${i + 1}`)}M0`, /^3001: input-limit: macros nest/],
    ['a nested condition', `#if ${'('.repeat(200_000)}\n#endif`, /^1: input-limit: the condition nests/],
  ])('for %s', (_, text, expected) => expect(problems(text)).toEqual([expect.stringMatching(expected)]), 60_000);

  it('for headers that each include the next twice', () => {
    const headers = Array.from({ length: 60 }, (_, i) => [`${i}.h`, `#include "${i + 1}.h"\n`.repeat(2)]);
    expect(problems({ 'main.c': '#include "0.h"', '60.h': '', ...Object.fromEntries(headers) })).toEqual([
      expect.stringMatching(/files are included/),
    ]);
  }, 60_000);
});

describe('a faulty file gets a located message', () => {
  it.each([
    ['a;\n/* cut', '2: bad-file: the file ends inside this comment'],
    ['a;\n#ifdef X\nb;', '2: bad-file: the file ends inside this conditional'],
    [`a\n${'\0\x01'.repeat(50)}`, '2: bad-file: the file holds binary data, not C'],
    ['\n#endif', '2: bad-directive: #endif without #if'],
    ['#define F(a, 1) a', '1: bad-directive: malformed #define'],
    ['#if 1 +\n#endif', '1: bad-directive: the condition ends too early'],
    ['#if 1 / 0\n#endif', '1: bad-directive: division by zero in the condition'],
    ['#includ <a.h>', "1: bad-directive: unknown directive '#includ'"],
    ['#include <a.h>', "1: missing-header: cannot find header 'a.h'"],
    ['#error no way', '1: error-directive: #error no way'],
    ['#define F(a) a\nF(1', "2: bad-macro: the invocation of macro 'F' is never closed"],
    ['#define F(a) a\nF(1, 2)', "2: bad-macro: the invocation of macro 'F' has 2 arguments, not 1"],
    ['#define F(a) a ## +\nF(b)', "2: bad-macro: pasting 'b' and '+' in macro 'F' does not give a token"],
  ])('%j', (text, expected) => expect(problems(text)).toEqual([expected]));

  it('and never an exception, however it is mutated', () => {
    const pieces = [
      '#',
      '##',
      '(',
      ')',
      ',',
      '\n',
      '\\',
      '"',
      "'",
      '/*',
      '\n#if ',
      '\n#else\n',
      '\n#endif\n',
      '\n#include ',
      '_Pragma(',
      'defined',
      '__VA_OPT__(',
    ];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...pieces)), { maxLength: 6 });
    const survives = fc.property(PROGRAMS, edits, (program, changes) => {
      const text = changes.reduce(
        (old, [at, cut, piece]) => old.slice(0, at % old.length) + piece + old.slice((at % old.length) + cut),
        program,
      );
      const stream = streamOf(text);
      const { length } = spellingsOf(stream);
      expect(length === 0 ? [] : stream.excerpt(0, length - 1).frames).toHaveLength(length);
    });
    fc.assert(survives, propertyRuns(300));
  });
});
