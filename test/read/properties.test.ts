import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { propertyRuns } from '../support/tools.js';
import { surveyed } from './support.js';

const PRELUDE = `typedef int T;
extern T g;
#if C > 1
#define LOG(x) x
#else
#define LOG(x)
#endif
#ifdef A
#define TWICE(x) x + x
#else
#define TWICE(x) 2 * x
#endif
`;
const CONDITIONS = ['defined A', '!defined(B)', 'C > 1', 'C == 1', 'defined A && defined B', 'B || C', '!(A && C < 2)'];
const CONFIGURATIONS = ['', '#define A 1\n'].flatMap((a) =>
  ['', '#define B 1\n'].flatMap((b) => ['', '#define C 1\n', '#define C 2\n'].map((c) => a + b + c)),
);

const { block } = fc.letrec((tie) => ({
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('t += @;', 'LOG(g - @);', 'n = TWICE(t) + @;', 'n++;', 'LOG(n++);', 'if (t > @) n--; else g = @;'),
    tie('block').map((inside) => `while (n) {\n${inside}\n}`),
    fc
      .tuple(fc.constantFrom(...CONDITIONS), tie('block'), fc.constantFrom(...CONDITIONS), tie('block'), tie('block'))
      .map(([first, a, second, b, c]) => `#if ${first}\n${a}\n#elif ${second}\n${b}\n#else\n${c}\n#endif`),
  ),
  block: fc.array(tie('statement'), { maxLength: 2 }).map((statements) => statements.join('\n')),
}));

/** Each expression that has the type holds a number of its own, from 1000 up. */
const programs = fc.array(block, { minLength: 2, maxLength: 3 }).map((bodies) => {
  let next = 1000;
  const functions = bodies.map((body, i) => `void f${i}(int n) {\nT t;\n${body}\n}\n`);
  return PRELUDE + functions.join('').replaceAll('@', () => String(next++));
});

const numbersIn = (items: string[]): string[] => items.join(' ').match(/\d{4}/g) ?? [];

describe('a survey', () => {
  it('finds, untold, every expression that any configuration has', () => {
    const complete = fc.property(programs, (program) => {
      const { primary, others } = surveyed(program);
      const found = new Set(numbersIn([...primary, ...others]));
      const expected = CONFIGURATIONS.flatMap((definitions) =>
        numbersIn(surveyed(program, { definitions }, { configurations: false }).primary),
      );
      expect(expected.filter((number) => !found.has(number))).toEqual([]);
    });
    fc.assert(complete, propertyRuns(25));
  });

  it('never throws on a mutated program', () => {
    const pieces = [
      '{',
      '}',
      '(',
      ')',
      ';',
      'T',
      '=',
      '[2]',
      'else',
      '\n#if ',
      '\n#else\n',
      '\n#endif\n',
      '\n#define ',
      ' ## ',
    ];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.constantFrom(...pieces)), { maxLength: 5 });
    const survives = fc.property(programs, edits, (program, changes) => {
      const text = changes.reduce(
        (old, [at, cut, piece]) => old.slice(0, at % old.length) + piece + old.slice((at % old.length) + cut),
        program,
      );
      const { diagnostics, unanalysed } = surveyed(text);
      expect([...diagnostics, ...unanalysed].filter(({ place }) => !(place.offset <= place.file.text.length))).toEqual(
        [],
      );
    });
    fc.assert(survives, propertyRuns(100));
  });
});
