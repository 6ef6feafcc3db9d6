import { describe, expect, it } from 'vitest';
import { MIGRATING } from '../../src/decide/mixes/domains.js';
import { converters } from '../../src/decide/mixes/choices.js';
import { candidates } from '../../src/decide/mixes/index.js';
import { judge } from '../../src/decide/mixes/judge.js';
import { mixWarnings } from '../../src/decide/mixes/warnings.js';
import { namesWidth } from '../../src/decide/mixes/widths.js';
import type { Survey } from '../../src/read/model.js';
import { type Checked, check, checkStream } from '../c/parse/support.js';
import { streamOf } from '../c/preprocess/support.js';

const PRELUDE = `
  #include <system.h>
  typedef double real; typedef real C, F, K; typedef C indoor; typedef unsigned char u8;
  C c, *pointer; F f; K k; indoor i; u8 small; size_t size; real r; double plain; void heat(F); struct { C c; F f; } both;
`;

function mixesIn(text: string, tracked = ['C']): string[] {
  const checked = check({ 'main.c': text, '/system/system.h': 'typedef unsigned long size_t, time_t;' }, tracked);
  expect(checked.diagnostics).toEqual([]);
  const { mixes } = judge(checked.sites, checked.stream.sources, MIGRATING, []);
  return mixes.map(({ node, from, to }) => `${checked.text(node)}: ${from} to ${to}`);
}

const inBody = (body: string, tracked?: string[]) => mixesIn(`${PRELUDE} void run(void) { ${body}; }`, tracked);

describe('a mix', () => {
  it.each([
    ['c = c + f', ['f: F to C']],
    ['c = (f) + c', ['( f ): F to C']],
    ['plain = c < both.f', ['both . f: F to C']],
    ['f += c', ['c: C to F']],
    ['f = c * 9 / 5 + 32', ['c * 9 / 5 + 32: C to F']],
    ['heat(-*pointer)', ['- * pointer: C to F']],
    ['heat(i)', ['i: C to F']],
    ['C a = f, b = { k }, all[] = { c, f }', ['f: F to C', 'k: K to C', 'f: F to C']],
    ['c = plain ? c : f', ['f: F to C']],
    ['c = plain ? f : 0', ['plain ? f : 0: F to C']],
    ['c = (F)plain', ['( F ) plain: F to C']],
  ])('is found in %s', (body, expected) => {
    expect(inBody(body)).toEqual(expected);
  });

  it.each([
    'c = (C)f',
    'c = (double)f',
    'c = 5 + plain',
    'c = small + size',
    'c = (time_t)1',
    'c = r',
    'c = i',
    'f = k',
    'c = c * f',
    'f = c / k',
    'f = c / c',
    'c *= f',
    'c = c << f',
    'c = pointer[f]',
    'pointer += f',
    'c = f > 0',
    'c = !f',
    'c = sizeof(c + f)',
  ])('is not found in %s', (body) => {
    expect(inBody(body)).toEqual([]);
  });

  it('blames the right operand when both types are tracked', () => {
    expect(inBody('plain = f - c; c = i', ['C', 'F', 'indoor'])).toEqual(['c: C to F']);
  });

  it('needs both to be tracked when one names a width', () => {
    expect([inBody('c = small', ['u8']), inBody('c = small', ['u8', 'C'])]).toEqual([[], ['small: u8 to C']]);
  });

  it('is not the result of a function that converts', () => {
    expect(
      mixesIn(`${PRELUDE} F direct(C a) { return a * 9 / 5 + 32; } F stepwise(C a) { F b = a * 1.8; return b + 32; }`),
    ).toEqual([]);
    expect(mixesIn(`${PRELUDE} F wrong(K a) { return c; } C sum(C a, F b) { return a + b; }`)).toEqual([
      'c: C to F',
      'b: F to C',
    ]);
  });

  it('is gone once it is converted explicitly', () => {
    const text = `typedef float celsius_base, F; /* strongify: begin C (v1) */
      typedef celsius_base C_raw; typedef struct { C_raw value; } C; C C_(celsius_base); celsius_base value_C(C);
      /* strongify: end */
      void run(C c, F f) { C d = { f }; c = C_(f); f = value_C(c) + c.value; c = f; }`;
    expect(mixesIn(text, ['C', 'F'])).toEqual(['f: F to C']);
  });
});

describe('a type that no declaration gives', () => {
  const TYPES = `typedef int A, B; A a; B b; int plain, table[9]; void set(int *);
    typedef enum { E0, E1, ES } E; typedef enum { G0, G1 } G; enum h { H0 }; enum { ANY }; E e; G g; int byE[ES];
    #define NONE (-1)
  `;
  const found = (body: string) => mixesIn(`${TYPES} void run(int given) { ${body}; }`, ['A', 'B', 'E', 'G']);

  it.each([
    ['plain = G1 == e', 'G1: G to E'],
    ['e = plain ? E0 : G0', 'G0: G to E'],
    ['e = H0', 'H0: enum h to E'],
    ['switch (e) { case E0: switch (plain) { case G0:; } case G1:; }', 'G1: G to E'],
    ['plain = byE[g]', 'g: G to E'],
    ['table[a] = table[a + 1] + table[a - 1] + table[b]', 'b: B to A'],
    ['a = NONE; a = NONE; plain = a == NONE; b = NONE', '( - 1 ): A to B'],
    ['int n = 0; n = a; n++; b = n', 'n: A to B'],
  ])('is found in %s', (body, expected) => expect(found(body)).toEqual([expected]));

  it.each([
    'e = ANY',
    'e = g - G0 + E0',
    'a = E0; a = E1; plain = a == ES',
    'table[a] = table[b]',
    'a = NONE; a = NONE; b = NONE',
    'int n = a; n = plain; b = n',
    'int n = a; set(&n); b = n',
    'int n = a; n *= 8; b = n',
    'int n = a / 8; b = n',
    'given = a; b = given',
  ])('is not found in %s', (body) => expect(found(body)).toEqual([]));

  it('adds no mark to a type that is already migrated', () => {
    const text = `typedef enum { G0 } G; /* strongify: begin C (v1) */ typedef struct { int value; } C;
      /* strongify: end */ void run(C c) { c = G0; }`;
    expect(mixesIn(text)).toEqual([]);
  });
});

