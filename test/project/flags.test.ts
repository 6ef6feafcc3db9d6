import { describe, expect, it } from 'vitest';
import { commandLine, parseFlags } from '../../src/project/flags/flags.js';
import { scratch } from '../support/run.js';

const kept = (line: string, directory = '/p') => commandLine(parseFlags(line.split(' '), directory)).join(' ');

describe('the allowlist', () => {
  it.each([
    '-fplugin=./p.so',
    '-fplugin-arg-p-k=v',
    '-fpass-plugin=p.so',
    '-Xclang -load -Xclang p.so',
    '-Xclang -add-plugin -Xclang p',
    '-wrapper gdb,--args',
    '-specs=x.specs',
    '--specs x.specs',
    '-B tools',
    '-Btools',
    '--prefix=tools',
    '-iplugindir=d',
    '--config x.cfg',
    '--config=x.cfg',
    '--gcc-toolchain=t',
    '-resource-dir r',
    '-mllvm -misched-dump',
    '-fuse-ld=x',
    '-ivfsoverlay o.yaml',
    '-o out.o',
    '-oout.o',
    '-MD -MF d.d -MT t',
    '-MJ e.json',
    '-Wp,-MD,d.d',
    '-Wa,-adhln=x.lst',
    '-Wl,-Map=m',
    '-save-temps',
    '-save-temps=obj',
    '-fdump-tree-all',
    '-fstack-usage',
    '-ftest-coverage',
    '--coverage',
    '-fprofile-generate=d',
    '-ftime-trace',
    '-gsplit-dwarf',
    '-fopt-info-all=f',
    '-aux-info f',
    '-fmodules',
    '-module-dependency-dir d',
    '-fsanitize-ignorelist=f',
    '-Xlinker -O2',
    '-D @x',
    '-c main.c',
  ])('keeps nothing of %s', (line) => {
    expect(kept(line)).toBe('');
  });

  it.each([
    '-std=c89 -m32 -mcpu=cortex-m4 -O2 -funsigned-char -fshort-enums -fno-strict-aliasing -fPIC --target=arm-none-eabi',
    '-Wall -Werror=format -Wno-unused -Wformat=2 -pedantic -DA=1 -UB',
  ])('keeps %s', (line) => {
    expect(kept(line)).toBe(line);
  });

  it('makes folders absolute, however they are written', () => {
    expect(kept('-I a -I../b -iquoteq -isystem s -idirafter z --sysroot r')).toBe(
      '--sysroot=/p/r -iquote /p/q -I/p/a -I/b -isystem /p/s -idirafter /p/z',
    );
  });

  it.each([
    ['--include-directory=a --include-directory b --include-directory-after=c', '-I/p/a -I/p/b -idirafter /p/c'],
    ['-iprefix s/ -iwithprefix a -iprefixt/x -iwithprefixbefore b', '-I/p/t/xb -idirafter /p/s/a'],
    ['--include-prefix=s/ --include-with-prefix-before=a --include-with-prefix b', '-I/p/s/a -idirafter /p/s/b'],
    [
      '-I=/a -isystem $SYSROOT/b -iwithsysroot /c --sysroot r',
      '--sysroot=/p/r -I/p/r/a -isystem /p/r/b -isystem /p/r/c',
    ],
    ['-Ia -I- -Ib', '-iquote /p/a -I/p/b'],
    ['-Xarch_x86_64 -includepch.h -Xarch_device -DGPU -Xarch_host -DCPU', '-include pch.h -DCPU'],
    ['-arch arm64 -Xarch_x86_64 -DINTEL -Xarch_arm64 -DARM', '-arch arm64 -DARM'],
    ['-Xclang -internal-isystem -Xclang a -Wp,-Ib -cxx-isystem c', '-I/p/b -isystem /p/a'],
    [
      '--imacros=m.h --include i.h --define-macro A=1 --undefine-macro=B --std c99',
      '-std=c99 -imacros m.h -include i.h -DA=1 -UB',
    ],
  ])('reads %s', (line, usual) => {
    expect(kept(line)).toBe(usual);
  });

  it('turns macros into directives, in order', () => {
    const { definitions } = parseFlags(['-DA', '-D', 'F(x)=x+1', '-DE=', '-UA', '-Wp,-DW=2', '-DS="a b"'], '/p');
    expect(definitions.join('')).toBe(
      '#define A 1\n#define F(x) x+1\n#define E \n#undef A\n#define W 2\n#define S "a b"\n',
    );
  });

  it('applies inside response files, which may nest, loop or be missing', () => {
    const { root } = scratch({
      'a.rsp': '-DA\r\n"-DB=x y" @b.rsp -fplugin=p.so',
      'b.rsp': '-DC',
      'loop.rsp': '@loop.rsp @loop.rsp',
    });
    expect(kept('@a.rsp', root)).toBe('-DA -DB=x y -DC');
    expect(kept('-include@a.rsp', root)).toBe(`-include ${root}/@a.rsp`);
    expect(parseFlags(['@loop.rsp'], root).missingResponseFiles).toContain(`${root}/loop.rsp`);
    expect(parseFlags(['@none'], root).missingResponseFiles).toEqual([`${root}/none`]);
  });
});
