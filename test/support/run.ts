/** A scratch project, in which a test runs the real command and real compilers. */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inject, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The path of the built command. */
export function command(): string {
  const error = inject('bundleError');
  if (error) throw new Error(`the command does not build:\n${error}`);
  return join(ROOT, 'bin/strongify.js');
}

export interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
  /** Standard output, undecoded. */
  bytes: Buffer;
}

export interface RunOptions {
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  /** Relative to the project. */
  cwd?: string;
}

export class Scratch {
  /** Holds the project, and beside it whatever must stay out of it, such as compiled programs. */
  readonly outside = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'strongify-test-')));
  readonly root = join(this.outside, 'project');

  constructor() {
    fs.mkdirSync(this.root);
    onTestFinished(() => fs.rmSync(this.outside, { recursive: true, force: true }));
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(files: Record<string, string | Buffer>): this {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  /** Copies in the contents of a folder. */
  copy(folder: string): this {
    fs.cpSync(folder, this.root, { recursive: true });
    return this;
  }

  read(name: string, encoding: BufferEncoding = 'utf8'): string {
    return fs.readFileSync(this.path(name), encoding);
  }

  /** Every file, one character for each byte, by sorted relative path. */
  tree(): Record<string, string> {
    const entries = fs
      .readdirSync(this.root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile());
    const names = entries.map((entry) => relative(this.root, join(entry.parentPath, entry.name))).sort();
    return Object.fromEntries(names.map((name) => [name, this.read(name, 'latin1')]));
  }

  run(program: string, args: string[] = [], { env, input, cwd = '.' }: RunOptions = {}): Result {
    const { status, stdout, stderr, error } = spawnSync(program, args, {
      cwd: this.path(cwd),
      env: { ...process.env, FORCE_COLOR: undefined, ...env },
      input,
      maxBuffer: 1 << 30,
      timeout: 280_000,
    });
    if (error) throw error;
    return { status, stdout: stdout.toString(), stderr: stderr.toString(), bytes: stdout };
  }

  strongify(args: string[], options?: RunOptions): Result {
    return this.run(process.execPath, [command(), ...args], options);
  }

  /** Compiles with `-Wall -Wextra`; by default every `.c` file, into one program. */
  compile({ compiler = 'cc', flags = [], sources }: BuildOptions = {}): Result {
    sources ??= Object.keys(this.tree()).filter((name) => name.endsWith('.c'));
    return this.run(compiler, ['-Wall', '-Wextra', ...flags, ...sources, '-lm', '-o', join(this.outside, 'program')]);
  }

  /** What the program prints and returns, and the compiler's warnings. Throws if it does not compile. */
  compileAndRun(options?: BuildOptions): { status: number | null; stdout: string; warnings: string[] } {
    const built = this.compile(options);
    if (built.status !== 0) throw new Error(`it does not compile:\n${built.stderr}`);
    const { status, stdout } = this.run(join(this.outside, 'program'));
    return { status, stdout, warnings: warningsIn(built.stderr) };
  }
}

/** GCC places a warning inside a macro, and names the use in a note. Here each is placed at the use, as Clang does. */
function warningsIn(output: string): string[] {
  const warnings: string[] = [];
  for (const line of output.split('\n')) {
    const [use] = /^.*?:\d+:\d+:(?= note: in expansion of macro)/.exec(line) ?? [];
    if (line.includes('warning:')) warnings.push(line);
    else if (use && warnings.length > 0) warnings.push(warnings.pop().replace(/^.*?(?= warning:)/, () => use));
  }
  return warnings;
}

export interface BuildOptions {
  compiler?: string;
  flags?: string[];
  sources?: string[];
}

/** Call it inside a test: the folder is removed when that test ends. */
export function scratch(files: Record<string, string | Buffer> = {}): Scratch {
  return new Scratch().write(files);
}
