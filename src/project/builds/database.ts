/** Reads compile_commands.json. */
import { dirname, join, resolve } from 'node:path';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { displayPath, kindOf, realPath, reasonOf, resolved } from '../../base/system/paths.js';
import type { Build } from '../compiler/toolchain.js';
import type { Checkout } from '../compiler/trust.js';
import { readCharacters } from '../encodings/encoding.js';
import { isCxxSource, isSource } from '../files/languages.js';
import { DATABASE_FILE } from '../files/own-files.js';
import type { SourceTree } from '../files/source-tree.js';
import { pathFrom, splitWindows, splitWords, type Splitter } from '../flags/split.js';
import type { Report } from '../model.js';

/** Signs that a command was written on Windows: `.exe`, a drive, or a backslash between the steps of a path. */
const OF_WINDOWS = /^(\w+ )?("[^"]*|[^\s-]\S*)\.exe\b|(^|[\s"])[A-Za-z]:[\\/]|^[^'"]*[\w.]\\[\w.]/i;

/** A `-D` option is no such sign: firmware that is built on Linux has `-DMOUNT="S:/"` too. */
const DEFINITION = /(?<=\s)(?:'-D[^']*'|"-D(?:\\.|[^"\\])*"|-D)(?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|\S)*/g;

export interface Command extends Build {
  /** The real path of the file compiled. */
  readonly path: string;
  /** The absolute path by which the command names it, which may be that of a link. */
  readonly name: string;
}

interface Database {
  readonly commands: readonly Command[];
  /** Of the remaining entries, those that compile a file as C++. It may be excluded. */
  readonly cxxCommands: readonly Command[];
  /** As in `Project.unmadeSources`. */
  readonly unmade: readonly string[];
}

const NONE: Database = { commands: [], cxxCommands: [], unmade: [] };

interface Entry {
  readonly directory: string;
  readonly name: string;
  /** Its real path; undefined if there is no such file. */
  readonly file: string | undefined;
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
  const absolute = pathFrom(folder, directory);
  const name = pathFrom(absolute, file);
  return { directory: absolute, name, file: realPath(name), words, splitter };
}

function readEntries(path: string): Entry[] {
  const json: unknown = JSON.parse(readCharacters(path));
  if (!Array.isArray(json)) throw new Error('it is not a list of commands');
  const folder = dirname(resolved(path));
  const entries = json.map((value: unknown, index) => entryOf(value, index, folder));
  if (entries.length > 0 && !entries.some(({ file }) => file)) throw new Error('none of its files exists');
  return entries;
}

/** `commands` are for the C sources that are not excluded. `given` is the file or its folder, if the user named one. */
export function readDatabase(
  given: string | undefined,
  tree: SourceTree,
  checkout: Checkout,
  report: Report,
): Database {
  const { root, surroundings, namedFolders } = tree;
  const named = given === undefined ? undefined : resolve(tree.cwd, given);
  const usual = [root, surroundings, ...namedFolders].flatMap((top) => [
    join(top, DATABASE_FILE),
    join(top, 'build', DATABASE_FILE),
  ]);
  const path = (named === undefined ? usual : [join(named, DATABASE_FILE), named]).find(
    (place) => kindOf(place) === 'file',
  );
  if (path === undefined) {
    if (named === undefined) return NONE;
    throw new Failure(diagnostic('bad-database', `there is no ${DATABASE_FILE} at ${displayPath(root, named)}`));
  }
  try {
    const all = readEntries(path);
    const commandsOf = (entries: readonly Entry[], reader: Checkout): Command[] =>
      entries.flatMap(({ directory, name, file, words, splitter }) => {
        if (file === undefined) return [];
        const command = reader.commandOf('the database', words, directory, splitter);
        return { ...command, path: file, name, directory: kindOf(directory) ? directory : root };
      });
    const isOurs = ({ name, file = name }: Entry): boolean => isSource(file) && !tree.isExcluded(file);
    const entries = all.filter(isOurs);
    const others = commandsOf(
      all.filter((entry) => !isOurs(entry)),
      checkout.quiet(),
    );
    return {
      commands: commandsOf(entries, checkout),
      cxxCommands: others.filter(({ path, flags }) => isCxxSource(path) || /c\+\+/.test(flags.languages.at(-1) ?? '')),
      unmade: [...new Set(entries.filter(({ file }) => !file).map(({ name }) => name))],
    };
  } catch (error) {
    const message = `cannot use ${displayPath(root, path)}: ${reasonOf(error)}`;
    if (named !== undefined) throw new Failure(diagnostic('bad-database', message));
    const fallback = `${message}; include folders are inferred instead`;
    report(diagnostic('bad-database', fallback, undefined, { severity: 'warning' }));
    return NONE;
  }
}
