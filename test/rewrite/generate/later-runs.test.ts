import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/run.js';
import { complaints, everything, generate, STRICT_C, type Wishes } from './support.js';

const WEAK = `struct record { int id; };
typedef int count;
typedef float celsius;
typedef _Bool flag;
typedef unsigned char octet;
typedef enum { RED, GREEN } colour;
typedef void *handle;
typedef int pair[2];
typedef struct record stored;
typedef volatile unsigned port;
`;
const TYPES = ['count', 'celsius', 'flag', 'octet', 'colour', 'handle', 'pair', 'stored', 'port'];
const STYLES: [string, Wishes][] = [
  ['block', {}],
  ['switchable', { switchable: true }],
  ['macro', { emit: 'macro' }],
];
const EVERYTHING = { names: everything(TYPES), mayAlias: TYPES };
const FLAGS = STRICT_C.filter((flag) => flag !== '-Wc++-compat');

/** Which block holds a preamble depends on the order of runs. */
const withoutPreambles = (text: string): string =>
  text.replace(
    /#if(def __GNUC__\n#define | defined\()STRONGIFY_(INLINE|MAY_ALIAS)[^]*?#endif.*\n|#ifdef __GNUC__\n#pragma GCC diagnostic push[^]*?#endif\n/g,
    '',
  );

const weakProject = () => scratch({ 'types.h': WEAK, 'a.c': '#include "types.h"\n' });

describe.each(STYLES)('%s', (name, style) => {
  it('needs no edit a second time, whatever the style', () => {
    const project = weakProject();
    generate(project, TYPES, { ...style, ...EVERYTHING });
    for (const [, other] of STYLES)
      expect(generate(project, TYPES, { ...other, ...EVERYTHING, naming: 'type-first' }).edits).toEqual([]);
  });

  it('comes to the same text in two steps as in one', () => {
    const [once, twice] = [weakProject(), weakProject()];
    generate(once, TYPES, { ...style, ...EVERYTHING });
    generate(twice, TYPES, { ...style, names: ['xor_count'] });
    generate(twice, TYPES, EVERYTHING);
    expect(Object.keys(twice.tree())).toEqual(Object.keys(once.tree()));
    expect(withoutPreambles(twice.read('types.h'))).toBe(withoutPreambles(once.read('types.h')));
  });

  it('opens the stored sample of format 1, and only adds to it', () => {
    const sample = (file: string) => readFileSync(new URL(`format-1/${file}`, import.meta.url), 'latin1');
    const project = scratch({ 'types.h': sample(`${name}.h`), 'a.c': '#include "types.h"\n' });
    if (name === 'macro') project.write({ 'new_type.h': sample('new_type.h') });
    const { edits, generator } = generate(project, TYPES);
    expect(edits).toEqual([]);
    expect(generator.spelling('count')).toMatchObject({
      wrap: 'count_',
      unwrap: 'value_count',
      switchable: name === 'switchable',
    });
    expect(generate(project, TYPES, { names: everything(TYPES) }).edits.every(({ start, end }) => start === end)).toBe(
      true,
    );
    project.write({
      'a.c':
        '#include "types.h"\noctet_raw f(octet x);\noctet_raw f(octet x) { return value_octet(shl_octet(x, x)); }\n',
    });
    for (const form of [[], ['-DSTRONGIFY_SCALAR']])
      expect(complaints(project, 'cc', 'a.c', [...FLAGS, ...form])).toBe('');
  });

  it.each([
    ['real', 'length'],
    ['length', 'real'],
  ])('builds one strong type on another, %s first', (first, second) => {
    const source = { 'a.c': 'typedef double real;\ntypedef real alias;\ntypedef alias length;\n' };
    const [once, twice] = [scratch(source), scratch(source)];
    generate(once, ['real', 'length'], style);
    generate(twice, [first], style);
    generate(twice, [second], style);
    expect(once.read('a.c')).toMatch(/real_raw (value|length_raw)|length, real_raw/);
    const withoutIncludes = (text: string) => withoutPreambles(text).replaceAll('#include "new_type.h"\n', '');
    expect(withoutIncludes(twice.read('a.c'))).toBe(withoutIncludes(once.read('a.c')));
    expect(complaints(twice, 'cc', 'a.c', FLAGS)).toBe('');
  });
});

it('recovers names that stepped around others, or were changed by hand', () => {
  const project = scratch({ 'a.c': 'typedef int t;\nint t_add, t_raw;\n' });
  generate(project, ['t'], { naming: 'type-first', names: ['t_raw_2'] });
  project.write({ 'a.c': project.read('a.c').replace('t_sub', 'difference').replace('int t_add, t_raw;', '') });
  const spelling = generate(project, ['t']).generator.spelling('t');
  expect((['add', 'sub', 'mod'] as const).map((operation) => spelling.operation(operation))).toEqual([
    't_add_2',
    'difference',
    't_mod',
  ]);
  expect(spelling.raw).toBe('t_raw_2');
});

it('extends a block that a formatter has been over', () => {
  const project = scratch({ 'a.c': 'typedef short t;\n' });
  generate(project, ['t']);
  const formatted = project
    .read('a.c')
    .replaceAll(' { ', '\n{\n  ')
    .replaceAll('; }', ';\n}')
    .replaceAll('#define', '#  define');
  project.write({ 'a.c': formatted });
  expect(generate(project, ['t'], { names: ['add_t', 'eq_t'] }).edits).toEqual([]);
  expect(generate(project, ['t'], { names: everything(['t']), mayAlias: ['t'] }).edits.length).toBeGreaterThan(0);
  expect(complaints(project, 'cc', 'a.c', STRICT_C)).toBe('');
});

it('tests a macro that it adds to a source file, so that it counts as used', () => {
  const project = scratch({ 'a.c': 'typedef int t;\n' });
  generate(project, ['t'], { switchable: true });
  generate(project, ['t'], { names: ['mod_t'] });
  expect(complaints(project, 'cc', 'a.c', [...STRICT_C, '-DSTRONGIFY_SCALAR'])).toBe('');
});

it('guards a block when a merge brings the weak typedef back', () => {
  const project = scratch({ 'a.h': 'typedef int t;\n', 'a.c': '#include "a.h"\n' });
  generate(project, ['t'], { naming: 'type-first' });
  project.write({ 'a.c': '#include "a.h"\ntypedef int t;\n' });
  generate(project, ['t']);
  expect(project.read('a.c')).toContain(' t_add(');
  expect(complaints(project, 'cc', 'a.c', STRICT_C)).toBe('');
});

it('knows a function whose STRONGIFY_INLINE has been written out', () => {
  const project = weakProject();
  generate(project, ['count']);
  project.write({ 'types.h': project.read('types.h').replace(/^STRONGIFY_INLINE/gm, 'static inline') });
  const { edits, generator } = generate(project, ['count'], { names: ['value_count', 'add_count'] });
  expect([generator.spelling('count').unwrap, edits]).toEqual(['value_count', []]);
});

it('takes a missing base for int', () => {
  const project = scratch({ 'a.c': 'typedef count;\n' });
  generate(project, ['count']);
  expect(project.read('a.c')).toContain('typedef struct { int value; } count;');
});
