/**
 * Compiles the project before and after a migration, in a scratch copy, and compares what the compiler says
 * and what it makes. The scalar form shows that behaviour is kept; the struct form shows what it costs.
 */
import { basename, join } from 'node:path';
import { type Diagnostic, diagnostic, Failure } from '../diagnostics/index.js';
import { SCALAR_SWITCH } from '../generate/block.js';
import type { Migration } from '../migrate/model.js';
import type { Project } from '../project/model.js';
import type { UnitComparison } from './compare.js';
import { Compilers } from './compiler.js';
import { withHeartbeat } from './heartbeat.js';
import { Mirror } from './mirror.js';
import type { FormComparison, Tally, Verification, VerifyOptions } from './model.js';
import { inScratchFolder } from './scratch.js';
import { type Trial, trialsOf } from './trials.js';
import { type Bench, type Verdict, verifyUnit } from './unit.js';

type Form = 'struct' | 'scalar';

export async function verify(
  project: Project,
  migration: Migration,
  { jobs, progress }: VerifyOptions,
): Promise<Verification> {
  if (project.units.some(({ options }) => options.compiler.command.length === 0))
    throw new Failure(diagnostic('cannot-verify', '--verify needs a C compiler, and none was found'));
  const switchable = migration.switchableTexts();
  return inScratchFolder(async (scratch) => {
    const trials = trialsOf(project, migration);
    const bench = setUp(project, migration, switchable, trials, scratch, jobs);
    const verdicts: Verdict[] = [];
    const pending = trials.entries();
    const work = async (step: () => void): Promise<void> => {
      for (const [i, trial] of pending) {
        verdicts[i] = await verifyUnit(bench, trial);
        step();
      }
    };
    // Every compiler must have ended before the copy is removed.
    const outcomes = await withHeartbeat(trials.length, progress, (step) =>
      Promise.allSettled(Array.from({ length: Math.min(jobs, trials.length) }, () => work(step))),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    return summary(verdicts, bench.mirrors.scalar !== undefined);
  });
}

function setUp(
  project: Project,
  migration: Migration,
  switchable: ReadonlyMap<string, string> | undefined,
  trials: readonly Trial[],
  scratch: string,
  jobs: number,
): Bench {
  const originals = project.files.map((path) => project.read(path)!.text);
  const includedNames = new Set(
    originals.flatMap((text) =>
      [...text.matchAll(/#[ \t]*include[ \t]*["<](?:[^">\n]*[/\\])?([^">\n]+\.c)[">]/g)].map((match) => match[1]),
    ),
  );
  const builds = [...new Set(trials.map(({ options }) => options))];
  return {
    project,
    migration,
    compilers: new Compilers(jobs, scratch),
    mirrors: {
      before: new Mirror(join(scratch, 'before'), project, builds, new Map()),
      struct: new Mirror(join(scratch, 'struct'), project, builds, migration.texts),
      scalar: switchable && new Mirror(join(scratch, 'scalar'), project, builds, switchable),
    },
    writesScalar: [...migration.texts].every(([path, text]) => switchable?.get(path) === text),
    hadScalar: originals.some((text) => text.includes(SCALAR_SWITCH)),
    included: new Set(project.units.map(({ path }) => path).filter((path) => includedNames.has(basename(path)))),
  };
}

function tally(verdicts: readonly Verdict[], form: Form, what: 'functions' | 'data'): Tally {
  const total = verdicts.reduce((sum, verdict) => sum + (verdict[form]?.[what].total ?? 0), 0);
  const differing = verdicts.flatMap(
    (verdict) => verdict[form]?.[what].differing.map((name) => ({ name, unit: verdict.trial.display })) ?? [],
  );
  return { total, identical: total - differing.length, differing };
}

function differences({ trial: { title: unit }, struct, scalar, diagnostics }: Verdict): Diagnostic[] {
  // Where a form does not compile, that is the finding.
  if (diagnostics.some(({ id }) => id === 'new-error' || id === 'no-scalar-form')) return [];
  const wrong = [struct, scalar].flatMap((form: UnitComparison | undefined) => form?.wrong ?? []);
  const differing = [...(scalar?.functions.differing ?? []), ...(scalar?.data.differing ?? [])].filter(
    (name) => !wrong.includes(name),
  );
  return [
    ...wrong.map((name) => diagnostic('data-differs', `${name} in ${unit} starts with a different value`)),
    ...(differing.length > 0
      ? [diagnostic('code-differs', `in scalar form, ${unit} compiles differently in ${differing.join(', ')}`)]
      : []),
  ];
}

/** A header's warning comes once for each unit and configuration that includes it. */
function withoutRepeats(verdicts: readonly Verdict[]): Diagnostic[] {
  const found = new Map<string, Diagnostic>();
  for (const verdict of verdicts) {
    const { title, display } = verdict.trial;
    for (const one of [...verdict.diagnostics, ...differences(verdict)]) {
      const key = `${one.place?.file.path}:${one.place?.offset}:${one.message.replace(title.slice(display.length), '')}`;
      if (!found.has(key)) found.set(key, one);
    }
  }
  return [...found.values()];
}

function summary(verdicts: readonly Verdict[], hasScalar: boolean): Verification {
  const compared = (kind: Trial['kind']): Verdict[] =>
    verdicts.filter(({ trial, status }) => trial.kind === kind && status === 'compared');
  const units = compared('unit');
  const comparison = (form: Form): FormComparison => ({
    functions: tally(units, form, 'functions'),
    data: tally(units, form, 'data'),
  });
  const struct = comparison('struct');
  const diagnostics = withoutRepeats(verdicts);
  const hasEvidence =
    struct.functions.total + struct.data.total > 0 || verdicts.some(({ status }) => status === 'caught-up');
  if (!hasEvidence && !diagnostics.some(({ id }) => id === 'new-error')) {
    const what = units.length === 0 ? 'could be compiled' : 'gives a function or a variable to compare';
    diagnostics.push(diagnostic('nothing-verified', `no unit that the migration changes ${what}`));
  }
  const skipped = verdicts.filter(({ status }) => status === 'skipped' || status === 'caught-up');
  return {
    passed: diagnostics.every(({ severity }) => severity !== 'error'),
    units: units.length,
    skipped: [...new Set(skipped.map(({ trial }) => trial.display))],
    configurations: compared('configuration').length,
    cxxFiles: compared('c++').length,
    scalar: hasScalar ? comparison('scalar') : undefined,
    struct,
    diagnostics,
  };
}
