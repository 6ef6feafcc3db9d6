/** Plans a migration. Nothing here writes or prints. */
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Project } from '../../project/model.js';
import { attempt, isError, type Outcome } from './attempt.js';
import { markedMixes } from '../../decide/mixes/choices.js';
import { changedTexts } from './edited.js';
import type { Checked, Migration, Request, TypeReport } from './model.js';
import { expandPatterns, requireRequested } from './selection.js';
import { spreadingAttempts } from './spreading.js';

/** An attempt, with what the compiler says of it among its diagnostics. */
type Judged = Outcome & { readonly checked: Checked | undefined };

async function judged(project: Project, outcome: Outcome, { check }: Request): Promise<Judged> {
  const isRefused = [...project.diagnostics, ...outcome.diagnostics].some(isError);
  const checked = isRefused || changedTexts(project, outcome).size === 0 ? undefined : await check?.(outcome);
  return { ...outcome, checked, diagnostics: [...outcome.diagnostics, ...(checked?.diagnostics ?? [])] };
}

/**
 * The types to drop so that the errors go away. An error that names none, as a compiler's does not, is tried against each
 * type alone. If each passes alone, they fail only together, and the last gives way.
 */
async function culprits(
  names: readonly string[],
  errors: readonly Diagnostic[],
  run: (names: readonly string[]) => Promise<Judged>,
): Promise<string[]> {
  const named = names.filter((name) => errors.some(({ types }) => types?.includes(name)));
  if (named.length > 0) return named;
  const failing: string[] = [];
  for (const name of names.length > 1 ? names : [])
    if ((await run([name])).diagnostics.some(isError)) failing.push(name);
  return failing.length > 0 ? failing : names.slice(-1);
}

function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const key = ({ id, message, place }: Diagnostic): string => `${id} ${place?.file.path} ${place?.offset} ${message}`;
  return [...new Map(diagnostics.map((entry) => [key(entry), entry])).values()];
}

export async function migrate(project: Project, request: Request): Promise<Migration> {
  const requested = [...new Set([...expandPatterns(request.types, project), ...request.seeds.map(({ type }) => type)])];
  requireRequested(request.style.roles?.keys() ?? [], requested, project);
  const plan =
    request.spread || request.seeds.length > 0
      ? spreadingAttempts(project, requested, request)
      : (some: readonly string[]) => attempt(project, some, request);
  const run = (some: readonly string[]) => judged(project, plan(some), request);
  const refusals: Diagnostic[] = [];
  let names = requested;
  let result = await run(names);
  for (
    let errors = result.diagnostics.filter(isError);
    errors.length && names.length;
    errors = result.diagnostics.filter(isError)
  ) {
    const dropped = request.keepGoing ? await culprits(names, errors, run) : names;
    for (const error of errors) refusals.push(request.keepGoing && !error.types ? { ...error, types: dropped } : error);
    names = names.filter((name) => !dropped.includes(name));
    if (names.length) result = await run(names);
  }
  if (project.diagnostics.some(isError)) names = [];

  const refused = requested
    .filter((name) => !names.includes(name))
    .map((name): TypeReport => ({ name, status: 'refused', files: [], sites: {}, headerDeclarations: 0 }));
  // Notes describe edits, and a refusal makes none.
  const remarks = result.diagnostics.filter(({ severity }) => names.length > 0 || severity !== 'note');
  const texts = names.length ? changedTexts(project, result) : new Map<string, string>();
  return {
    texts,
    types: [...(names.length ? result.types : []), ...refused],
    mixes: result.mixes,
    retyped: names.length ? result.retyped : [],
    markedMixes: markedMixes(project),
    origins: result.origins,
    reading: result.reading,
    migratedBefore: result.migratedBefore,
    checked: result.checked,
    unanalysed: result.unanalysed,
    diagnostics: withoutRepeats([...project.diagnostics, ...refusals, ...remarks]),
    asSwitchable: () => (request.style.switchable ? result : result.restyled({ ...request.style, switchable: true })),
  };
}
