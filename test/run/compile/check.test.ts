/** The compiler's check of syntax, through the real command. */
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { ROOT, scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';
import { database, loggingCompiler, planned, staysOnLine } from './support.js';

const HEADER = '#pragma once\ntypedef int T;\n';
const USER = '#include "t.h"\nT twice(T t) { return t + t; }\n';
const BROKEN = `typedef int T;\nT twice(T t) { return t + t; } ${staysOnLine(2)}`;

for (const cc of ['gcc', 'clang'])
  describeWith(cc)(`with ${cc}`, () => {
    const run = (files, ...args) => planned(scratch(files), '--type', 'T', '--cc', cc, ...args);

    it('refuses a new error at its place in the original, and quotes what was written', () => {
      const project = scratch({ 'a.c': BROKEN.replace('T twice', '/* größe */\tT twice') });
      const tree = project.tree();
      const { status, said, diagnostics, files } = planned(project, '--type', 'T', '--write', '--cc', cc);
      expect([status, files, project.tree()]).toEqual([1, [], tree]);
      expect(said).toEqual([expect.stringMatching(/^a\.c:2: error new-error: .*negative.*we wrote `.*add_T\(t, t\)/)]);
      expect([...project.read('a.c').split('\n')[1]].slice(diagnostics[0].column - 1).join('')).toMatch(
        /^(stays|__LINE)/,
      );
    });

    it('places an error inside a macro where the macro is used', () => {
      const { diagnostics } = run({
        'm.h': '#define AT(n) typedef char stays[__LINE__ == n ? 1 : -1]\n#define HERE(n) AT(n)\n',
        'a.c': '#include "m.h"\ntypedef int T;\nHERE(3);\n',
      });
      expect(diagnostics).toMatchObject([{ path: 'a.c', line: 3, related: [{ path: 'm.h', line: 1 }] }]);
    });

    it.each(['#line 40 "grammar.y"', '#line 900'])('gives the physical line after %s', (directive) => {
      const source = `typedef int T;\nenum { AT = __LINE__ };\n${directive}\n\nchar stays[AT == 2 ? 1 : -1];\n`;
      expect(run({ 'a.c': source, 'grammar.y': '\n'.repeat(60) }).said).toEqual([expect.stringMatching(/^a\.c:5: /)]);
    });

    const WARNED = 'typedef int T;\nint f(void) { int old; return 1 / (__LINE__ == 2); }\n';

    it('reports a new warning, and no old one', () => {
      expect(run({ 'a.c': WARNED }, '--', '-Wall')).toMatchObject({
        status: 0,
        said: [expect.stringMatching(/^a\.c:2: warning new-warning: .*zero/)],
      });
    });

    it.each(['-Werror', '-Werror=div-by-zero'])('refuses it under %s', (flag) => {
      expect(run({ 'a.c': WARNED }, '--', '-Wall', flag)).toMatchObject({
        status: 1,
        said: [expect.stringMatching(/^a\.c:2: error new-warning: .*zero/)],
      });
    });

    it('refuses a new call of an undeclared function, which would not link', () => {
      const source = 'typedef int T;\n#if __LINE__ == 2\n#define one() 1\n#endif\nint f(void) { return one(); }\n';
      expect(run({ 'a.c': source })).toMatchObject({
        status: 1,
        said: [expect.stringMatching(/^a\.c:5: error new-error/)],
      });
    });

    it('takes a flag for the linker under -Werror', () => {
      const project = scratch({ 't.h': HEADER, 'a.c': USER });
      expect(planned(project, '--type', 'T', '--cc', `${cc} -lm`, '--', '-Werror').compilation.units).toBe(1);
    });

    it('says it once, with --verify too', () => {
      const source = 'typedef int T;\nint f(void) { return 1; }\n#if __LINE__ != 3\n#warning moved\n#endif\n';
      expect(run({ 'a.c': source }).said).toEqual([expect.stringContaining('a.c:4: warning new-warning')]);
      const aggregate = run(
        { 'a.c': 'typedef int T;\nT f(T t) { return t; }\n' },
        '--verify',
        '--',
        '-Waggregate-return',
      );
      expect(aggregate.said.filter((line) => !line.includes(' error '))).toEqual([]);
    });

    it('holds a unit that it cannot read to the promise, if the compiler accepts it', () => {
      const source = '#include "t.h"\nint f(T t) ??< return t + 1; ??>\n';
      const { status, said } = run({ 't.h': HEADER, 'a.c': USER, 'b.c': source }, '--', '-trigraphs', '-w');
      expect([status, said]).toEqual([1, [expect.stringMatching(/^b\.c:2: error new-error/)]]);
    });

    it('requires code that is caught up to compile afterwards', () => {
      const project = scratch({ 't.h': HEADER, 'a.c': USER });
      const again = () => planned(project, '--type', 'T', '--write', '--cc', cc, '--', '-trigraphs', '-w');
      again();
      project.write({ 'b.c': USER.replace('twice', 'more'), 'port.c': `${USER}HANDLE h;\n` });
      expect(again()).toMatchObject({ status: 0, said: [], compilation: { units: 1, skipped: ['port.c'] } });
      project.write({ 'c.c': `${USER.replace('twice', 'last')}int f(T t) ??< return t ? 1 : 2; ??>\n` });
      expect(again()).toMatchObject({ status: 1, said: [expect.stringMatching(/^c\.c:3: error new-error/)] });
    });
  });

describe('what is compiled', () => {
  const FILES = { 't.h': HEADER, 'a.c': USER, 'b.c': '#include "t.h"\n', 'plain.c': 'int plain;\n' };

  it('is each unit that a change reaches, once, and nothing if nothing changes', () => {
    const project = scratch({ ...FILES, 'named.c': '#define NAME "t.h"\n#include NAME\n' });
    const { args, sources } = loggingCompiler(project);
    expect(planned(project, '--type', 'T', '--write', ...args).stderr).toContain('Compiled: 3 units\n');
    expect(planned(project, '--type', 'T', '--write', ...args)).toMatchObject({ status: 0, compilation: null });
    expect(sources()).toEqual(['a.c', 'b.c', 'named.c']);
  });

  it.each([
    [['--no-compile'], {}],
    [[], { 'strongify.json': '{ "compile": false }' }],
  ])('is nothing with %j %j', (options, settings) => {
    const project = scratch({ 'a.c': BROKEN, ...settings });
    const { args, sources } = loggingCompiler(project);
    expect(planned(project, '--type', 'T', ...args, ...options)).toMatchObject({ status: 0, compilation: null });
    expect(sources()).toEqual([]);
    expect(planned(project, '--type', 'T', '--compile').status).toBe(1);
  });

  it('is each --also build', () => {
    const source = `typedef int T;\n#ifdef B\n${staysOnLine(3)}#endif\n`;
    expect(planned(scratch({ 'a.c': source }), '--type', 'T', '--also=-DB')).toMatchObject({
      status: 1,
      said: [expect.stringContaining('a.c:3: error new-error: new error with -DB')],
    });
  });

  it('is not a file that is only a part of another', () => {
    const project = scratch({
      'a.c': 'typedef int T;\nstatic T next(void) { return 1; }\n#include "part.c"\nint main(void) { return f(); }\n',
      'part.c': 'static int f(void) { return next() - 1; }\n',
    });
    expect(planned(project, '--type', 'T')).toMatchObject({ status: 0, said: [], compilation: { skipped: [] } });
  });

  it('is said to be nothing where no unit compiles, or there is no compiler', () => {
    const project = scratch({ 'a.c': `#include <no-such-sdk.h>\n${HEADER}` });
    const { status, stderr, said } = planned(project, '--type', 'T');
    expect([status, said]).toEqual([0, [expect.stringContaining('a.c:1: warning not-compiled')]]);
    expect(stderr).toContain('no unit could be compiled');
    expect(project.strongify(['--type', 'T'], { env: { PATH: '' } }).stderr).toContain('no unit could be compiled');
  });

  it('finds the migrated header by way of a generated one elsewhere, or of a macro', () => {
    const project = scratch({
      't.h': HEADER,
      'a.c': USER.replace('t.h', 'made.h'),
      'b.c': USER.replace('"t.h"', 'NAME'),
    });
    project.write({ '../build/made.h': '#include "../project/t.h"\n' });
    const result = planned(project, '--type', 'T', '--', '-I../build', `-DNAME="${project.path('t.h')}"`);
    expect(result).toMatchObject({ status: 0, compilation: { units: 2 } });
  });

  it('leaves nothing behind, and runs no program of the project', () => {
    const project = scratch({ ...FILES, cc: '#!/bin/sh\ntouch "$MARK"\n', '../tmp/keep': '' });
    chmodSync(project.path('cc'), 0o755);
    const env = { PATH: `.::${process.env.PATH}`, MARK: project.path('../ran'), TMPDIR: project.path('../tmp') };
    expect(project.strongify(['--type', 'T'], { env }).stderr).toContain('Compiled: 2 units');
    expect([existsSync(env.MARK), readdirSync(env.TMPDIR)]).toEqual([false, ['keep']]);
  });

  it('fails the run if the compiler is killed', () => {
    const project = scratch({ ...FILES, '../cc': '#!/bin/sh\ncase "$*" in *.c) kill -9 $$; esac\nexec gcc "$@"\n' });
    chmodSync(project.path('../cc'), 0o755);
    const { status, stderr } = project.strongify(['--type', 'T', '--write', '--cc', project.path('../cc')]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('ended by SIGKILL')]);
  });
});

describe('--keep-going', () => {
  it('drops only the type that the compiler rejects', () => {
    const project = scratch({
      'a.c': `typedef int bad;\n${staysOnLine(2)}typedef int good;\nbad b = 1;\ngood g = 2;\n`,
    });
    const { status, types, diagnostics } = planned(project, '-t', 'good', '-t', 'bad', '--keep-going', '--write');
    expect([status, types.map(({ name, status }) => `${name} ${status}`)]).toEqual([
      1,
      ['good migrated', 'bad refused'],
    ]);
    expect(diagnostics).toMatchObject([{ id: 'new-error', types: ['bad'] }]);
    expect(project.compile({ flags: ['-fsyntax-only'] }).status).toBe(0);
  });
});

describe('the place is that of the original', () => {
  it('after spreading', () => {
    const source = `#include "t.h"\nint f(T t)\n{\n    int a = t, n = 0;\n    return a < t && a + t > t && n;\n}\n`;
    const project = scratch({ 'a.c': source.replace('#include "t.h"', 'typedef int T;') + staysOnLine(7) });
    expect(planned(project, '--type', 'T', '--spread').said).toEqual([expect.stringMatching(/^a\.c:7: /)]);
  });

  it('after a type is introduced', () => {
    const project = scratch({ 'a.c': `int f(int t) { return t + 1; }\n${staysOnLine(2)}` });
    expect(planned(project, '--introduce', 'T=a.c:1:t').said).toEqual([expect.stringMatching(/^a\.c:2: /)]);
  });

  describeWith('clang-format')('after formatting', () => {
    it('has broken the line', () => {
      const project = scratch({ 'a.c': `${BROKEN}int last;\n`, '.clang-format': 'ColumnLimit: 30\n' });
      expect(planned(project, '--type', 'T', '--reformat').diagnostics).toMatchObject([{ line: 2, column: 45 }]);
    });
  });
});

describe('a file that is not migrated', () => {
  const FILES = {
    'src/t.h': HEADER,
    'src/a.c': USER,
    'gen/b.c': USER,
    'compile_commands.json': database('cc -c src/a.c', 'cc -Isrc -c gen/b.c'),
  };

  it('refuses the run if the build generates it', () => {
    expect(planned(scratch({ ...FILES, '.gitignore': 'gen\n' }), '--type', 'T')).toMatchObject({
      status: 1,
      said: [expect.stringMatching(/^gen\/b\.c:2: error new-error: new error in a file that is ignored by git/)],
    });
  });

  it('refuses nothing if it is excluded', () => {
    const { status, unanalysed } = planned(scratch(FILES), '--type', 'T', '--exclude', 'gen');
    expect([status, unanalysed]).toEqual([0, [expect.objectContaining({ path: 'gen/b.c' })]]);
  });

  it('refuses nothing if it is an excluded header', () => {
    const project = scratch({ 't.h': HEADER, 'a.c': `${USER}#include "v.h"\n`, 'v.h': 'static const T one = 1;\n' });
    expect(planned(project, '--type', 'T', '--exclude', 'v.h')).toMatchObject({
      status: 0,
      said: [expect.stringMatching(/^v\.h:1: warning will-not-compile: this file is excluded/)],
    });
  });

  it('refuses nothing if it lies outside the paths', () => {
    expect(planned(scratch(FILES), '--type', 'T', 'src')).toMatchObject({
      status: 0,
      said: [expect.stringMatching(/^gen\/b\.c:2: warning will-not-compile/)],
    });
  });
});

it('only warns of a file that the database leaves out', () => {
  const project = scratch({
    'a.c': 'typedef int T;\n',
    'b.c': BROKEN,
    'compile_commands.json': database('cc -c a.c'),
  });
  expect(planned(project, '--type', 'T')).toMatchObject({
    status: 0,
    said: [expect.stringMatching(/^b\.c:2: warning will-not-compile/)],
    compilation: { units: 1, others: 1 },
  });
});

it('answers alike in the library, where a mix that was left refuses nothing and hides nothing', async () => {
  const { plan } = await import(pathToFileURL(join(ROOT, 'dist/index.js')).href);
  const source = 'typedef int A;\ntypedef int B;\nvoid f(A *a, B b)\n{\n    *a =\n        b;\n\n}\n';
  const outcome = async (text: string) => {
    const stages = new Set();
    const options = { cwd: scratch({ 'a.c': text }).root, types: ['A', 'B'] };
    const [{ key }] = (await plan({ ...options, compile: false })).mixes;
    const onProgress = ({ stage }) => stages.add(stage);
    const { ok, diagnostics } = await plan({ ...options, choices: { [key]: { kind: 'leave' } }, onProgress });
    expect(stages).toContain('compile');
    return [ok, ...diagnostics.map(({ id, severity }) => `${severity} ${id}`)];
  };
  expect(await outcome(source)).toEqual([true, 'warning new-error']);
  expect(await outcome(source + staysOnLine(9))).toEqual([false, 'error new-error', 'warning new-error']);
});
