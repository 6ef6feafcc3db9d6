import { expect, it } from 'vitest';
import { pointerTo, VOID } from '../../../src/c/types/derive.js';
import { Platform } from '../../../src/c/types/platform.js';
import type { CType } from '../../../src/c/types/types.js';
import { conventionChanges } from '../../../src/rewrite/generate/blueprints/conventions.js';
import { open } from '../../project/open.js';
import { scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

const TARGETS = `x86_64-linux-gnu x86_64-apple-macos x86_64-w64-mingw32 x86_64-windows-msvc i686-linux-gnu
  i686-windows-msvc i686-w64-mingw32 i386-freebsd thumbv7em-none-eabi thumbv7em-none-eabihf armv7-linux-gnueabihf
  armebv7r-none-eabi aarch64-linux-gnu aarch64_be-linux-gnu arm64-apple-macos aarch64-windows-msvc riscv32
  riscv64-linux-gnu wasm32`.split(/\s+/);

function basesOf(platform: Platform): Map<string, CType> {
  const integers = [
    'signed char',
    'unsigned short',
    'int',
    'long long',
    ...(platform.target.pointer === 8 ? ['__int128'] : []),
  ];
  return new Map<string, CType>([
    ...integers.map((name) => [name, platform.integer(name)] as const),
    ['void *', pointerTo(VOID)],
    ...['float', 'double', 'long double'].flatMap((name) => [
      [name, platform.floating(name)!] as const,
      [`${name} _Complex`, { ...platform.floating(name)!, complex: true }] as const,
    ]),
  ]);
}

/** In the order of the functions that `functionsOf` writes. */
const PLACES = ['argument', 'stack', 'result'];

const NINE = (type: string) => Array.from({ length: 9 }, (_, i) => `${type} a${i}`).join(', ');

/** Computes with a value from a register, from the stack and from a call, in a wider type where there is one. */
function functionsOf(base: string, i: number, wrapped: boolean, widens: boolean): string {
  const [type, member] = wrapped ? [`struct { ${base} v; }`, '.v'] : [base, ''];
  const wide = widens && /char|short|^int$/.test(base) ? 'long long' : base.replace(' _Complex', '');
  const value = base.includes('_Complex') ? `__real__ t${member} - __imag__ t${member}` : `t${member}`;
  const use = `out${i} = ${value}${/float|double/.test(base) ? ` - out${i}` : ''};`;
  return `typedef ${type} T${i}; typedef ${wide} W${i}; extern W${i} out${i}; T${i} get${i}(void);
    void f${i}_register(T${i} t) { ${use} }
    void f${i}_stack(${NINE('int')}, ${NINE('double').replaceAll(' a', ' d')}, T${i} s, T${i} t) { ${use} }
    void f${i}_result(void) { T${i} t = get${i}(); ${use} }\n`;
}

describeWith('clang')('the table of calling conventions', () => {
  it.each(TARGETS)('agrees with the code that Clang makes for %s', (triple) => {
    const folder = scratch({ 'a.c': '' });
    const { options } = open(folder, { compiler: `clang --target=${triple}` }).units[0]!;
    const bases = [...basesOf(Platform.of(options))];
    // On i386 arguments lie on the stack, where a scalar and a struct are read alike whatever their upper bits.
    const widens = !/^i.86/.test(triple);
    const [scalar, struct] = [false, true].map((wrapped) => {
      const input = bases.map(([base], i) => functionsOf(base, i, wrapped, widens)).join('');
      const flags = ['-O2', '-S', '-fno-pic', '-fno-verbose-asm', '-fno-asynchronous-unwind-tables', '-o-', '-xc', '-'];
      const { stdout } = folder.run('clang', [`--target=${triple}`, ...flags], { input });
      const bodies = stdout.split(/^_?f(?=\d+_\w+:)/m).slice(1);
      expect(bodies).toHaveLength(3 * bases.length);
      return bases.map((_, i) => bodies.slice(3 * i, 3 * i + 3));
    });
    const differing = (i: number) => PLACES.filter((_, j) => scalar[i][j] !== struct[i][j]);
    const warned = bases.filter(([, type]) => conventionChanges(type, options).length > 0);
    expect(warned.map(([name]) => name)).toEqual(bases.flatMap(([name], i) => (differing(i).length > 0 ? name : [])));
    for (const [i, [name, type]] of bases.entries()) {
      const affected = conventionChanges(type, options).flatMap(({ affects }) => affects);
      expect(affected.includes('argument') ? [...affected, 'stack'] : affected, name).toEqual(
        expect.arrayContaining(differing(i)),
      );
    }
  });
});
