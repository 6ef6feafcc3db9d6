import { describe, expect, it } from 'vitest';
import { NAMED } from '../../src/c/syntax/reading.js';
import { bare } from '../../src/c/types/types.js';
import { surveyed } from './support.js';

const HEADER = 'typedef int T;\nextern T g;\n';
const inBody = (code: string, prelude = '') => `${HEADER}${prelude}\nvoid f(T t) {\n${code}\n}`;

describe('skipped arms', () => {
  it.each([
    ['a chain', '#if defined A && A > 2\nt * A;\n#elif defined(A)\nt + A;\n#else\nt;\n#endif', '', ['t * 3', 't + 1']],
    ['a macro that the project undefines', '#ifdef A\nt + 1;\n#endif', '#undef A', ['t + 1']],
    [
      'a macro that the project defines',
      '#if N == 4\nt;\n#elif N & 8\nt + 1;\n#endif\n#ifndef N\nt + 2;\n#endif',
      '#define N 4',
      ['t + 1', 't + 2'],
    ],
    ['named values', '#if MODE == FAST\nt + 1;\n#endif', '#define FAST 2\n#define MODE 1', ['t + 1']],
    [
      'conditions that no pin settles',
      '#if AT_LEAST(9) || __has_include(<no.h>)\nt + 1;\n#endif',
      '#define AT_LEAST(n) 0',
      ['t + 1'],
    ],
    ['part of an expression', 'if (t\n#ifdef A\n&& 1\n#endif\n);', '', ['t && 1']],
    [
      'an #error and a missing header',
      '#ifdef A\nt + 1;\n#endif',
      '#ifdef A\n#error no\n#include <no.h>\n#endif',
      ['t + 1'],
    ],
    ['a hook that only the build defines', '#ifdef HOOK\nHOOK(t);\n#endif', '', ['HOOK ( t )']],
  ])('are read: %s', (_, code, prelude, expected) => {
    const found = surveyed(inBody(code, prelude));
    expect([found.others, found.listed, found.reported]).toEqual([expected, [], []]);
  });

  it('are read with the declarations that go with them', () => {
    const found = surveyed(
      `${HEADER}struct s {\n#ifdef A\nT m;\n#endif\nint n; };\nint f(struct s *p) {\n#ifdef A\nreturn p->m;\n#endif\n}`,
    );
    expect(found.others).toEqual(['T m ;', 'p -> m']);
  });

  it('know a function that the other pins of their pass take away', () => {
    const found = surveyed(
      `${HEADER}#ifdef SMALL\nT small;\n#else\nT get(void);\n#endif\n#ifdef A\nT f(void) { return get(); }\n#endif`,
    );
    const calls = found.sites.flatMap(({ items }) => items.filter(({ role }) => role === 'return'));
    expect(calls.map(({ expression }) => expression.callee.refers)).toEqual(['function']);
  });

  it('take a macro that is pasted for a prefix', () => {
    const prefix =
      '#ifdef NS\n#define JOIN_(a, b) a ## b\n#define JOIN(a, b) JOIN_(a, b)\n#define hash JOIN(NS, hash)\n#endif';
    const found = surveyed(`${HEADER}${prefix}\nT hash(T t);`);
    expect([found.others, found.listed]).toEqual([['T NS_hash ( T t ) ;'], []]);
  });

  it('bring in the headers that they include', () => {
    expect(
      surveyed({ 'main.c': `${HEADER}#ifdef A\n#include "a.h"\n#endif`, 'a.h': '#ifdef B\nT b;\n#endif' }).others,
    ).toEqual(['T b ;']);
  });

  it('do not change what system headers see', () => {
    const found = surveyed({
      '/system/s.h': '#ifdef A\n#define N 1\n#else\n#define N 2\n#endif',
      'main.c': inBody('#ifdef A\nt + N;\n#endif', '#include <s.h>'),
    });
    expect(found.others).toEqual(['t + 2']);
  });

  it('are left alone when only the given flags are wanted', () => {
    expect(surveyed(inBody('#ifdef A\nt + 1;\n#endif'), {}, { configurations: false }).others).toEqual([]);
  });

  it('may give a member the type, so that its users are sites in one configuration and plain in another', () => {
    const holder = 'struct {\n#ifdef A\nT v;\n#else\nint v;\n#endif\n} s;';
    const found = surveyed(`${HEADER}${holder}\nint f(void) { return s.v + other; }`);
    expect([found.others, found.isPlainName('other')]).toEqual([['T v ;', 's . v + other'], [true]]);
  });
});

