/** The headers that a compiler brings, such as stdint.h, for a machine that has no compiler: C17 on a 64-bit Unix. */
import { basename, dirname, resolve } from 'node:path';

/** Exists only in memory. */
export const ASSUMED_FOLDER = resolve('/<assumed>');

export const defines = (macros: Record<string, string | number>): string =>
  Object.entries(macros)
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join('');

function integerType(name: string, base: string, bits: number): string {
  const macro = name.toUpperCase();
  const long = bits === 64 ? 'L' : '';
  const max = (1n << BigInt(bits - 1)) - 1n;
  return (
    `typedef signed ${base} ${name}_t;\ntypedef unsigned ${base} u${name}_t;\n` +
    defines({
      [`${macro}_MAX`]: `${max}${long}`,
      [`${macro}_MIN`]: `(-${max}${long} - 1)`,
      [`U${macro}_MAX`]: `${2n * max + 1n}${bits >= 32 ? 'U' : ''}${long}`,
      [`${macro}_C(c)`]: long ? 'c ## L' : 'c',
      [`U${macro}_C(c)`]: bits >= 32 ? `c ## U${long}` : 'c',
    })
  );
}

function stdint(): string {
  const widths = Object.entries({ char: 8, short: 16, int: 32, long: 64 }).flatMap(([base, bits]) => [
    integerType(`int${bits}`, base, bits),
    integerType(`int_least${bits}`, base, bits),
    bits === 8 ? integerType('int_fast8', base, bits) : integerType(`int_fast${bits}`, 'long', 64),
  ]);
  const widest = ['intptr', 'intmax'].map((name) => integerType(name, 'long', 64));
  return [...widths, ...widest, defines({ SIZE_MAX: 'UINT64_MAX', PTRDIFF_MAX: 'INT64_MAX' })].join('');
}

const HEADERS = new Map<string, () => string>([
  ['stdint.h', stdint],
  ['stdbool.h', () => defines({ bool: '_Bool', true: 1, false: 0 })],
  [
    'stddef.h',
    () =>
      'typedef unsigned long size_t;\ntypedef long ptrdiff_t;\ntypedef int wchar_t;\n' +
      defines({ NULL: '((void *)0)', 'offsetof(type, member)': '__builtin_offsetof(type, member)' }),
  ],
  [
    'stdarg.h',
    () =>
      'typedef __builtin_va_list va_list;\ntypedef __builtin_va_list __gnuc_va_list;\n' +
      defines({
        'va_start(list, last)': '__builtin_va_start(list, last)',
        'va_arg(list, type)': '__builtin_va_arg(list, type)',
        'va_copy(to, from)': '__builtin_va_copy(to, from)',
        'va_end(list)': '__builtin_va_end(list)',
      }),
  ],
  [
    'limits.h',
    () =>
      defines({
        CHAR_BIT: 8,
        SCHAR_MIN: '(-128)',
        SCHAR_MAX: 127,
        UCHAR_MAX: 255,
        CHAR_MIN: '(-128)',
        CHAR_MAX: 127,
        SHRT_MIN: '(-32768)',
        SHRT_MAX: 32767,
        USHRT_MAX: 65535,
        INT_MIN: '(-INT_MAX - 1)',
        INT_MAX: 2147483647,
        UINT_MAX: '4294967295U',
        LONG_MIN: '(-LONG_MAX - 1)',
        LONG_MAX: '9223372036854775807L',
        ULONG_MAX: '18446744073709551615UL',
        LLONG_MIN: '(-LLONG_MAX - 1)',
        LLONG_MAX: '9223372036854775807LL',
        ULLONG_MAX: '18446744073709551615ULL',
      }),
  ],
  [
    'float.h',
    () =>
      defines({
        FLT_RADIX: 2,
        FLT_MANT_DIG: 24,
        DBL_MANT_DIG: 53,
        FLT_DIG: 6,
        DBL_DIG: 15,
        FLT_EPSILON: '1.19209290e-7F',
        FLT_MIN: '1.17549435e-38F',
        FLT_MAX: '3.40282347e+38F',
        DBL_EPSILON: '2.2204460492503131e-16',
        DBL_MIN: '2.2250738585072014e-308',
        DBL_MAX: '1.7976931348623157e+308',
      }),
  ],
]);

export function assumedHeader(path: string): string | undefined {
  if (dirname(path) !== ASSUMED_FOLDER) return undefined;
  const body = HEADERS.get(basename(path))?.();
  const guard = `__ASSUMED_${basename(path, '.h').toUpperCase()}_H`;
  return body && `#ifndef ${guard}\n#define ${guard}\n${body}#endif\n`;
}
