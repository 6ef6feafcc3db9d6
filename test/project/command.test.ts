import { describe, expect, it } from 'vitest';
import { scratch } from '../support/run.js';

const WRITE = ['--type', 'metres', '--write'];
const FILES = {
  'include/units.h': '#include <stdint.h>\ntypedef int32_t metres;\nmetres twice(metres a);\n',
  'src/twice.c': '#include <units.h>\nmetres twice(metres a) { return a + a; }\n',
  'src/main.c': '#include "units.h"\nint main(void) { metres m = 2; return twice(m) - 4; }\n',
};
const BUILD = { flags: ['-Iinclude'], sources: ['src/main.c', 'src/twice.c'] };

describe('the command', () => {
  it.each([[[]], [['src/twice.c']], [['include/units.h']]])(
    'leaves a whole program when given the paths %j',
    (paths) => {
      const folder = scratch(FILES);
      expect(folder.strongify([...paths, ...WRITE])).toMatchObject({ status: 0 });
      expect(folder.read('src/twice.c')).toContain('add_metres(a, a)');
      expect(folder.compileAndRun(BUILD)).toMatchObject({ status: 0, warnings: [] });
    },
  );

  it.each([[['src']], [['--exclude', 'include']]])('refuses a typedef that %j puts outside the project', (args) => {
    const folder = scratch(FILES);
    expect(folder.strongify([...args, ...WRITE])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('units.h:2:'),
    });
    expect(folder.tree()).toEqual(FILES);
  });

  it('follows a database to a header that only its flags name, and writes nothing for its other flags', () => {
    const entry = (name: string) => ({
      directory: '.',
      file: `../src/${name}.c`,
      command: `ccache cc @flags.rsp -save-temps -MD -MF ${name}.d -fplugin=./absent.so -o ${name}.o -c ../src/${name}.c`,
    });
    const folder = scratch({
      ...FILES,
      'src/twice.c': FILES['src/twice.c'].replace(
        '#include <units.h>',
        '#define QUOTE(x) #x\n#define NAME(x) QUOTE(x)\n#include NAME(HEADER)',
      ),
      'build/flags.rsp': '-I../include -DHEADER=units.h',
      'build/compile_commands.json': JSON.stringify([entry('main'), entry('twice')]),
    });
    const names = Object.keys(folder.tree());
    expect(folder.strongify([...WRITE, '--verify'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('[flags-dropped]'),
    });
    expect(Object.keys(folder.tree())).toEqual(names);
    expect(folder.read('src/twice.c')).toContain('add_metres(a, a)');
  });

  it('migrates without a compiler, and says what it assumes', () => {
    const folder = scratch(FILES);
    expect(folder.strongify(WRITE, { env: { PATH: '' } })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('32-bit int'),
    });
    expect(folder.read('src/twice.c')).toContain('add_metres(a, a)');
    expect(folder.compileAndRun(BUILD)).toMatchObject({ status: 0, warnings: [] });
  });

  it('takes only the macros of an -imacros file, and those before any -include', () => {
    const folder = scratch({
      'first.h': 'typedef BASE metres;\n',
      'macros.h': '#define BASE short\n#include "more.h"\n',
      'more.h': 'struct metres;\nint metres;\n',
      'a.c': 'int main(void) { metres m = 2; return m + m - 4; }\n',
    });
    const flags = ['-include', 'first.h', '-imacros', 'macros.h'];
    expect(folder.strongify([...WRITE, '--', ...flags]).status).toBe(0);
    expect(folder.read('a.c')).toContain('metres_(2)');
    expect(folder.compileAndRun({ flags })).toMatchObject({ status: 0, warnings: [] });
  });

  it('takes no notice of an old amalgamation beside a generated header', () => {
    const header = `#ifndef UNITS_H\n#define UNITS_H\n${FILES['include/units.h']}#endif\n`;
    const folder = scratch({
      ...FILES,
      '.gitignore': 'out/\n',
      'include/units.h': header,
      'out/all.c': header,
      'out/version.h': '',
      'test/whole.c': '#include "version.h"\n#include "all.c"\nmetres m = 1;\n',
    });
    expect(folder.strongify(WRITE)).toMatchObject({ status: 0 });
    expect(folder.compileAndRun(BUILD)).toMatchObject({ status: 0, warnings: [] });
  });

  it('goes on past a binary file', () => {
    const folder = scratch({ ...FILES, 'src/blob.c': Buffer.from('\x7fELF\x02\x01\x01\0\0\0metres') });
    expect(folder.strongify(WRITE)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('src/blob.c:1:1: warning:'),
    });
  });
});

describe('the builds and commands that are named', () => {
  it('takes further builds from the options and from strongify.json', () => {
    const folder = scratch(FILES);
    expect(folder.strongify(['list', '--also', '-DA -fplugin=p.so']).stderr).toContain('-fplugin=p.so [flags-dropped]');
    folder.write({ 'strongify.json': '{ "also": ["-Btools"] }' });
    expect(folder.strongify(['list']).stderr).toContain('-Btools [flags-dropped]');
  });

  it('takes a test command neither from strongify.json nor for a list', () => {
    const folder = scratch(FILES);
    expect(folder.strongify(['list', '--test', 'true'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--test cannot be used with `strongify list`'),
    });
    expect(folder.write({ 'strongify.json': '{ "test": "true" }' }).strongify(WRITE)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('taken only from the option --test'),
    });
  });
});
