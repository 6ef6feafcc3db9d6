/** Describes a compiler from its predefined macros, its include folders, and its answers to measure.ts. */
import { runProgram } from '../../base/system/launch.js';
import { realPath } from '../../base/system/paths.js';
import type { Compiler, Target } from '../model.js';
import {
  answersIn,
  guessedMeasures,
  MEASURING_FLAGS,
  MEASURING_SOURCE,
  measuresIn,
  OPTIONAL_OPERATORS,
} from './measure.js';
import { queriesOf } from './queries.js';

const TIMEOUT_MS = 20_000;
/** Messages must be plain English. The include paths are in the flags already, and the last two have GCC write files. */
export const COMPILER_ENVIRONMENT = {
  LC_ALL: 'C',
  GCC_COLORS: '',
  CPATH: undefined,
  C_INCLUDE_PATH: undefined,
  DEPENDENCIES_OUTPUT: undefined,
  SUNPRO_DEPENDENCIES: undefined,
};

export interface ProbeFailure {
  readonly reason: string;
  /** Whether the program started at all. */
  readonly ran: boolean;
}

type Macros = ReadonlyMap<string, string>;

const familyOf = (macros: Macros): Compiler['family'] =>
  macros.has('__clang__') ? 'clang' : macros.has('__GNUC__') ? 'gcc' : 'other';

function abiOf(macros: Macros): Target['abi'] {
  if (macros.has('__x86_64__')) return macros.has('_WIN64') || macros.has('__CYGWIN__') ? 'x86-64-windows' : 'x86-64';
  if (macros.has('__i386__')) return 'i386';
  if (macros.has('__riscv')) return 'riscv';
  if (macros.has('__wasm__')) return 'wasm';
  if (macros.has('__aarch64__')) return 'aarch64';
  return macros.has('__arm__') ? 'arm' : 'other';
}

/**
 * Only the project's flags rule fusing out. Where this compiler does not fuse, the same code may be built with `-mfma`,
 * or by Clang, which fuses on any target while it folds constants.
 */
function fuses(flags: readonly string[]): boolean {
  const setting = flags.findLast((flag) => /^-(ffp-contract=|ffp-model=|ffast-math|Ofast)/.test(flag));
  return setting !== '-ffp-contract=off';
}

function targetOf(macros: Macros, flags: readonly string[], answers: ReadonlySet<string> | undefined): Target {
  const size = (name: string, usual: number): number => Number(macros.get(`__SIZEOF_${name}__`) ?? usual);
  const [short, int, long] = [size('SHORT', 2), size('INT', 4), size('LONG', 8)];
  const [longLong, longDouble] = [size('LONG_LONG', 8), size('LONG_DOUBLE', 16)];
  const sizes = { char: 1, short, int, long, 'long long': longLong, 'long double': longDouble };
  return {
    ...(answers ? measuresIn(answers, sizes) : guessedMeasures(macros, flags)),
    charIsSigned: !macros.has('__CHAR_UNSIGNED__'),
    short,
    int,
    long,
    longLong,
    pointer: size('POINTER', 8),
    longDouble,
    fuses: fuses(flags),
    abi: abiOf(macros),
  };
}

function standardOf(macros: Macros): number {
  const version = parseInt(macros.get('__STDC_VERSION__') ?? '0', 10);
  if (version > 201710) return 2023;
  if (version > 201112) return 2017;
  if (version > 199901) return 2011;
  return version === 199901 ? 1999 : 1989;
}

/** `answers` are as from `answersIn`. */
export function describe(
  command: readonly string[],
  given: readonly string[],
  predefined: string,
  folders: string[],
  answers?: ReadonlySet<string>,
): Compiler {
  const flags = [...command, ...given];
  const macros: Macros = new Map(
    [...predefined.matchAll(/^#define (\w+) ?(.*)/gm)].map((match) => [match[1]!, match[2]!]),
  );
  const keywords = flags.findLast((flag) => /^-f(no-)?(asm|gnu-keywords)$/.test(flag));
  return {
    command,
    family: familyOf(macros),
    predefined,
    systemIncludes: folders,
    target: targetOf(macros, flags, answers),
    standard: standardOf(macros),
    gnu: keywords ? !keywords.startsWith('-fno-') : !macros.has('__STRICT_ANSI__'),
  };
}

export function probe(command: readonly string[], flags: readonly string[]): Compiler | ProbeFailure {
  const [program = '', ...leading] = command;
  const run = (words: readonly string[], input?: string) =>
    runProgram(program, [...leading, ...flags, ...words, '-x', 'c', '-'], {
      environment: COMPILER_ENVIRONMENT,
      input,
      timeout: TIMEOUT_MS,
    });
  const result = run(['-E', '-dM', '-v']);
  if (!result || result.error) return { ran: false, reason: result?.error?.message ?? 'not found' };
  const log = result.stderr.toString();
  const definitions = result.stdout.toString('latin1').match(/^#define .*/gm);
  if (result.status !== 0 || !definitions) {
    return { ran: true, reason: /error: (.*)/.exec(log)?.[1] ?? 'it printed no predefined macros' };
  }
  const list = /<\.\.\.> search starts here:(.*?)End of search list/s.exec(log)?.[1] ?? '';
  const folders = list.split('\n').flatMap((line) => (line.trim() && realPath(line.trim())) || []);
  // The questions are answered by errors, so a flag that stops at the first must be undone, as must Clang's limit.
  const limits = command.some((word) => /fatal-errors|max-errors|error-limit/.test(word));
  const unlimited = ['-Wno-fatal-errors', log.includes('clang version') ? '-ferror-limit=0' : '-fmax-errors=0'];
  const needed = limits || log.includes('clang version') ? unlimited : [];
  const answers = answersIn(run([...MEASURING_FLAGS, ...needed], MEASURING_SOURCE)?.stderr?.toString() ?? '');
  const preprocess = (text: string): string => run(['-E', '-P', '-w'], text)?.stdout?.toString() ?? '';
  const queries = answers && queriesOf(new Set(OPTIONAL_OPERATORS.filter((name) => answers.has(name))), preprocess);
  return { ...describe(command, flags, `${definitions.join('\n')}\n`, folders, answers), queries };
}
