/** Runs the project's compiler on a scratch copy. No shell is involved, and all output comes through pipes. */
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { diagnostic, Failure } from '../diagnostics/index.js';
import { SCALAR_SWITCH } from '../generate/block.js';
import type { Options } from '../project/model.js';
import { type Mirror, resolved } from './mirror.js';
import type { Trial } from './trials.js';

export interface Output {
  readonly ok: boolean;
  /** One character for each byte. */
  readonly stdout: string;
  readonly stderr: string;
  /** What relative paths in the output start from. */
  readonly directory: string;
}

export interface Settings {
  readonly scalar: boolean;
  /** Whether `__LINE__` is the same everywhere, which code that makes names or cases of it cannot bear. */
  readonly pinLines: boolean;
  /** Keeps to the project's flags even if they name no optimisation level. */
  readonly ownLevel?: boolean;
  /** After how many errors the compiler gives up; 0 for never. */
  readonly errors: number;
}

export const namesLevel = ({ flags }: Options): boolean => flags.some((flag) => flag.startsWith('-O'));

const PINNED = ['__FILE__', '__BASE_FILE__', '__DATE__', '__TIME__', '__TIMESTAMP__'].map(
  (name) => `-D${name}="${name}"`,
);
const TAKES_PATH = /^-(iquote|isystem|idirafter|include|imacros)$/;

/** The project's flags, aimed at the copy. Warnings stay warnings, so that old and new ones can be told apart. */
function flagsFor(options: Options, mirror: Mirror, { scalar, pinLines, ownLevel, errors }: Settings): string[] {
  const { flags, compiler } = options;
  const own = flags.flatMap((flag, i) => {
    if (TAKES_PATH.test(flags[i - 1] ?? '')) return isAbsolute(flag) ? mirror.pathOf(flag) : flag;
    if (flag.startsWith('-I')) return `-I${mirror.pathOf(flag.slice(2))}`;
    // A sanitizer writes source positions into the code.
    if (flag === '-Werror' || flag === '-Wfatal-errors' || flag.startsWith('-fsanitize')) return [];
    return flag === '-pedantic-errors' ? '-pedantic' : flag.replace(/^-Werror[=-]/, '-W');
  });
  return [
    // A struct that reaches `printf` is no error, and makes no difference in scalar form.
    '-Wformat',
    ...(ownLevel || namesLevel(options) ? [] : ['-O2']),
    ...own,
    `-U${SCALAR_SWITCH}`,
    ...(scalar ? [`-D${SCALAR_SWITCH}`] : []),
    '-Wno-builtin-macro-redefined',
    ...PINNED,
    ...(pinLines ? ['-D__LINE__=1'] : []),
    ...(compiler.family === 'gcc' ? ['-fno-section-anchors', '-ftabstop=1', `-fmax-errors=${errors}`] : []),
    ...(compiler.family === 'clang' ? [`-ferror-limit=${errors}`] : []),
    // Link-time optimisation would leave no code to compare.
    ...(compiler.family === 'other' ? [] : ['-fno-verbose-asm', '-fno-lto']),
  ];
}

/** These would make a compiler write files of its own, or colour and translate its messages. */
const ENVIRONMENT = { LC_ALL: 'C', GCC_COLORS: '', DEPENDENCIES_OUTPUT: undefined, SUNPRO_DEPENDENCIES: undefined };

export class Compilers {
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly jobs: number,
    private readonly scratch: string,
  ) {}

  /** C++ is only checked, and gives no assembly. */
  assembly(unit: Trial, mirror: Mirror, settings: Settings): Promise<Output> {
    const output = unit.kind === 'c++' ? ['-fsyntax-only'] : ['-S', '-o', '-'];
    return this.run(unit, mirror, [...flagsFor(unit.options, mirror, settings), ...output]);
  }

  /** The real paths of the files that a unit reads, as far as they exist; undefined if it cannot be preprocessed. */
  async dependencies(unit: Trial, mirror: Mirror): Promise<string[] | undefined> {
    const flags = flagsFor(unit.options, mirror, { scalar: false, pinLines: false, errors: 1 });
    const { ok, stdout, directory } = await this.run(unit, mirror, [...flags, '-M', '-MG', '-MT', 'unit']);
    const words = Buffer.from(stdout, 'latin1')
      .toString()
      .replace(/\\\r?\n/g, ' ')
      .match(/(?:\\ |[^ \r\n])+/g);
    if (!ok || !words) return undefined;
    return words.slice(1).map((word) => resolved(resolve(directory, word.replace(/\\([ #])|\$(\$)/g, '$1$2'))));
  }

  private async run({ kind, path, options }: Trial, mirror: Mirror, flags: readonly string[]): Promise<Output> {
    if (this.running < this.jobs) this.running++;
    else await new Promise<void>((go) => this.waiting.push(go));
    try {
      const own = mirror.pathOf(options.directory);
      const directory = existsSync(own) ? own : this.scratch;
      const [program, ...leading] = options.compiler.command;
      return await execute(
        program!,
        [...leading, ...flags, '-x', kind === 'c++' ? kind : 'c', mirror.pathOf(path)],
        directory,
      );
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }
}

function execute(program: string, words: readonly string[], directory: string): Promise<Output> {
  return new Promise((done, fail) => {
    const child = spawn(program, words, {
      cwd: directory,
      env: { ...process.env, ...ENVIRONMENT },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
    child.on('error', (error) =>
      fail(new Failure(diagnostic('cannot-verify', `cannot run ${program}: ${error.message}`))),
    );
    child.on('close', (status) =>
      done({
        ok: status === 0,
        stdout: Buffer.concat(stdout).toString('latin1'),
        stderr: Buffer.concat(stderr).toString(),
        directory,
      }),
    );
  });
}
