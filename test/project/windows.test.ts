/** What is done differently on Windows, tested on any system. */
import { chmodSync } from 'node:fs';
import { win32 } from 'node:path';
import { describe, expect, it } from 'vitest';
import { movedUnder, originalUnder } from '../../src/run/compile/scratch.js';
import { findProgram } from '../../src/base/system/launch.js';
import { splitOption } from '../../src/project/flags/split.js';
import { Relocator } from '../../src/run/test/relocate.js';
import { scratch } from '../support/run.js';

describe('a program', () => {
  const find = (name: string, PATH: string, programs: string[]) =>
    findProgram(name, { isWindows: true, environment: { PATH }, isProgram: (path) => programs.includes(path) });

  it.each(['gcc', 'clang-format'])('%s is never taken from the current folder', (name) => {
    const planted = [`${name}.exe`, `tools\\${name}.exe`, `\\tools\\${name}.exe`, `C:tools\\${name}.exe`];
    const PATH = String.raw`;.;tools;\tools;C:tools;"C:\Program Files\bin"`;
    const installed = `C:\\Program Files\\bin\\${name}.exe`;
    expect(find(name, PATH, [...planted, installed])).toBe(installed);
    expect(find(name, PATH, planted)).toBeUndefined();
  });

  it('gets its ending, and is never a batch file, which would need a shell', () => {
    expect(find('C:\\bin\\gcc-13.2', '', ['C:\\bin\\gcc-13.2.exe'])).toBe('C:\\bin\\gcc-13.2.exe');
    expect(find('GCC.EXE', 'C:\\bin', ['C:\\bin\\GCC.EXE'])).toBe('C:\\bin\\GCC.EXE');
    expect(find('gcc', 'C:\\bin', ['C:\\bin\\gcc', 'C:\\bin\\gcc.bat'])).toBeUndefined();
  });
});

it.each([
  [String.raw`C:\arm\bin\gcc -I..\inc`, [String.raw`C:\arm\bin\gcc`, String.raw`-I..\inc`]],
  [String.raw`"C:\Program Files\gcc.exe" -DS=\"a\"`, [String.raw`C:\Program Files\gcc.exe`, '-DS="a"']],
  [`-DA '-DS="a b"'`, ['-DA', '-DS="a b"']],
])('splits the option %s', (line, words) => {
  expect(splitOption(line, true)).toEqual(words);
});

it.each([
  [String.raw`C:\src\a.c`, String.raw`T:\new\C\src\a.c`],
  [String.raw`D:\src\a.c`, String.raw`T:\new\D\src\a.c`],
  [String.raw`\\server\share\a.c`, String.raw`T:\new\UNC\server\share\a.c`],
])('has a place in a scratch copy for %s, and a way back', (original, moved) => {
  expect(movedUnder('T:\\new', original, win32)).toBe(moved);
  expect(originalUnder('T:\\new', moved, win32)).toBe(original);
  expect(originalUnder('T:\\old', moved, win32)).toBeUndefined();
});

it.each([
  [String.raw`-I"C:\My Proj\inc"`, String.raw`-I"T:\new\C\My Proj\inc"`],
  ['TOP = c:/my proj', 'TOP = T:/new/c/my proj'],
  [String.raw`"C:\\My Proj\\a.c"`, String.raw`"T:\\new\\C\\My Proj\\a.c"`],
  ['build a.o: cc C$:/My$ Proj/a.c', 'build a.o: cc T$:/new/C/My$ Proj/a.c'],
  [String.raw`C:\My Project\a.c`, String.raw`C:\My Project\a.c`],
])('leads %s into the copy for --test', (text, relocated) => {
  expect(new Relocator('C:\\My Proj', 'T:\\new', win32).relocated(text)).toBe(relocated);
});

it('finds the place of an error whose file is named in a code page', () => {
  const project = scratch({
    'größe.c': 'typedef int T;\nchar stays[__LINE__ == 2 ? 1 : -1];\n',
    '../cc': '#!/bin/sh\ngcc "$@" 2> "$0.$$"; status=$?\niconv -f utf-8 -t latin1 < "$0.$$" >&2; exit $status\n',
  });
  chmodSync(project.path('../cc'), 0o755);
  expect(project.strongify(['--type', 'T', '--cc', project.path('../cc')]).stderr).toMatch(/^größe\.c:2:6: error/m);
});
