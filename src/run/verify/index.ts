/**
 * Compiles the project before and after a migration, in a scratch copy, and compares what the compiler says
 * and what it makes. The scalar form shows that behaviour is kept; the struct form shows what it costs.
 */
import { join } from 'node:path';
import { Compilers } from '../compile/compiler.js';
import { cxxReaching } from '../compile/cxx.js';
import { gravestOfEach } from '../compile/findings.js';
import { includedFiles } from '../compile/index.js';
import { Mirror, UNCHANGED } from '../compile/mirror.js';
import { inParallel, type Pace } from '../compile/progress.js';
import { inScratchFolder } from '../compile/scratch.js';
import { type Diagnostic, diagnostic, Failure } from '../../base/diagnostics/index.js';
import { asCharacters } from '../../project/encodings/encoding.js';
import { SCALAR_SWITCH } from '../../project/files/markers.js';
import type { Migration } from '../migrate/model.js';
import type { Project } from '../../project/model.js';
import type { FormComparison, Agreement, Verification } from './model.js';
import { type Trial, trialsOf } from './trials.js';
import { type Verdict, verifyUnit } from './unit.js';

type Form = 'struct' | 'scalar';

export async function verify(project: Project, migration: Migration, pace: Pace): Promise<Verification> {
  if (project.units.some(({ options }) => options.compiler.command.length === 0))
    throw new Failure(diagnostic('cannot-verify', '--verify needs a C compiler, and none was found'));
  return inScratchFolder(async (scratch, ending) => {
    const trials = trialsOf(project, migration);
    const compilers = new Compilers(pace.jobs, scratch, ending);
    const bench = { project, migration, compilers, ...setUp(project, migration, trials, scratch) };
    return summary(await inParallel(trials, pace, (trial) => verifyUnit(bench, trial)));
  });
}

function setUp(project: Project, migration: Migration, trials: readonly Trial[], scratch: string) {
  const builds = [...new Set(trials.map(({ options }) => options))];
  const ofCxx = cxxReaching(project, migration.texts).flatMap(({ files }) => [...files]);
  const contents = { project, builds, included: [...new Set([...migration.reading.filesRead(), ...ofCxx])] };
  const switchable = migration.asSwitchable();
  return {
    mirrors: {
      before: new Mirror(join(scratch, 'before'), contents, UNCHANGED),
      struct: new Mirror(join(scratch, 'struct'), contents, migration),
      scalar: new Mirror(join(scratch, 'scalar'), contents, switchable),
    },
    writesScalar: [...migration.texts].every(([path, text]) => switchable.texts.get(path) === text),
    hadScalar: project.files.some((path) => project.read(path)!.text.includes(SCALAR_SWITCH)),
    structs: migration.types.filter(({ status }) => status !== 'refused').map(({ name }) => asCharacters(name)),
    included: includedFiles(migration.reading.reaches()),
  };
}

function tally(verdicts: readonly Verdict[], form: Form, what: 'functions' | 'data'): Agreement {
  const total = verdicts.reduce((sum, verdict) => sum + (verdict[form]?.[what].total ?? 0), 0);
  const differing = verdicts.flatMap(
    (verdict) => verdict[form]?.[what].differing.map((name) => ({ name, unit: verdict.trial.display })) ?? [],
  );
  return { total, identical: total - differing.length, differing };
}

function differences({ trial: { title: unit }, struct, scalar, diagnostics }: Verdict): Diagnostic[] {
  // Where a form does not compile, that is the finding.
  if (diagnostics.some(({ id }) => id === 'new-error' || id === 'no-scalar-form')) return [];
  const inEither = (what: 'wrong' | 'vanished'): string[] => [
    ...new Set([struct, scalar].flatMap((form) => form?.[what] ?? [])),
  ];
  const [wrong, vanished] = [inEither('wrong'), inEither('vanished')];
  const differing = [...(scalar?.functions.differing ?? []), ...(scalar?.data.differing ?? [])].filter(
    (name) => !wrong.includes(name) && !vanished.includes(name),
  );
  return [
    ...vanished.map((name) => diagnostic('symbol-vanished', `${unit} no longer defines ${name} for other files`)),
    ...wrong.map((name) => diagnostic('data-differs', `${name} in ${unit} starts with a different value`)),
    ...(differing.length > 0
      ? [diagnostic('code-differs', `in scalar form, ${unit} compiles differently in ${differing.join(', ')}`)]
      : []),
  ];
}

function summary(verdicts: readonly Verdict[]): Verification {
  const compared = (kind: Trial['kind']): Verdict[] =>
    verdicts.filter(({ trial, status }) => trial.kind === kind && status === 'compared');
  const units = compared('unit');
  const comparison = (form: Form): FormComparison => ({
    functions: tally(units, form, 'functions'),
    data: tally(units, form, 'data'),
  });
  const struct = comparison('struct');
  const diagnostics = gravestOfEach(verdicts.flatMap((verdict) => [...verdict.diagnostics, ...differences(verdict)]));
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
    scalar: comparison('scalar'),
    struct,
    diagnostics,
  };
}