describe('other definitions of a macro', () => {
  it('are read at every use, in every unit', () => {
    const header = `${HEADER}#ifdef A\n#define M(x) x + 1\n#else\n#define M(x) x\n#endif`;
    const found = surveyed({
      't.h': header,
      'a.c': '#include "t.h"\nvoid a(T a) { M(a); }',
      'b.c': '#include "t.h"\nvoid b(T b) { M(b); }',
    });
    expect(found.others).toEqual(['a + 1', 'b + 1']);
  });

  it('are read if they name the type where the usual one does not', () => {
    expect(surveyed(`${HEADER}#ifdef A\n#define M g++\n#else\n#define M\n#endif\nvoid f(void) { M; }`).others).toEqual([
      'g ++',
    ]);
  });

  it('are not read if they differ only in attributes', () => {
    const found = surveyed(
      `${HEADER}#ifdef A\n#define API __attribute__((cold)) extern\n#else\n#define API\n#endif\nAPI T f(void);`,
    );
    expect(found.sites.filter(({ reading }) => reading.rank < NAMED)).toEqual([]);
  });

  it.each([
    ['takes the type', '#define fast(x) (x << 1)', 'fast(g)', '( g << 1 )'],
    ['names the type', '#define fast(x) g++', 'fast(1)', 'g ++'],
  ])('are read where a function becomes a macro that %s', (_, definition, call, expected) => {
    expect(
      surveyed(`${HEADER}#ifdef A\n${definition}\n#else\nint fast(int);\n#endif\nvoid f(void) { ${call}; }`).others,
    ).toEqual([expected]);
  });

  it('do not rename the type', () => {
    const found = surveyed(
      `#ifdef PREFIX\n#define T z_T\n#endif\n${HEADER}int f(void) {\n#ifdef PREFIX\ng++;\n#endif\nreturn g + other; }`,
    );
    expect([found.others, found.isPlainName('other')]).toEqual([['g ++'], [false]]);
  });

  it('are read in just the statements that use them', () => {
    const found = surveyed(
      inBody(
        't *= 2;\nif (t) { t++; M(t); } else t * 4;\nwhile (t) t--;',
        '#ifdef A\n#define M(x) -x\n#else\n#define M(x) x\n#endif',
      ),
    );
    const { excerpt, first, last } = found.sites.find(({ reading }) => reading.rank < NAMED);
    const text = Array.from(excerpt.syms.subarray(first - excerpt.offset, last - excerpt.offset + 1), (sym) =>
      found.sources.spelling(sym),
    );
    expect(text.join(' ')).toBe('void f ( T t ) { if ( t ) { - t ; } else t * 4 ; }');
  });

  it('are read with every statement if they declare a variable', () => {
    const declare = '#ifdef A\n#define DECLARE(n) double n\n#else\n#define DECLARE(n) T n\n#endif';
    const { sites } = surveyed(inBody('DECLARE(k);\nt = k;', declare));
    expect(sites.slice(1).map(({ items }) => bare(items.at(-1).expression.right.type).name)).toEqual(['int', 'double']);
  });

  it('bring out dropped arguments, in skipped arms too', () => {
    const log = '#if LEVEL > 1\n#define LOG(x) x\n#else\n#define LOG(x)\n#endif';
    const found = surveyed(inBody('LOG(t + 1);\n#ifndef A\nLOG(t + 2);\n#else\nLOG(t + 3);\n#endif', log));
    expect([found.others, found.listed]).toEqual([['t + 1', 't + 2', 't + 3'], []]);
  });

  it('bring out a dropped return', () => {
    const fail = '#ifdef A\n#define FAIL(s) s\n#else\n#define FAIL(s)\n#endif';
    expect(surveyed(`${HEADER}${fail}\nT f(void) { FAIL(return 7;) }`).others).toEqual(['7']);
  });

  it('are read where a macro becomes a function that has the type, in an included file', () => {
    const part = '#ifndef A\n#define get() 1\n#else\nT get(void);\n#endif\nint f(void) { return get() + 2; }';
    expect(surveyed({ 'main.c': `${HEADER}#include "part.c"`, 'part.c': part }).others).toContain('get ( ) + 2');
  });

  it('include assert without NDEBUG', () => {
    const system = '#ifdef NDEBUG\n#define assert(x)\n#else\n#define assert(x) x\n#endif';
    const found = surveyed(
      { '/system/assert.h': system, 'main.c': inBody('assert(t > 1);', '#include <assert.h>') },
      { definitions: '#define NDEBUG 1\n' },
    );
    expect(found.others).toEqual(['t > 1']);
  });
});

