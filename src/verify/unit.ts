/** Compiles one unit in each form, and judges the outcome. */
import { type Diagnostic, diagnostic } from '../diagnostics/index.js';
import type { Migration } from '../migrate/model.js';
import type { Project, Unit } from '../project/model.js';
import { parseAssembly } from './assembly.js';
import { compare, type UnitComparison } from './compare.js';
import { type Compilers, namesLevel, type Settings } from './compiler.js';
import { type Contents, contentsOf } from './contents.js';
import { type Message, messagesOf, newMessages } from './messages.js';
import type { Mirror } from './mirror.js';

export interface Bench {
  readonly project: Project;
  readonly migration: Migration;
  readonly compilers: Compilers;
  readonly mirrors: { readonly before: Mirror; readonly struct: Mirror; readonly scalar: Mirror | undefined };
  /** Whether the scalar form is part of what will be written, and not only a means of comparison. */
  readonly writesScalar: boolean;
  /** Whether the switch already changes the original. */
  readonly hadScalar: boolean;
  /** The sources that another file includes. */
  readonly included: ReadonlySet<string>;
  readonly spellings: readonly string[];
}

export interface Verdict {
  readonly unit: string;
  readonly status: 'compared' | 'skipped' | 'unaffected';
  readonly struct?: UnitComparison | undefined;
  readonly scalar?: UnitComparison | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

interface Build {
  readonly errors: readonly Message[];
  readonly warnings: readonly Message[];
  /** Undefined if it failed. */
  readonly contents: Contents | undefined;
}

const MISSING_HEADER = /No such file or directory|file not found/;

const NOTHING: Contents = { functions: new Map(), data: new Map() };

async function build({ project, compilers }: Bench, unit: Unit, mirror: Mirror, settings: Settings): Promise<Build> {
  const output = await compilers.assembly(unit, mirror, settings);
  const messages = messagesOf(project, mirror, output);
  return {
    errors: messages.filter(({ severity }) => severity === 'error'),
    warnings: messages.filter(({ severity }) => severity === 'warning'),
    contents: output.ok ? contentsOf(parseAssembly(output.stdout)) : undefined,
  };
}

/** An included source is a unit too if it stands on its own, as each does that an amalgamation includes. */
const standsAlone = ({ contents }: Build): boolean =>
  contents !== undefined &&
  [...contents.functions.values(), ...contents.data.values()].some(({ external }) => external);

export async function verifyUnit(bench: Bench, unit: Unit): Promise<Verdict> {
  const { project, migration, compilers, mirrors } = bench;
  const display = project.read(unit.path)!.display;
  const unaffected = { unit: display, status: 'unaffected', diagnostics: [] } as const;
  const read = await compilers.dependencies(unit, mirrors.before);
  const escaped = read?.find((path) => migration.texts.has(path));
  if (escaped) {
    const message = `${display} reaches ${project.read(escaped)!.display} by an absolute path or an outside link, and was not verified`;
    return { unit: display, status: 'skipped', diagnostics: [diagnostic('unit-not-verified', message)] };
  }
  if (read && !read.some((path) => migration.texts.has(mirrors.before.originalOf(path) ?? path))) return unaffected;

  let pinLines = true;
  let before = await build(bench, unit, mirrors.before, { scalar: false, pinLines });
  const preprocesses = read !== undefined && !before.errors.some(({ text }) => MISSING_HEADER.test(text));
  if (!before.contents && preprocesses) {
    const unpinned = await build(bench, unit, mirrors.before, { scalar: false, pinLines: false });
    if (unpinned.errors.length < before.errors.length) [before, pinLines] = [unpinned, false];
  }
  if (bench.included.has(unit.path) && !standsAlone(before)) return unaffected;

  const [struct, scalar, scalarBefore] = await Promise.all([
    before.contents || preprocesses ? build(bench, unit, mirrors.struct, { scalar: false, pinLines }) : undefined,
    before.contents && mirrors.scalar && build(bench, unit, mirrors.scalar, { scalar: true, pinLines }),
    before.contents && bench.hadScalar ? build(bench, unit, mirrors.before, { scalar: true, pinLines }) : before,
  ]);
  if (!before.contents || !struct)
    return { unit: display, status: 'skipped', diagnostics: uncompiled(bench, unit, before, struct) };

  const compared = (old: Build, now: Build | undefined): UnitComparison | undefined =>
    old.contents && now && compare(old.contents, now.contents ?? NOTHING, bench.spellings);
  // Warnings depend on the optimisation level, and one that was chosen only for the comparison must not decide.
  const confirmed = async (old: Build, now: Build, mirror: Mirror, isScalar: boolean): Promise<Diagnostic[]> => {
    const form = isScalar ? ' in scalar form' : '';
    const found = regressions(bench, old, now, form);
    if (found.length === 0 || !now.contents || namesLevel(unit.options)) return found;
    const settings = { scalar: isScalar, pinLines, ownLevel: true };
    return regressions(
      bench,
      await build(bench, unit, mirrors.before, settings),
      await build(bench, unit, mirror, settings),
      form,
    );
  };
  const diagnostics = await confirmed(before, struct, mirrors.struct, false);
  if (scalar && scalarBefore.contents && diagnostics.length === 0) {
    const [error] = scalar.errors;
    if (bench.writesScalar) diagnostics.push(...(await confirmed(scalarBefore, scalar, mirrors.scalar!, true)));
    else if (error)
      diagnostics.push(
        diagnostic('no-scalar-form', `${display} does not compile in scalar form: ${error.text}`, error.place),
      );
  }
  return {
    unit: display,
    status: 'compared',
    struct: compared(before, struct),
    scalar: compared(scalarBefore, scalar),
    diagnostics,
  };
}

function regressions({ migration }: Bench, before: Build, after: Build, form: string): Diagnostic[] {
  const left = migration.mixes.filter(({ choice }) => choice.kind === 'leave');
  const wasAskedFor = ({ place, text }: Message): boolean =>
    left.some((mix) => mix.place.file.path === place?.file.path && (text.includes(mix.from) || text.includes(mix.to)));
  if (after.errors.length === 0)
    return newMessages(before.warnings, after.warnings).map(({ text, place }) =>
      diagnostic('new-warning', `new warning${form}: ${text}`, place),
    );
  return after.errors.map((error) =>
    wasAskedFor(error)
      ? diagnostic('new-error', `the compiler rejects a mix that was left for it: ${error.text}`, error.place, {
          severity: 'warning',
        })
      : diagnostic('new-error', `new error${form}: ${error.text}`, error.place),
  );
}

/** Code written for the weak type cannot compile before it is caught up, but must afterwards. */
function uncompiled(bench: Bench, unit: Unit, before: Build, after: Build | undefined): Diagnostic[] {
  const { project, migration } = bench;
  const display = project.read(unit.path)!.display;
  const caughtUp = migration.types.filter(({ status }) => status === 'already-migrated').map(({ name }) => name);
  if (after?.contents)
    return [
      diagnostic(
        'unit-not-verified',
        `${display} compiles now, but did not before, so there is nothing to compare`,
        undefined,
        { severity: 'note' },
      ),
    ];
  if (after && caughtUp.length > 0) {
    const errors = after.errors.filter(
      ({ text }) => migration.texts.has(unit.path) || caughtUp.some((name) => text.includes(name)),
    );
    if (errors.length > 0) return regressions(bench, before, { ...after, errors }, '');
  }
  const [error] = before.errors;
  return [
    diagnostic('unit-not-verified', `${display} did not compile before the migration: ${error?.text}`, error?.place),
  ];
}
