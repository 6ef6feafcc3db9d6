/**
 * Builds and runs many small programs cheaply. Starting a tool costs more than its work here, so one shell script
 * runs them all, one Clang process compiles many units, and each program is a shared object that needs no start files.
 */
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The compilers of today reject these, so older ones must too. */
const ERRORS = ['implicit-function-declaration', 'implicit-int', 'incompatible-pointer-types', 'int-conversion'];
const FLAGS = ['-O0', '-fPIC', '-Wall', '-Wextra', ...ERRORS.map((name) => `-Werror=${name}`)];
const GCC = ['gcc', ...FLAGS, '-pipe', '-fno-diagnostics-show-caret', '-fno-asynchronous-unwind-tables'];

const LOADER = String.raw`#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    void *program = dlopen(argv[argc - 1], RTLD_NOW);
    if (!program) return fprintf(stderr, "link error: %s\n", dlerror()), 1;
    alarm(20);
    setvbuf(stdout, NULL, _IOLBF, 0);
    return ((int (*)(void))dlsym(program, "main"))();
}
`;

export interface Build {
  readonly compiler: 'gcc' | 'clang';
  /** The project's folder, absolute. */
  readonly tree: string;
  readonly units: readonly string[];
  readonly flags: readonly string[];
  /** Text for the end of the first unit. */
  readonly epilogue?: string;
}

export interface Result {
  /** What the compiler and the linker said. */
  readonly log: string;
  /** What the program printed, and then its exit status. Absent if it did not build. */
  readonly output?: string;
}

export interface Toolchain {
  /** Leaves its files in a new folder inside `folder`. */
  run(builds: readonly Build[], folder: string): Promise<Result[]>;
}

const quoted = (words: readonly string[]) => words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');

export function toolchainIn(home: string): Toolchain {
  const loader = join(home, 'loader');
  const built = spawnSync('gcc', ['-xc', '-', '-o', loader, '-ldl'], { input: LOADER, encoding: 'utf8' });
  if (built.status !== 0) throw new Error(built.stderr);
  const clang = clangFrontEnd();

  async function run(builds: readonly Build[], folder: string): Promise<Result[]> {
    const cwd = mkdtempSync(join(folder, 'builds-'));
    const jobs = builds.map((build, i) => prepare(build, cwd, `build-${i}`));
    const byGcc = jobs
      .filter(({ compiler }) => compiler === 'gcc')
      .map(
        ({ name, flags, sources }) =>
          `cd ${name}; ${quoted([...GCC, ...flags, '-c', ...sources.map((path) => `../${path}`)])} 2>log; cd ..`,
      );
    const byClang = batchesOf(jobs.filter(({ compiler }) => compiler === 'clang')).map((batch) => {
      const compile = (some: Job[]) => quoted([...clang, ...batch[0].flags, ...some.flatMap(({ sources }) => sources)]);
      // After one error Clang compiles no further unit, so each build then gets a process of its own.
      const apart = batch.map((job) => `${compile([job])} 2>${job.name}/log`);
      return `if ${compile(batch)} 2>batch; then cat batch >>shared-log; else ${apart.join('; ')}; fi`;
    });
    const runs = jobs.map(({ name, sources }) => {
      const objects = sources.map((path) => path.replace(/c$/, 'o'));
      const link = `ld -shared -Bsymbolic ${objects.join(' ')} -o ${name}/program`;
      const start = `{ ${quoted([loader])} ${name}/program; echo "exit $?"; } >${name}/output`;
      return `{ ${objects.map((path) => `[ -f ${path} ]`).join(' && ')} && ${link} && ${start}; } 2>>${name}/log`;
    });
    writeFileSync(join(cwd, 'build.sh'), [': >shared-log', ...byGcc, ...byClang, ...runs, 'exit 0'].join('\n'));
    await promisify(execFile)('sh', ['build.sh'], { cwd, env: { ...process.env, LC_ALL: 'C' } });

    const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
    const shared = read('shared-log').split(/^(?=(?:In file included from )?build-\d+\/)/m);
    return jobs.map(({ name }) => ({
      log: shared.filter((part) => part.includes(`${name}/`)).join('') + read(`${name}/log`),
      output: existsSync(join(cwd, name, 'output')) ? read(`${name}/output`) : undefined,
    }));
  }
  return { run };
}

/** The command that Clang's driver would start. Unlike the driver, it compiles many units in one process. */
function clangFrontEnd(): string[] {
  const flags = [...FLAGS, '-fno-caret-diagnostics', '-fmacro-backtrace-limit=0', '-ferror-limit=0'];
  const { stderr } = spawnSync('clang', ['-###', ...flags, '-c', '-xc', '-', '-o', 'unit.o'], { encoding: 'utf8' });
  const command = stderr.split('\n').find((line) => line.includes('"-cc1"'));
  const words: string[] = command.match(/"(?:[^"\\]|\\.)*"/g).map((word) => JSON.parse(word));
  // Without its input, which comes last, and its output: each object then lands beside its source.
  return words.slice(0, -1).toSpliced(words.indexOf('-o'), 2);
}

interface Job {
  readonly name: string;
  readonly compiler: Build['compiler'];
  /** All but the macros. */
  readonly flags: readonly string[];
  readonly sources: readonly string[];
}

/** Each unit gets a file that defines the build's macros and includes it, so that builds can share a command line. */
function prepare({ compiler, tree, units, flags, epilogue = '' }: Build, cwd: string, name: string): Job {
  const isMacro = (flag: string) => flag.startsWith('-D');
  const macros = flags.filter(isMacro).map((flag) => {
    const [macro, body = '1'] = flag.slice(2).split('=');
    return `#define ${macro} ${body}`;
  });
  mkdirSync(join(cwd, name));
  const sources = units.map((unit, i) => {
    const source = `${name}/unit-${i}.c`;
    writeFileSync(join(cwd, source), [...macros, `#include "${join(tree, unit)}"`, i ? '' : epilogue, ''].join('\n'));
    return source;
  });
  const others = flags.filter((flag) => !isMacro(flag)).map((flag) => flag.replace(/^-I/, () => `-I${tree}/`));
  return { name, compiler, flags: others, sources };
}

function batchesOf(jobs: readonly Job[]): Job[][] {
  const keys = new Set(jobs.map(({ flags }) => flags.join(' ')));
  return [...keys].map((key) => jobs.filter(({ flags }) => flags.join(' ') === key));
}
