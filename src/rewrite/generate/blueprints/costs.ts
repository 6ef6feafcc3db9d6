/** Warns of what a struct changes in the project's own builds: the calling convention, and `-Waggregate-return`. */
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Sources } from '../../../c/lex/provenance.js';
import type { Options, Project } from '../../../project/model.js';
import type { Blueprints } from './blueprint.js';
import { conventionChanges } from './conventions.js';

function warnsOfAggregates({ compiler, flags }: Options): boolean {
  const last = [...compiler.command, ...flags].findLast((flag) => /^-W(no-|error=)?aggregate-return$/.test(flag));
  return last !== undefined && !last.startsWith('-Wno-');
}

export function costsOf(project: Project, sources: Sources, { byName }: Blueprints): Diagnostic[] {
  const builds = [...new Set(project.units.map(({ options }) => options))];
  const warns = builds.some(warnsOfAggregates);
  const costs: Diagnostic[] = [];
  for (const { name, weak, scalar, kinds } of byName.values()) {
    const variants = weak.flatMap((one) => one.variants);
    if (variants.length === 0 || kinds.has('array') || kinds.has('record')) continue;
    const warn = (id: 'calling-convention' | 'aggregate-return', message: string) =>
      costs.push(diagnostic(id, message, sources.place(variants[0]!.nameToken), { types: [name] }));
    const [change] = builds.flatMap((options) => variants.flatMap(({ type }) => conventionChanges(type, options)));
    if (change && !scalar?.default)
      warn('calling-convention', `the calling convention of ${name} changes: ${change.why}`);
    if (warns && scalar?.default !== 'scalar')
      warn('aggregate-return', `-Waggregate-return will warn wherever a function returns ${name}`);
  }
  return costs;
}
