/** The whole analysis, from options to plain data, so that it runs alike on any thread. */
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { check } from '../compile/index.js';
import { diagnostic, Failure, type Diagnostic as Internal } from '../../base/diagnostics/index.js';
import { migrate } from '../migrate/index.js';
import type { Checked, Migration } from '../migrate/model.js';
import { candidates, unknownBases } from '../../decide/mixes/index.js';
import { parseRole, type Roles } from '../../decide/roles/model.js';
import { mixWarnings } from '../../decide/mixes/warnings.js';
import { requireCompatibleKnown } from '../migrate/selection.js';
import { originalBytes } from '../../project/encodings/encoding.js';
import { openProject } from '../../project/index.js';
import type { Project } from '../../project/model.js';
import { read } from '../../read/index.js';
import type { OnProgress } from '../../read/model.js';
import {
  type FormComparison,
  NOTHING_COMPARED,
  type Agreement,
  type Verification as Verified,
} from '../verify/model.js';
import { changesOf, isWritten, recover, type FileChange } from '../write/index.js';
import { digest } from '../write/journal.js';
import { isError, publish, publishError } from './diagnostics.js';
import { contextOf, locate } from './locate.js';
import { withReadableNames, withSourceNames } from './names.js';
import { adviceToReformat, reformatter } from '../format/reformat.js';
import type {
  Compilation,
  Diagnostic,
  Listing,
  Plan,
  PlannedFile,
  PlanOptions,
  Progress,
  ProjectOptions,
  Verification,
} from './types.js';
import { withUnconfigured } from './unconfigured.js';

export type Task =
  | { readonly kind: 'plan'; readonly options: PlanOptions }
  | { readonly kind: 'list'; readonly options: ProjectOptions };

export interface TaskTry {
  readonly task: Task;
  /** What recovery did. It happens once, so a second attempt starts with the first one's notices. */
  readonly notices: Diagnostic[];
}

export type Message =
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'result'; readonly result: Plan | Listing }
  | { readonly kind: 'failure'; readonly diagnostic: Diagnostic; readonly earlier: readonly Diagnostic[] };

type Reporter = (stage: Progress['stage']) => OnProgress | undefined;

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && /call stack/i.test(error.message);

export async function perform(
  { task, notices }: TaskTry,
  onProgress: ProjectOptions['onProgress'],
): Promise<Plan | Listing> {
  const progress: Reporter = (stage) =>
    onProgress && ((done, total, step) => onProgress({ stage, ...(step && { step }), done, total }));
  let project: Project | undefined;
  let unmade: string[] = [];
  try {
    project = openWhole(task.options, notices);
    const options = withSourceNames(task.options, project);
    const { types = [] } = options;
    unmade = project.unmadeHeaders(task.kind === 'list' ? [] : types.map(longestWord));
    const result =
      task.kind === 'list'
        ? listing(project, unmade, options, progress)
        : await planning(project, unmade, { ...options, types }, progress);
    return withReadableNames({ ...result, diagnostics: [...notices, ...result.diagnostics] });
  } catch (error) {
    throw publishError(error, [...notices, ...withUnconfigured(project?.diagnostics ?? [], unmade).map(publish)]);
  }
}

/** What every name that matches a glob must hold. */
const longestWord = (glob: string): string =>
  glob.split(/\[.*\]|\{.*\}|[*?]/).reduce((a, b) => (b.length > a.length ? b : a));

/** Even a dry run first undoes an interrupted write: any answer about a half-migrated tree would be wrong. */
function openWhole(options: ProjectOptions, notices: Diagnostic[]): Project {
  const {
    cwd = process.cwd(),
    paths = ['.'],
    flags = [],
    also,
    compileCommands,
    cc,
    projectCc,
    exclude = [],
  } = options;
  const request = {
    cwd,
    paths,
    flags,
    also,
    database: compileCommands,
    compiler: cc,
    projectCompiler: projectCc,
    exclude,
  };
  const project = openProject(request);
  const recovered = recover(project.root, [
    ...project.files,
    ...project.otherFiles,
    ...project.templates.map(({ path }) => path),
  ]);
  notices.push(...(recovered ?? []).map(publish));
  return recovered ? openProject(request) : project;
}

function listing(
  project: Project,
  unmade: readonly string[],
  { compatible = [] }: ProjectOptions,
  progress: Reporter,
): Listing {
  const found = read(project, {
    tracks: () => true,
    enumerators: true,
    configurations: false,
    progress: progress('analyse'),
  });
  requireCompatibleKnown(compatible, found);
  const { rows, mixes } = candidates(found, compatible);
  // Code that cannot be read makes the counts short, but a list has nothing to refuse.
  const problems = withUnconfigured([...project.diagnostics, ...found.diagnostics], unmade).map((problem): Internal =>
    isError(problem) ? { ...problem, severity: 'warning' } : problem,
  );
  return {
    typedefs: rows.map(({ name, base, place, uses, files, mixes, role, widthAlias }) => {
      return { name, base, location: locate(place), uses, files, mixes, widthAlias, ...(role && { role }) };
    }),
    diagnostics: [...problems, ...unknownBases(found), ...mixWarnings(mixes, 'existing-mix', 'warning')].map(publish),
  };
}

