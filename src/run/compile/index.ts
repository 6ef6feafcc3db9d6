/**
 * The compiler has the last word. Before a patch is given or a file is written, it checks the syntax of each unit that a
 * change reaches, in a scratch copy. Our own reader of C will always lack something; this is the net below it.
 */
import { join } from 'node:path';
import { type Diagnostic, diagnostic, isError } from '../../base/diagnostics/index.js';
import { changedTexts } from '../migrate/edited.js';
import type { Attempt, Checked, Request } from '../migrate/model.js';
import { cached, groupBy } from '../../base/collections.js';
import type { Options, Project, Unit, UnitReach } from '../../project/model.js';
import type { OptionSet } from '../../read/model.js';
import { parseAssembly } from '../assembly/assembly.js';
import { type Contents, contentsOf, standsAlone } from '../assembly/contents.js';
import { batchesOf, compilesQuietly } from './batches.js';
import { Compilers } from './compiler.js';
import { isAtLeftMix, MOST_SHOWN, asDiagnostic, leftMixWarning, gravestOfEach } from './findings.js';
import type { CompilerMessage } from './messages.js';
import { Mirror, UNCHANGED } from './mirror.js';
import { inParallel, type Pace } from './progress.js';
import { inScratchFolder } from './scratch.js';
import { unmadeSources } from './unmade.js';
import { type Bench, type Result, tryUnit } from './trial.js';

interface Verdict {
  readonly unit: Unit;
  /** Undefined for a file that is only a part of another. */
  readonly result: Result | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** How many other configurations of it were compiled. */
  readonly configurations: number;
}

export const includedFiles = (reaches: readonly UnitReach[]): Set<string> =>
  new Set(reaches.flatMap(({ unit, files }) => [...files].filter((path) => path !== unit.path)));

/** Narrows a check to some of the units that a change reaches, or adds a flag to all. */
export interface Scope {
  includes?(reach: UnitReach): boolean;
  readonly flag?: string;
}

function withFlag(flag: string | undefined): (unit: Unit) => Unit {
  if (flag === undefined) return (unit) => unit;
  // Units that share their options must go on sharing them, or they could not be compiled in batches.
  const [options, units] = [new Map<Options, Options>(), new Map<Unit, Unit>()];
  return (unit) =>
    cached(units, unit, () => ({
      ...unit,
      options: cached(options, unit.options, () => ({ ...unit.options, flags: [...unit.options.flags, flag] })),
      also: unit.also === undefined ? flag : `${unit.also} ${flag}`,
    }));
}

/** Gives undefined if there is nothing to check: the attempt is refused already, or changes nothing. */
export async function compileCheck(
  project: Project,
  attempt: Attempt,
  pace: Pace & Pick<NonNullable<Request['compile']>, 'merged'>,
  scope: Scope = {},
): Promise<Checked | undefined> {
  // What `--resolve` has merged is checked too, even if catching up leaves it as it is.
  const changed = new Set([...changedTexts(project, attempt).keys(), ...(pace.merged ?? [])]);
  if (changed.size === 0 || [...project.diagnostics, ...attempt.diagnostics].some(isError)) return undefined;
  // A file that the database leaves out is in no named build, and is tried only for the sake of our edits to it.
  const isReached = ({ unit, files, open }: UnitReach): boolean =>
    unit.build === 'unlisted' ? changed.has(unit.path) : open || [...files].some((path) => changed.has(path));
  const all = [...attempt.reading.reaches(), ...project.leftOutUnits];
  const flagged = withFlag(scope.flag);
  const reached = all
    .filter((reach) => isReached(reach) && reach.unit.options.compiler.command.length > 0)
    .filter((reach) => scope.includes?.(reach) ?? true)
    .map((reach) => ({ ...reach, unit: flagged(reach.unit) }));
  const unmade = unmadeSources(project, attempt);
  if (reached.length === 0) return summary(project, [], unmade);

  const included = includedFiles(all);
  const optionSets = groupBy(attempt.optionSets(), ({ unit }) => flagged(unit));
  const contents = {
    project,
    builds: [...new Set(reached.map(({ unit }) => unit.options))],
    included: [
      ...new Set([...attempt.reading.filesRead(), ...project.leftOutUnits.flatMap(({ files }) => [...files])]),
    ],
  };
  return inScratchFolder(async (scratch, ending) => {
    let before: Mirror | undefined;
    const bench: Bench = {
      attempt,
      compilers: new Compilers(pace.jobs, scratch, ending),
      after: new Mirror(join(scratch, 'new'), contents, attempt),
      before: () => (before ??= new Mirror(join(scratch, 'old'), contents, UNCHANGED)),
    };
    const verdicts = new Map<Unit, Verdict>();
    const units = reached.map(({ unit }) => unit);
    const progress = () => pace.progress?.(verdicts.size, units.length);
    await inParallel(batchesOf(project, units), { ...pace, progress }, async (batch) => {
      const isQuiet = batch.length > 1 && (await compilesQuietly(bench, batch));
      for (const unit of batch) {
        const result: Result = isQuiet ? { compiled: true, added: [] } : await tryUnit(bench, unit);
        const isIncluded = unit.build !== 'listed' && included.has(unit.path);
        verdicts.set(unit, await judge(bench, unit, result, isIncluded, optionSets.get(unit) ?? []));
      }
    });
    return summary(
      project,
      units.map((unit) => verdicts.get(unit)!),
      unmade,
    );
  });
}

