import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DUKTAPE_FOLDER, describeWith, propertyRuns } from '../../support/tools.js';
import { PROGRAMS } from './random-macros.js';
import { probed, referenceSpellings, spellingsOf, streamOf } from './support.js';

function expectSame(text: string, command = 'cc', includes: string[] = []): void {
  const stream = streamOf(text, { compiler: probed(command), includes });
  const ours = spellingsOf(stream);
  const theirs = referenceSpellings(
    text,
    command,
    includes.map((folder) => `-I${folder}`),
  );
  const at = Math.max(0, theirs.findIndex((spelling, i) => spelling !== ours[i]) - 10);
  expect(ours.slice(at, at + 30).join(' ')).toBe(theirs.slice(at, at + 30).join(' '));
  expect(ours.length).toBe(theirs.length);
  expect(stream.diagnostics.map(({ message }) => message)).toEqual([]);
}

const HEADERS =
  `assert complex ctype errno fenv float inttypes limits locale math pthread setjmp signal stdarg stdatomic stdbool stddef
  stdint stdio stdlib string tgmath time unistd wchar sys/socket sys/stat`.split(/\s+/);
const SYSTEM = `#define _GNU_SOURCE\n${HEADERS.map((name) => `#include <${name}.h>\n`).join('')}INT64_C(5) isnan(x) sin(x) PRIu64 htons(1)`;

const SAMPLES = {
  'self-reference': '#define a a b\n#define b a c\n#define f(x) x f(x)\na b f(f(1)) f (a)',
  'a name that takes its arguments from outside': '#define f(a) a*g\n#define g(a) f(a)\nf(2)(9) f\n(1) g',
  'painted names': '#define id(x) x\n#define open id(open\nopen) id(id)(1)',
  'deferred calls': '#define E()\n#define D(m) m E()\n#define X(...) __VA_ARGS__\n#define A() 1\nD(A)() X(D(A)())',
  stringifying:
    '#define s(x) #x\n#define x(...) s((__VA_ARGS__))\n#define E\ns( a  +\n b ) s("a\\n" \'"\') s() x(a E+b, E c)',
  pasting:
    '#define c(a,b,d) a##b##d\nc(1,2,3) c(,4,5) c(6,,7) c(,,) c(x y,,z w) c(<,<,=) c(L,,"s") c(1e,+,2)\n#define h # ## #\nx h',
  variadics:
    '#define p(f,...) q(f, ## __VA_ARGS__)\n#define o(a...) q(0 , ## a)\np(1) p(1,) p(1,2,3) o() o(1,2) p(1,p(2))',
  __VA_OPT__: `#define E\n#define f(a,...) g(a __VA_OPT__(,) __VA_ARGS__) #__VA_OPT__(a (b)) x##__VA_OPT__(a)##y\nf(1) f(1,E) f(1,2,3)`,
  conditions: `#define D defined(D)\n#if D && -1 > 0u && (2 || 1/0) && '\\377' < 0 && 1 << 62 > 0 && (0 ? 1u : -1) > 0 && -7 / 2 == -3 && !0 * 2 == 2\nyes
    #endif\n#ifdef N\n#elifndef N\nb\n#else\nc\n#endif\n#if 0\n#if junk (\ndon't\n#else\n#bogus\n#endif\n#elif 0x10 == 020\nd\n#endif`,
  'directives inside arguments': '#define f(a,b) a|b\nf(1,\n#ifdef f\n2\n#else\n3\n#endif\n)',
  splices: '#def\\\nine A\\\r\nB(x) x+\\\n+\nA\\\nB(1) "a\\\nb" /\\\n* c *\\\n/ z // d \\\n e\nf',
  'line ends': '#define A 1\r#define B 2\r\nA\fB $x',
  counters:
    '__COUNTER__ __COUNTER__ __LINE__\n#define L __LINE__\n#define id(x) x\nid(\nL\n) L\n#line 100 "other.c"\n__LINE__ __FILE__\n\nL',
  pragmas:
    '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA\n#define P(x) _Pragma(#x)\nP(pack(1)) b',
  queries:
    '#define H <stddef.h>\n#if __has_include(<stdio.h>) && __has_include(H) && !__has_include("no.h") && __has_attribute(packed)\n#include H\n#endif',
};

describe('the preprocessor agrees with cc -E', () => {
  it.each(Object.entries(SAMPLES))('on %s', (_, sample) => expectSame(`${sample}\n`));

  it('on the system headers', () => expectSame(SYSTEM));

  it('on random macros', () => {
    const agrees = fc.property(PROGRAMS, (program) => {
      const stream = streamOf(program);
      const ours = spellingsOf(stream);
      let theirs;
      try {
        theirs = referenceSpellings(program);
      } catch {
        expect(stream.diagnostics).not.toEqual([]);
        return;
      }
      // Compilers disagree among themselves on the spaces that `#` keeps around nested expansions.
      const unspaced = (spellings) => spellings.map((spelling) => spelling.replaceAll(' ', ''));
      expect(unspaced(ours)).toEqual(unspaced(theirs));
      expect(stream.diagnostics).toEqual([]);
    });
    fc.assert(agrees, propertyRuns(150));
  });
});

describeWith('clang')('the preprocessor agrees with clang -E', () => {
  it('on the system headers', () => expectSame(SYSTEM, 'clang'));
});

describeWith('duktape-dev')('the preprocessor agrees with cc -E on Duktape', () => {
  const source = () => readFileSync(`${DUKTAPE_FOLDER}/duktape.c`, 'latin1');

  it('as shipped', () => expectSame(source(), 'cc', [DUKTAPE_FOLDER]));

  it('with assertions', () => {
    expectSame(
      `#define DUK_COMPILING_DUKTAPE\n#include "duk_config.h"\n#define DUK_USE_ASSERTIONS\n${source()}`,
      'cc',
      [DUKTAPE_FOLDER],
    );
  });
});
