import { describe, expect, it } from 'vitest';
import { Assertions } from '../../src/read/macros/assertions.js';
import { surveyed } from './support.js';

/** Whether the text of `CHECK(t > 1)`, which `test` holds, is only the message of a failure. */
function isMessage(check: string, test: string, main: string): boolean {
  const body = test.replace('@', 'CHECK(t > 1);');
  const { quotations, sources } = surveyed(`typedef int T; T t;\n${check}\n${body}\nint main(void) { ${main} }\n`);
  const own = quotations.filter(({ text }) => text.some(({ first }) => sources.text(first) === 't'));
  expect(own).not.toEqual([]);
  return own.every((quotation) => Assertions.of(sources).isMessage(quotation));
}

const onFailure = (then: string): string => `#define CHECK(c) do { if (!(c)) { puts(#c); ${then} } } while (0)`;

describe('a check that counts its failures', () => {
  it.each([
    ['test(); return failed;', true],
    ['test(); return failed != 0;', true],
    ['test(); return failed ? EXIT_FAILURE : EXIT_SUCCESS;', true],
    ['test(); if (failed == 0) return 0; return 2;', true],
    ['test(); if (failed > 0) { puts("no"); exit(1); } return 0;', true],
    ['failed = 0; test(); return !!failed;', true],
    ['test(); printf("%d", failed); return 0;', false],
    ['test(); return failed != 1;', false],
    ['test(); return !failed;', false],
    ['test(); if (strict) return failed; return 0;', false],
    ['test(); if (!strict) return 0; return failed;', false],
    ['test();\n#ifdef STRICT\nif (failed) return 1;\n#endif\nreturn 0;', false],
    ['if (help) return 0; test(); if (broken) return 2; return failed;', true],
    ['test(); if (broken) return 2; else if (late || failed) return 1; return 0;', true],
    ['test(); if (quick) exit(0); more(); return failed;', false],
    ['if (wanted) { test(); return failed; } return 0;', true],
    ['test(); failed = 0; test(); return failed;', false],
    ['test(); failed--; return failed;', false],
    ['int failed = 0; test(); return failed;', false],
  ])('with %j: %j', (main, expected) => {
    expect(isMessage(`static int failed;\n${onFailure('failed++;')}`, 'void test(void) { @ }', main)).toBe(expected);
  });

  it('may clear a flag instead', () => {
    const check = `int ok = 1;\n${onFailure('ok = 0;')}`;
    expect(isMessage(check, 'void test(void) { @ }', 'test(); return ok ? 0 : 1;')).toBe(true);
    expect(isMessage(check, 'void test(void) { @ }', 'test(); ok = 1; return !ok;')).toBe(false);
    expect(isMessage(check, 'void test(void) { @ }', 'test(); return ok;')).toBe(false);
  });

  it('may have its count cleared at the start, and not later', () => {
    const check = `int failed; void begin(void) { failed = 0; }\n${onFailure('failed++;')}`;
    expect(isMessage(check, 'void test(void) { @ }', 'begin(); test(); return failed;')).toBe(true);
    expect(isMessage(check, 'void test(void) { @ }', 'test(); begin(); return failed;')).toBe(false);
  });

  it('may do so in a function, and in a member that a runner clears', () => {
    const check = `struct { int broken, failed; } state;
      static void note(int ok, const char *text) { if (ok) return; state.broken = 1; puts(text); }
      static int status(void) { return state.failed > 0; }
      #define RUN(f) do { state.broken = 0; f(); if (state.broken) state.failed += 1; } while (0)
      #define CHECK(c) note(c, #c)`;
    expect(isMessage(check, 'void test(void) { @ }', 'RUN(test); return status();')).toBe(true);
    expect(isMessage(check, 'void test(void) { @ }', 'RUN(test); status(); return 0;')).toBe(false);
    expect(isMessage(check, 'void test(void) { @ }', 'RUN(test); if (strict) return status(); return 0;')).toBe(false);
  });
});

