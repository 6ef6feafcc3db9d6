/** Migrates a project, builds every combination of its options before and after, and holds the run to its promise. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Location, Plan, PlanOptions } from '../../../src/index.js';
import { changedResults, type Difference, errorsOf, newWarnings, WRONG_FORM } from './compare.js';
import { namesMessage, namesResult } from './excuses.js';
import type { Project } from './generate.js';
import { messagesIn, originsOf, ownerOf, type Texts } from './messages.js';
import type { Build, Toolchain } from './toolchain.js';

const RECORD_TYPE_CLASS = 12;
const SCALAR = '-DSTRONGIFY_SCALAR';
const STRUCT = '-DSTRONGIFY_STRUCT';

export interface Tools {
  readonly plan: (options: PlanOptions) => Promise<Plan>;
  readonly toolchain: Toolchain;
}

export interface Finding {
  readonly kind: Difference['kind'] | 'exception' | 'refused' | 'bad-refusal' | 'second-run' | 'bad-original';
  readonly feature?: string;
  readonly detail: string;
}

export interface Verdict {
  readonly faults: readonly Finding[];
  /** What went wrong at a place that strongify named. */
  readonly excused: readonly Finding[];
  readonly isRefused?: boolean;
  /** How many combinations went wrong only at such places. */
  readonly excusedBuilds?: number;
}

/** A difference in one of the project's combinations, which is given by its index. */
type Observed = Difference & { readonly combination: number };

export const textsOf = ({ files }: Project): Texts =>
  Object.fromEntries(Object.entries(files).map(([path, { text }]) => [path, text]));

export function writeTree(tree: string, texts: Texts): void {
  for (const [path, text] of Object.entries(texts)) {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), text);
  }
}

const changesOf = ({ files }: Plan): Texts =>
  Object.fromEntries(files.map(({ path, after }) => [path, Buffer.from(after).toString()]));

/** Leaves the project in `before` and `after`, inside the folder. */
export async function judge(project: Project, folder: string, tools: Tools): Promise<Verdict> {
  try {
    return await migrateAndCompare(project, folder, tools);
  } catch (error) {
    return { faults: [{ kind: 'exception', detail: (error as Error).stack }], excused: [] };
  }
}

async function migrateAndCompare(project: Project, folder: string, { plan, toolchain }: Tools): Promise<Verdict> {
  const planIn = (tree: string, compile: boolean) =>
    plan({ ...project.command, cwd: join(folder, tree), compile, jobs: 1 });
  const migrate = (compile: boolean) => inSteps(project, folder, (tree) => planIn(tree, compile));
  writeTree(join(folder, 'before'), textsOf(project));
  const { plan: unchecked, migrated } = await migrate(false);
  if (!unchecked.ok) return refusal(unchecked, project);

  writeTree(join(folder, 'after'), migrated);
  const observed = await differences(project, migrated, folder, toolchain);
  if (!Array.isArray(observed)) return { faults: [observed], excused: [] };

  // The compiler's check changes no text, and has something to say only where a compiler does. So it runs only then.
  const checked = observed.some(({ message }) => message) ? (await migrate(true)).plan : unchecked;
  if (!checked.ok) return refusal(checked, project);
  const isExcused = ({ kind, combination, message, feature }: Observed): boolean => {
    if (kind === 'new-warning') return namesMessage(checked, message, project);
    if (kind === 'wrong-form' || project.combinations[combination].isNamed) return false;
    return message ? namesMessage(checked, message, project) : namesResult(checked, feature, project);
  };
  const excused = observed.filter(isExcused);
  return {
    faults: [
      ...observed.filter((each) => !excused.includes(each)),
      ...secondRun(await planIn('after', false), migrated, folder),
    ],
    excused,
    excusedBuilds: new Set(excused.map(({ combination }) => combination)).size,
  };
}

/**
 * Migrates the project at once, or else without its later units, in `first`, and then again with them, in `merged`.
 * The plan has the places of both runs that are lines of the original project.
 */
