import { expect, it } from 'vitest';
import { choiceOf } from '../../codemods/support/choices.js';
import { Outline } from '../../src/c/outline/index.js';
import { outlined } from '../c/outline/support.js';

it.each([
  ['#define f(a, b) ((a) < (b) ? (a) : (b))', 'min, usual'],
  ['#define f(a, b) ((a) > (b) ? (b) : (a))', 'min'],
  ['#define f(a, b) b <= a ? a : b', 'max'],
  ['#define f(a, b) ((a) < (b) ? (a) : (a))', undefined],
  ['#define f(a, b) ((a) != (b) ? (a) : (b))', undefined],
  ['#define f(a, b) ((a) < (b) ? (a) : (b) + 1)', undefined],
  ['#define f(a, b) ((int)(a) < (b) ? (a) : (b))', undefined],
  ['#define f(a, b) ((a) < (b) ? (a) : (b)), n++', undefined],
  ['#define f(a, b) ({ typeof(a) x = a, y = (b); x > y ? x : y; })', 'max, usual'],
  ['#define f(a, b) ({ typeof(a) x = a, y = b; n++; x > y ? x : y; })', undefined],
  ['#define f(a, b) ({ typeof(a) x = a, y = b; a > b ? a : b; })', undefined],
  ['#if A\n#define f(a, b) ((a) < (b) ? (a) : (b))\n#else\n#define f(x, y) ((x) > (y) ? (y) : (x))\n#endif', 'min'],
  ['#if A\n#define f(a, b) ((a) < (b) ? (a) : (b))\n#else\n#define f(a, b) ((a) > (b) ? (a) : (b))\n#endif', undefined],
  ['#if A\n#define f(a, b) ((a) < (b) ? (a) : (b))\n#else\n#define f(a, b) (a < b ? a : b)\n#endif', undefined],
  ['static int f(int a, int b) { return a > b ? a : b; }', 'max, usual'],
  ['static int f(int a, int b) { if (a < b) { return b; } else { return a; } }', 'max'],
  ['static int f(int a, int b) { int c = n++; return a > b ? a : b; }', undefined],
  ['static int f(int a, int b) { if (a < b) { n++; return b; } return a; }', undefined],
  ['static int f(int a, int b) {\n#if A\nreturn 0;\n#else\nreturn a > b ? a : b;\n#endif\n}', undefined],
  ['int f(int a, int b) { return a > b ? a : b; }', undefined],
])('the choice of %j', (text, expected) => {
  const choice = choiceOf('f', Outline.of(outlined(`${text}\n`).sources));
  expect(choice && choice.idiom + (choice.isUsual ? ', usual' : '')).toBe(expected);
});
