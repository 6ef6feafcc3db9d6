import { expect, it } from 'vitest';
import { scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';
import { complaints, everything, generate, STRICT, STRICT_C, type Wishes } from './support.js';

const BASES = `#include <stddef.h>
#define NUMBER double
#define IO volatile
struct record { int id; char kind; };
typedef const short fixed_short;
enum a_scope { a, r };
extern int b;
typedef int v;
typedef int whole;
typedef unsigned char octet;
typedef char letter;
typedef unsigned short half;
typedef unsigned long wide;
typedef size_t extent;
typedef float single;
typedef long double longest;
typedef NUMBER number;
typedef enum { RED, GREEN } colour;
typedef enum shade { DARK = -1, LIGHT } shade;
typedef void *handle;
typedef const char *text;
typedef char *const anchored;
typedef int (*callback)(int, const char *);
typedef unsigned char address[6];
typedef const int table[2][3];
typedef struct record stored;
typedef const int constant;
typedef IO unsigned port;
typedef fixed_short inherited;
typedef whole derived;
typedef constant derived_constant;
typedef unsigned __attribute__((aligned(1))) unaligned;
typedef double mass, length, *pointer;
int use(void);
int use(void) { return (int)RED + (int)LIGHT; }
`;
const TYPES = (
  'whole octet letter half wide extent single longest number colour shade handle text anchored callback address table ' +
  'stored constant port inherited derived derived_constant unaligned length'
).split(' ');

const FORMS: Record<string, Wishes & { flags?: string[] }> = {
  'a block': {},
  'a switchable block': { switchable: true },
  'the shared macro': { emit: 'macro' },
};

for (const [c, cxx] of [
  ['gcc', 'g++'],
  ['clang', 'clang++'],
] as const) {
  describeWith(c, cxx)(`every kind of base is warning-free with ${c}`, () => {
    it.each(Object.entries(FORMS))('as %s', (_, wishes) => {
      const project = scratch({ 'types.c': BASES });
      generate(project, TYPES, { ...wishes, names: everything(TYPES), mayAlias: ['whole', 'stored', 'constant'] });
      for (const form of wishes.switchable ? [[], ['-DSTRONGIFY_SCALAR']] : [[]]) {
        for (const standard of ['c89', 'c99', 'c2x'])
          expect(complaints(project, c, 'types.c', [...STRICT_C, ...form, `-std=${standard}`])).toBe('');
        for (const standard of ['c++98', 'c++20'])
          expect(complaints(project, cxx, 'types.c', [...STRICT, ...form, `-std=${standard}`, '-x', 'c++'])).toBe('');
      }
    });

    it.each([false, true])('and so are the bases of C99 (switchable: %s)', (switchable) => {
      const project = scratch({
        'types.c': `typedef _Bool flag;
typedef double _Complex phasor;
typedef char *restrict only;
struct entry { const int key; };
typedef struct entry keyed;
`,
      });
      const types = ['flag', 'phasor', 'only', 'keyed'];
      generate(project, types, { switchable, names: everything(types) });
      const flags = STRICT_C.filter((flag) => flag !== '-Wc++-compat');
      expect(complaints(project, c, 'types.c', [...flags, '-std=c99'])).toBe('');
    });

    it('without GNU extensions', () => {
      const project = scratch({ 'types.c': 'typedef char letter;\nint main(void) { return 0; }\n' });
      generate(project, ['letter']);
      for (const standard of ['c89', 'c99'])
        expect(complaints(project, c, 'types.c', ['-U__GNUC__', '-pedantic-errors', `-std=${standard}`])).toBe('');
    });
  });
}