describe('other bases', () => {
  it.each([
    ['the typedef itself', '#ifdef A\ntypedef float T;\n#else\ntypedef double T;\n#endif'],
    ['a typedef that it names', '#ifdef A\ntypedef float B;\n#else\ntypedef double B;\n#endif\ntypedef B T;'],
    ['a macro that it names', '#if A == 2\n#define B float\n#else\n#define B double\n#endif\ntypedef B T;'],
  ])('are read with every site, when chosen by %s', (_, prelude) => {
    const { sites } = surveyed(`${prelude}\nvoid f(T t) { t; }`);
    expect(sites.map(({ items }) => bare(items.at(-1).expression.type).name)).toEqual(['double', 'float']);
  });

  it('are assumed to be the usual one when the build supplies them', () => {
    const found = surveyed('#ifdef BASE\ntypedef BASE T;\n#else\ntypedef long T;\n#endif\nT t;');
    expect([found.typedefs.map(({ typedef }) => typedef.type.name), found.listed]).toEqual([['long', 'long'], []]);
  });
});

describe('text that no configuration compiles', () => {
  it.each([
    ['#if 0', '#if 0\nT a;\n#endif\n#if 0\nint b;\n#endif', ['T a ;']],
    ['#if 0 in a function', 'void f(T t) {\n#if 0\nt = 0;\n#endif\n}', ['t = 0']],
    ['a macro that nothing expands', '#define NEXT (g + 1)', ['( g + 1 )']],
    ['an argument that is always dropped', '#define NOTE(x)\nvoid f(void) { NOTE(g); }', ['g']],
  ])('is salvaged: %s', (_, text, expected) => {
    const found = surveyed(HEADER + text);
    expect([found.others, found.listed, found.reported]).toEqual([expected, [], []]);
  });
});

describe('what is not analysed is listed', () => {
  it.each([
    ['prose in #if 0', '#if 0\nT is the type\n#endif', ['main.c:3 arm']],
    ['a C++ arm', '#ifdef __cplusplus\nT a;\n#endif', ['main.c:3 c++']],
    ['an arm that is not C', '#ifdef A\nT a b;\n#endif', ['main.c:4 arm']],
    ['a macro whose parameter may have the type', '#define IS_LATE(n) (g > (n))', ['main.c:3 macro']],
  ])('%s', (_, text, expected) => {
    const found = surveyed(HEADER + text);
    expect([found.listed, found.reported]).toEqual([expected, []]);
  });

  it('files in other languages', () => {
    expect(surveyed({ 'main.c': HEADER, 'a.cpp': '\nT a;', 'b.h.in': 'T b;', 'c.cpp': 'int c;' }).listed).toEqual([
      'a.cpp:2 c++',
      'b.h.in:1 template',
    ]);
  });

  it('but nothing in generated code', () => {
    const block =
      '#ifdef STRONGIFY_SCALAR\ntypedef int T;\n#define T_(v) ((T)(v))\n#else\ntypedef struct { int value; } T;\n#endif';
    const found = surveyed(`/* strongify: begin T (v1) */\n${block}\n/* strongify: end */\nT t;`, {
      definitions: '#define STRONGIFY_SCALAR 1\n',
    });
    expect([found.listed, found.typedefs.map(({ typedef }) => typedef.member)]).toEqual([[], ['value']]);
  });
});
