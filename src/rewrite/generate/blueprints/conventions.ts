/** How each target passes and returns `struct { S value; }` otherwise than the scalar S. */
import { bare, type CType } from '../../../c/types/types.js';
import type { Options } from '../../../project/model.js';
import { scalarSize } from '../typedefs/obstacles.js';

export interface ConventionChange {
  readonly why: string;
  /** `stack` stands for the arguments that find no register. */
  readonly affects: readonly ('argument' | 'stack' | 'result')[];
  /** Whether only the bits above the value differ. A scalar is then a good struct, though not the reverse. */
  readonly onlyUpperBits?: boolean;
  /** Whether a struct with such a member differs too. Most targets look through nested structs, but MIPS does not. */
  readonly inHolders?: boolean;
}

interface Scalar {
  /** A pointer counts as an integer. */
  readonly kind: 'integer' | 'real' | 'complex';
  readonly size: number;
}

type Defines = (...macros: string[]) => boolean;
type Changes = (ConventionChange | false)[];

const IN_MEMORY = 'a struct is returned in memory';

const ofResult = (why: string): ConventionChange => ({ why, affects: ['result'] });
const ofAll = (why: string): ConventionChange => ({ why, affects: ['argument', 'result'] });
const notExtended = (where: string, affects = ofAll('').affects): ConventionChange => ({
  why: `${where} a narrow struct is not extended to fill its register`,
  affects,
  onlyUpperBits: true,
});

function onI386({ kind, size }: Scalar, inRegisters: boolean, defines: Defines): Changes {
  if (kind === 'complex' && size > 8) return [];
  if (!inRegisters || size > 8) return [ofResult(`on i386 ${IN_MEMORY}`)];
  return [
    kind === 'real' && defines('_MSC_VER') && ofResult('on 32-bit Windows a struct is returned in integer registers'),
  ];
}

function onX64({ kind, size }: Scalar, defines: Defines): Changes {
  // Clang's functions count on their callers to widen a narrow scalar, and on Apple's systems the reverse holds too.
  const widened = defines('__APPLE__') ? undefined : (['argument'] as const);
  return [
    kind === 'integer' && size < 4 && defines('__clang__') && notExtended('with Clang on x86-64', widened),
    kind === 'complex' && size > 16 && ofResult(`on x86-64 ${IN_MEMORY}, and a complex long double is not`),
  ];
}

function onArm({ kind, size }: Scalar, defines: Defines): Changes {
  if (!defines('__ARM_EABI__', '_MSC_VER'))
    return [ofAll(`on this ARM system ${IN_MEMORY} unless it is like an integer`)];
  if (kind === 'complex' || (kind === 'real' && defines('__ARM_PCS_VFP', '_MSC_VER'))) return [];
  return [
    size < 4 && { ...notExtended('on 32-bit ARM'), onlyUpperBits: !defines('__ARMEB__') },
    size > 4 && ofResult('on 32-bit ARM a struct of more than four bytes is returned in memory'),
  ];
}

function onAArch64({ kind, size }: Scalar, defines: Defines): Changes {
  if (size >= 8) return [];
  if (defines('__AARCH64EB__'))
    return [ofAll('on big-endian ARM64 a narrow struct lies at the top of its register or stack slot')];
  if (kind !== 'integer' || !defines('__APPLE__')) return [];
  return [
    { why: "on Apple's ARM64 a struct takes eight bytes of the stack", affects: ['stack'] },
    size < 4 && notExtended("on Apple's ARM64"),
  ];
}

function changesOf(scalar: Scalar, { compiler }: Options, returns: string | undefined): Changes {
  const { kind, size } = scalar;
  const defines: Defines = (...macros) => macros.some((macro) => compiler.predefined.includes(`#define ${macro} `));
  switch (compiler.target.abi) {
    case 'i386': {
      const usually = defines('_WIN32', '__CYGWIN__', '__APPLE__', '__FreeBSD__', '__OpenBSD__', '__DragonFly__');
      return onI386(scalar, returns ? returns === '-freg-struct-return' : usually, defines);
    }
    case 'x86-64':
      return onX64(scalar, defines);
    case 'x86-64-windows':
      return [
        kind === 'integer' && size > 8 && ofResult(`on Windows x64 ${IN_MEMORY}, and a 128-bit integer is not`),
        kind === 'real' && size <= 8 && ofAll('on Windows x64 a struct travels in integer registers'),
      ];
    case 'arm':
      return onArm(scalar, defines);
    case 'aarch64':
      return onAArch64(scalar, defines);
    case 'riscv':
      return [kind === 'integer' && size < compiler.target.pointer && notExtended('on RISC-V')];
    case 'wasm':
      return [kind === 'integer' && size < 4 && notExtended('in WebAssembly')];
    case 'other':
      return [{ ...ofAll('this target may pass or return a struct in memory'), inHolders: kind !== 'integer' }];
  }
}

export function conventionChanges(type: CType, options: Options): ConventionChange[] {
  const { compiler, flags } = options;
  const base = bare(type);
  const size = scalarSize(type, compiler.target);
  if (size === undefined) return [];
  const kind = base.kind !== 'floating' ? 'integer' : base.complex ? 'complex' : 'real';
  const returns = [...compiler.command, ...flags].findLast((flag) => /^-f(pcc|reg)-struct-return$/.test(flag));
  return [
    returns === '-fpcc-struct-return' && compiler.family === 'gcc' && ofResult(`under ${returns} ${IN_MEMORY}`),
    ...changesOf({ kind, size }, options, returns),
  ].filter((change) => change !== false);
}
