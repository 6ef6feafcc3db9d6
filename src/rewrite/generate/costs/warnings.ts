/** Warns of what a struct changes in the project's own builds: the calling convention, and `-Waggregate-return`. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import type { Options, Project } from '../../../project/model.js';
import type { Blueprints } from '../blueprints/blueprint.js';
import { conventionChange } from './calling-conventions.js';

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