describe('a check that returns', () => {
  it('may be called through a table', () => {
    const test = 'int one(void) { @ return 0; } struct { int (*run)(void); } tests[] = { { one } };';
    expect(isMessage(onFailure('return 1;'), test, 'if (tests[0].run()) return 1; return 0;')).toBe(true);
    expect(isMessage(onFailure('return 1;'), test, 'tests[0].run(); return 0;')).toBe(false);
  });

  it.each([
    ['1', 'return test();', true],
    ['-1', 'if (test() < 0) return 1; return 0;', true],
    ['0', 'int bad = 0; bad += !test(); return bad;', true],
    ['1', 'int rc = test(); if (rc) return rc; rc = 0; return rc;', true],
    ['FAIL', 'return test() != PASS;', true],
    ['1', 'test(); return 0;', false],
    ['0', 'return test();', false],
    ['1', 'int rc = test(); if (strict) return rc; return 0;', false],
    ['-1', 'return test() != -1;', false],
    ['1', 'test(); return test();', false],
    ['1', 'int rc = test(); rc = 0; return rc;', false],
    ['FAIL', 'return test() != FAIL;', false],
  ])('%s, with %j: %j', (value, main, expected) => {
    const check = `enum { PASS, FAIL };\n${onFailure(`return ${value};`)}`;
    expect(isMessage(check, 'int test(void) { @ return 7; }', main)).toBe(expected);
  });

  it('may return its message through a runner', () => {
    const check = `#define THAT(why, c) do { if (!(c)) return why; } while (0)
      #define CHECK(c) THAT("not " #c, c)
      #define RUN(f) do { char *message = f(); if (message) return message; } while (0)`;
    const test = 'char *one(void) { @ return 0; } char *all(void) { RUN(one); return 0; }';
    expect(isMessage(check, test, 'char *result = all(); if (result) puts(result); return result != 0;')).toBe(true);
    expect(isMessage(check, test, 'char *result = all(); if (result) puts(result); return 0;')).toBe(false);
  });
});

describe('a check that jumps', () => {
  it.each([
    ['goto out;', 'int test(void) { @ return 0; out: puts("x"); return 1; }', 'return test();', true],
    ['goto out;', 'int test(void) { @ out: return 0; }', 'return test();', false],
    ['rc = 1; goto out;', 'int test(void) { int rc = 0; @ out: return rc; }', 'return test();', true],
    ['longjmp(env, 1);', 'void test(void) { @ }', 'if (setjmp(env)) return 1; test(); return 0;', true],
    ['longjmp(env, 1);', 'void test(void) { @ }', 'if (!setjmp(env)) test(); else abort(); return 0;', true],
    ['longjmp(env, 1);', 'void test(void) { @ }', 'if (!setjmp(env)) test(); return 0;', false],
    ['if (lenient) break; abort();', 'void test(void) { @ }', 'test(); return 0;', false],
  ])('by %j in %j, with %j: %j', (then, test, main, expected) => {
    expect(isMessage(`long env[9]; int lenient;\n${onFailure(then)}`, test, main)).toBe(expected);
  });
});

it.each([
  ['#define CHECK(c) _assert_true(c, #c, __FILE__, __LINE__)', true],
  ['#define CHECK(c) do { if (c) break; puts(#c); abort(); } while (0)', true],
  ['void need(int ok, const char *why) { if (!ok) { puts(why); exit(1); } }\n#define CHECK(c) need(c, #c)', true],
  ['void need(int ok, const char *why) { puts(why); if (!ok) exit(1); }\n#define CHECK(c) need(c, #c)', false],
  ['#define CHECK(c) do { long got = (c), bad = !got; if (bad) { puts(#c); abort(); } } while (0)', true],
  ['#define CHECK(c) do { int late = now(); use(c); if (late) { puts(#c); abort(); } } while (0)', false],
  ['#define CHECK(c) while (!(c)) { puts(#c); raise(SIGABRT); }', true],
  ['void done(void) { exit(0); }\n#define CHECK(c) if (!(c)) { puts(#c); done(); abort(); }', false],
  ['#define CHECK(c) elsewhere(c, #c)', false],
])('%j makes a message: %j', (check, expected) => {
  expect(isMessage(check, 'void test(void) { @ }', 'test(); return 0;')).toBe(expected);
});
