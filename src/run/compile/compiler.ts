/** Runs the project's compiler on a scratch copy. No shell is involved, and all output comes through pipes. */
import { isUtf8 } from 'node:buffer';
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { cached } from '../../base/collections.js';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { decode, displayText } from '../../project/encodings/encoding.js';
import { environmentWith, findProgram } from '../../base/system/launch.js';
import type { Compiler, Unit } from '../../project/model.js';
import { resolved } from '../../base/system/paths.js';
import { COMPILER_ENVIRONMENT } from '../../project/compiler/probe.js';
import type { Mirror } from './mirror.js';

export interface Output {
  readonly ok: boolean;
  /** One character for each byte. */
  readonly stdout: string;
  readonly stderr: string;
  /** What relative paths in the output start from. */
  readonly directory: string;
}

export type Source = Pick<Unit, 'path' | 'options'>;

/** A source can keep a compiler waiting for ever, as by including a pipe. */
const TIMEOUT_MINUTES = 10;
const TAKES_PATH = /^-(iquote|isystem|idirafter|include|imacros)$/;

/** Points the paths among the flags into the copy, also that of a macro such as `-DCONFIG="/src/config.h"`. */
function aimedAt(mirror: Mirror, flags: readonly string[]): string[] {
  return flags.map((flag, i) => {
    if (TAKES_PATH.test(flags[i - 1] ?? '')) return isAbsolute(flag) ? mirror.pathOf(flag) : flag;
    if (flag.startsWith('-I')) return `-I${mirror.pathOf(flag.slice(2))}`;
    const [, macro, header = ''] = /^(-D\w+=)"(.+\.h)"$/.exec(flag) ?? [];
    return isAbsolute(header) ? `${macro}"${mirror.pathOf(header).replaceAll('\\', '/')}"` : flag;
  });
}

/** Columns count bytes, no source line is shown, and the compiler gives up after so many errors; with 0, never. */
function messageFlags({ family, predefined }: Compiler, errors: number): string[] {
  // Under -Werror, Clang would reject each flag that matters only to the code that it is not asked to make.
  if (family === 'clang')
    return ['-Qunused-arguments', '-Wno-fatal-errors', `-ferror-limit=${errors}`, '-fno-caret-diagnostics'];
  if (family === 'other') return [];
  const version = Number(/ __GNUC__ (\d+)/.exec(predefined)?.[1]);
  return [
    '-Wno-fatal-errors',
    '-ftabstop=1',
    ...(version >= 5 ? [`-fmax-errors=${errors}`, '-fno-diagnostics-show-caret'] : []),
    ...(version >= 11 ? ['-fdiagnostics-column-unit=byte'] : []),
  ];
}

export class Compilers {
  private running = 0;
  private readonly waiting: (() => void)[] = [];
  private readonly programs = new Map<string, string | undefined>();
  private readonly environment = environmentWith(COMPILER_ENVIRONMENT);

  constructor(
    private readonly jobs: number,
    private readonly scratch: string,
    private readonly ending: AbortSignal,
  ) {}

  /** `action` says what to make, as `-fsyntax-only` does. */
  async run({ path, options }: Source, mirror: Mirror, action: readonly string[], errors: number): Promise<Output> {
    if (this.running < this.jobs) this.running++;
    else await new Promise<void>((go) => this.waiting.push(go));
    try {
      const own = mirror.pathOf(options.directory);
      const [program, ...leading] = options.compiler.command;
      const flags = [...aimedAt(mirror, options.flags), ...messageFlags(options.compiler, errors), ...action];
      const language = path.endsWith('.mm') ? 'objective-c++' : options.language;
      const words = [...leading, ...flags, '-x', language, mirror.sourceOf(path, options)];
      return await this.execute(program!, words, existsSync(own) ? own : this.scratch);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  /** The real paths of the files that a unit reads, as far as they exist; undefined if it cannot be preprocessed. */
  async dependencies(source: Source, mirror: Mirror): Promise<string[] | undefined> {
    const { ok, stdout, directory } = await this.run(source, mirror, ['-w', '-M', '-MG', '-MT', 'unit'], 1);
    const words = printed(Buffer.from(stdout, 'latin1'))
      .replace(/\\\r?\n/g, ' ')
      .match(/(?:\\ |[^ \r\n])+/g);
    if (!ok || !words) return undefined;
    return words.slice(1).map((word) => resolved(resolve(directory, word.replace(/\\([ #])|\$(\$)/g, '$1$2'))));
  }

  private execute(program: string, words: readonly string[], directory: string): Promise<Output> {
    const { ending, environment: env } = this;
    const cannotRun = (reason: string) => new Failure(diagnostic('cannot-verify', `cannot run ${program}: ${reason}`));
    return new Promise((done, fail) => {
      const found = cached(this.programs, program, () => findProgram(program));
      if (found === undefined) return fail(cannotRun('not found'));
      const child = spawn(found, words, { cwd: directory, env, stdio: ['ignore', 'pipe', 'pipe'] });
      const stdout: Buffer[] = [];
      const stderr: Buffer[] = [];
      // The driver's own children would keep the pipes open.
      const stop = (reason: string): void => {
        child.kill();
        for (const pipe of [child.stdout, child.stderr]) pipe.destroy();
        fail(cannotRun(reason));
      };
      const timer = setTimeout(
        () => stop(`it has not finished ${words.at(-1)} in ${TIMEOUT_MINUTES} minutes`),
        TIMEOUT_MINUTES * 60_000,
      );
      const interrupt = (): void => stop('interrupted');
      ending.addEventListener('abort', interrupt);
      child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
      child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
      child.on('error', (error) => fail(cannotRun(error.message)));
      child.on('close', (status, signal) => {
        clearTimeout(timer);
        ending.removeEventListener('abort', interrupt);
        // A compiler that was killed has said nothing of the code, and must not pass for one that rejects it.
        if (signal) return fail(cannotRun(`it was ended by ${signal}`));
        done({
          ok: status === 0,
          stdout: Buffer.concat(stdout).toString('latin1'),
          stderr: stripVTControlCharacters(printed(Buffer.concat(stderr))),
          directory,
        });
      });
    });
  }
}

/** Decodes a compiler's output. On Windows it prints file names in the system's code page. */
function printed(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const lines = bytes.toString('latin1').split('\n');
  return lines
    .map((line) => decode(Buffer.from(line, 'latin1')))
    .map((line) => displayText(line, line.text))
    .join('\n');
}
