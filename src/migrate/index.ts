/** Plans a migration. Nothing here writes or prints. */
import type { Diagnostic } from '../diagnostics/index.js';
import type { Project } from '../project/model.js';
import { type Attempt, attempt, isError } from './attempt.js';
import { markedMixes } from '../decide/mixes/choices.js';
import type { Migration, Request, TypeReport } from './model.js';
import { expandPatterns, requireRequested } from './selection.js';
import { spreadingAttempts } from './spreading.js';

/** The types to drop so that the errors go away. An error that names none is tried against each type alone. */
function culprits(
  names: readonly string[],
  errors: readonly Diagnostic[],
  run: (names: readonly string[]) => Attempt,
): string[] {
  const named = names.filter((name) => errors.some(({ types }) => types?.includes(name)));
  if (named.length) return named;
  const failing = names.length > 1 ? names.filter((name) => run([name]).diagnostics.some(isError)) : [];
  return failing.length ? failing : [...names];
}

function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const key = ({ id, message, place }: Diagnostic): string => `${id} ${place?.file.path} ${place?.offset} ${message}`;
  return [...new Map(diagnostics.map((entry) => [key(entry), entry])).values()];
}

export function migrate(project: Project, request: Request): Migration {
  const requested = [...new Set([...expandPatterns(request.types, project), ...request.seeds.map(({ type }) => type)])];
  requireRequested(request.style.roles?.keys() ?? [], requested, project);
  const run =
    request.spread || request.seeds.length > 0
      ? spreadingAttempts(project, requested, request)
      : (some: readonly string[]) => attempt(project, some, request);
  const refusals: Diagnostic[] = [];
  let names = requested;
  let result = run(names);
  for (
    let errors = result.diagnostics.filter(isError);
    errors.length && names.length;
    errors = result.diagnostics.filter(isError)
  ) {
    const dropped = request.keepGoing ? culprits(names, errors, run) : names;
    refusals.push(...errors);
    names = names.filter((name) => !dropped.includes(name));
    if (names.length) result = run(names);
  }
  if (project.diagnostics.some(isError)) names = [];

  const refused = requested
    .filter((name) => !names.includes(name))
    .map((name): TypeReport => ({ name, status: 'refused', files: [], sites: {}, headerDeclarations: 0 }));
  // Notes describe edits, and a refusal makes none.
  const remarks = result.diagnostics.filter(({ severity }) => names.length > 0 || severity !== 'note');
  const texts = new Map(
    names.length ? [...result.texts].filter(([path, text]) => text !== project.read(path)?.text) : [],
  );
  return {
    texts,
    types: [...(names.length ? result.types : []), ...refused],
    mixes: result.mixes,
    retyped: names.length ? result.retyped : [],
    markedMixes: markedMixes(project),
    explored: result.explored,
    unanalysed: result.unanalysed,
    diagnostics: withoutRepeats([...project.diagnostics, ...refusals, ...remarks]),
    switchableTexts() {
      if (request.style.switchable || names.length === 0) return texts;
      return result.restyled({ ...request.style, switchable: true }).texts;
    },
  };
}
