/**
 * Finds and starts other programs. Windows looks for a program in the working folder before the search path, and so does
 * any system whose PATH holds `.`. That folder is the project or a copy of it, so we do the search ourselves.
 */
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { constants } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, posix, win32 } from 'node:path';
import { kindOf, mayAccess } from './paths.js';

type Environment = Readonly<Record<string, string | undefined>>;

interface System {
  readonly isWindows: boolean;
  readonly environment: Environment;
  isProgram(path: string): boolean;
}

const THIS_SYSTEM: System = {
  isWindows: process.platform === 'win32',
  environment: process.env,
  isProgram: (path) => mayAccess(path, constants.X_OK) && kindOf(path) === 'file',
};

/** The folders of PATH that mean the same wherever a program starts. */
function searchPath({ isWindows, environment }: System): string[] {
  if (!isWindows) return (environment.PATH ?? '/usr/bin:/bin').split(':').filter((folder) => posix.isAbsolute(folder));
  const folders = (environment.PATH ?? '').split(';').map((folder) => folder.replaceAll('"', ''));
  return folders.filter((folder) => /^([A-Za-z]:[\\/]|[\\/]{2})/.test(folder));
}

/** The file to start for a bare name or an absolute path; undefined if there is none. */
export function findProgram(name: string, system = THIS_SYSTEM): string | undefined {
  const { isAbsolute, join } = system.isWindows ? win32 : posix;
  const file = system.isWindows && !/\.(exe|com)$/i.test(name) ? `${name}.exe` : name;
  const places = isAbsolute(name) ? [file] : searchPath(system).map((folder) => join(folder, file));
  return places.find((path) => system.isProgram(path));
}

/** Our environment without the relative folders of PATH, for a program that starts others, as `ccache` does. */
export function environmentWith(changes: Environment): Environment {
  // Windows spells it `Path` too.
  const inherited = Object.entries(process.env).filter(([name]) => name.toUpperCase() !== 'PATH');
  const PATH = searchPath(THIS_SYSTEM).join(THIS_SYSTEM.isWindows ? ';' : ':');
  return { ...Object.fromEntries(inherited), PATH, NoDefaultCurrentDirectoryInExePath: '1', ...changes };
}

interface LaunchOptions {
  readonly input?: string | Buffer | undefined;
  readonly environment?: Environment;
  readonly timeout?: number;
}

/** Runs a program to its end, away from the project. Undefined if there is no such program. */
export function runProgram(
  name: string,
  words: readonly string[],
  { input, environment = {}, timeout }: LaunchOptions = {},
): SpawnSyncReturns<Buffer> | undefined {
  const program = findProgram(name);
  if (program === undefined) return undefined;
  const env = environmentWith(environment);
  const cwd = kindOf(tmpdir()) === 'folder' ? tmpdir() : dirname(program);
  return spawnSync(program, words, { cwd, env, input, timeout, maxBuffer: Infinity });
}
