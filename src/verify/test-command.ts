/** `--test`: runs the user's own command in two full copies of the project, one of them migrated. */
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { type Diagnostic, diagnostic } from '../diagnostics/index.js';
import { repositoryOf } from '../project/git.js';
import type { Project } from '../project/model.js';
import { commonFolder, isInside } from '../project/paths.js';
import { resolved } from './mirror.js';
import type { Progress } from './model.js';
import { withHeartbeat } from './heartbeat.js';
import { inScratchFolder } from './scratch.js';

export interface TestRequest {
  readonly command: string;
  readonly cwd: string;
  /** The new bytes of each changed or added file. */
  readonly changes: readonly { readonly path: string; readonly after: Buffer }[];
  readonly progress?: Progress | undefined;
}

/** A build folder with one of these names the original by its absolute path, and would build that. */
const CONFIGURED = ['CMakeCache.txt', 'meson-private'];
const SHOWN_CHARACTERS = 300;
const LOG_BYTES = 1 << 20;

/** Links that lead into the tree lead into the copy, and those that leave it go where they went. */
function copyTree(top: string, copy: string, scratch: string, folder = top): void {
  const copyOf = (path: string): string => join(copy, relative(top, path));
  fs.mkdirSync(copyOf(folder), { recursive: true });
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (path === scratch || CONFIGURED.includes(entry.name)) continue;
    if (entry.isSymbolicLink()) {
      const target = resolved(resolve(folder, fs.readlinkSync(path)));
      fs.symlinkSync(isInside(top, target) ? relative(folder, target) || '.' : target, copyOf(path));
    } else if (entry.isFile()) {
      const { atime, mtime } = fs.statSync(path);
      fs.copyFileSync(path, copyOf(path), fs.constants.COPYFILE_FICLONE);
      fs.utimesSync(copyOf(path), atime, mtime);
    } else if (entry.isDirectory() && !isBuildFolder(path)) copyTree(top, copy, scratch, path);
  }
}

function isBuildFolder(folder: string): boolean {
  const has = (name: string): boolean => fs.existsSync(join(folder, name));
  return CONFIGURED.some(has) && !has('CMakeLists.txt');
}

/** The first line that tells of an error, and the last line of all. */
function gist(log: string): string {
  const { size } = fs.statSync(log);
  const tail = Buffer.alloc(Math.min(size, LOG_BYTES));
  const descriptor = fs.openSync(log, 'r');
  fs.readSync(descriptor, tail, 0, tail.length, size - tail.length);
  fs.closeSync(descriptor);
  const lines = tail.toString().match(/\S.*/g) ?? [];
  const telling = [lines.find((line) => /\berror:|\bFAIL|Assertion/.test(line)), lines.at(-1)];
  return [...new Set(telling)].flatMap((line) => (line ? `; ${line.slice(0, SHOWN_CHARACTERS)}` : [])).join('');
}

/** Says how the command failed; undefined if it did not. Whatever it leaves running ends with it. */
async function run(command: string, cwd: string, log: string, ending: AbortSignal): Promise<string | undefined> {
  const output = fs.openSync(log, 'w');
  const child = spawn(command, {
    cwd,
    shell: true,
    env: { ...process.env, PWD: cwd },
    detached: process.platform !== 'win32',
    stdio: ['ignore', output, output],
  });
  fs.closeSync(output);
  const stop = (): void => {
    try {
      if (child.pid !== undefined) process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
    } catch {
      // Nothing of it is left.
    }
  };
  ending.addEventListener('abort', stop);
  const failure = await new Promise<string | undefined>((done) => {
    child.on('error', ({ message }) => done(message));
    child.on('exit', (status, signal) => done(status === 0 ? undefined : (signal ?? `exit status ${status}`)));
  });
  ending.removeEventListener('abort', stop);
  stop();
  return failure && failure + gist(log);
}

export function runTests(project: Project, { command, cwd, changes, progress }: TestRequest): Promise<Diagnostic[]> {
  const start = resolved(cwd);
  const home = repositoryOf(project.root) ?? project.root;
  const top = isInside(start, home) || isInside(home, start) ? commonFolder([home, start]) : home;
  return inScratchFolder((scratch, ending) =>
    withHeartbeat(2, progress, async (step) => {
      const attempt = async (name: string, written: TestRequest['changes']): Promise<string | undefined> => {
        const copy = join(scratch, name, basename(top));
        const copyOf = (path: string): string => join(copy, relative(top, path));
        copyTree(top, copy, scratch);
        for (const { path, after } of written.filter(({ path }) => isInside(top, path))) {
          const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
          fs.mkdirSync(dirname(copyOf(path)), { recursive: true });
          fs.rmSync(copyOf(path), { force: true });
          fs.writeFileSync(copyOf(path), after, { mode });
        }
        // A makefile that knows nothing of headers would link the old objects.
        const now = new Date();
        for (const path of project.files.filter((file) => isInside(top, file)).map(copyOf))
          if (fs.existsSync(path)) fs.utimesSync(path, now, now);
        const failure = await run(command, isInside(top, start) ? copyOf(start) : copy, `${copy}.log`, ending);
        step();
        return failure?.replaceAll(`${copy}/`, '');
      };
      const before = await attempt('before', []);
      const after = await attempt('after', changes);
      if (after === undefined) {
        const how = before === undefined ? 'before and after the migration' : 'after the migration, and failed before';
        return [diagnostic('test-passed', `the command of --test passes ${how}`)];
      }
      return before === undefined
        ? [diagnostic('test-failed', `the command of --test fails only after the migration: ${after}`)]
        : [diagnostic('test-failed-before', `the command of --test fails with and without the migration: ${before}`)];
    }),
  );
}
