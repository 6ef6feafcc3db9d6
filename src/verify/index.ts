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
import { Mirror } from './mirror.js';
import type { FormComparison, Tally, Verification, VerifyOptions } from './model.js';
import { inScratchFolder } from './scratch.js';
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
    const bench = setUp(project, migration, switchable, scratch, jobs);
    const verdicts: Verdict[] = [];
    const pending = project.units.entries();
    let done = 0;
    const work = async (): Promise<void> => {
      for (const [i, unit] of pending) {
        verdicts[i] = await verifyUnit(bench, unit);
        progress?.(++done, project.units.length);
      }
    };
    // Every compiler must have ended before the copy is removed.
    const outcomes = await Promise.allSettled(Array.from({ length: Math.min(jobs, project.units.length) }, work));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    return summary(verdicts, bench.mirrors.scalar !== undefined);
  });
}

function setUp(
  project: Project,
  migration: Migration,
  switchable: ReadonlyMap<string, string> | undefined,
  scratch: string,
  jobs: number,
): Bench {
  const originals = project.files.map((path) => project.read(path)!.text);
  const includedNames = new Set(
    originals.flatMap((text) =>
      [...text.matchAll(/#[ \t]*include[ \t]*["<](?:[^">\n]*[/\\])?([^">\n]+\.c)[">]/g)].map((match) => match[1]),
    ),
  );
  return {
    project,
    migration,
    compilers: new Compilers(jobs, scratch),
    mirrors: {
      before: new Mirror(join(scratch, 'before'), project, new Map()),
      struct: new Mirror(join(scratch, 'struct'), project, migration.texts),
      scalar: switchable && new Mirror(join(scratch, 'scalar'), project, switchable),
    },
    writesScalar: [...migration.texts].every(([path, text]) => switchable?.get(path) === text),
    hadScalar: originals.some((text) => text.includes(SCALAR_SWITCH)),
    included: new Set(project.units.map(({ path }) => path).filter((path) => includedNames.has(basename(path)))),
    spellings: [...migration.types.map(({ name }) => name), '.value', '->value'],
  };
}

function tally(verdicts: readonly Verdict[], form: Form, what: 'functions' | 'data'): Tally {
  const total = verdicts.reduce((sum, verdict) => sum + (verdict[form]?.[what].total ?? 0), 0);
  const differing = verdicts.flatMap(
    (verdict) => verdict[form]?.[what].differing.map((name) => ({ name, unit: verdict.unit })) ?? [],
  );
  return { total, identical: total - differing.length, differing };
}

function differences({ unit, struct, scalar, diagnostics }: Verdict): Diagnostic[] {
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

function summary(verdicts: readonly Verdict[], hasScalar: boolean): Verification {
  const comparison = (form: Form): FormComparison => ({
    functions: tally(verdicts, form, 'functions'),
    data: tally(verdicts, form, 'data'),
  });
  // A header's warning comes once for each unit that includes it.
  const all = verdicts.flatMap((verdict) => [...verdict.diagnostics, ...differences(verdict)]);
  const diagnostics = [
    ...new Map(all.map((one) => [`${one.place?.file.path}:${one.place?.offset}:${one.message}`, one])).values(),
  ];
  const units = verdicts.filter(({ status }) => status === 'compared').length;
  if (units === 0 && diagnostics.every(({ severity }) => severity === 'warning'))
    diagnostics.push(diagnostic('nothing-verified', 'no unit that the migration changes could be compiled'));
  return {
    passed: diagnostics.every(({ severity }) => severity !== 'error'),
    units,
    skipped: [...new Set(verdicts.filter(({ status }) => status === 'skipped').map(({ unit }) => unit))],
    scalar: hasScalar ? comparison('scalar') : undefined,
    struct: comparison('struct'),
    diagnostics,
  };
}
