/** Plans a migration. Nothing here writes or prints. */
import type { Diagnostic } from '../diagnostics/index.js';
import type { Project } from '../project/model.js';
import { attempt, isError } from './attempt.js';
import { markedMixes } from '../decide/mixes/choices.js';
import type { Migration, Request, TypeReport } from './model.js';
import { expandPatterns } from './selection.js';

/** The types to drop so that the errors go away. An error that names none is tried against each type alone. */
function culprits(
  project: Project,
  names: readonly string[],
  errors: readonly Diagnostic[],
  request: Request,
): string[] {
  const named = names.filter((name) => errors.some(({ types }) => types?.includes(name)));
  if (named.length) return named;
  const failing =
    names.length > 1 ? names.filter((name) => attempt(project, [name], request).diagnostics.some(isError)) : [];
  return failing.length ? failing : [...names];
}

function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const key = ({ id, message, place }: Diagnostic): string => `${id} ${place?.file.path} ${place?.offset} ${message}`;
  return [...new Map(diagnostics.map((entry) => [key(entry), entry])).values()];
}

export function migrate(project: Project, request: Request): Migration {
  const requested = expandPatterns(request.types, project);
  const refusals: Diagnostic[] = [];
  let names = requested;
  let result = attempt(project, names, request);
  for (
    let errors = result.diagnostics.filter(isError);
    errors.length && names.length;
    errors = result.diagnostics.filter(isError)
  ) {
    const dropped = request.keepGoing ? culprits(project, names, errors, request) : names;
    refusals.push(...errors);
    names = names.filter((name) => !dropped.includes(name));
    if (names.length) result = attempt(project, names, request);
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
