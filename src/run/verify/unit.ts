/** Compiles one unit in each form, and judges the outcome. */
import type { Compilers } from '../compile/compiler.js';
import { NEWER_STANDARD } from '../compile/cxx.js';
import {
  isAboutMigratedType,
  isAtLeftMix,
  leftMixes,
  MOST_SHOWN,
  asDiagnostic,
  leftMixWarning,
} from '../compile/findings.js';
import { lacksHeader, type CompilerMessage, messagesOf, newMessages } from '../compile/messages.js';
import type { Mirror } from '../compile/mirror.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import type { Migration } from '../migrate/model.js';
import { isStandard } from '../../project/flags/cxx.js';
import type { Options, Project } from '../../project/model.js';
import { parseAssembly } from '../assembly/assembly.js';
import { compare, type UnitComparison } from './compare.js';
import { flagsFor, namesLevel, type CompileSettings } from './compiler.js';
import { type Contents, contentsOf, standsAlone } from '../assembly/contents.js';
import type { Trial } from './trials.js';

export interface Workbench {
  readonly project: Project;
  readonly migration: Migration;
  readonly compilers: Compilers;
  readonly mirrors: { readonly before: Mirror; readonly struct: Mirror; readonly scalar: Mirror };
  /** Whether the scalar form is part of what will be written, and not only a means of comparison. */
  readonly writesScalar: boolean;
  /** Whether the original has a switchable type already, and so a scalar form of its own. */
  readonly hadScalar: boolean;
  /** The types that the struct form must switch on, since they are scalars by default. */
  readonly structs: readonly string[];
  /** The sources that another file includes. */
  readonly included: ReadonlySet<string>;
}

