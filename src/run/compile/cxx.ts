/** Checks the syntax of the C++ files that a change reaches. They are never edited, and must build as they did. */
import { join } from 'node:path';
import { type Diagnostic, diagnostic, isError } from '../../base/diagnostics/index.js';
import { someOf } from '../../base/system/paths.js';
import { isStandard } from '../../project/flags/cxx.js';
import type { Project, Unit, UnitReach } from '../../project/model.js';
import { changedTexts } from '../migrate/edited.js';
import type { Attempt, Checked } from '../migrate/model.js';
import { Compilers } from './compiler.js';
import { asDiagnostic, gravestOfEach, MOST_SHOWN } from './findings.js';
import { type CompilerMessage, lacksHeader, messagesOf, newMessages } from './messages.js';
import { Mirror, UNCHANGED } from './mirror.js';
import { inParallel, type Pace } from './progress.js';
import { inScratchFolder } from './scratch.js';

interface Verdict {
  readonly unit: Unit;
  /** The first error, if the file did not compile before the migration either. */
  readonly obstacle?: CompilerMessage;
  readonly added: readonly CompilerMessage[];
}

type Say = (unit: Unit) => Promise<CompilerMessage[]>;

/** For a file whose flags name no standard. Clang before 16 assumes C++14. */
export const NEWER_STANDARD = '-std=gnu++2a';

/** The C++ units that may include one of these files. A C source that is compiled as C++ is checked with the others. */
export function cxxReaching(project: Project, changed: ReadonlyMap<string, unknown>): UnitReach[] {
  const ofC = new Set([...project.units, ...project.leftOutUnits.map(({ unit }) => unit)]);
  const paths = [...changed.keys()];
  return project.cxxUnits().filter(({ unit, files }) => !ofC.has(unit) && paths.some((path) => files.has(path)));
}

/** C++ is slow to compile, so the original is compiled only if the compiler has something to say afterwards. */
async function judge(unit: Unit, before: Say, after: Say): Promise<Verdict> {
  const now = await after(unit);
  if (now.length === 0) return { unit, added: [] };
  const missing = now.find((message) => isError(message) && lacksHeader(message) && !message.at?.written);
  if (missing) return { unit, obstacle: missing, added: [] };
  const old = await before(unit);
  const obstacle = old.find(isError);
  if (!obstacle) return { unit, added: now.some(isError) ? now.filter(isError) : newMessages(old, now) };
  const { flags } = unit.options;
  if (unit.build === 'listed' || flags.some(isStandard) || !obstacle.at) return { unit, obstacle, added: [] };
  return judge({ ...unit, options: { ...unit.options, flags: [...flags, NEWER_STANDARD] } }, before, after);
}

function findingsOf({ unit, added }: Verdict, project: Project): Diagnostic[] {
  const { display } = project.read(unit.path)!;
  return added.map((message) => {
    const build = message.at?.place.file.path === unit.path ? 'in C++' : `in C++, compiling ${display}`;
    if (message.severity === 'error') return asDiagnostic('new-error', `new error ${build}`, message);
    return asDiagnostic(
      'new-warning',
      `new warning ${build}`,
      message,
      message.severity === 'warning' ? 'warning' : 'error',
    );
  });
}

function summary(project: Project, verdicts: readonly Verdict[]): Checked {
  const failing = verdicts.filter(({ obstacle }) => obstacle);
  const skipped = [...new Set(failing.map(({ unit }) => project.read(unit.path)!.display))];
  // Most often one header or the C++ compiler is missing for them all, so one reason is enough.
  const unchecked = failing.slice(0, 1).map(({ obstacle }) => {
    const message = `C++ that does not compile here even as it is was not checked, in ${someOf(skipped)}: ${obstacle!.text}`;
    return diagnostic('not-compiled', message, obstacle!.at?.place);
  });
  return {
    units: verdicts.length - failing.length,
    others: 0,
    skipped,
    diagnostics: [...gravestOfEach(verdicts.flatMap((verdict) => findingsOf(verdict, project))), ...unchecked],
  };
}

function compileAll(project: Project, attempt: Attempt, reached: readonly UnitReach[], pace: Pace): Promise<Verdict[]> {
  const units = reached.map(({ unit }) => unit);
  const contents = {
    project,
    builds: [...new Set(units.map(({ options }) => options))],
    included: [...new Set(reached.flatMap(({ files }) => [...files]))],
  };
  return inScratchFolder((scratch, ending) => {
    const compilers = new Compilers(pace.jobs, scratch, ending);
    const sayIn = (name: string, changes: typeof UNCHANGED): Say => {
      let mirror: Mirror | undefined;
      return async (unit) => {
        mirror ??= new Mirror(join(scratch, name), contents, changes);
        const say = async (copy: Mirror, errors: number): Promise<CompilerMessage[]> =>
          messagesOf(unit, copy, await compilers.run(unit, copy, ['-fsyntax-only'], errors));
        // The first error settles the matter, unless it is a warning under -Werror, which may hide a real one.
        const first = await say(mirror, 1);
        return first.some(({ severity }) => severity === 'promoted') ? say(mirror, MOST_SHOWN) : first;
      };
    };
    const [before, after] = [sayIn('old', UNCHANGED), sayIn('new', attempt)];
    return inParallel(units, pace, (unit) => judge(unit, before, after));
  });
}

/** Adds the C++ files to what the compiler has said of the C files, unless that refuses the run already. */
export async function withCxx(ofC: Checked, project: Project, attempt: Attempt, pace: Pace): Promise<Checked> {
  const reached = cxxReaching(project, changedTexts(project, attempt)).filter(
    ({ unit }) => unit.options.compiler.command.length > 0,
  );
  if (reached.length === 0 || ofC.diagnostics.some(isError)) return ofC;
  const { units, skipped, diagnostics } = summary(project, await compileAll(project, attempt, reached, pace));
  return {
    ...ofC,
    units: ofC.units + units,
    skipped: [...ofC.skipped, ...skipped],
    diagnostics: [...ofC.diagnostics, ...diagnostics],
  };
}