async function inSteps(project: Project, folder: string, planIn: (tree: string) => Promise<Plan>) {
  const texts = textsOf(project);
  const isLater = (path: string | undefined) => project.later.includes(path);
  const isWhole = project.later.length === 0;
  if (!isWhole)
    writeTree(join(folder, 'first'), Object.fromEntries(Object.entries(texts).filter(([path]) => !isLater(path))));
  const first = await planIn(isWhole ? 'before' : 'first');
  const merged = { ...texts, ...changesOf(first) };
  if (isWhole || !first.ok) return { plan: first, migrated: merged };

  writeTree(join(folder, 'merged'), merged);
  const second = await planIn('merged');
  const traced = <Each extends { location?: Location }>(each: Each): Each[] => {
    const { location } = each;
    const original = location && texts[location.path];
    if (!original) return [each];
    const lines = originsOf(original, merged[location.path], location.line);
    return lines.length > 0 ? lines.map((line) => ({ ...each, location: { ...location, line } })) : [each];
  };
  const plan = {
    ...second,
    diagnostics: [...first.diagnostics, ...second.diagnostics.flatMap(traced)],
    unanalysed: [...first.unanalysed, ...second.unanalysed.flatMap(traced)],
  };
  return { plan, migrated: { ...merged, ...changesOf(second) } };
}

function refusal({ diagnostics, files }: Plan, project: Project): Verdict {
  const { id, message, location } = diagnostics.find(({ severity }) => severity === 'error');
  const detail = `${location?.path}:${location?.line}: ${message} [${id}]`;
  if (!location || files.length > 0 || id === 'internal-error')
    return { faults: [{ kind: 'bad-refusal', detail }], excused: [] };
  return { faults: [], excused: [{ kind: 'refused', feature: ownerOf([location], project), detail }], isRefused: true };
}

function secondRun(plan: Plan, migrated: Texts, folder: string): Finding[] {
  const error = plan.diagnostics.find(({ severity }) => severity === 'error');
  if (error)
    return [{ kind: 'second-run', detail: `${error.location?.path}:${error.location?.line}: ${error.message}` }];
  writeTree(join(folder, 'again'), changesOf(plan));
  return Object.entries(changesOf(plan)).map(([path, text]) => {
    const old = new Set(migrated[path]?.split('\n'));
    return {
      kind: 'second-run',
      detail: `${path} gets: ${text
        .split('\n')
        .find((line) => !old.has(line))
        ?.trim()}`,
    };
  });
}

/** Gives one finding instead if the original is itself at fault. */
async function differences(
  project: Project,
  migrated: Texts,
  folder: string,
  toolchain: Toolchain,
): Promise<Observed[] | Finding> {
  const { units, combinations, command } = project;
  const [before, after] = ['before', 'after'].map((name) => join(folder, name));
  const epilogue = (comparison: string) =>
    command.types
      .map(
        (type) =>
          `_Static_assert(__builtin_classify_type(*(${type} *)0) ${comparison} ${RECORD_TYPE_CLASS}, "${WRONG_FORM}");`,
      )
      .join('\n');
  const isScalar = command.default === 'scalar';
  const forms = [{ more: isScalar ? [STRUCT] : [], epilogue: epilogue('==') }];
  if (command.switchable || isScalar) forms.push({ more: isScalar ? [] : [SCALAR], epilogue: epilogue('!=') });

  // The originals behave alike under both compilers, which `validate` checks. Clang is the cheaper here.
  const originals = combinations.map(({ flags }): Build => ({ compiler: 'clang', tree: before, units, flags }));
  const builds = combinations.flatMap(({ flags }, combination) =>
    forms.flatMap(({ more, epilogue }) =>
      (['gcc', 'clang'] as const).map((compiler) => {
        return { compiler, tree: after, units, flags: [...flags, ...more], epilogue, combination };
      }),
    ),
  );
  const results = await toolchain.run([...originals, ...builds], folder);
  const expected = results.splice(0, originals.length);
  const broken = expected.find(({ output }) => !output?.endsWith('exit 0\n'));
  if (broken) return { kind: 'bad-original', detail: broken.log || broken.output };

  const observed: Observed[] = [];
  for (const [i, { compiler, flags, combination }] of builds.entries()) {
    const messages = messagesIn(results[i].log, after, migrated, project);
    const found = errorsOf(results[i], messages, project);
    if (found.length === 0) {
      found.push(...changedResults(expected[combination].output, results[i].output));
      if (combinations[combination].isNamed && messages.length > 0) {
        const original = { ...originals[combination], compiler };
        const [{ log }] = compiler === 'clang' ? [expected[combination]] : await toolchain.run([original], folder);
        found.push(...newWarnings(messagesIn(log, before, textsOf(project), project), messages, project));
      }
    }
    const label = `${combinations[combination].isNamed ? 'named build ' : ''}${[compiler, ...flags].join(' ')}`;
    observed.push(...found.map((each) => ({ ...each, combination, detail: `${each.detail} (${label})` })));
  }
  return observed;
}
