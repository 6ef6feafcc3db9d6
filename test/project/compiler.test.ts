import { existsSync, readFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { scratch } from '../support/run.js';
import { describeWith } from '../support/tools.js';
import { failureOf, ids, loggingCompiler, names, open } from './open.js';

const database = (...entries: object[]) => JSON.stringify(entries);
const compilerFor = (flags: string[], compiler?: string) =>
  open(scratch({ 'a.c': '' }), { flags, compiler }).units[0]!.options.compiler;

afterEach(() => vi.unstubAllEnvs());

describe('the compiler', () => {
  it('gives its macros, folders and dialect', () => {
    const compiler = compilerFor(['-std=c99', '-funsigned-char', '-DMINE']);
    expect(compiler).toMatchObject({ standard: 1999, gnu: false, target: { charIsSigned: false, int: 4 } });
    expect(compiler.predefined).toContain('#define __STDC__ 1\n');
    expect(compiler.predefined).not.toContain('MINE');
    expect(compiler.systemIncludes.some((folder) => existsSync(`${folder}/stdio.h`))).toBe(true);
    expect(compilerFor(['-std=gnu89'])).toMatchObject({ standard: 1989, gnu: true });
  });

  it('must work if it is named', () => {
    expect(failureOf(() => compilerFor([], 'no-such-cc'))).toMatchObject({
      id: 'compiler-unusable',
      message: expect.stringContaining('not found'),
    });
    expect(failureOf(() => compilerFor([], 'true'))?.id).toBe('compiler-unusable');
  });

  it('goes without the flags that it rejects, and says so', () => {
    const project = open(scratch({ 'a.c': '' }), { flags: ['-std=c99', '-mno-such-machine', '-DA'] });
    expect(project.units[0]!.options).toMatchObject({ flags: ['-std=c99', '-DA'], compiler: { standard: 1999 } });
    expect(ids(project)).toEqual(['compiler-replaced']);
  });

  it('is assumed where there is none, with its basic headers', () => {
    vi.stubEnv('PATH', '');
    const project = open(scratch({ 'a.c': '' }), { flags: ['-std=c11'] });
    const { compiler } = project.units[0]!.options;
    expect(compiler).toMatchObject({ command: [], standard: 2011, target: { int: 4, long: 8 } });
    expect(project.diagnostics).toMatchObject([
      { id: 'no-compiler', message: expect.stringContaining('C11, signed char') },
    ]);
    expect(project.find(compiler.systemIncludes[0]!, 'stdint.h')?.text).toContain('typedef unsigned char uint8_t;');
  });
});

describeWith('clang')('a cross compiler', () => {
  it.each([
    ['avr', { int: 2, pointer: 2, abi: 'other' }],
    ['arm-none-eabi', { long: 4, charIsSigned: false, abi: 'arm' }],
    ['i386-linux-gnu -mno-sse', { pointer: 4, excessPrecision: true, abi: 'i386' }],
    ['x86_64-w64-mingw32', { long: 4, pointer: 8, excessPrecision: false, abi: 'x86-64-windows' }],
    ['aarch64-linux-gnu', { long: 8, excessPrecision: true, abi: 'aarch64' }],
  ])('describes %s', (triple, target) => {
    expect(compilerFor([], `clang --target=${triple}`)).toMatchObject({ family: 'clang', target });
  });
});

describe('a compilation database', () => {
  it('is read in all its forms, and the flags after -- follow its own', () => {
    const folder = scratch({
      'src/a.c': '',
      'src/b.c': '',
      'build/b.rsp': '-DFROM_FILE',
      'build/compile_commands.json': `\ufeff${database(
        { directory: '.', file: '../src/a.c', command: 'ccache cc -I../inc "-DS=\\"a b\\"" -o a.o -c ../src/a.c' },
        { directory: '.', file: '../src/a.c', command: 'cc -I../inc "-DS=\\"a b\\"" -o same.o -c ../src/a.c' },
        { directory: '..', file: 'src/a.c', arguments: ['env', 'X=1', 'cc', '-DOTHER', '-c', 'src/a.c'] },
        { directory: '.', file: '../src/b.c', arguments: ['cc', '@b.rsp'] },
        { directory: '.', file: 'deleted.c', arguments: ['cc'] },
      )}`,
    });
    const project = open(folder, { flags: ['-DALL'] });
    expect(project.units.map(({ path, options }) => [...names(project, [path]), ...options.flags])).toEqual([
      ['src/a.c', `-I${folder.path('inc')}`, '-DS="a b"', '-DALL'],
      ['src/a.c', '-DOTHER', '-DALL'],
      ['src/b.c', '-DFROM_FILE', '-DALL'],
    ]);
    expect(ids(project)).toEqual([]);
  });

  it('lends the flags of the nearest entry to a file that it omits', () => {
    const folder = scratch({
      'a/x.c': '',
      'b/y.c': '',
      'b/win/z.c': '#include "t.h"\n',
      'inc/t.h': '',
      'db.json': database(
        { directory: '.', file: 'a/x.c', command: 'cc -DA' },
        { directory: '.', file: 'b/y.c', command: 'cc -DB' },
      ),
    });
    const { units } = open(folder, { database: 'db.json' });
    expect(units.find(({ path }) => path.endsWith('z.c'))?.options.flags).toEqual([
      '-iquote',
      folder.path('inc'),
      '-DB',
    ]);
  });

  it('shows up a generated file that uses our headers', () => {
    const folder = scratch({
      '.gitignore': 'build/\n',
      't.h': '',
      'build/parser.c': '#include "t.h"\n',
      'build/version.c': '',
      'build/compile_commands.json': database(
        ...['parser.c', 'version.c'].map((file) => ({ directory: '.', file, command: 'cc -I..' })),
      ),
    });
    expect(open(folder).diagnostics).toMatchObject([
      { id: 'files-left-out', message: expect.stringMatching(/: build\/parser\.c$/) },
    ]);
  });

  it('has its compiler probed once for each set of flags that matters', () => {
    const folder = scratch({ 'a.c': '', 'b.c': '', 'c.c': '' });
    const program = loggingCompiler(folder.outside, 'my-gcc-12');
    const entry = (file: string, flags: string) => ({ directory: folder.root, file, command: `${program} ${flags}` });
    folder.write({
      'compile_commands.json': database(
        entry('a.c', '-DA -Ix'),
        entry('b.c', '-Wall -MD -B.'),
        entry('c.c', '-std=c99'),
      ),
    });
    expect(ids(open(folder))).toEqual(['flags-dropped']);
    expect(readFileSync(`${program}.log`, 'utf8')).toBe('-E -dM -v -x c -\n-std=c99 -E -dM -v -x c -\n');
  });

  it.each([
    ['is no compiler', 'outside', 'deploy'],
    ['came with the project', 'root', 'gcc'],
  ] as const)('does not get to run a program that %s', (_, place, name) => {
    const folder = scratch({ 'a.c': '' });
    const program = loggingCompiler(folder[place], name);
    folder.write({ 'compile_commands.json': database({ directory: '.', file: 'a.c', arguments: [program, '-DA'] }) });
    const project = open(folder);
    expect(existsSync(`${program}.log`)).toBe(false);
    expect(ids(project)).toEqual(['compiler-replaced']);
    expect(project.units[0]!.options.flags).toEqual(['-DA']);
    expect(ids(open(folder, { compiler: program }))).toEqual([]);
    expect(existsSync(`${program}.log`)).toBe(true);
  });

  it('gives up the macros and folders of a Microsoft command line', () => {
    const command = 'C:\\VC\\cl.exe /nologo /DWIN /I inc\\sub /W4 /c a.c';
    const folder = scratch({ 'a.c': '', 'compile_commands.json': database({ directory: '.', file: 'a.c', command }) });
    expect(open(folder).units[0]!.options.flags).toEqual([`-I${folder.path('inc/sub')}`, '-DWIN']);
  });

  it.each([
    '[{',
    '{}',
    '[null]',
    database({ file: 'a.c', command: 'cc "' }),
    database({ file: '/moved/a.c', command: 'cc' }),
  ])('fails if named and warns if found, when it is %s', (text) => {
    const folder = scratch({ 'a.c': '', 'compile_commands.json': text });
    expect(failureOf(() => open(folder, { database: '.' }))?.id).toBe('bad-database');
    expect(open(folder).diagnostics).toMatchObject([{ id: 'bad-database', severity: 'warning' }]);
  });
});

describe('a further build', () => {
  const unitsOf = (files: Record<string, string>, flags: string[], also: string[]) => {
    const project = open(scratch(files), { flags, also });
    return project.units.map(({ path, options, also }) => [...names(project, [path]), also, ...options.flags]);
  };

  it('adds a unit for each that is built, in which its own macros win', () => {
    const files = { 'a.c': '', 'b.c': '', 'compile_commands.json': database({ file: 'a.c', command: 'cc -DN=1' }) };
    expect(unitsOf(files, [], ['-DN=2 "-DS=a b"', '-O2'])).toEqual([
      ['a.c', undefined, '-DN=1'],
      ['b.c', undefined, '-DN=1'],
      ['a.c', '-DN=2 "-DS=a b"', '-DN=2', '-DS=a b'],
      ['a.c', '-O2', '-O2', '-DN=1'],
    ]);
  });

  it('adds nothing if it compiles the same way', () => {
    expect(unitsOf({ 'a.c': '' }, ['-DA'], ['-DA', '-g'])).toEqual([['a.c', undefined, '-DA']]);
  });

  it('has its folders searched before any is inferred', () => {
    const folder = scratch({ 'a.c': '#include <port.h>\n', 'one/port.h': '', 'two/port.h': '' });
    const { units } = open(folder, { also: ['-Itwo'] });
    expect(units.map(({ options }) => options.includes)).toEqual([[folder.path('one')], [folder.path('two')]]);
  });

  it('needs closed quotes', () => {
    expect(failureOf(() => unitsOf({ 'a.c': '' }, [], ['-DS="a']))?.id).toBe('bad-usage');
  });
});
