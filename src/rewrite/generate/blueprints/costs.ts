/** Warns of what a struct changes in the project's own builds: the calling convention, and `-Waggregate-return`. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { bare, type CType } from '../../../c/types/types.js';
import type { Options, Project } from '../../../project/model.js';
import { scalarSize } from '../typedefs/obstacles.js';
import type { Blueprints } from './blueprint.js';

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

/** How the target passes or returns `struct { S value; }` otherwise than the scalar S, if it does. */
export function conventionChange(type: CType, options: Options): string | undefined {
  const base = bare(type);
  const size = scalarSize(type, options.compiler.target);
  const kind = base.kind !== 'floating' ? 'integer' : base.complex ? 'complex' : 'real';
  return (size !== undefined && changeOf({ kind, size }, options)) || undefined;
}

function warnsOfAggregates({ compiler, flags }: Options): boolean {
  const last = [...compiler.command, ...flags].findLast((flag) => /^-W(no-|error=)?aggregate-return$/.test(flag));
  return last !== undefined && !last.startsWith('-Wno-');
}

export function costsOf(project: Project, sources: Sources, { byName }: Blueprints): Diagnostic[] {
  const builds = [...new Set(project.units.map(({ options }) => options))];
  const warns = builds.some(warnsOfAggregates);
  const costs: Diagnostic[] = [];
  for (const { name, weak, switchable, kinds } of byName.values()) {
    const variants = weak.flatMap((one) => one.variants);
    if (variants.length === 0 || kinds.has('array') || kinds.has('record')) continue;
    const warn = (id: 'calling-convention' | 'aggregate-return', message: string) =>
      costs.push(diagnostic(id, message, sources.place(variants[0]!.nameToken), { types: [name] }));
    const [change] = builds.flatMap((options) => variants.flatMap(({ type }) => conventionChange(type, options) ?? []));
    if (change && !switchable) warn('calling-convention', `the calling convention of ${name} changes: ${change}`);
    if (warns) warn('aggregate-return', `-Waggregate-return will warn wherever a function returns ${name}`);
  }
  return costs;
}
