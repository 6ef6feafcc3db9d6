/** Gives a migration its public form. */
import { type Diagnostic, isError } from '../../base/diagnostics/index.js';
import { originalBytes } from '../../project/encodings/encoding.js';
import { adviceToReformat } from '../format/reformat.js';
import type { Migration, TypeReport } from '../migrate/model.js';
import { type FileChange, isWritten } from '../patch/changes.js';
import { mailsOf } from '../steps/mail.js';
import { type Agreement, type FormComparison, NOTHING_COMPARED, type Verification } from '../verify/model.js';
import { digest } from '../write/journal.js';
import { publish } from './diagnostics.js';
import { contextOf, locate } from './locate.js';
import type { Opened } from './open.js';
import type { Plan, PlannedFile } from './types.js';

export function planOf(
  { project, options, explained, finished }: Opened,
  migration: Migration,
  changes: readonly FileChange[],
  verified: Verification | undefined,
  tested: Diagnostic | undefined,
  /** What `--resolve` leaves for the user. These errors refuse nothing. */
  conflicts: readonly Diagnostic[],
): Plan {
  const found = explained([...new Set([...project.diagnostics, ...migration.diagnostics])]);
  if (!options.reformat) found.push(...adviceToReformat(project, migration.texts));
  const checks = [...(verified?.diagnostics ?? []), ...(tested ? [tested] : [])];
  // The compiler's check may have warned of the very place that `--verify` fails on.
  const isRepeated = ({ id, place }: Diagnostic): boolean =>
    ['new-warning', 'new-error', 'will-not-compile', 'not-compiled'].includes(id) &&
    checks.some((other) => other.place?.file.path === place?.file.path && other.place?.offset === place?.offset);
  const diagnostics = [...found.filter((each) => isError(each) || !isRepeated(each)), ...checks, ...conflicts];
  const isRefused = checks.some(isError) || (!options.keepGoing && found.some(isError));
  const files = isRefused ? [] : changes.map(plannedFile);
  const others =
    files.length > 0 ? project.files.filter((path) => !migration.texts.has(path) && isWritten(project, path)) : [];
  const { checked } = migration;
  // A program that asks for verification looks there for the answer, also if the compiler's check has refused first.
  const verification = verified ?? (options.verify && checked?.diagnostics.some(isError) && NOTHING_COMPARED);
  return finished({
    root: project.root,
    ok: !diagnostics.some(isError),
    files,
    sources: Object.fromEntries(others.map((path) => [path, digest(originalBytes(project, path)!)])),
    ...(options.series && { series: files.length > 0 ? mailsOf(project, migration.steps ?? []) : [] }),
    ...reportsOf(migration),
    diagnostics: diagnostics.map(publish),
    ...(checked && { compilation: { units: checked.units, others: checked.others, skipped: checked.skipped } }),
    ...(verification && { verification: verificationOf(verification) }),
  });
}

function plannedFile({ path, display, inRepository, before, after, isRemoved }: FileChange): PlannedFile {
  return {
    path: display,
    realPath: path,
    ...(inRepository && { repositoryPath: inRepository }),
    ...(before && { before }),
    after,
    ...(isRemoved && { deleted: true }),
  };
}

function totalOf(sites: TypeReport['sites']): Record<string, number> {
  const total: Record<string, number> = {};
  for (const own of sites.values())
    for (const [kind, count] of Object.entries(own)) total[kind] = (total[kind] ?? 0) + count;
  return total;
}

function reportsOf({ types, mixes, retyped, markedMixes, unanalysed }: Migration) {
  return {
    types: types.map(({ name, status, files, sites, headerDeclarations, role, suggestedRole }) => ({
      name,
      status,
      files,
      sites: totalOf(sites),
      headerDeclarations,
      ...(role && { role }),
      ...(suggestedRole && { suggestedRole }),
    })),
    mixes: mixes.map(({ key, from, to, reason, place, choice, converters }) => {
      return {
        key,
        from,
        to,
        ...(reason && { reason }),
        location: locate(place),
        context: contextOf(place),
        choice,
        converters,
      };
    }),
    retyped: retyped.map(({ key, name, type, place, reason }) => {
      return { key, ...(name !== undefined && { name }), type, location: locate(place), reason };
    }),
    markedMixes: markedMixes.map(locate),
    unanalysed: unanalysed.map(({ kind, reason, place }) => ({ kind, reason, location: locate(place) })),
  };
}

function verificationOf({ diagnostics, scalar, struct, ...counts }: Verification): Plan['verification'] & object {
  const tally = ({ identical, total, differing }: Agreement) => ({
    identical,
    total,
    differing: differing.map(({ name, unit }) => ({ name, path: unit })),
  });
  const form = ({ functions, data }: FormComparison) => ({ functions: tally(functions), data: tally(data) });
  return { ...counts, scalar: form(scalar), struct: form(struct) };
}
