/** Finds the headers that the project's build has yet to make, so that the user can be told to build first. */
import { basename } from 'node:path';
import type { Builds } from '../builds/builds.js';
import type { Contents } from '../files/access.js';
import { guardOf, openConditionals } from '../files/directive-lines.js';
import type { Disk } from '../files/disk.js';
import type { MissingInclude } from '../includes/graph.js';

const BUILD_SCRIPT =
  /(^|[\\/])(configure[^\\/]*|CMakeLists\.txt|meson\.build|(GNU)?[Mm]akefile[^\\/]*|[^\\/.]+)$|\.(mk|cmake|sh|def)$/;

/** Whether a line names the file as what is made: a target, a redirection, an output, or a path put in a variable. */
function makes(script: string, name: string): boolean {
  if (!script.includes(name)) return false;
  const file = `(?<![\\w.-])${name.replace(/\W/g, '\\$&')}(?![\\w.-])`;
  const before = '>\\s*\\S*|\\w=\\S*\\$\\S*/|(?:OUTPUT|output|configure_file|CONFIG_HEADERS?)\\b[^)]{0,200}';
  return new RegExp(`(?:${before})${file}|^[^\\t#:\\n]*${file}[^:=\\n]*:(?!=)`, 'm').test(script);
}

/** Whether the include is inside no `#if` but the file's guard. */
function isUnconditional({ includer, offset }: MissingInclude, disk: Disk): boolean {
  const before = disk.content(includer).text.slice(0, offset);
  const guard = guardOf(before) !== undefined && !includer.endsWith('.c');
  return openConditionals(before) <= Number(guard);
}

/** Gives their file names. With `words`, only the sources count that spell one, or include a file that does. */
export function unmadeHeaders(contents: Contents, builds: Builds, disk: Disk, words: readonly string[]): string[] {
  const { units, textFiles, templates } = contents;
  const sources = [...new Set(units.filter(({ build }) => build !== 'unlisted').map(({ path }) => path))];
  const standIns = templates.filter(({ state }) => state === 'missing').map(({ header }) => header);
  const all = builds.compile(sources);
  const absent = all.missing.filter(({ isInstalled }) => !isInstalled);
  const scripts = absent.length > 0 ? textFiles.filter((path) => BUILD_SCRIPT.test(path)) : [];
  const made = [...new Set(absent.map(({ name }) => name))]
    .filter((name) => scripts.some((path) => makes(disk.content(path).text, basename(name))))
    .filter((name) => absent.some((each) => each.name === name && isUnconditional(each, disk)));
  const open = new Set([...standIns.filter((path) => all.reached.has(path)), ...made]);
  if (open.size === 0) return [];

  const found = new Set<string>();
  const spelling = new Set(
    [...all.reached].filter((path) => words.some((word) => disk.content(path).text.includes(word))),
  );
  for (const source of sources) {
    if (open.size === 0) break;
    const { reached, missing } = builds.compile([source]);
    if (words.length > 0 && ![...reached].some((path) => spelling.has(path))) continue;
    for (const name of [...reached, ...missing.map((each) => each.name)])
      if (open.delete(name)) found.add(basename(name));
  }
  return [...found].sort();
}
