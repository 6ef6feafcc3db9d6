/** The compiler's check of the C++ files that include a changed header. */
import { expect, it } from 'vitest';
import { plan } from '../../../src/index.js';
import { scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

const C_FILES = { 't.h': 'typedef int T;\nT next(T t);\n', 't.c': '#include "t.h"\nT next(T t) { return t + 1; }\n' };
/** No search for the generated names finds this one. */
const CLASH = '#define JOIN(a, b) a##b\nint JOIN(T_, raw);\n';

async function check(files: Record<string, string>, more = {}) {
  const { root } = scratch({ ...C_FILES, ...files });
  const { diagnostics, compilation, unanalysed } = await plan({ cwd: root, types: ['T'], cc: 'gcc', ...more });
  return {
    ...compilation,
    found: diagnostics.map(({ severity, id, location }) => `${severity} ${id} ${location?.path}`),
    named: unanalysed.map(({ location }) => location.path),
  };
}

describeWith('gcc', 'g++')('a C++ file', () => {
  it('is compiled and named, unless no change reaches it', async () => {
    const files = { 'a.cpp': '#include "t.h"\nint n = next(1) + 1;\n', 'broken.cpp': 'not C++' };
    expect(await check(files)).toMatchObject({ units: 2, skipped: [], found: [], named: ['a.cpp'] });
  });

  it('refuses the run with a new error, even if it is excluded', async () => {
    const { found } = await check({ 'vendor/a.cpp': `#include "../t.h"\n${CLASH}` }, { exclude: ['vendor'] });
    expect(found).toEqual(['error new-error vendor/a.cpp']);
  });

  it("is compiled with the database's flags", async () => {
    const entries = [
      { file: 't.c', command: 'gcc -std=c99 -c t.c' },
      { file: 'a.cpp', command: 'g++ -std=c++11 -DWIDE -c a.cpp' },
    ];
    const text = `#include "t.h"\n#if WIDE && __cplusplus == 201103L\n${CLASH}#endif\n`;
    const { found } = await check({ 'a.cpp': text, 'compile_commands.json': JSON.stringify(entries) });
    expect(found).toEqual(['error new-error a.cpp']);
  });

  it('is only reported if it did not compile before', async () => {
    const files = { 'a.cpp': '#include "t.h"\n#include <absent/test.h>\n', 'b.cpp': '#include "t.h"\nint n = m;\n' };
    expect(await check(files)).toMatchObject({ skipped: ['a.cpp', 'b.cpp'], found: ['warning not-compiled a.cpp'] });
  });
});