async function judge(
  bench: Bench,
  unit: Unit,
  result: Result,
  isIncluded: boolean,
  optionSets: readonly OptionSet[],
): Promise<Verdict> {
  if (
    isIncluded &&
    (!result.compiled || (result.added.length > 0 && !standsAlone(await originalContents(bench, unit))))
  )
    return { unit, result: undefined, diagnostics: [], configurations: 0 };
  if (!result.compiled) return { unit, result, diagnostics: [], configurations: 0 };

  const diagnostics = result.added.flatMap((message) => inNamedBuild(bench, unit, message));
  let configurations = 0;
  // An error of the unit as it stands would come again in each configuration.
  for (const { choices } of result.added.some(({ severity }) => severity !== 'warning') ? [] : optionSets) {
    const found = await inOtherBuilds(bench, unit, choices);
    diagnostics.push(...(found ?? []));
    if (found) configurations++;
  }
  const errorsFirst = diagnostics.toSorted((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  return { unit, result, diagnostics: errorsFirst.slice(0, MOST_SHOWN), configurations };
}

async function originalContents(bench: Bench, unit: Unit): Promise<Contents> {
  const { stdout } = await bench.compilers.run(unit, bench.before(), ['-w', '-S', '-o', '-'], 1);
  return contentsOf(parseAssembly(stdout));
}

const buildOf = ({ also, options }: Unit, flags: readonly string[] = []): string =>
  (options.language === 'c++' ? ' as C++' : '') +
  (also || flags.length > 0 ? ` with ${[also ?? [], flags].flat().join(' ')}` : '');

/**
 * Decides how grave a new message is. Only a warning is given for what the user chose: a mix left for the compiler, or
 * a file left out.
 */
function inNamedBuild({ attempt, after: { project } }: Bench, unit: Unit, message: CompilerMessage): Diagnostic[] {
  const build = (message.at ? '' : ` in ${project.read(unit.path)!.display}`) + buildOf(unit);
  if (message.severity === 'warning')
    return unit.build === 'unlisted' ? [] : [asDiagnostic('new-warning', `new warning${build}`, message, 'warning')];
  if (isAtLeftMix(attempt, message)) return [leftMixWarning(message)];
  const path = message.at?.place.file.path ?? unit.path;
  const isOurs = (file: string): boolean => project.read(file)?.owned !== false;
  const isOutside = !isOurs(unit.path) && !isOurs(path) && !/ignored|hidden/.test(project.whyNotOwned(unit.path) ?? '');
  const why = project.whyNotOwned(path);
  if (why === 'excluded' || isOutside)
    return [
      asDiagnostic(
        'will-not-compile',
        `this file is ${why ?? 'outside the project'}, and will not compile${build}`,
        message,
      ),
    ];
  if (unit.build === 'unlisted')
    return [
      asDiagnostic('will-not-compile', `this will not compile${build}, though the database leaves it out`, message),
    ];
  if (message.severity === 'promoted') return [asDiagnostic('new-warning', `new warning${build}`, message)];
  return [asDiagnostic('new-error', `new error${build}${why ? ` in a file that is ${why}` : ''}`, message)];
}

/**
 * Compiles a unit with the options that select its other `#if` arms. All are tried together, which nearly always
 * passes. Otherwise each half is tried alone, so that the warning names only the options that matter, and an option
 * that never compiled hides no other. Returns undefined if the unit compiled with none of them before.
 */
async function inOtherBuilds(
  bench: Bench,
  unit: Unit,
  choices: OptionSet['choices'],
): Promise<Diagnostic[] | undefined> {
  const flags = [...new Set(choices.flat())];
  const options = { ...unit.options, flags: withMacros(unit.options.flags, flags) };
  const result = await tryUnit(bench, { path: unit.path, options });
  const errors = result.compiled
    ? result.added.filter((message) => message.severity !== 'warning' && !isAtLeftMix(bench.attempt, message))
    : undefined;
  const own = errors?.map((error) =>
    asDiagnostic('will-not-compile', `this will not compile${buildOf(unit, flags)}`, error),
  );
  if (own?.length === 0 || choices.length === 1) return own;
  const middle = choices.length >> 1;
  const first = await inOtherBuilds(bench, unit, choices.slice(0, middle));
  const second = await inOtherBuilds(bench, unit, choices.slice(middle));
  const apart = (first ?? second) && [...(first ?? []), ...(second ?? [])];
  return apart?.length ? apart : (own ?? apart);
}

/** A compiler warns of a macro that is defined twice, so the build's own value goes first. */
const withMacros = (own: readonly string[], macros: readonly string[]): string[] => [
  ...own,
  ...macros.flatMap((flag) => (flag.startsWith('-D') ? [`-U${flag.slice(2).split('=')[0]}`, flag] : flag)),
];

function summary(project: Project, verdicts: readonly Verdict[], unmade: readonly Diagnostic[]): Checked {
  const named = verdicts.filter(({ unit }) => unit.build !== 'unlisted');
  const count = (some: readonly Verdict[]): number => some.filter(({ result }) => result?.compiled).length;
  const skipped = named.flatMap(({ unit, result }) =>
    result?.compiled === false ? { unit, display: project.read(unit.path)!.display, ...result.reason } : [],
  );
  // With no database, a file that does not compile is most often for another platform, so it is reported only if none
  // compiles.
  const surprises = skipped.filter(({ unit }) => unit.build === 'listed' || count(named) === 0);
  return {
    units: count(named),
    others: verdicts.reduce((sum, { configurations }) => sum + configurations, count(verdicts) - count(named)),
    skipped: [...new Set(skipped.map(({ display }) => display))],
    diagnostics: gravestOfEach([
      ...unmade,
      ...verdicts.flatMap(({ diagnostics }) => diagnostics),
      ...surprises.map(({ unit, display, text, at }) =>
        diagnostic('not-compiled', `${display} does not compile${buildOf(unit)} even as it is: ${text}`, at?.place),
      ),
    ]),
  };
}
