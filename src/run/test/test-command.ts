/** `--test`: runs the user's own command in two full copies of the project, one of them migrated. */
import { spawn, type SpawnOptions } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { type OnStep, withHeartbeat } from '../compile/progress.js';
import { inScratchFolder } from '../compile/scratch.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { repositoryOf, withoutRepository } from '../../base/system/git.js';
import { runProgram } from '../../base/system/launch.js';
import type { Project } from '../../project/model.js';
import { commonFolder, isInside, orElse, resolved } from '../../base/system/paths.js';
import { CheckoutCopy } from './checkout.js';

export interface TestRequest {
  readonly command: string;
  readonly cwd: string;
  /** The new bytes of each changed or added file. */
  readonly changes: readonly { readonly path: string; readonly after: Buffer }[];
  readonly progress?: OnStep | undefined;
}

const IS_WINDOWS = process.platform === 'win32';
const LONG_AGO = new Date(2000, 0);
const SHOWN_CHARACTERS = 300;
const LOG_BYTES = 1 << 20;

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
async function run(command: string, start: SpawnOptions, log: string, ending: AbortSignal) {
  const output = fs.openSync(log, 'w');
  const child = spawn(command, { ...start, shell: true, detached: !IS_WINDOWS, stdio: ['ignore', output, output] });
  fs.closeSync(output);
  const stop = (): void => {
    const { pid } = child;
    if (pid === undefined) return;
    // This throws if nothing of it is left.
    if (!IS_WINDOWS) orElse(() => process.kill(-pid, 'SIGKILL'), false);
    else if (child.exitCode === null) runProgram('taskkill', ['/f', '/t', '/pid', `${pid}`]);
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

/** The variables that name the checkout name the copy, and git looks for no repository above it. */
function startIn(copy: CheckoutCopy, folder: string, scratch: string): SpawnOptions {
  const inherited = Object.entries(process.env).map(([name, value = '']) => [name, copy.relocated(value)] as const);
  const cwd = copy.pathOf(folder);
  const env = { ...Object.fromEntries(inherited), ...withoutRepository(), GIT_CEILING_DIRECTORIES: scratch, PWD: cwd };
  return { cwd, env };
}

/** A makefile that knows nothing of headers would link the old objects, unless each source is newer. */
const markAsNewAndUnread = (path: string): void => fs.utimesSync(path, LONG_AGO, new Date());

/** Goes by the access time. A file that the command has removed or replaced counts as read. */
const wasRead = (path: string): boolean =>
  (fs.statSync(path, { throwIfNoEntry: false })?.atime ?? new Date()) > LONG_AGO;

/** Not every file system notes that a file was read. */
function notesReads(scratch: string): boolean {
  const path = join(scratch, 'read');
  fs.writeFileSync(path, '\n');
  markAsNewAndUnread(path);
  fs.readFileSync(path);
  return wasRead(path);
}

function verdict(command: string, before: string | undefined, after: string | undefined, isBlind: boolean): Diagnostic {
  const subject = `the command of --test, \`${command}\`,`;
  if (after !== undefined)
    return before === undefined
      ? diagnostic('test-failed', `${subject} fails only after the migration: ${after}`)
      : diagnostic('test-failed-before', `${subject} fails with and without the migration: ${before}`);
  if (isBlind) return diagnostic('test-shows-nothing', `${subject} has read no migrated file, so it shows nothing`);
  const how = before === undefined ? 'before and after the migration' : 'after the migration, and failed before';
  return diagnostic('test-passed', `${subject} passes ${how}`);
}

export function runTests(project: Project, { command, cwd, changes, progress }: TestRequest): Promise<Diagnostic> {
  const start = resolved(cwd);
  const home = repositoryOf(project.root) ?? project.root;
  const top = isInside(start, home) || isInside(home, start) ? commonFolder([home, start]) : home;
  const written = changes.filter(({ path }) => isInside(top, path));
  const sources = new Set([...project.files, ...written.map(({ path }) => path)].filter((path) => isInside(top, path)));
  return inScratchFolder((scratch, ending) =>
    withHeartbeat(2, progress, async (step) => {
      const attempt = async (name: string, files: TestRequest['changes']) => {
        const copy = new CheckoutCopy(top, join(scratch, name), scratch);
        for (const { path, after } of files) copy.write(path, after);
        for (const path of sources) if (fs.existsSync(copy.pathOf(path))) markAsNewAndUnread(copy.pathOf(path));
        const where = startIn(copy, isInside(top, start) ? start : top, scratch);
        const own = copy.relocated(command);
        copy.addLinks();
        const failure = await run(own, where, join(scratch, `${name}.log`), ending);
        step();
        const isBlind = !files.some(({ path }) => wasRead(copy.pathOf(path)));
        return { failure: failure?.replaceAll(join(copy.pathOf(top), '/'), ''), isBlind };
      };
      const before = await attempt('old', []);
      const after = await attempt('new', written);
      return verdict(command, before.failure, after.failure, after.isBlind && notesReads(scratch));
    }),
  );
}
