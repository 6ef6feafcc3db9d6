import { describe, expect, it } from 'vitest';
import { EXPLORED, NAMED, SALVAGED } from '../../src/c/syntax/reading.js';
import { Declarations } from '../../src/decide/declarations/index.js';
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
