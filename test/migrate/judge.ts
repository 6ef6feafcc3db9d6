/** Holds a migration to the promise, with real compilers. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parseArguments } from '../../src/cli/commands/arguments.js';
import { planOptions } from '../../src/cli/commands/settings.js';
import { patch, plan } from '../../src/index.js';
import { expectOracleAgrees } from '../read/oracle.js';
import { type Scratch, scratch } from '../support/run.js';
import { hasTool } from '../support/tools.js';
import { newWarnings } from './warnings.js';

const RECORD_TYPE_CLASS = 12;
const USUAL_BUILDS = [['cc', '-O0'], ['cc', '-O2'], ...(hasTool('clang') ? [['clang', '-O2']] : [])];

export interface Trial {
  types: string[];
  flags?: string[];
  /** Further configurations that must keep working, of which strongify is not told. */
  also?: string[][];
  builds?: string[][];
  args?: string[];
  /** A source file that sees every type. */
  entry: string;
}

const argumentsOf = ({ types, flags = [], args = [] }: Trial) => [
  ...types.flatMap((type) => ['--type', type]),
  ...['--write', ...args, '.', '--', ...flags],
];

export const migrate = (project: Scratch, trial: Trial) => project.strongify(argumentsOf(trial));

/** The same run without writing. It is made in this process, since starting one takes longer than a small run. */
const planAgain = (project: Scratch, trial: Trial) =>
  plan({ ...planOptions(parseArguments(argumentsOf(trial)).settings), cwd: project.root });

function observe(project: Scratch, { flags = [], also = [], builds = USUAL_BUILDS }: Trial) {
  return [[], ...also].flatMap((extra) =>
    builds.map(([compiler, ...level]) => project.compileAndRun({ compiler, flags: [...level, ...flags, ...extra] })),
  );
}

/** Migrates, and checks that it behaves as before, has no new warning, has struct types, and is left alone by a second run. */
export async function judge(project: Scratch, trial: Trial) {
  const [original, before] = [project.tree(), observe(project, trial)];
  const result = migrate(project, trial);
  expect(result.status, result.stderr).toBe(0);
  const migrated = project.tree();
  observe(project, trial).forEach(({ status, stdout, warnings }, i) => {
    expect({ status, stdout }).toEqual({ status: before[i].status, stdout: before[i].stdout });
    expect(newWarnings(before[i].warnings, warnings, original, migrated)).toEqual([]);
  });

  const assertions = trial.types.map(
    (type) => `_Static_assert(__builtin_classify_type(*(${type} *)0) == ${RECORD_TYPE_CLASS}, "");`,
  );
  const input = [`#include "${trial.entry}"`, ...assertions].join('\n');
  const probe = project.run(trial.builds?.[0][0] ?? 'cc', ['-w', '-fsyntax-only', ...(trial.flags ?? []), '-xc', '-'], {
    input,
  });
  expect(probe.status, probe.stderr).toBe(0);

  const again = await planAgain(project, trial);
  expect(Buffer.from(patch(again).bytes).toString()).toBe('');
  expect(again.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return { ...result, original, migrated };
}

/** Judges a program that no file holds, and keeps it if it fails. */
export async function judgeRandom(files: Record<string, string>, trial: Trial) {
  const project = scratch(files);
  try {
    await expectOracleAgrees({ cwd: project.root, types: trial.types, flags: trial.flags });
    await judge(project, trial);
  } catch (error) {
    const kept = mkdtempSync(join(tmpdir(), 'strongify-counterexample-'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(kept, name), text);
    throw new Error(`the program is kept in ${kept}`, { cause: error });
  }
}
