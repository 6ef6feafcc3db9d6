/** Warnings of what a struct costs in the project's own build. */
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { Sources } from '../../c/lex/provenance.js';
import type { Options, Project } from '../../project/model.js';
import { conventionChange } from './conventions.js';
import type { Blueprint } from './blueprint.js';

function warnsOfAggregates({ compiler, flags }: Options): boolean {
  const last = [...compiler.command, ...flags].findLast((flag) => /^-W(no-|error=)?aggregate-return$/.test(flag));
  return last !== undefined && !last.startsWith('-Wno-');
}

export function costsOf(
  project: Project,
  sources: Sources,
  { name, weak, switchable, kinds }: Blueprint,
): Diagnostic[] {
  const variants = weak.flatMap((one) => one.variants);
  if (variants.length === 0 || kinds.has('array') || kinds.has('record')) return [];
  const place = sources.place(variants[0]!.nameToken);
  const builds = [...new Set(project.units.map(({ options }) => options))];
  const costs: Diagnostic[] = [];
  const [change] = builds.flatMap((options) => variants.flatMap(({ type }) => conventionChange(type, options) ?? []));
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
