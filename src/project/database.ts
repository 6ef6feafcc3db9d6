/** Reads compile_commands.json. */
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { diagnostic, Failure, type Diagnostic } from '../diagnostics/index.js';
import { decode, displayText } from './encoding.js';
import { parseFlags, splitWords } from './flags.js';
import { displayPath, isInside, kindOf, realPath, reasonOf } from './paths.js';
import type { Build } from './toolchain.js';

const NAME = 'compile_commands.json';
const LAUNCHER = /^(ccache|sccache|distcc|icecc|icerun|buildcache|gomacc|env|time|nice|xcrun)$/;
const COMPILER =
  /^([\w.]+-)*(gcc|cc|clang|[gc]\+\+|clang\+\+|tcc|ic[cx]|c89|c99|emcc|armclang)(-?[\d.]+)?(-posix|-win32)?$/;
const MICROSOFT = /^(clang-)?cl$/;

export interface Command extends Build {
  /** The real path of the file compiled. */
  readonly path: string;
}

interface Entry {
  readonly directory: string;
  readonly file: string;
  readonly words: readonly string[];
}

const programName = (word: string): string => word.replace(/^.*[\\/]/, '').replace(/\.exe$/i, '');

function wordsOf(command: string): string[] | undefined {
  // A Windows command line has backslashes in paths, which escape nothing but a quote.
  return splitWords(/^"?[A-Za-z]:\\|^\S+\.exe\s/i.test(command) ? command.replace(/\\(?!")/g, '/') : command);
}

function entryOf(value: unknown, index: number, folder: string): Entry {
  const { directory = '.', file, command, arguments: given } = (value ?? {}) as Record<string, unknown>;
  const words: unknown = given ?? (typeof command === 'string' ? wordsOf(command) : undefined);
  if (typeof directory !== 'string' || typeof file !== 'string') {
    throw new Error(`entry ${index + 1} needs a "directory" and a "file"`);
  }
  if (!Array.isArray(words) || words.length === 0 || !words.every((word) => typeof word === 'string')) {
    throw new Error(`entry ${index + 1} needs a list of "arguments", or a "command" with closed quotes`);
  }
  return { directory: resolve(folder, directory), file, words };
}

function readEntries(path: string): Entry[] {
  const file = decode(readFileSync(path));
  const json: unknown = JSON.parse(displayText(file, file.text));
  if (!Array.isArray(json)) throw new Error('it is not a list of commands');
  const folder = dirname(realPath(path) ?? path);
  return json.map((value: unknown, index) => entryOf(value, index, folder));
}

/** Only macros and include folders carry over from Microsoft's compiler. */
function fromMicrosoft(words: readonly string[]): string[] {
  return words.flatMap((word, i) => {
    const [, name, joined] = /^[/-](D|U|I|FI|external:I)(.*)/.exec(word) ?? [];
    if (name === undefined) return word.startsWith('@') ? [word] : [];
    const flag = name === 'FI' ? '-include' : name === 'external:I' ? '-isystem' : `-${name}`;
    return [flag, joined || (words[i + 1] ?? '')];
  });
}

/** A database is data: it may not have us run just any program, nor one that came with the project. */
function objectionTo(program: string, root: string): string | undefined {
  if (!COMPILER.test(programName(program)) || program.includes('\0')) return 'is not known as a GCC-like C compiler';
  const local = /[\\/]/.test(program) && (isInside(root, program) || isInside(root, realPath(program) ?? program));
  return local ? 'lies inside the project' : undefined;
}

function commandOf(
  { directory, words }: Entry,
  path: string,
  root: string,
  report: (found: Diagnostic) => void,
): Command {
  const start = words.findIndex((word) => !LAUNCHER.test(programName(word)) && !/^\w+=/.test(word));
  // distcc and ccache may be given flags alone, and then mean cc.
  const [first = 'cc', ...rest] = words[start]?.startsWith('-') ? ['cc', ...words.slice(start)] : words.slice(start);
  const program = first.includes('/') ? resolve(directory, first) : first;
  const objection = objectionTo(program, root);
  if (objection) {
    report(
      diagnostic(
        'compiler-replaced',
        `the database's compiler ${displayPath(root, program)} ${objection}, and is not run`,
      ),
    );
  }
  const flags = parseFlags(MICROSOFT.test(programName(first)) ? fromMicrosoft(rest) : rest, directory);
  return { path, program: objection ? undefined : program, directory: kindOf(directory) ? directory : root, flags };
}

export interface DatabaseRequest {
  /** The file or its folder; undefined to look in `folders`. */
  readonly named: string | undefined;
  readonly folders: readonly string[];
  readonly root: string;
  /** Whether the commands for this file are of interest. */
  readonly wants: (path: string) => boolean;
  readonly report: (found: Diagnostic) => void;
}

export function readDatabase({ named, folders, root, wants, report }: DatabaseRequest): Command[] {
  const usual = folders.flatMap((folder) => [join(folder, NAME), join(folder, 'build', NAME)]);
  const path = (named === undefined ? usual : [join(named, NAME), named]).find((place) => kindOf(place) === 'file');
  if (path === undefined) {
    if (named === undefined) return [];
    throw new Failure(diagnostic('bad-database', `there is no ${NAME} at ${displayPath(root, named)}`));
  }
  try {
    const entries = readEntries(path).map((entry) => ({ entry, file: realPath(resolve(entry.directory, entry.file)) }));
    if (entries.length > 0 && entries.every(({ file }) => file === undefined))
      throw new Error('none of its files exists');
    return entries.flatMap(({ entry, file }) =>
      file !== undefined && wants(file) ? commandOf(entry, file, root, report) : [],
    );
  } catch (error) {
    const message = `cannot use ${displayPath(root, path)}: ${reasonOf(error)}`;
    if (named !== undefined) throw new Failure(diagnostic('bad-database', message));
    report(
      diagnostic('bad-database', `${message}; include folders are inferred instead`, undefined, {
        severity: 'warning',
      }),
    );
    return [];
  }
}
