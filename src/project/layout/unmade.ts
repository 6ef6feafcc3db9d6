/** The headers that the project's own build would make, and has not yet. */
import { basename } from 'node:path';
import type { Builds } from '../builds/builds.js';
import type { Disk } from '../files/disk.js';
import type { MissingInclude } from '../includes/graph.js';
import { guardOf } from '../files/languages.js';
import type { Template } from '../model.js';

const BUILD_SCRIPT =
  /(^|[\\/])(configure[^\\/]*|CMakeLists\.txt|meson\.build|(GNU)?[Mm]akefile[^\\/]*|[^\\/.]+)$|\.(mk|cmake|sh|def)$/;

/** Whether a line names the file as what is made: a target, a redirection, an output, or a path put in a variable. */
function makes(script: string, name: string): boolean {
  if (!script.includes(name)) return false;
  const file = `(?<![\\w.-])${name.replace(/\W/g, '\\$&')}(?![\\w.-])`;
  const before = '>\\s*\\S*|\\w=\\S*\\$\\S*/|(?:OUTPUT|output|configure_file|CONFIG_HEADERS?)\\b[^)]{0,200}';
  return new RegExp(`(?:${before})${file}|^[^\\t#:\\n]*${file}[^:=\\n]*:(?!=)`, 'm').test(script);
}

/** Inside no `#if` but the file's guard. */
function isUnconditional({ includer, offset }: MissingInclude, disk: Disk): boolean {
  const before = disk.content(includer).text.slice(0, offset);
  const count = (pattern: RegExp): number => before.match(pattern)?.length ?? 0;
  const guard = guardOf(before) !== undefined && !includer.endsWith('.c');
  return count(/^[ \t]*#[ \t]*if/gm) - count(/^[ \t]*#[ \t]*endif/gm) <= Number(guard);
}

export interface Sought {
  readonly builds: Builds;
  readonly disk: Disk;
  /** The sources that are built. */
  readonly sources: readonly string[];
  readonly textFiles: readonly string[];
  readonly templates: readonly Template[];
}

/** The file names of those that a source needs, if what it includes spells one of `words`, or there are none. */
export function unmadeHeaders(
  { builds, disk, sources, textFiles, templates }: Sought,
  words: readonly string[],
): string[] {
  const standIns = templates.filter(({ state }) => state === 'missing').map(({ header }) => header);
  const all = builds.compile(sources);
  const absent = all.missing.filter(({ isInstalled }) => !isInstalled);
  const scripts = absent.length > 0 ? textFiles.filter((path) => BUILD_SCRIPT.test(path)) : [];
  const made = [...new Set(absent.map(({ name }) => name))]
    .filter((name) => scripts.some((path) => makes(disk.content(path).text, basename(name))))
    .filter((name) => absent.some((each) => each.name === name && isUnconditional(each, disk)));
  const open = new Set([...standIns.filter((path) => all.reached.has(path)), ...made]);

  const found: string[] = [];
  const spelling = new Set(
    [...all.reached].filter((path) => open.size > 0 && words.some((word) => disk.content(path).text.includes(word))),
  );
  for (const source of sources) {
    if (open.size === 0) break;
    const { reached, missing } = builds.compile([source]);
    if (words.length > 0 && ![...spelling].some((path) => reached.has(path))) continue;
    for (const name of [...reached, ...missing.map((each) => each.name)])
      if (open.delete(name)) found.push(basename(name));
  }
  return [...new Set(found)].sort();
}
