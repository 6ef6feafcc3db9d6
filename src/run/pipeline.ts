/** The whole run, from opening the project to writing it. Start reading here. */
import { isError } from '../base/diagnostics/index.js';
import type { Project } from '../project/model.js';
import type { Style } from '../rewrite/generate/model.js';
import { type Written, write } from './api/changes.js';
import { inProject, type Task } from './api/open.js';
import { planOf } from './api/plan.js';
import { requestOf } from './api/request.js';
import type { Migration, Request } from './migrate/model.js';
import { withoutRefused } from './migrate/refusals.js';
import { selectTypes } from './migrate/selection.js';
import { spreading } from './migrate/spreading.js';
import { readUses, rewrite } from './migrate/stages.js';
import { changesOf } from './patch/changes.js';
import { resolveMerge } from './resolve/index.js';
import { checkEachState } from './steps/check.js';
import { inSteps } from './steps/index.js';
import { withLaterParts } from './steps/part.js';
import { runTests } from './test/test-command.js';
import { verify } from './verify/index.js';

export function runPipeline(task: Task): Promise<Written> {
  return inProject(task, async (opened) => {
    const { project, options, progress } = opened;
    const { test: command, cwd = process.cwd() } = options;
    const request = requestOf(opened);
    const resolution = options.resolve ? await resolveMerge(project, request, migrate) : undefined;
    const migration = resolution?.migration ?? (await migrate(project, request));

    const changes = changesOf(project, (resolution ?? migration).texts);
    const conflicts = resolution?.conflicts ?? [];
    const isTestable = changes.length > 0 && conflicts.length === 0;
    const verified =
      options.verify && isTestable && migration.texts.size > 0
        ? await verify(resolution?.project ?? project, withLaterParts(migration), {
            jobs: request.jobs,
            progress: progress('verify'),
          })
        : undefined;
    const tested =
      command !== undefined && isTestable && !verified?.diagnostics.some(isError)
        ? await runTests(project, { command, cwd, changes, progress: progress('test') })
        : undefined;

    // A dry run prints this plan as a patch. The review shows it, and writes it once the user agrees.
    const plan = planOf(opened, migration, changes, verified, tested, conflicts);
    return task.kind === 'write' ? write(plan) : { plan, notes: [] };
  });
}

/** Works out the new text of the project's files, and has the compiler check it. */
function migrate(project: Project, request: Request): Promise<Migration> {
  const requested = selectTypes(project, request);
  const afterSpreading = spreading(project, requested, request);

  // With `--keep-going` this runs again without each type that is refused.
  return withoutRefused(project, requested, request, async (types) => {
    const whole = afterSpreading(types, (retyped) => {
      const survey = readUses(retyped, types, request);
      const restyled = (style: Style) => rewrite(retyped, survey, types, { ...request, style });
      return { ...restyled(request.style), restyled };
    });
    const attempt = inSteps(project, whole, request);
    const checked = request.compile && (await checkEachState(project, attempt, request.compile));
    return { ...attempt, checked };
  });
}
