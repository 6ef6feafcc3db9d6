import { expect, it } from 'vitest';
import { applyEdits } from '../../../src/base/edit/apply.js';
import { isRespellable, Respeller } from '../../../src/decide/spread/respell.js';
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
  ['#define GLOBAL\nGLOBAL long a, b;', 'a', '#define GLOBAL\nGLOBAL T a;\nGLOBAL long b;'],
  ['#define ROM\nlong ROM a, b;', 'a', '#define ROM\nT ROM a;\nlong ROM b;'],
  ['long f(long a, long b);', 'b f', 'T f(long a, T b);'],
])('respells %j for %s', (text, names, expected) => {
  const { graph, named, sources } = traced(text);
  const edits = new Respeller(graph.declared, sources).respell(
    new Map(names.split(' ').map((name) => [named(name), 'T'])),
  );
  expect(applyEdits(text, edits)).toBe(expected);
  expect(edits.flatMap(({ holders }) => holders.map(({ name }) => name)).join(' ')).toBe(names);
});

it.each([
  ['void f(void) { long a, b; }', []],
  ['void f(void) { for (long a, b;;); }', ['a b']],
  ['long a,\n#if 1\nb,\n#endif\nc;', ['a b', 'b c']],
  ['#define IN(s) __attribute__((section(s)))\nIN("x") long a, b;', []],
  ['#ifdef X\nstatic\n#endif\nlong a, b;', ['a b']],
  ['static\n#ifndef X\nint n;\n#endif\nlong a, b;', ['a b']],
  ['#ifdef X\nint n;\n#endif\nlong a, b;', []],
  ['#pragma location = 4\nlong a, b;', ['a b']],
  ['long static a, b;', ['a b']],
  ['#define LOCAL static\nconst LOCAL long a, b;', ['a b']],
  ['static const long a, b;', []],
  ['#pragma once\nlong a, b;', []],
  ['#ifdef X\n#define AT _Pragma("at")\n#else\n#define AT\n#endif\nAT long a, b;', ['a b']],
  ['#ifdef X\n#define BEGIN extern "C" {\n#else\n#define BEGIN\n#endif\nBEGIN\nlong a, b;', []],
  ['#define GUARD\nlong a, GUARD b, c;', ['a b']],
  ['long a, __attribute__((unused)) b, *c;', ['a b']],
])('knows where %j cannot be split', (text, expected) => {
  const { graph, sources } = traced(text);
  const pairs = new Respeller(graph.declared, sources).inseparable(graph.declared.filter(isRespellable));
  expect(pairs.map(([a, b]) => `${a.name} ${b.name}`)).toEqual(expected);
});

it.each([
  ['static unsigned a;', true],
  ['#ifdef X\nlong\n#endif\nunsigned a;', false],
  ['#ifndef X\nunsigned\n#else\nlong\n#endif\na;', false],
  ['#ifdef X\n#define WIDE long\n#else\n#define WIDE\n#endif\nunsigned WIDE a;', false],
  ['#ifdef X\n#define IF_X(w) w\n#else\n#define IF_X(w)\n#endif\nIF_X(long) unsigned a;', false],
  ['#define DECLARE(n) long n;\nDECLARE(n) unsigned a;', true],
])('knows whether it has read all the type in %j', (text, expected) => {
  const { graph, sources } = traced(text);
  const holder = graph.declared.filter(isRespellable).find(({ name }) => name === 'a')!;
  expect(new Respeller(graph.declared, sources).knowsType(holder)).toBe(expected);
});
