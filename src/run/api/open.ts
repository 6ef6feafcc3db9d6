/** Opens the project for a run, and gives what comes of the run its public form. */
import { withReadableNames, withSourceNames } from './names.js';
import type { Diagnostic as Internal } from '../../base/diagnostics/index.js';
import { openProject } from '../../project/index.js';
import type { Project } from '../../project/model.js';
import type { OnProgress } from '../../read/model.js';
import { conflictMarkers } from '../resolve/markers.js';
import { recover } from '../write/recover.js';
import { publish, publishError } from './diagnostics.js';
import type { Diagnostic, PlanOptions, Progress } from './types.js';
import { withUnconfigured } from './unconfigured.js';

/** A run as it is asked for. It is plain data, so that it can be handed to another thread. */
export interface Task {
  readonly kind: 'list' | 'plan' | 'write';
  readonly options: Partial<PlanOptions>;
  /** What recovery has done. It happens once, so a second try on another thread starts with the notices of the first. */
  readonly notices: Diagnostic[];
}

export interface Opened {
  readonly project: Project;
  /** With each name as the project's sources spell it. */
  readonly options: Partial<PlanOptions>;
  /** Puts one diagnostic in the place of those for the headers that the build has yet to make. */
  explained(diagnostics: readonly Internal[]): Internal[];
  /** Adds the notices to a result, and makes its names readable. */
  finished<Result extends { readonly diagnostics: readonly Diagnostic[] }>(result: Result): Result;
  progress(stage: Progress['stage']): OnProgress | undefined;
}

/** A `Failure` in `work` becomes a `StrongifyError`, which also tells what was wrong with the project. */
export async function inProject<Result>(
  task: Task,
  work: (opened: Opened) => Promise<Result> | Result,
): Promise<Result> {
  let { notices } = task;
  let project: Project | undefined;
  let unmade: string[] = [];
  const explained = (diagnostics: readonly Internal[]): Internal[] => withUnconfigured(diagnostics, unmade);
  try {
    project = openRecovered(task);
    if (!task.options.resolve || task.kind === 'list') notices = [...notices, ...conflictMarkers(project).map(publish)];
    const options = withSourceNames(task.options, project);
    const { types = [], onProgress } = options;
    unmade = project.unmadeHeaders(task.kind === 'list' ? [] : types.map(longestWord));
    return await work({
      project,
      options,
      explained,
      finished: (result) => withReadableNames({ ...result, diagnostics: [...notices, ...result.diagnostics] }),
      progress: (stage) =>
        onProgress && ((done, total, step) => onProgress({ stage, ...(step && { step }), done, total })),
    });
  } catch (error) {
    throw publishError(error, [...notices, ...explained(project?.diagnostics ?? []).map(publish)]);
  }
}

/** The longest part of a glob that every matching name must hold. */
const longestWord = (glob: string): string =>
  glob.split(/\[.*\]|\{.*\}|[*?]/).reduce((a, b) => (b.length > a.length ? b : a));

/** Even a dry run first undoes an interrupted write: any answer about a half-migrated tree would be wrong. */
function openRecovered({ options, notices }: Task): Project {
  const { cwd = process.cwd(), paths = ['.'], flags = [], exclude = [], also } = options;
  const { compileCommands: database, cc: compiler, projectCc: projectCompiler } = options;
  const request = { cwd, paths, flags, also, database, compiler, projectCompiler, exclude };
  const project = openProject(request);
  const files = [...project.files, ...project.otherFiles, ...project.templates.map(({ path }) => path)];
  const recovered = recover(project.root, files);
  notices.push(...(recovered ?? []).map(publish));
  return recovered ? openProject(request) : project;
}
