/** Turns attempts into the migration. An error refuses it all, or with `--keep-going` only the types that cause it. */
import { type Diagnostic, isError } from '../../base/diagnostics/index.js';
import { markedMixes } from '../../decide/mixes/choices.js';
import type { Project } from '../../project/model.js';
import { changedTexts } from './edited.js';
import type { Checked, Migration, Request, Restylable, TypeReport } from './model.js';

/** Rewrites the project for these types. `checked` is what the compiler says of the result, if it was asked. */
type Try = (names: readonly string[]) => Promise<Restylable & { readonly checked: Checked | undefined }>;

const diagnosticsOf = ({ diagnostics, checked }: Awaited<ReturnType<Try>>): Diagnostic[] => [
  ...diagnostics,
  ...(checked?.diagnostics ?? []),
];

/**
 * The types to drop so that the errors go away. If the errors name none, as a compiler's do not, each type is tried
 * alone. If each passes alone, they fail only together, and the last is dropped.
 */
async function culprits(names: readonly string[], errors: readonly Diagnostic[], attempt: Try): Promise<string[]> {
  const named = names.filter((name) => errors.some(({ types }) => types?.includes(name)));
  if (named.length > 0) return named;
  const failing: string[] = [];
  for (const name of names.length > 1 ? names : [])
    if (diagnosticsOf(await attempt([name])).some(isError)) failing.push(name);
  return failing.length > 0 ? failing : names.slice(-1);
}

/** Each round of `--keep-going` may say the same again. */
function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const key = ({ id, message, place }: Diagnostic): string => `${id} ${place?.file.path} ${place?.offset} ${message}`;
  return [...new Map(diagnostics.map((entry) => [key(entry), entry])).values()];
}

export async function withoutRefused(
  project: Project,
  requested: readonly string[],
  { keepGoing, style }: Request,
  attempt: Try,
): Promise<Migration> {
  const refusals: Diagnostic[] = [];
  let names = requested;
  let result = await attempt(names);
  // Each round drops at least one type, so there are no more rounds than types.
  while (names.length > 0 && diagnosticsOf(result).some(isError)) {
    const errors = diagnosticsOf(result).filter(isError);
    const dropped = keepGoing ? await culprits(names, errors, attempt) : names;
    for (const error of errors) refusals.push(keepGoing && !error.types ? { ...error, types: dropped } : error);
    names = names.filter((name) => !dropped.includes(name));
    if (names.length > 0) result = await attempt(names);
  }
  if (project.diagnostics.some(isError)) names = [];

  const refused = requested
    .filter((name) => !names.includes(name))
    .map((name): TypeReport => ({ name, status: 'refused', files: [], sites: new Map(), headerDeclarations: 0 }));
  const kept =
    names.length > 0
      ? { texts: changedTexts(project, result), types: [...result.types, ...refused] }
      : { texts: new Map<string, string>(), types: refused, retyped: [] };
  // Notes describe edits, and a refusal makes none.
  const remarks = diagnosticsOf(result).filter(({ severity }) => names.length > 0 || severity !== 'note');
  return {
    ...result,
    ...kept,
    markedMixes: markedMixes(project).filter(({ file }) => result.part?.concerns(file.path) ?? true),
    diagnostics: withoutRepeats([...project.diagnostics, ...refusals, ...remarks]),
    asSwitchable: () => (style.switchable ? result : result.restyled({ ...style, switchable: true })),
  };
}
