/**
 * The include graph before lexing. It finds `#include` lines by a pattern, and follows them in every `#if` arm,
 * to learn which files a unit can reach and which include folders it needs.
 */
import { dirname } from 'node:path';
import { cached } from '../../base/collections.js';
import { isInside } from '../../base/system/paths.js';
import { displayText } from '../encodings/encoding.js';
import type { Disk } from '../files/disk.js';
import { isLibraryHeader } from '../files/languages.js';
import type { HeaderFiles } from '../files/source-tree.js';
import type { Flags } from '../flags/flags.js';
import type { Options } from '../model.js';
import { type ChosenFolder, FolderInference } from './infer-folders.js';

/** `#define PORT "port.h"` counts as an include too, as an `#include PORT` most likely follows. */
const DIRECTIVE =
  /#[ \t]*(?:include(?:_next)?[ \t]*(["<])([^">\r\n]+)[">]|define[ \t]+\w+[ \t]+(["<])([^">\r\n]+\.(?:h|inc|def))[">])/g;

interface Include {
  readonly name: string;
  readonly quoted: boolean;
  readonly offset: number;
}

/** An include of a header that is neither the project's nor the C library's. Another library may have installed it. */
export interface MissingInclude extends Include {
  readonly includer: string;
  readonly isInstalled: boolean;
}

interface Reach {
  /** The starting files, and all that they include short of system headers. */
  readonly files: ReadonlySet<string>;
  readonly inferred: Partial<Flags>;
  readonly missing: readonly MissingInclude[];
}

function includesIn(text: string, spell: (name: string) => string): Include[] {
  const found: Include[] = [];
  for (const match of text.matchAll(DIRECTIVE)) {
    let start = match.index;
    while (text[start - 1] === ' ' || text[start - 1] === '\t' || text[start - 1] === '\f') start--;
    if (start > 0 && !'\r\n/'.includes(text.charAt(start - 1))) continue;
    if (text.startsWith('//', start - 2)) continue;
    const name = spell(match[2] ?? match[4]!).replace(/\\+/g, '/');
    found.push({ name, quoted: (match[1] ?? match[3]) === '"', offset: match.index });
  }
  return found;
}

export class IncludeGraph {
  private readonly includes = new Map<string, Include[]>();
  readonly inference: FolderInference;

  constructor(
    private readonly disk: Disk,
    headers: () => HeaderFiles,
  ) {
    this.inference = new FolderInference(disk, headers);
  }

  /** With `home`, the folder of the starting files, missing include folders are inferred. */
  reach(starts: readonly string[], options: Options, home?: string): Reach {
    const { disk, inference } = this;
    const files = new Set(starts);
    const chosen: ChosenFolder[] = [];
    const missing: MissingInclude[] = [];
    const searched = new Map<string, string | undefined>();
    const system = [...options.systemIncludes, ...options.compiler.systemIncludes];

    const search = ({ name, quoted }: Include): string | undefined => {
      const given = disk.search(quoted ? [...options.quoteIncludes, ...options.includes] : options.includes, name);
      if (given !== undefined) return given;
      const installed = disk.search(system, name);
      const mayInfer = home !== undefined && !disk.search(options.systemIncludes, name);
      const choice = mayInfer && inference.choose(name, quoted, installed !== undefined, home);
      // `-isystem` and `-idirafter` may name folders of the project too.
      if (!choice) return installed !== undefined && isInside(disk.root, installed) ? installed : undefined;
      chosen.push(choice);
      return disk.search([choice.folder], name);
    };
    const follow = (include: Include, folder: string, includer?: string): void => {
      const { name, quoted } = include;
      const path =
        (quoted && disk.search([folder], name)) || cached(searched, `${quoted}${name}`, () => search(include));
      if (path !== undefined) files.add(path);
      else if (includer !== undefined && !isLibraryHeader(name))
        missing.push({ ...include, includer, isInstalled: disk.search(system, name) !== undefined });
    };

    for (const name of options.forcedIncludes) follow({ name, quoted: true, offset: 0 }, options.directory);
    for (const include of includesIn(options.definitions, String)) follow(include, options.directory);
    // The set grows while it is walked, by each file once.
    for (const file of files) {
      const folder = dirname(file);
      for (const include of this.includesOf(file)) follow(include, folder, file);
    }
    return { files, missing, inferred: home === undefined ? {} : inference.flagsFor(chosen, home, options.includes) };
  }

  private includesOf(path: string): Include[] {
    return cached(this.includes, path, () => {
      const content = this.disk.content(path);
      return includesIn(content.text, (name) => displayText(content, name));
    });
  }
}