async function planning(
  project: Project,
  unmade: readonly string[],
  options: PlanOptions,
  progress: Reporter,
): Promise<Plan> {
  const { types, compile = true, keepGoing = false, onMix = 'mark', convert = [], choices = {} } = options;
  const { naming = 'operation-first', emit = 'block', switchable = false, jobs = availableParallelism() } = options;
  const migration = await migrate(project, {
    types,
    style: { naming, emit, switchable, unwrap: options.unwrap ?? 'call', roles: rolesOf(options) },
    reformat: options.reformat ? reformatter(project) : undefined,
    onMix,
    conversions: convert,
    compatible: options.compatible ?? [],
    choices: new Map(Object.entries(choices)),
    spread: options.spread ?? false,
    seeds: (options.introduce ?? []).map((seed) => ({ ...seed, path: resolve(options.cwd ?? '.', seed.path) })),
    keepPlain: options.keepPlain ?? [],
    keepGoing,
    strict: options.strict ?? false,
    check: compile ? (attempt) => check(project, attempt, { jobs, progress: progress('compile') }) : undefined,
    progress: progress('analyse'),
  });
  const found = withUnconfigured([...new Set([...project.diagnostics, ...migration.diagnostics])], unmade);
  if (!options.reformat) found.push(...adviceToReformat(project, migration.texts));
  const changes = keepGoing || !found.some(isError) ? changesOf(project, migration.texts) : [];

  let verified: Verified | undefined;
  if (options.verify && changes.length > 0) {
    const { verify } = await import('../verify/index.js');
    verified = await verify(project, migration, { jobs, progress: progress('verify') });
  }
  // `--verify` fails on all that the compiler rejects, and a program that asks for it looks there for the answer.
  if (options.verify && migration.checked?.diagnostics.some(isError)) verified ??= NOTHING_COMPARED;
  const checks: Internal[] = [...(verified?.diagnostics ?? [])];
  if (options.test !== undefined && changes.length > 0 && !checks.some(isError)) {
    const { runTests } = await import('../test/test-command.js');
    const { test: command, cwd = process.cwd() } = options;
    checks.push(await runTests(project, { command, cwd, changes, progress: progress('test') }));
  }
  // What `--verify` fails on, the check of syntax may have warned of already.
  const isRepeated = ({ id, place }: Internal): boolean =>
    ['new-warning', 'new-error', 'will-not-compile', 'not-compiled'].includes(id) &&
    checks.some((other) => other.place?.file.path === place?.file.path && other.place?.offset === place?.offset);
  const diagnostics = [...found.filter((each) => isError(each) || !isRepeated(each)), ...checks];
  const files = (checks.some(isError) ? [] : changes).map(plannedFile);
  const others =
    files.length > 0 ? project.files.filter((path) => !migration.texts.has(path) && isWritten(project, path)) : [];
  return {
    root: project.root,
    ok: !diagnostics.some(isError),
    files,
    sources: Object.fromEntries(others.map((path) => [path, digest(originalBytes(project, path)!)])),
    ...reportsOf(migration),
    diagnostics: diagnostics.map(publish),
    ...(migration.checked && { compilation: compilationOf(migration.checked) }),
    ...(verified && { verification: verificationOf(verified) }),
  };
}

function rolesOf({ role = {} }: PlanOptions): Roles {
  return new Map(
    Object.entries(role).map(([name, text]) => {
      const parsed = parseRole(text);
      if (!parsed) throw new Failure(diagnostic('bad-usage', `the role of ${name} is ${text}, which is no role`));
      return [name, parsed];
    }),
  );
}

function plannedFile({ path, display, inRepository, before, after }: FileChange): PlannedFile {
  return {
    path: display,
    realPath: path,
    ...(inRepository && { repositoryPath: inRepository }),
    ...(before && { before }),
    after,
  };
}

function reportsOf({
  types,
  mixes,
  retyped,
  markedMixes,
  unanalysed,
}: Migration): Pick<Plan, 'types' | 'mixes' | 'retyped' | 'markedMixes' | 'unanalysed'> {
  return {
    types: types.map(({ name, status, files, sites, headerDeclarations, role, suggestedRole }) => ({
      name,
      status,
      files,
      sites,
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

const compilationOf = ({ units, others, skipped }: Checked): Compilation => ({ units, others, skipped });

function verificationOf({ passed, units, skipped, configurations, cxxFiles, scalar, struct }: Verified): Verification {
  const tally = ({ identical, total, differing }: Agreement) => ({
    identical,
    total,
    differing: differing.map(({ name, unit }) => ({ name, path: unit })),
  });
  const form = ({ functions, data }: FormComparison) => ({ functions: tally(functions), data: tally(data) });
  return {
    passed,
    units,
    skipped,
    configurations,
    cxxFiles,
    scalar: form(scalar),
    struct: form(struct),
  };
}
