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

describe('what only compiling tells', () => {
  it.each([
    ['cc', [], { shortEnums: false, signedEnums: false, singleConstants: false, unlikeStructs: [] }],
    ['cc -Wfatal-errors -fshort-enums', [], { shortEnums: true }],
    ['cc -fshort-enums', ['-fno-short-enums'], { shortEnums: false }],
    ['cc -fpack-struct=2', [], { unlikeStructs: expect.arrayContaining([4, 8]) }],
  ])('is asked of %s with %j', (compiler, flags, target) => {
    expect(compilerFor(flags, compiler).target).toMatchObject(target);
  });

  it('refuses a type whose struct would be aligned differently, and takes one that would not', () => {
    const folder = scratch({ 'a.c': 'typedef char narrow;\ntypedef int wide;\n' });
    const migrate = (type: string) => folder.strongify(['--type', type, '--', '-fpack-struct']);
    expect(migrate('narrow').status).toBe(0);
    expect(migrate('wide')).toMatchObject({ status: 1, stderr: expect.stringMatching(/^a\.c:2:.*\[struct-layout\]/m) });
  });
});

describe('a query of the preprocessor', () => {
  it('is answered by the compiler, along with the others in its file', () => {
    const folder = scratch({ 'a.c': '' });
    const program = loggingCompiler(folder.outside, 'my-cc');
    const queries = open(folder, { compiler: program }).units[0]!.options.compiler.queries!;
    const text = '#if MY_HAS_ATTRIBUTE(no_such_attribute) || __has_builtin (__builtin_trap)';
    const asked = ['__has_attribute(packed)', '__has_attribute(no_such_attribute)', '__has_builtin(__builtin_trap)'];
    expect(asked.map((query) => queries.answer(query, text))).toEqual(['1', '0', '1']);
    expect(readFileSync(`${program}.log`, 'utf8').match(/-E -P/g)).toHaveLength(1);
    expect(queries.operators).toContain('__has_attribute');
    expect(queries.answer('__has_no_such_operator(x)', '')).toBeUndefined();
  });
});

describeWith('gcc')('GCC, named with flags of its own', () => {
  it('finds their files from the working directory, and says what a specs file does to sizes', () => {
    const folder = scratch({ 'src/a.c': '', 'board.specs': '*cc1:\n+ -fshort-enums -fsingle-precision-constant\n\n' });
    const { options } = open(folder, { compiler: 'gcc -specs=board.specs -I src -DNAME=board.specs' }).units[0]!;
    expect(options.compiler.predefined).toContain('#define NAME board.specs\n');
    expect(options.compiler.target).toMatchObject({ shortEnums: true, singleConstants: true });
    expect(options.includes).toEqual([folder.path('src')]);
  });
});

describe('the compiler of strongify.json', () => {
  it.each(['./gcc', 'sh gcc', 'env ./gcc', 'ccache ./gcc', 'gcc -wrapper ./gcc', 'cc -B.', '../project/gcc'])(
    'runs no program of the project as %s',
    (cc) => {
      const folder = scratch({ 'a.c': 'typedef int T;\n', 'strongify.json': JSON.stringify({ cc }) });
      const programs = ['gcc', 'cc1'].map((name) => loggingCompiler(folder.root, name));
      expect(folder.strongify(['list'])).toMatchObject({ status: 0, stderr: expect.stringContaining('--cc') });
      expect(programs.filter((program) => existsSync(`${program}.log`))).toEqual([]);
    },
  );

  it('is not looked for in a folder of the project that is on the path', () => {
    const folder = scratch({ 'a.c': '' });
    const program = loggingCompiler(folder.root, 'board-gcc');
    vi.stubEnv('PATH', `${process.env.PATH}:${folder.root}`);
    expect(ids(open(folder, { projectCompiler: 'board-gcc' }))).toEqual(['compiler-replaced']);
    expect(existsSync(`${program}.log`)).toBe(false);
  });

  it('is used with its harmless flags where it lies outside', () => {
    const folder = scratch({ 'a.c': '' });
    const program = loggingCompiler(folder.outside, 'board-gcc');
    const { options } = open(folder, { projectCompiler: `${program} -funsigned-char` }).units[0]!;
    expect(options.compiler).toMatchObject({ command: [program], target: { charIsSigned: false } });
  });
});

describeWith('clang')('a cross compiler', () => {
  it.each([
    ['avr', { int: 2, pointer: 2, abi: 'other' }],
    ['arm-none-eabi', { long: 4, charIsSigned: false, abi: 'arm' }],
    ['i386-linux-gnu -mno-sse', { pointer: 4, leastPrecision: 64, abi: 'i386' }],
    ['x86_64-w64-mingw32', { long: 4, pointer: 8, leastPrecision: 24, abi: 'x86-64-windows' }],
    ['aarch64-linux-gnu', { long: 8, fuses: true, abi: 'aarch64' }],
    ['riscv64-linux-gnu', { fuses: true, abi: 'riscv' }],
    ['riscv64-linux-gnu -ffp-contract=off', { fuses: false }],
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
    expect(readFileSync(`${program}.log`, 'utf8')).toBe(
      ['', '-std=c99 '].map((flags) => `${flags}-E -dM -v -x c -\n${flags}-fsyntax-only -w -x c -\n`).join(''),
    );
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
    [
      'clang-cl-14 -imsvc sys /FIpre.h /DN#2 /J /clang:-Iinc -- a.c',
      '-funsigned-char -I@/inc -isystem @/sys -include pre.h -DN=2',
    ],
    ['clang --driver-mode=cl /external:I sys @win.rsp /link /DEBUG', '-I@/inc/my sub -isystem @/sys'],
    ['C:\\O\'Neill\\gcc.exe -I.\\inc -DS=\\"a\\n\\" "-DT=a ""b"" c"', '-I@/inc -DS="a\\n" -DT=a "b" c'],
    ['env CPATH=inc C_INCLUDE_PATH=sys cc', '-I@/inc -isystem @/sys'],
    ['cc -DS=\\"a.exe\\" \'-DT=a b\'', '-DS="a.exe" -DT=a b'],
  ])('reads %s', (command, flags) => {
    const folder = scratch({
      'a.c': '',
      'win.rsp': '/I"inc\\my sub"',
      'compile_commands.json': database({ file: 'a.c', command }),
    });
    expect(open(folder).units[0]!.options.flags.join(' ').replaceAll(folder.root, '@')).toBe(flags);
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
