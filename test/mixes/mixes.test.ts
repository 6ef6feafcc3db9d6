import { describe, expect, it } from 'vitest';
import { candidates, converters, findMixes } from '../../src/decide/mixes/index.js';
import { namesWidth } from '../../src/decide/mixes/widths.js';
import type { Survey } from '../../src/survey/model.js';
import { type Checked, check, checkStream } from '../check/support.js';
import { streamOf } from '../preprocess/support.js';

const PRELUDE = `
  #include <system.h>
  typedef double real; typedef real C, F, K; typedef C indoor; typedef unsigned char u8;
  C c, *pointer; F f; K k; indoor i; u8 small; size_t size; real r; double plain; void heat(F); struct { C c; F f; } both;
`;

function mixesIn(text: string, tracked = ['C']): string[] {
  const checked = check({ 'main.c': text, '/system/system.h': 'typedef unsigned long size_t, time_t;' }, tracked);
  expect(checked.diagnostics).toEqual([]);
  return checked.sites.flatMap((site) =>
    [...findMixes(site)].map(([node, { from, to }]) => `${checked.text(node)}: ${from} to ${to}`),
  );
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

describe('a width alias', () => {
  it.each(
    `u8 s32 f64 uint lib_uint32 duk_int_t duk_uint32_t duk_small_uint_t duk_int_fast32_t duk_size_t duk_bool_t duk_double_t lu_byte uInt uLong
    uLongf Bytef l_uint32 lua_Unsigned size_t boolean cJSON_bool cpBool cpFloat GLint guint32 DWORD sqlite3_int64 voidpf z_off64_t real`.split(
      /\s+/,
    ),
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
      candidates(survey).map(({ name, base, uses, files, mixes, widthAlias }) => [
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
    const [{ place }] = candidates(survey)[0].mixPlaces;
    expect(place.file.text.slice(place.offset, place.offset + 7)).toBe('WARM(f)');
  });

  it('offers the functions that convert', () => {
    expect([converters(survey, 'C', 'F'), converters(survey, 'F', 'C')]).toEqual([['to_F'], []]);
  });
});
