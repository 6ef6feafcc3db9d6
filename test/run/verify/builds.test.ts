/** `--verify` on builds of every kind, through the real command. */
import { chmodSync } from 'node:fs';
import { expect, it } from 'vitest';
import { type Scratch, scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

const HEADER = '#pragma once\ntypedef int T;\n';
const MAIN = '#include "units.h"\nT twice(T t) { return t * 2; }\n';

function verify(project: Scratch, ...args: string[]) {
  const { status, stdout } = project.strongify(['--type', 'T', '--verify', '--dry-run', '--format', 'json', ...args]);
  const { verification, diagnostics } = JSON.parse(stdout);
  return { status, ...verification, messages: diagnostics.map(({ message }) => message) };
}

const ONE_IDENTICAL = { status: 0, units: 1, scalar: { functions: { total: 1, identical: 1 } } };

describeWith('gcc', 'clang')('compiles', () => {
  it.each(['gcc -flto', 'clang -flto=thin'])('to code under %s', (cc) => {
    expect(verify(scratch({ 'units.h': HEADER, 'a.c': MAIN }), '--cc', cc)).toMatchObject(ONE_IDENTICAL);
  });

  it('the migrated header, and not a precompiled one beside it', () => {
    const project = scratch({ 'units.h': HEADER, 'a.c': MAIN });
    expect(project.run('gcc', ['-O2', 'units.h']).status).toBe(0);
    expect(verify(project, '--cc', 'gcc', '--', '-O2')).toMatchObject(ONE_IDENTICAL);
  });

  it('through a forced header that names ours by its absolute path', () => {
    const project = scratch({ 'units.h': HEADER, 'a.c': MAIN.replace(/.*/, '') });
    project.write({ '../build/pch.h': `#include "${project.path('units.h')}"\n` });
    expect(verify(project, '--', '-include', '../build/pch.h')).toMatchObject(ONE_IDENTICAL);
  });

  it('an included table only up to its first error', () => {
    const rows = `static const T grades[] = { 1 };\nstatic const row rows[] = {\n${'{ 1, 2, 3 },\n'.repeat(100)}};\n`;
    const project = scratch({
      'main.c':
        'typedef int T;\ntypedef int row[3];\n#include "rows.c"\nint f(int n) { return rows[n][0] + grades[n]; }\n',
      'rows.c': rows,
      '../cc': '#!/bin/sh\nexec gcc "$@" 2>> "$0.log"\n',
    });
    chmodSync(project.path('../cc'), 0o755);
    expect(verify(project, '--cc', project.path('../cc'))).toMatchObject(ONE_IDENTICAL);
    expect(project.read('../cc.log').match(/rows\.c:\d+:\d+: (warning|error)/g)!.length).toBeLessThan(5);
  });
});

it('excuses the text of an assertion that another macro passes on', () => {
  const source = `#include <assert.h>
typedef int T;
#define NEED(c) assert(c)
void touch(T at, T grain) { NEED(at % grain == (T)0); }
`;
  expect(verify(scratch({ 'a.c': source }))).toMatchObject(ONE_IDENTICAL);
});

describeWith('gcc')('a warning that only another configuration has', () => {
  const source = `typedef int T;
int plain(void) { return 1; }
#ifdef EXTRA
#pragma GCC diagnostic warning "-Waggregate-return"
T extra(T t) { return t + 1; }
#endif
`;

  it.each([[[]], [['--also=-DEXTRA']]])('fails, with %j', (also) => {
    const result = verify(scratch({ 'a.c': source }), '--cc', 'gcc', ...also);
    expect(result).toMatchObject({ status: 1, units: 1 + also.length, configurations: 1 - also.length });
    expect(result.messages).toContainEqual(expect.stringContaining('new warning with -DEXTRA'));
  });

  it('is no fault if that configuration never compiled', () => {
    const result = verify(
      scratch({ 'a.c': source.replace('#endif', '_Static_assert(0, "");\n#endif') }),
      '--cc',
      'gcc',
    );
    expect(result).toMatchObject({ status: 0, configurations: 0, skipped: [] });
  });
});

describeWith('g++')('a C++ file that includes a changed header', () => {
  const withClient = (body: string) =>
    verify(
      scratch({
        'units.h': HEADER,
        'a.c': MAIN,
        'client/use.cpp': `#include "../units.h"\ntemplate <class A> concept Any = true;\n${body}\n`,
        'client/other.cpp': 'class unrelated {};\n',
      }),
      '--',
      '-std=c11',
    );

  it('passes if it still compiles', () => {
    expect(withClient('T next(T t) { return t + 1; }')).toMatchObject({ ...ONE_IDENTICAL, cxxFiles: 1 });
  });

  it('fails if it no longer does', () => {
    const { status, messages } = withClient('#define JOIN(a, b) a##b\nint JOIN(T_, raw);');
    expect([status, messages]).toEqual([1, expect.arrayContaining([expect.stringMatching(/new error (as|in) C\+\+/)])]);
  });
});