describe('a habit', () => {
  it.each([
    ['a signed twin', 'typedef unsigned tag_t; typedef int stag_t; void f(tag_t t, stag_t s) { t = s; }'],
    [
      'the size of a container',
      'typedef int tag_t, bag_len; struct bag { int *items; bag_len n; } b; int f(tag_t t) { return t < b.n; }',
    ],
    [
      'a general number',
      'typedef int tag_t, C; typedef long any; void f(tag_t t, C c, any n) { n = t; t = n; n = c; c = n; }',
    ],
  ])('such as %s is no mix', (_, text) => expect(mixesIn(text, ['tag_t', 'C'])).toEqual([]));

  it('does not hide two types that are swapped', () => {
    const text = 'typedef long line; typedef int C; void go(line, C); void f(line l, C c) { go(c, l); }';
    expect(mixesIn(text)).toEqual(['c: C to line', 'l: line to C']);
  });

  it('is one warning, after those of rare pairs', () => {
    const file = { path: 'a.c', display: 'a.c', text: 'xx\n'.repeat(30) };
    const at = (offset: number, from: string) => ({ from, to: 'T', reason: undefined, place: { file, offset } });
    const mixes = [...Array.from({ length: 24 }, (_, line) => at(3 * line, 'often')), at(81, 'rare'), at(82, 'rare')];
    expect(mixWarnings(mixes, 'mix', 'warning').map(({ message }) => message)).toEqual([
      'rare is used as T',
      'often and T meet on 24 lines; if they may, pass --compatible often:T',
    ]);
  });
});

describe('a width alias', () => {
  it.each(
    `u8 s32 f64 uint lib_uint32 duk_int_t duk_uint32_t duk_small_uint_t duk_int_fast32_t duk_size_t duk_bool_t duk_double_t lu_byte uInt uLong
    uLongf Bytef l_uint32 lua_Unsigned size_t boolean cJSON_bool cpBool cpFloat GLint guint32 DWORD sqlite3_int64 voidpf z_off64_t real
    long_u char_u vimlong_T Bit32u UBaseType_t darray_size_t`.split(/\s+/),
  )('is %s', (name) => expect(namesWidth(name)).toBe(true));

  it.each(
    'temperature_C fixed_t fix16_t angle_t duk_idx_t duk_codepoint_t Instruction lua_Number cpTimestamp file_size status_byte point hint'.split(
      ' ',
    ),
  )('is not %s', (name) => expect(namesWidth(name)).toBe(false));
});

describe('the whole project', () => {
  const surveyOf = ({ stream, sites, typedefs, linked }: Checked) =>
    ({ sources: stream.sources, sites, typedefs, linked }) as Survey;
  const survey = surveyOf(
    checkStream(
      streamOf(`
    typedef unsigned char u8; typedef float C, F; typedef long ticks; typedef void nothing, handler(int); typedef int (*callback)(const char *);
    typedef struct record { int id; } record; typedef struct record disk_record; typedef struct opaque opaque; typedef struct { int x; } point;
    #define WARM(t) ((t) > limit)
    u8 a, b, d, e, g, h; ticks now, then; C limit;
    F to_F(C c) { return c * 9 / 5 + 32; } F difference(C a, C b);
    int hot(F f) { return WARM(f) || WARM(0); }`),
      () => true,
    ),
  );

  it('lists its candidates, best first', () => {
    expect(
      candidates(survey).rows.map(({ name, base, uses, files, mixes, widthAlias }) => [
        name,
        base,
        uses,
        files,
        mixes,
        widthAlias,
      ]),
    ).toEqual([
      ['C', 'float', 6, 1, 1, false],
      ['F', 'float', 4, 1, 1, false],
      ['ticks', 'long', 2, 1, 0, false],
      ['disk_record', 'struct record', 0, 0, 0, false],
      ['callback', 'int (*)(const char *)', 0, 0, 0, false],
      ['u8', 'unsigned char', 6, 1, 0, true],
    ]);
  });

  it('shows a mix in a macro at its invocation', () => {
    const [{ place }] = candidates(survey).mixes;
    expect(place.file.text.slice(place.offset, place.offset + 7)).toBe('WARM(f)');
  });

  it('offers the functions that convert', () => {
    expect([converters(survey, 'C', 'F'), converters(survey, 'F', 'C')]).toEqual([['to_F'], []]);
  });
});

it.each([
  ['', true],
  ['n = 0; n += 2; (n) = -1; n++; plain = n; other.n = small;', true],
  ['n = plain;', false],
  ['n = 2 * plain;', false],
  ['(n) *= 2;', false],
  ['take(&(n));', false],
  ['{ double n = plain; }', false],
])('whether a plain local carries a type past %j: %s', (statements, carries) => {
  const body = `struct { int n; } other; void take(void *); double n = f; ${statements} c = n`;
  expect(inBody(body, ['C', 'F'])).toEqual(carries ? ['n: F to C'] : []);
});

it('takes no parameter for a plain local that carries a type', () => {
  expect(mixesIn(`${PRELUDE} void run(double n) { if (plain) n = f; c = n; }`, ['C', 'F'])).toEqual([]);
});
