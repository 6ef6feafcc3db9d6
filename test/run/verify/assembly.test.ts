import { expect, it } from 'vitest';
import { parseAssembly } from '../../../src/run/assembly/assembly.js';
import { compare } from '../../../src/run/verify/compare.js';
import { contentsOf } from '../../../src/run/assembly/contents.js';
import { scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

const SOURCE = `void show(const char *, double);
int limits[3] = { 1, 2, 3 };
void greet(int i) { while (i--) show("hello", 0.25 * i + 0.1); }
int twice(int i) { return i > 9 ? limits[i - 9] : 2 * i; }
`;
const EARLIER = 'void show(const char *, double);\nvoid earlier(int i) { while (i--) show("first", 0.7 * i); }\n';

describeWith('clang')('the assembly of other targets', () => {
  it.each([
    'i386-linux-gnu',
    'aarch64-linux-gnu',
    'armv7a-linux-gnueabihf',
    'thumbv7m-none-eabi',
    'riscv64-linux-gnu',
    'mips-linux-gnu',
    'powerpc64-linux-gnu',
    'powerpc-ibm-aix',
    'wasm32',
    'sparc',
    'msp430',
    'x86_64-apple-macos11',
    'arm64-apple-macos11',
    'x86_64-w64-mingw32',
    'i686-w64-mingw32',
  ])('%s', (target) => {
    const project = scratch();
    const contents = (input: string) => {
      const { stdout } = project.run(
        'clang',
        [`--target=${target}`, '-O2', '-fno-verbose-asm', '-S', '-o', '-', '-x', 'c', '-'],
        { input },
      );
      return contentsOf(parseAssembly(stdout));
    };
    const before = contents(SOURCE);
    const differing = (source: string) => {
      const { functions, data } = compare(before, contents(EARLIER + source), []);
      return [...functions.differing, ...data.differing];
    };
    expect([[...before.functions.keys()], [...before.data.keys()]]).toEqual([['greet', 'twice'], ['limits']]);
    expect(differing(SOURCE)).toEqual([]);
    expect(differing(SOURCE.replace('hello', 'hullo').replace('3 }', '4 }'))).toEqual(['greet', 'limits']);
    expect(differing(SOURCE.replace('0.1', '0.2'))).toEqual(['greet']);
  });
});

it.each([
  ['.half 1\n.half 0\n.half 0', '.int16 1\n.zero 4'],
  ['.word 7, 0', '.long 7\n.fill 2, 2, 0'],
  ['.ascii "aa"', '.space 2, 97'],
])('reads %j and %j as the same bytes', (one, other) => {
  const contents = (data: string) => contentsOf(parseAssembly(`.data\ntable:\n${data}\n`));
  expect(compare(contents(one), contents(other), []).data).toEqual({ total: 1, differing: [] });
  expect(compare(contents(one), contents(`${other}\n.byte 1`), []).data.differing).toEqual(['table']);
});

it('reads the .base64 of GCC 15 as the bytes that it stands for', () => {
  const table = (data: string) => contentsOf(parseAssembly(`\t.globl\tt\n\t.data\nt:\n\t${data}\n`));
  const plain = table('.byte\t1, 2, 0, 255');
  expect(compare(plain, table('.base64\t"AQIA/w=="'), []).data.differing).toEqual([]);
  expect(compare(plain, table('.base64\t"AQIB/w=="'), []).wrong).toEqual(['t']);
});
