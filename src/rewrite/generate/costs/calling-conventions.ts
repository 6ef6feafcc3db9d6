/** Tells whether a target passes or returns `struct { S value; }` otherwise than the scalar S. */
import { bare, type CType } from '../../../c/types/types.js';
import type { Options } from '../../../project/model.js';
import { scalarSize } from '../typedefs/obstacles.js';

interface Scalar {
  /** A pointer counts as an integer. */
  readonly kind: 'integer' | 'real' | 'complex';
  readonly size: number;
}

type Defines = (...macros: string[]) => boolean;

const IN_MEMORY = 'a struct is returned in memory';
const NOT_EXTENDED = 'a narrow struct is not extended to fill its register';

function onI386({ kind, size }: Scalar, inRegisters: boolean, defines: Defines): string | false {
  if (kind === 'complex' && size > 8) return false;
  if (!inRegisters || size > 8) return `on i386 ${IN_MEMORY}`;
  return kind === 'real' && defines('_MSC_VER') && 'on 32-bit Windows a struct is returned in integer registers';
}

function onArm({ kind, size }: Scalar, defines: Defines): string | false {
  if (!defines('__ARM_EABI__', '_MSC_VER')) return `on this ARM system ${IN_MEMORY} unless it is like an integer`;
  if (kind === 'complex' || (kind === 'real' && defines('__ARM_PCS_VFP', '_MSC_VER'))) return false;
  if (size < 4) return `on 32-bit ARM ${NOT_EXTENDED}`;
  return size > 4 && 'on 32-bit ARM a struct of more than four bytes is returned in memory';
}

function onAArch64({ kind, size }: Scalar, defines: Defines): string | false {
  if (size >= 8) return false;
  if (defines('__AARCH64EB__'))
    return 'on big-endian ARM64 a narrow struct lies at the top of its register or stack slot';
  return kind === 'integer' && defines('__APPLE__') && "on Apple's ARM64 a struct takes eight bytes of the stack";
}

function changeOf(scalar: Scalar, { compiler, flags }: Options): string | false {
  const { kind, size } = scalar;
  const defines: Defines = (...macros) => macros.some((macro) => compiler.predefined.includes(`#define ${macro} `));
  const returns = [...compiler.command, ...flags].findLast((flag) => /^-f(pcc|reg)-struct-return$/.test(flag));
  if (returns === '-fpcc-struct-return' && compiler.family === 'gcc') return `under ${returns} ${IN_MEMORY}`;
  switch (compiler.target.abi) {
    case 'i386': {
      const usually = defines('_WIN32', '__CYGWIN__', '__APPLE__', '__FreeBSD__', '__OpenBSD__', '__DragonFly__');
      return onI386(scalar, returns ? returns === '-freg-struct-return' : usually, defines);
    }
    case 'x86-64':
      // Clang's functions count on their callers to widen a narrow scalar. GCC's do not.
      if (kind === 'integer') return size < 4 && compiler.family === 'clang' && `with Clang on x86-64 ${NOT_EXTENDED}`;
      return kind === 'complex' && size > 16 && `on x86-64 ${IN_MEMORY}, and a complex long double is not`;
    case 'x86-64-windows':
      if (kind === 'integer') return size > 8 && `on Windows x64 ${IN_MEMORY}, and a 128-bit integer is not`;
      return kind === 'real' && size <= 8 && 'on Windows x64 a struct travels in integer registers';
    case 'arm':
      return onArm(scalar, defines);
    case 'aarch64':
      return onAArch64(scalar, defines);
    case 'riscv':
      return kind === 'integer' && size < compiler.target.pointer && `on RISC-V ${NOT_EXTENDED}`;
    case 'wasm':
      return kind === 'integer' && size < 4 && `in WebAssembly ${NOT_EXTENDED}`;
    case 'other':
      return 'this target may pass or return a struct in memory';
  }
}

/** How a struct of this base is passed differently from the base, if it is. */
export function conventionChange(type: CType, options: Options): string | undefined {
  const base = bare(type);
  const size = scalarSize(type, options.compiler.target);
  const kind = base.kind !== 'floating' ? 'integer' : base.complex ? 'complex' : 'real';
  return (size !== undefined && changeOf({ kind, size }, options)) || undefined;
}
