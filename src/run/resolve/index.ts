/**
 * `--resolve`: merges again what git could not, as if the migration had not been in the way, and catches up. Git is only
 * asked what it stores. Nothing is staged, since `git add` would run the repository's filters.
 */
import { diagnostic, type Diagnostic, Failure, isError } from '../../base/diagnostics/index.js';
import { displayPath, someOf } from '../../base/system/paths.js';
import type { Project } from '../../project/model.js';
import type { Migration, Request } from '../migrate/model.js';
import { catchUp, type CaughtUp, NO_MIGRATION } from './catch-up.js';
import { mergeAgain, type Remerged } from './merge-again.js';
import { remainingConflicts } from './git/remaining.js';
import { type Sides, sidesOf } from './sides.js';
import { type Stopped, stoppedIn } from './git/stopped.js';
import { blocksIn } from './style.js';
import { type Merge, mergeOf } from './git/versions.js';

export interface Resolution extends Omit<CaughtUp, 'texts'> {
  /** What changes in the working tree. Undefined for a file that is removed. */
  readonly texts: ReadonlyMap<string, string | undefined>;
  /** Errors that refuse nothing. */
  readonly conflicts: readonly Diagnostic[];
}

type Migrate = (project: Project, request: Request) => Promise<Migration>;

/** While a migration in parts goes on, only the parts that it has come to are caught up. */
function partsToCatchUp(merged: Project, { changed }: Merge, { left }: Sides): string[] {
  if (left.size === 0) return [];
  const parts = changed.filter((path) => !left.has(path) && merged.read(path));
  return parts.length > 0 ? parts : blocksIn(merged).map(({ file }) => file.path);
}

function outcome(
  project: Project,
  { unmerged, next }: Stopped,
  { texts }: Remerged,
  conflicts: readonly Diagnostic[],
): Diagnostic[] {
  const open = new Set(conflicts.map(({ place }) => place?.file.path));
  const names = (paths: readonly string[]): string => someOf(paths.map((path) => displayPath(project.root, path)));
  const settled = names([...texts.keys()].filter((path) => unmerged.has(path) && !open.has(path)));
  const marked = names(project.files.filter((path) => open.has(path)));
  const command = next === undefined ? '`git add -u`' : `\`git add -u && ${next}\``;
  const said = [
    settled && `settled the conflicts in ${settled}`,
    open.size === 0 && `once all is written, go on with ${command}`,
  ];
  const message = said.filter(Boolean).join('; ');
  return [
    ...(message ? [diagnostic('merge-settled', message)] : []),
    ...(marked ? [diagnostic('not-caught-up', `the conflicts in ${marked} are neither caught up nor compiled`)] : []),
  ];
}

export async function resolveMerge(project: Project, request: Request, migrate: Migrate): Promise<Resolution> {
  if (request.series) throw new Failure(diagnostic('bad-usage', '--resolve cannot be used with --series'));
  const stopped = stoppedIn(project.root);
  const merge = mergeOf(project, stopped);
  const sides = sidesOf(merge, request);
  const remerged: Remerged =
    sides.types.all.length > 0
      ? mergeAgain(project, merge, sides, request, stopped.style)
      : { texts: new Map(), unwrap: request.style.unwrap, conflicts: [] };

  const merged = merge.withFiles(remerged.texts);
  const touched = [...remerged.texts.keys(), ...stopped.unmerged.keys()];
  const compile = request.compile && { ...request.compile, merged: touched };
  const final: Request = {
    ...request,
    types: request.types.length > 0 ? request.types : sides.types.all,
    style: { ...request.style, unwrap: remerged.unwrap },
    only: request.only.length > 0 ? request.only : partsToCatchUp(merged, merge, sides),
    compile,
    wasMigrated: remerged.wasMigrated,
  };
  const caughtUp = await catchUp(merged, sides.strong, async (each) =>
    final.types.length > 0 ? migrate(each, final) : NO_MIGRATION,
  );

  const texts = new Map([...remerged.texts, ...caughtUp.texts]);
  const isRefused = !request.keepGoing && caughtUp.migration.diagnostics.some(isError);
  const conflicts = [...remainingConflicts(project, stopped, texts), ...remerged.conflicts];
  const diagnostics = [
    ...caughtUp.migration.diagnostics,
    ...sides.diagnostics,
    ...(isRefused ? [] : outcome(project, stopped, remerged, conflicts)),
  ];
  return { project: caughtUp.project, migration: { ...caughtUp.migration, diagnostics }, texts, conflicts };
}
