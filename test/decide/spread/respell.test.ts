import { expect, it } from 'vitest';
import { applyEdits } from '../../../src/base/edit/apply.js';
import { inseparable, respell } from '../../../src/decide/spread/respell.js';
import { traced } from './support.js';

it.each([
  ['static unsigned long a;', 'a', 'static T a;'],
  ['long a, b;', 'a b', 'T a, b;'],
  ['static long a, b, c;\n', 'a', 'static T a;\nstatic long b, c;\n'],
  ['  long a, *b, c[2];\r\n', 'b', '  long a;\r\n  T *b;\r\n  long c[2];\r\n'],
  ['long const a = 1, b = 2;', 'b', 'long const a = 1;\nT const b = 2;'],
  ['struct s { long a, b; };', 'b', 'struct s { long a; T b; };'],
  ['long    a;\nlong    b;', 'a', 'T       a;\nlong    b;'],
  ['long a, /* first */\n     b;', 'b', 'long a; /* first */\nT b;'],
  ['long f(long a, long b);', 'b f', 'T f(long a, T b);'],
])('respells %j for %s', (text, names, expected) => {
  const { graph, named, sources } = traced(text);
  const edits = respell(graph.declared, new Map(names.split(' ').map((name) => [named(name), 'T'])), sources);
  expect(applyEdits(text, edits)).toBe(expected);
  expect(edits.flatMap(({ holders }) => holders.map(({ name }) => name)).join(' ')).toBe(names);
});

it.each([
  ['void f(void) { long a, b; }', []],
  ['void f(void) { for (long a, b;;); }', ['a b']],
  ['long a,\n#if 1\nb,\n#endif\nc;', ['a b', 'a c']],
  ['#define IN(s) __attribute__((section(s)))\nIN("x") long a, b;', ['a b']],
])('ties the declarators that cannot be split in %j', (text, expected) => {
  const { graph, sites, sources } = traced(text);
  expect(inseparable(graph.declared, sites, sources).map(([a, b]) => `${a.name} ${b.name}`)).toEqual(expected);
});
