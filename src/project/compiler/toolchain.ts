/** Chooses the compiler for a set of flags, and makes one `Options` object for each distinct way of compiling. */
import { resolve } from 'node:path';
import { cached } from '../../base/collections.js';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { kindOf } from '../../base/system/paths.js';
import { isOnlyForC } from '../flags/cxx.js';
import { commandLine, parseFlags, type Flags } from '../flags/flags.js';
import { splitOption } from '../flags/split.js';
import type { Compiler, Options, Report } from '../model.js';
import { assumedCompiler, ASSUMPTIONS } from './assumed.js';
import { probe, type ProbeFailure } from './probe.js';
import { languageOf } from './trust.js';

const USUAL_COMPILERS = [['cc'], ['gcc'], ['clang']];

/** One way of compiling. Without a program, the machine's usual compiler is meant. */
export interface Build {
  readonly program: string | undefined;
  readonly directory: string;
  readonly flags: Flags;
}

const PATH_OPTION = /^(-[BFL]|-i[a-z]+|@|--?[a-z][\w-]*=)(.+)$/s;

/**
 * Reads `--cc`. The user's own words are trusted, so they skip the allowlist. Their paths are made absolute, since the
 * command runs in other folders. Include folders go into `flags`, so that they can be moved into a copy of the project.
 */
export function namedCompiler(named: string, cwd: string): { command: string[]; flags: Flags } {
  const [program = named, ...rest] = kindOf(resolve(cwd, named)) === 'file' ? [named] : (splitOption(named) ?? []);
  const command = [/[\\/]/.test(program) ? resolve(cwd, program) : program];
  const headers: string[] = [];
  for (let i = 0; i < rest.length; i++) {
    const word = rest[i]!;
    const [, option = '', name = word] = PATH_OPTION.exec(word) ?? [];
    const kind = word.startsWith('-') && !option ? undefined : kindOf(resolve(cwd, name));
    const isPath =
      kind === 'file' ||
      (kind && /^-([BFL]|i[a-z]+|-?(sysroot|prefix|[\w-]*(dir|toolchain))=?)$/.test(option || (rest[i - 1] ?? '')));
    if (/^-(I|iquote|isystem|include|imacros)$/.test(word)) headers.push(word, rest[++i] ?? '');
    else if (/^-(I[^=-]|iquote|isystem[^-=])/.test(word)) headers.push(word);
    else command.push(isPath ? option + resolve(cwd, name) + (name.endsWith('/') ? '/' : '') : word);
  }
  return { command, flags: parseFlags([...languageOf(program), ...headers], cwd) };
}

export class Toolchain {
  private readonly compilers = new Map<string, Compiler>();
  private readonly options = new Map<string, Options>();
  /** The flags that a compiler would not take, and was probed without. */
  private readonly rejected = new Map<Compiler, readonly string[]>();

  constructor(
    private readonly named: readonly string[] | undefined,
    private readonly report: Report,
    private readonly probes = new Map<string, Compiler | ProbeFailure>(),
  ) {}

  /** The toolchain for C++ files. They may have nothing to do with the migration, so their troubles are not reported. */
  ofCxx(): Toolchain {
    return new Toolchain(
      this.named?.filter((word) => !isOnlyForC(word)),
      () => {},
      this.probes,
    );
  }

  optionsOf({ program, directory, flags }: Build): Options {
    const line = commandLine(flags);
    const language = flags.languages.at(-1) === 'c++' ? 'c++' : 'c';
    const optimisesAtLink = flags.linkTime.at(-1)?.startsWith('-flto') ?? false;
    return cached(this.options, JSON.stringify([program, language, optimisesAtLink, line]), () => {
      const compiler = cached(this.compilers, JSON.stringify([program, flags.probed]), () =>
        this.choose(program, flags.probed),
      );
      const systemIncludes = [...compiler.systemIncludes, ...flags.lastIncludes];
      const rejected = flags.probed.filter((flag) => this.rejected.get(compiler)?.includes(flag));
      return {
        compiler: flags.lastIncludes.length > 0 ? { ...compiler, systemIncludes } : compiler,
        directory,
        language,
        optimisesAtLink,
        flags: line.filter((flag) => !rejected.includes(flag)),
        quoteIncludes: flags.quoteIncludes,
        // As in GCC, naming a system folder with -I does not move it forward.
        includes: [...new Set(flags.includes)].filter((folder) => !compiler.systemIncludes.includes(folder)),
        systemIncludes: flags.systemIncludes,
        definitions: flags.definitions.join(''),
        forcedIncludes: [...flags.macroIncludes, ...flags.forcedIncludes],
        macroIncludes: flags.macroIncludes.length,
      };
    });
  }

  private choose(program: string | undefined, flags: readonly string[]): Compiler {
    const wanted = this.named ?? (program === undefined ? undefined : [program]);
    if (wanted) {
      const found = this.attempt(wanted, flags);
      if (!('reason' in found)) return found;
      const message = `cannot use the compiler ${wanted.join(' ')}: ${found.reason}`;
      if (this.named) throw new Failure(diagnostic('compiler-unusable', message));
      this.report(diagnostic('compiler-replaced', `${message}; this machine's own stands in`));
    }
    for (const command of USUAL_COMPILERS) {
      const found = this.attempt(command, flags);
      if (!('reason' in found)) return found;
    }
    const assumed = assumedCompiler(flags);
    const standard = `C${String(assumed.standard).slice(2)}`;
    this.report(diagnostic('no-compiler', `no C compiler found; assuming ${standard}, ${ASSUMPTIONS}`));
    return assumed;
  }

  /** Falls back on the flags that every compiler takes, when they were written for another one. */
  private attempt(command: readonly string[], flags: readonly string[]): Compiler | ProbeFailure {
    const run = (given: readonly string[]): Compiler | ProbeFailure =>
      cached(this.probes, JSON.stringify([command, given]), () => probe(command, given));
    const first = run(flags);
    if (!('reason' in first) || !first.ran) return first;
    for (const kept of [flags.filter((flag) => /^-(std=|ansi|f(un)?signed-char|O\d)/.test(flag)), []]) {
      const second = run(kept);
      if ('reason' in second) continue;
      const left = flags.filter((flag) => !kept.includes(flag));
      const message = `${command.join(' ')} is used without ${left.join(' ')}: ${first.reason}`;
      this.report(diagnostic('compiler-replaced', message));
      const compiler = { ...second };
      this.rejected.set(compiler, left);
      return compiler;
    }
    return first;
  }
}
