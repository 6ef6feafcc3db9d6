import { describe, expect, it } from 'vitest';
import { scratch } from '../support/run.js';

/** 62 lines, after which `M60` stands for 2^60 copies of the text. */
const doubling = (text: string) =>
  `typedef int T;\n#define M0 ${text}\n${Array.from({ length: 60 }, (_, i) => `#define M${i + 1} M${i} M${i}\n`).join('')}`;

function migrate(text: string) {
  const folder = scratch({ 'a.c': text });
  const result = folder.strongify(['--type', 'T', '--write'], { env: { NODE_OPTIONS: '--max-old-space-size=400' } });
  return { ...result, folder };
}

describe('a macro that doubles sixty times, in a small heap', () => {
  it.each([
    ['x +', 'T f(T x) { return M60 x; }'],
    ['x++;', 'void f(T x) { M60 }'],
    ['extern T v;', 'M60'],
  ])('is refused with one error, as %s', (text, use) => {
    const { status, stderr, folder } = migrate(`${doubling(text)}${use}\n`);
    expect(status).toBe(1);
    expect(stderr.match(/^.*error:.*/gm)).toEqual([expect.stringMatching(/^a\.c:63:.*\[input-limit\]$/)]);
    expect(folder.read('a.c')).not.toContain('struct');
  });

  it.each(['#ifdef A', '#if 0'])('is listed under %s, and the rest is migrated', (condition) => {
    const { status, stderr, folder } = migrate(
      `${doubling('x++;')}T f(T x) {\n${condition}\nM60\n#endif\nreturn x + x; }\n`,
    );
    expect(status).toBe(0);
    expect(stderr).toMatch(/^ {2}a\.c:6[45]: .*this expansion/m);
    expect(folder.read('a.c')).toContain('return add_T(x, x);');
    expect(stderr).toMatch(/^Compiled: 1 unit$/m);
  });
});

it('migrates the code after a large expansion that defines functions and names of the type', () => {
  const { status, folder } = migrate(
    `${doubling('+ 1')}#define NOTHING
#define DEFINE(n) static int n##_size(void) { return 0 M13; } static T n##_last = 2; NOTHING
DEFINE(a)
static int last(void) { return a_last; }
int main(void) { return a_size() - 8190 - last(); }\n`,
  );
  expect(status).toBe(0);
  expect(folder.compileAndRun()).toMatchObject({ status: 0, warnings: [] });
});
