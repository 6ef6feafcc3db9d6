import { expect, it } from 'vitest';
import { Declarations } from '../../src/decide/declarations/index.js';
import { readC } from '../rewrite/support.js';

function countersIn(body: string, seeded: string[] = []): string[] {
  const prelude = 'typedef int T; T t, table[9]; int n, v[9]; void take(T *); void show(int);\n#define STEP() i++\n';
  const table = new Declarations(
    readC(`${prelude}T f(void) {\n${body}\nreturn t; }\n`).survey,
    () => false,
    [],
    seeded,
  );
  return [...table.groups.declared].flatMap(([slot, { name }]) => (table.rawReason(slot) === 'counter' ? name : []));
}

it.each([
  ['T i; for (i = 0; i < n; i++) show(v[i]);', ['i']],
  ['T i; for (i = 0; i < 9; i = i + 1) table[i] = t << i;', ['i']],
  ['T i = 0, j; while (++i < 9) for (j = i; j; j /= 2) show(j);', ['i', 'j']],
  ['T i, end = 9; for (i = 0; i < end; i++) show(i);', []],
  ['T i; for (i = 0; i < 9; i++) t = (int)i + 1;', []],
  ['T i; for (i = 0; i < (T)n; i++) show(i);', []],
  ['T i; for (i = 0; i < 9; i++) { T pair[] = { i }; }', []],
  ['T i; for (i = 0; i < 9; i++) take(&i);', []],
  ['T i; for (i = 0; i < 9; i++) if (v[i]) return n ? i : 0;', []],
  ['T i; for (i = 0; i < 9; i++) { __typeof__(i) copy; }', []],
  ['T i; for (i = 0; i < 9; i++) {\n#if 0\nt = i;\n#endif\n}', []],
  ['T i = 0; while (i < 9) STEP();', []],
  ['T i = 0; i++; show(i);', []],
  ['T delay = 50; while (n--) show(delay *= 2);', []],
  ['static T calls; while (n--) calls++;', []],
  ['\n#ifdef FAST\nregister\n#endif\nT i, u = t; for (i = 0; i < 9; i++) show(i);', []],
])('the counters in %j are %j', (body, expected) => {
  expect(countersIn(body)).toEqual(expected);
});

it('leaves the type to a counter that the user may have chosen as a seed', () => {
  expect(countersIn('T i; for (i = 0; i < n; i++) show(i);', ['T'])).toEqual([]);
});
