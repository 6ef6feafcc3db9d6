import { describe, expect, it } from 'vitest';
import { EXPLORED, NAMED, SALVAGED } from '../../src/c/syntax/reading.js';
import { Declarations } from '../../src/decide/declarations/index.js';
import { aliasedFunctions } from '../../src/decide/declarations/outside-c.js';
import { readC } from '../rewrite/support.js';

function decided(text: string) {
  const { survey } = readC(`typedef int T;\n${text}\n`);
  const table = new Declarations(survey, () => false);
  const slots = [...table.groups.declared];
  return {
    survey,
    table,
    slotOf: (name: string) => slots.find(([, declared]) => declared.name === name)[0],
    kept: () => slots.flatMap(([slot, { name }]) => (table.rawReason(slot) ? `${name}: ${table.rawReason(slot)}` : [])),
  };
}

describe('a declaration keeps its base type', () => {
  it.each([
    ['T plain, *pointer; T f(T t) { return t; }', []],
    ['struct s { T low : 3, full; };', ['low: bit-field']],
    ['_Atomic T count;', ['count: atomic']],
    ['T main(void) { return 0; }', ['main: main']],
    ['void f(t) T t; {}', ['t: old-style']],
    ['T elsewhere(T by_value, T *by_pointer);', ['by_value: external', 'elsewhere: external']],
    ['T safe __attribute__((unused)), odd __attribute__((unheard_of));', ['odd: attribute']],
    [
      'void *get(T n, T flags) __attribute__((alloc_size(1))); void *get(T m, T f) { return 0; }',
      ['n: attribute', 'm: signature'],
    ],
    ['void f(T hits, T other) {\n#pragma omp atomic\nhits++;\nother++; }', ['hits: pragma']],
    ['T total; int next(void) { return total++; } int f(void) { return total + next(); }', ['total: order']],
    ['#ifdef WIDE\ntypedef long word ;\n#else\ntypedef T word ;\n#endif\nword w;', ['word: varies']],
  ])('in %j: %j', (text, expected) => {
    expect(decided(text).kept()).toEqual(expected);
  });
});

describe('a pragma governs', () => {
  it.each([
    ['parallel for', 'for (a = 0; a < b; a++) c++;', 'a b'],
    ['parallel for', 'for (a = 0; a < 2; a++) for (b = 0; b < 2; b++) c++;', 'a'],
    ['for collapse(2)', 'for (a = 0; a < 2; a++) { for (b = 0; b < 2; b++) c++; }', 'a b'],
    ['parallel', '{ a++; }', ''],
    ['single', 'if (a) { b++; }', 'a'],
    ['atomic capture', '{ a = b; b++; } c++;', 'a b'],
    ['atomic', '#if 1\na += (b, 1);\n#endif\nc++;', 'a b'],
    ['parallel for', 'for (a = 0; a BELOW 2; a++) b++; c++;', 'a b'],
  ])('omp %s before %j: %s', (pragma, text, expected) => {
    const { kept } = decided(`#define BELOW <\nvoid f(T a, T b, T c) {\n#pragma omp ${pragma}\n${text} }`);
    expect(kept().join(' ').replaceAll(': pragma', '')).toBe(expected);
  });
});

it.each([
  ['void g(T) __attribute__((alias("f")));', true],
  ['void g(int n) { __asm__ volatile inline ("push %0;" PREFIX "call f" : : "r"(n)); }', true],
  [`void g(void) { __asm__(${'"nop;" '.repeat(3000)} "call f"); }`, true],
  ['void g(double n) { __asm__("fld %0" : : "f"(n)); }', false],
])('knows a function that is called by another name or from assembly, case %#', (text, expected) => {
  const { survey } = decided(`#define PREFIX ""\nvoid f(T t) {}\n${text}`);
  expect(aliasedFunctions(survey, []).has('f')).toBe(expected);
});

it.each([
  ['void g(long key) { ((void (*)(int))key)(1); }', true],
  ['void g(long key) { ((void (*)(int, int))key)(1, 2); }', false],
  ['void g(long key) { ((void (*)(void))key)(); }', false],
  ['#define CALL(key) ((void (*)(int))(key))(1)', true],
  ['#if 0\ncallback g(long key) { return (callback)(key); }\n#endif', true],
  ['void *g(long key) { return (handler *)key; }', true],
  ['#define CAST(type, value) (type)value\ncallback g(long key) { return CAST(callback, key); }', true],
  ['#if 0\nvoid g(long key) { h = = (callback)0; }\n#endif', true],
  ['callback g(void) { return (callback)0; }', false],
  ['void g(callback); void h(void (*)(int)); int n = sizeof(callback) + 1;', false],
])('whether %j may cast a number to a function of one parameter: %s', (text, expected) => {
  const { survey, table } = decided(
    `typedef void (*callback)(int); typedef void handler(int); void f(T t) {}\n${text}`,
  );
  expect(table.isCastTo(survey.linked.find(({ name }) => name === 'f').type)).toBe(expected);
});

describe('the declarations of one thing', () => {
  it('follow the one that keeps its base, and only that one gets a note', () => {
    const { table, slotOf, kept } = decided('void f(T a);\nvoid f(T b) {}');
    expect(table.propagate()).toBe(false);
    table.keepBase(slotOf('a'), 'shared-text', { rank: NAMED });
    expect(table.propagate()).toBe(true);
    expect(kept()).toEqual(['a: shared-text', 'b: signature']);
    expect(table.diagnostics.map(({ message }) => message.split(':')[0])).toEqual(['a keeps the base of T']);
  });

  it('are respelled where one says the base and another the typedef', () => {
    const { table, kept } = decided('void f(T t); void f(int n) {}');
    expect(kept()).toEqual([]);
    expect(table.diagnostics.map(({ id }) => id)).toEqual(['declaration-aligned']);
  });
});

describe('a request about what a named build declares', () => {
  it.each([
    [{ rank: NAMED }, 'signature', true],
    [{ rank: EXPLORED, variant: true }, 'signature', true],
    [{ rank: EXPLORED, variant: true }, 'external', false],
    [{ rank: EXPLORED }, 'signature', false],
    [{ rank: SALVAGED }, 'signature', false],
  ] as const)('from %j, for the reason %s, is granted: %s', (by, reason, granted) => {
    const { table, slotOf, kept } = decided('T t;');
    expect(table.keepBase(slotOf('t'), reason, by)).toBe(granted);
    expect(kept()).toEqual(granted ? [`t: ${reason}`] : []);
  });

  it('takes along the other declarations that one macro argument spells', () => {
    const { table, slotOf, kept } = decided('#define TWO(type) type a; type b;\nTWO(T) T c, d;');
    for (const name of ['a', 'c']) table.keepBase(slotOf(name), 'constant', { rank: NAMED });
    expect(kept()).toEqual(['a: constant', 'b: constant', 'c: constant']);
  });
});

it('leaves the reading as it was, so that another table starts afresh', () => {
  const { survey, table, slotOf } = decided('T t;');
  const slot = slotOf('t');
  table.keepBase(slot, 'constant', { rank: NAMED });
  expect(new Declarations(survey, () => false).rawReason(slot)).toBeUndefined();
  expect(table.rawReason(slot)).toBe('constant');
});
