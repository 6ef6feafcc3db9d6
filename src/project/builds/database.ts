/** Reads compile_commands.json. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { diagnostic, Failure, type Diagnostic } from '../../base/diagnostics/index.js';
import { decode, displayText } from '../encodings/encoding.js';
import { displayPath, kindOf, realPath, reasonOf } from '../../base/system/paths.js';
import type { Checkout } from '../compiler/programs.js';
import type { Build } from '../compiler/toolchain.js';
import { pathFrom, splitWindows, splitWords, type Splitter } from '../flags/words.js';

const NAME = 'compile_commands.json';
/** A program's ending, a drive, or a backslash between the steps of a path. */
const OF_WINDOWS = /^(\w+ )?("[^"]*|[^\s-]\S*)\.exe\b|(^|[\s"])[A-Za-z]:[\\/]|^[^'"]*[\w.]\\[\w.]/i;

/** A macro's value says nothing of the system: firmware that is built on Linux has `-DMOUNT="S:/"` too. */
const DEFINITION = /(?<=\s)(?:'-D[^']*'|"-D(?:\\.|[^"\\])*"|-D)(?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|\S)*/g;

export interface Command extends Build {
  /** The real path of the file compiled. */
  readonly path: string;
}

interface Entry {
  readonly directory: string;
  readonly file: string;
  readonly words: readonly string[];
  readonly splitter: Splitter;
}

function entryOf(value: unknown, index: number, folder: string): Entry {
  const { directory = '.', file, command, arguments: given } = (value ?? {}) as Record<string, unknown>;
  const line = Array.isArray(given) ? given.join(' ') : command;
  const splitter =
    typeof line === 'string' && OF_WINDOWS.test(line.replace(DEFINITION, '')) ? splitWindows : splitWords;
  const words: unknown = given ?? (typeof command === 'string' ? splitter(command) : undefined);
  if (typeof directory !== 'string' || typeof file !== 'string') {
    throw new Error(`entry ${index + 1} needs a "directory" and a "file"`);
  }
  if (!Array.isArray(words) || words.length === 0 || !words.every((word) => typeof word === 'string')) {
    throw new Error(`entry ${index + 1} needs a list of "arguments", or a "command" with closed quotes`);
  }
  return { directory: pathFrom(folder, directory), file, words, splitter };
}

function readEntries(path: string): Entry[] {
  const file = decode(readFileSync(path));
  const json: unknown = JSON.parse(displayText(file, file.text));
  if (!Array.isArray(json)) throw new Error('it is not a list of commands');
  const folder = dirname(realPath(path) ?? path);
  return json.map((value: unknown, index) => entryOf(value, index, folder));
}

export interface DatabaseRequest {
  /** The file or its folder; undefined to look in `folders`. */
  readonly named: string | undefined;
  readonly folders: readonly string[];
  readonly root: string;
  readonly checkout: Checkout;
  /** Whether the commands for this file are of interest. */
  readonly wants: (path: string) => boolean;
  readonly report: (found: Diagnostic) => void;
}

export function readDatabase({ named, folders, root, checkout, wants, report }: DatabaseRequest): Command[] {
  const usual = folders.flatMap((folder) => [join(folder, NAME), join(folder, 'build', NAME)]);
  const path = (named === undefined ? usual : [join(named, NAME), named]).find((place) => kindOf(place) === 'file');
  if (path === undefined) {
    if (named === undefined) return [];
    throw new Failure(diagnostic('bad-database', `there is no ${NAME} at ${displayPath(root, named)}`));
  }
  try {
    const entries = readEntries(path).map((entry) => ({
      entry,
      file: realPath(pathFrom(entry.directory, entry.file)),
    }));
    if (entries.length > 0 && entries.every(({ file }) => file === undefined))
      throw new Error('none of its files exists');
    return entries.flatMap(({ entry: { directory, words, splitter }, file }) => {
      if (file === undefined || !wants(file)) return [];
      const command = checkout.commandOf('the database', words, directory, splitter);
      return { ...command, path: file, directory: kindOf(directory) ? directory : root };
    });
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
