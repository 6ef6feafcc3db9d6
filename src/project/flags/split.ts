/** Splits a command line into words, and opens its response files. Nothing is expanded or run. */
import { resolve } from 'node:path';
import { split } from 'shlex';
import { kindOf, orElse } from '../../base/system/paths.js';
import { readCharacters } from '../encodings/encoding.js';

const MAX_RESPONSE_FILES = 200;

/** Undefined if a quote is left open. */
export type Splitter = (line: string) => string[] | undefined;

/** As a POSIX shell would. */
export const splitWords: Splitter = (line) => orElse(() => split(line), undefined);

/** As a Windows program would: only `"` quotes, and a backslash escapes only that, or the backslashes before one. */
export const splitWindows: Splitter = (line) =>
  (line.match(/(?:\\[\\"]|"(?:\\[\\"]|[^"])*"?|[^\s"])+/g) ?? []).map((word) => {
    let quoted = false;
    return word.replace(/(\\*)("+)/g, (_, slashes: string, quotes: string) => {
      let text = '\\'.repeat(slashes.length >> 1) + '"'.repeat(slashes.length % 2);
      for (let left = quotes.length - (slashes.length % 2); left > 0; left--) {
        if (quoted && left > 1) [text, left] = [`${text}"`, left - 1];
        else quoted = !quoted;
      }
      return text;
    });
  });

/** Splits the value of an option such as `--cc`: as a shell would, unless it has a Windows path and this is Windows. */
export function splitOption(line: string, isWindows = process.platform === 'win32'): string[] | undefined {
  return isWindows && /\\[^"]/.test(line) ? splitWindows(line) : splitWords(line);
}

/** Resolves a name. Its backslashes are taken for separators, unless a file really has them in its name. */
export function pathFrom(directory: string, name: string): string {
  const path = resolve(directory, name);
  return name.includes('\\') && !kindOf(path) ? resolve(directory, name.replaceAll('\\', '/')) : path;
}

/** Opens response files, and takes out what `-Wp,` passes on, so that the allowlist sees all of it. */
export function flatten(words: readonly string[], directory: string, splitter: Splitter, missing: string[]): string[] {
  let budget = MAX_RESPONSE_FILES;
  const expand = (word: string): string[] => {
    if (word.startsWith('-Wp,')) return word.split(',').slice(1).flatMap(expand);
    if (!word.startsWith('@')) return [word];
    const path = pathFrom(directory, word.slice(1));
    const mayRead = budget-- > 0 && kindOf(path) === 'file';
    const inner = mayRead ? orElse(() => splitter(readCharacters(path)), undefined) : undefined;
    if (!inner) missing.push(path);
    return inner?.flatMap(expand) ?? [];
  };
  return words.flatMap(expand);
}