export interface Verdict {
  readonly trial: Trial;
  /** `caught-up` is code that was written for the weak type, and compiles only now. */
  readonly status: 'compared' | 'caught-up' | 'skipped' | 'unaffected';
  readonly struct?: UnitComparison | undefined;
  readonly scalar?: UnitComparison | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

interface Build {
  readonly errors: readonly CompilerMessage[];
  readonly warnings: readonly CompilerMessage[];
  /** Undefined if it failed. */
  readonly contents: Contents | undefined;
}

const NOTHING: Contents = { functions: new Map(), data: new Map() };

const wordSize = ({ compiler: { target, predefined } }: Options): number =>
  target.int === 2 || /^(x86|i386)/.test(target.abi) || predefined.includes(' __m68k__ ') ? 2 : 4;

async function build({ compilers }: Workbench, unit: Trial, mirror: Mirror, settings: CompileSettings): Promise<Build> {
  // A C++ file is only checked, and gives no assembly.
  const action = unit.kind === 'c++' ? ['-fsyntax-only'] : ['-S', '-o', '-'];
  const options = { ...unit.options, flags: flagsFor(unit.options, settings) };
  const output = await compilers.run({ path: unit.path, options }, mirror, action, settings.errors);
  const messages = messagesOf(unit, mirror, output);
  return {
    errors: messages.filter(({ severity }) => severity !== 'warning'),
    warnings: messages.filter(({ severity }) => severity === 'warning'),
    contents: output.ok ? contentsOf(parseAssembly(output.stdout, wordSize(unit.options))) : undefined,
  };
}

/** Compiles the original. If that fails, tries once more with real line numbers, or with a newer C++. */
async function original(bench: Workbench, trial: Trial, preprocesses: boolean) {
  const attempt = async (unit: Trial, pinLines: boolean) => {
    const before = await build(bench, unit, bench.mirrors.before, { scalar: false, pinLines, errors: 1 });
    return { unit, before, pinLines };
  };
  const first = await attempt(trial, trial.kind !== 'c++');
  if (first.before.contents || !preprocesses || first.before.errors.some(lacksHeader)) return first;
  const mayBeNewer = trial.kind === 'c++' && !trial.options.flags.some(isStandard);
  const flags = [...trial.options.flags, ...(mayBeNewer ? [NEWER_STANDARD] : [])];
  return attempt({ ...trial, options: { ...trial.options, flags } }, false);
}

export async function verifyUnit(bench: Workbench, trial: Trial): Promise<Verdict> {
  const { project, migration, compilers, mirrors } = bench;
  const unaffected = { trial, status: 'unaffected', diagnostics: [] } as const;
  const read = await compilers.dependencies(trial, mirrors.before);
  const escaped = read?.find((path) => migration.texts.has(path));
  if (escaped) {
    const message = `${trial.title} reaches ${project.read(escaped)!.display} by an absolute path or an outside link, and was not verified`;
    return { trial, status: 'skipped', diagnostics: [diagnostic('unit-not-verified', message)] };
  }
  if (read && !read.some((path) => migration.texts.has(mirrors.before.originalOf(path) ?? path))) return unaffected;

  const { unit, before, pinLines } = await original(bench, trial, read !== undefined);
  if (bench.included.has(unit.path) && !standsAlone(before.contents ?? NOTHING)) return unaffected;
  // The errors of mixes that were left for the compiler must not hide any other.
  const errors = leftMixes(migration).length > 0 ? 0 : MOST_SHOWN;
  const compile = (mirror: Mirror, scalar: boolean, ownLevel = false): Promise<Build> =>
    build(bench, unit, mirror, {
      scalar,
      structs: mirror === mirrors.struct ? bench.structs : [],
      pinLines,
      errors,
      ownLevel,
    });
  if (!before.contents) {
    // Nobody said that an explored configuration builds.
    if (trial.kind === 'configuration') return unaffected;
    const mayCatchUp = read && !before.errors.some(lacksHeader) && migration.migratedBefore.length > 0;
    return uncompiled(bench, trial, before, mayCatchUp ? await compile(mirrors.struct, false) : undefined);
  }

  const [struct, scalar, scalarBefore] = await Promise.all([
    compile(mirrors.struct, false),
    trial.kind !== 'c++' ? compile(mirrors.scalar, true) : undefined,
    trial.kind !== 'c++' && bench.hadScalar ? compile(mirrors.before, true) : before,
  ]);
  const types = migration.types.map(({ name }) => name);
  const compared = (old: Build, now: Build | undefined): UnitComparison | undefined =>
    old.contents && now && compare(old.contents, now.contents ?? NOTHING, types);
  // Some warnings come only with the -O2 that we added for the comparison, so a new one is confirmed without it.
  const confirmed = async (old: Build, now: Build, mirror: Mirror, isScalar: boolean): Promise<Diagnostic[]> => {
    const form = whereIn(trial) + (isScalar ? ' in scalar form' : '');
    const found = regressions(bench, old, now, form);
    if (found.length === 0 || !now.contents || namesLevel(unit.options)) return found;
    const oldAtOwnLevel = await compile(mirrors.before, isScalar, true);
    return regressions(bench, oldAtOwnLevel, await compile(mirror, isScalar, true), form);
  };
  const diagnostics = await confirmed(before, struct, mirrors.struct, false);
  if (scalar && scalarBefore.contents && diagnostics.length === 0) {
    const [error] = scalar.errors;
    if (bench.writesScalar) diagnostics.push(...(await confirmed(scalarBefore, scalar, mirrors.scalar, true)));
    else if (error)
      diagnostics.push(
        diagnostic('no-scalar-form', `${trial.title} does not compile in scalar form: ${error.text}`, error.at?.place),
      );
  }
  return {
    trial,
    status: 'compared',
    struct: compared(before, struct),
    scalar: compared(scalarBefore, scalar),
    diagnostics,
  };
}

/** A message's place tells which file it is in, but not which build. */
const whereIn = ({ kind, title, display }: Trial): string => (kind === 'c++' ? ' as C++' : title.slice(display.length));

function regressions({ migration }: Workbench, before: Build, after: Build, form: string): Diagnostic[] {
  if (after.errors.length === 0)
    return newMessages(before.warnings, after.warnings).map((warning) =>
      asDiagnostic('new-warning', `new warning${form}`, warning),
    );
  return after.errors.map((error) =>
    isAtLeftMix(migration, error) ? leftMixWarning(error) : asDiagnostic('new-error', `new error${form}`, error),
  );
}

/**
 * Judges a unit that did not compile before. If it was written for the weak form of a migrated type, it must compile
 * now.
 */
function uncompiled(bench: Workbench, trial: Trial, before: Build, after: Build | undefined): Verdict {
  if (after?.contents) {
    const message = `${trial.title} compiles now, but did not before, so there is nothing to compare`;
    const note = diagnostic('unit-not-verified', message, undefined, { severity: 'note' });
    return { trial, status: 'caught-up', diagnostics: [note] };
  }
  const isOurs = (error: CompilerMessage): boolean =>
    bench.migration.texts.has(trial.path) || isAboutMigratedType(bench.migration, error);
  const errors = (trial.kind === 'unit' && after?.errors.filter(isOurs)) || [];
  if (errors.length > 0)
    return { trial, status: 'skipped', diagnostics: regressions(bench, before, { ...after!, errors }, whereIn(trial)) };
  const [error] = before.errors;
  const message = `${trial.title} did not compile before the migration: ${error?.text}`;
  return { trial, status: 'skipped', diagnostics: [diagnostic('unit-not-verified', message, error?.at?.place)] };
}
