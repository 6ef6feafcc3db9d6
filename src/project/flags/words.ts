/** Splits a command line into words, and opens its response files. Nothing is expanded or run. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { split } from 'shlex';
import { decode, displayText } from '../encodings/encoding.js';
import { kindOf } from '../../base/system/paths.js';

const MAX_RESPONSE_FILES = 200;

/** Undefined if a quote is left open. */
export type Splitter = (line: string) => string[] | undefined;

/** As a POSIX shell would. */
export const splitWords: Splitter = (line) => {
  try {
    return split(line);
  } catch {
    return undefined;
  }
};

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

/** The value of an option such as `--cc`. On Windows a backslash is part of a path; a value with none means the same everywhere. */
export function splitOption(line: string, isWindows = process.platform === 'win32'): string[] | undefined {
  return isWindows && /\\[^"]/.test(line) ? splitWindows(line) : splitWords(line);
}

/** A name that was written on Windows means the same file elsewhere. */
export function pathFrom(directory: string, name: string): string {
  const path = resolve(directory, name);
  return name.includes('\\') && !kindOf(path) ? resolve(directory, name.replaceAll('\\', '/')) : path;
}

function readResponseFile(path: string, splitter: Splitter): string[] | undefined {
  try {
    if (kindOf(path) !== 'file') return undefined;
    const file = decode(readFileSync(path));
    return splitter(displayText(file, file.text));
  } catch {
    return undefined;
  }
}

/** Opens response files, and takes out what `-Wp,` passes on, so that the allowlist sees all of it. */
export function flatten(words: readonly string[], directory: string, splitter: Splitter, missing: string[]): string[] {
  let budget = MAX_RESPONSE_FILES;
  const expand = (word: string): string[] => {
    if (word.startsWith('-Wp,')) return word.split(',').slice(1).flatMap(expand);
    if (!word.startsWith('@')) return [word];
    const path = pathFrom(directory, word.slice(1));
    const inner = budget-- > 0 ? readResponseFile(path, splitter) : undefined;
    if (!inner) missing.push(path);
    return inner?.flatMap(expand) ?? [];
  };
  return words.flatMap(expand);
}
