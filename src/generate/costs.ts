/** Warnings of what a struct costs in the project's own build. */
import { bare, type Typedef } from '../check/types.js';
import { type Diagnostic, diagnostic } from '../diagnostics/index.js';
import type { Sources } from '../preprocess/provenance.js';
import type { Options, Project, Target } from '../project/model.js';
import { scalarSize } from './obstacles.js';
import type { Plan } from './plan.js';

/** How a struct of this base is passed differently from the base, if it is. */
function conventionChange({ type }: Typedef, target: Target): string | undefined {
  const size = scalarSize(type, target);
  if (size === undefined) return undefined;
  switch (target.abi) {
    case 'i386':
      return 'on i386 a struct is returned in memory';
    case 'arm':
      return size > 4 ? 'on 32-bit ARM a struct of more than four bytes is returned in memory' : undefined;
    case 'x86-64-windows':
      return bare(type).kind === 'floating' ? 'on Windows x64 a struct travels in integer registers' : undefined;
    case 'other':
      return 'this target may pass or return a struct in memory';
    case 'x86-64':
    case 'aarch64':
      return undefined;
  }
}

function warnsOfAggregates({ flags }: Options): boolean {
  const last = flags.findLast((flag) => /^-W(no-|error=)?aggregate-return$/.test(flag));
  return last !== undefined && !last.startsWith('-Wno-');
}

export function costsOf(project: Project, sources: Sources, { name, weak, switchable, kinds }: Plan): Diagnostic[] {
  const variants = weak.flatMap((one) => one.variants);
  if (variants.length === 0 || kinds.has('array') || kinds.has('record')) return [];
  const place = sources.place(variants[0]!.nameToken);
  const builds = [...new Set(project.units.map(({ options }) => options))];
  const costs: Diagnostic[] = [];
  const [change] = builds.flatMap(({ compiler }) =>
    variants.flatMap((typedef) => conventionChange(typedef, compiler.target) ?? []),
  );
  if (change && !switchable)
    costs.push(
      diagnostic('calling-convention', `the calling convention of ${name} changes: ${change}`, place, {
        types: [name],
      }),
    );
  if (builds.some(warnsOfAggregates))
    costs.push(
      diagnostic('aggregate-return', `-Waggregate-return will warn wherever a function returns ${name}`, place, {
        types: [name],
      }),
    );
  return costs;
}
