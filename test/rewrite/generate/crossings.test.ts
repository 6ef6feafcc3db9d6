/** Where a value passes between C, which has the struct, and C++, which has the base. */
import { expect, it } from 'vitest';
import { plan } from '../../../src/index.js';
import { scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

const HEADER = `typedef BASE T;
struct hooks { T (*next)(T); };
struct hidden;
struct pair { T a, b; };
void both(struct pair p);
T now(void);
void wait(T t);
void fill(T *out);
void many(int a, int b, int c, int d, int e, int f, int g, int h, T t);
void each(void (*visit)(T));
void install(const struct hooks *hooks);
void poke(struct hidden *hidden);
T of_cxx(T t);
static inline int is_late(void) { return now() > 3; }
#define IS_LATE is_late()
`;
const SOURCE = `#include "t.h"
struct hidden { T (*next)(T); };
T now(void) { return of_cxx(1); }
void both(struct pair p) {}
void wait(T t) {}
void fill(T *out) {}
void many(int a, int b, int c, int d, int e, int f, int g, int h, T t) {}
void each(void (*visit)(T)) {}
void install(const struct hooks *hooks) {}
void poke(struct hidden *hidden) {}
`;
const using = (body: string) => `extern "C" {\n#include "t.h"\n}\n${body}\n`;

async function verdict(compiler: string, base: string, cxx: string, more = {}, files = {}) {
  const { root } = scratch({ 't.h': HEADER.replace('BASE', base), 't.c': SOURCE, 'user.cpp': cxx, ...files });
  const { diagnostics } = await plan({ cwd: root, types: ['T'], cc: compiler, compile: false, ...more });
  const found = diagnostics.filter(({ id, severity }) => id === 'cxx-convention' || severity === 'error');
  return found.map(({ severity, message }) => `${severity} ${message.split(' ')[0]}`).join();
}

const I386 = 'clang --target=i686-linux-gnu';
const X64 = 'clang --target=x86_64-linux-gnu';
const APPLE = 'clang --target=arm64-apple-macos';

describeWith('clang', 'gcc')('a type that C++ sees as its base', () => {
  it.each([
    [I386, 'int', 'int a = now();', 'error now'],
    [I386, 'int', 'int a = IS_LATE;', 'error now'],
    [I386, 'int', 'void f(hooks *h) { install(h); }', 'error install'],
    [I386, 'int', 'void f(T t) { wait(t); fill(&t); each(0); poke(0); clock.now(); } T of_cxx(T t) { return t; }', ''],
    [X64, 'char', 'void f() { wait(now()); }', ''],
    [X64, 'char', 'void f() { each([](T) {}); }', 'error each'],
    [X64, 'char', 'void wait(T t) {}', 'error wait'],
    [APPLE, 'int', 'void f() { wait(now()); }', ''],
    [APPLE, 'int', 'void f() { many(1, 2, 3, 4, 5, 6, 7, 8, 9); }', 'error many'],
    ['clang --target=x86_64-w64-mingw32', 'double', 'void f() { wait(1); }', 'error wait'],
    ['clang --target=x86_64-w64-mingw32', 'double', 'void f(pair p) { both(p); }', ''],
    ['clang --target=mips64-linux-gnu', 'double', 'void f(pair p) { both(p); }', 'error both'],
  ])('with %s and %s, in %s', async (compiler, base, body, expected) => {
    expect(await verdict(compiler, base, using(body))).toBe(expected);
  });

  it('crosses in a prototype that C++ writes for itself, but not in a function of its own', async () => {
    expect(await verdict(I386, 'int', 'extern "C" int now(void);\n')).toBe('error now');
    expect(await verdict(I386, 'int', 'int now();\n')).toBe('');
  });

  it('crosses in the C++ arm of a header', async () => {
    const files = {
      'clock.h': '#include "t.h"\n#ifdef __cplusplus\nstruct clock { int read() { return now(); } };\n#endif\n',
    };
    expect(await verdict(I386, 'int', '#include "clock.h"\n', {}, files)).toBe('error now');
  });

  it('does not cross if C++ includes the source that defines the function', async () => {
    expect(await verdict(I386, 'int', '#include "t.c"\nint a = now();\n', {}, { 'other.c': 'int n;\n' })).toBe('');
  });

  it('is only a warning where C has the scalar too', async () => {
    expect(await verdict(I386, 'int', using('int a = now();'), { default: 'scalar' })).toBe('warning now');
  });

  it('crosses even through a pointer if GCC optimises both languages at link time', async () => {
    expect(await verdict('gcc', 'int', using('void f(T t) { fill(&t); }'), { flags: ['-flto'] })).toBe('error fill');
  });
});
