/**
 * The include graph before lexing. It finds `#include` lines by a pattern, and follows them in every `#if` arm,
 * to learn which files a unit can reach and which include folders it needs.
 */
import { dirname } from 'node:path';
import { cached } from '../../base/collections.js';
import { isInside, resolved } from '../../base/system/paths.js';
import { displayText } from '../encodings/encoding.js';
import { type Include, includesIn } from '../files/directive-lines.js';
import type { Disk } from '../files/disk.js';
import { isLibraryHeader } from '../files/languages.js';
import type { HeaderFiles } from '../files/source-tree.js';
import type { Flags } from '../flags/flags.js';
import type { Options } from '../model.js';
import { type ChosenFolder, FolderInference } from './infer-folders.js';

const COMPUTED_INCLUDE = /^[ \t]*#[ \t]*include[ \t]+\w/m;

/** An include of a header that is neither the project's nor the C library's. Another library may have installed it. */
export interface MissingInclude extends Include {
  readonly includer: string;
  readonly isInstalled: boolean;
}

export interface Reach {
  /** The starting files, and all that they include short of system headers. */
  readonly files: ReadonlySet<string>;
  readonly inferred: Partial<Flags>;
  readonly missing: readonly MissingInclude[];
  /** As in `Options.links`. */
  readonly links: ReadonlyMap<string, string>;
}

export class IncludeGraph {
  private readonly includes = new Map<string, Include[]>();
  private readonly linked = new Map<Options, Map<string, Options>>();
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
    const links = new Map(options.links);
    const searched = new Map<string, string | undefined>();
    const system = [...options.systemIncludes, ...options.compiler.systemIncludes];

    const search = ({ name, quoted }: Include): string | undefined => {
      const given = disk.searchEntry(quoted ? [...options.quoteIncludes, ...options.includes] : options.includes, name);
      if (given !== undefined) return given;
      const installed = disk.search(system, name);
      const mayInfer = home !== undefined && !disk.search(options.systemIncludes, name);
      const choice = mayInfer && inference.choose(name, quoted, installed !== undefined, home);
      // `-isystem` and `-idirafter` may name folders of the project too.
      if (!choice) return installed !== undefined && isInside(disk.root, installed) ? installed : undefined;
      chosen.push(choice);
      return disk.searchEntry([choice.folder], name);
    };
    const follow = (include: Include, folder: string, includer?: string): void => {
      const { name, quoted } = include;
      const entry =
        (quoted && disk.searchEntry([folder], name)) || cached(searched, `${quoted}${name}`, () => search(include));
      if (entry !== undefined) {
        const path = disk.realFile(entry)!;
        if (!files.has(path) && this.readsOtherwise(path, entry)) links.set(path, entry);
        files.add(path);
      } else if (includer !== undefined && !isLibraryHeader(name))
        missing.push({ ...include, includer, isInstalled: disk.search(system, name) !== undefined });
    };

    for (const name of options.forcedIncludes) follow({ name, quoted: true, offset: 0 }, options.directory);
    for (const include of includesIn(options.definitions, String)) follow(include, options.directory);
    // The set grows while it is walked, by each file once.
    for (const file of files) {
      const folder = dirname(links.get(file) ?? file);
      for (const include of this.includesOf(file)) follow(include, folder, file);
    }
    const inferred = home === undefined ? {} : inference.flagsFor(chosen, home, options.includes);
    return { files, missing, links, inferred };
  }

  /** Whether a file may include other headers if it is opened by this name, which is a link to it, than by its own. */
  readsOtherwise(path: string, name: string): boolean {
    if (name === path || resolved(dirname(name)) === dirname(path)) return false;
    const beside = (file: string, include: Include) => this.disk.search([dirname(file)], include.name);
    return (
      COMPUTED_INCLUDE.test(this.disk.content(path).text) ||
      this.includesOf(path).some((include) => include.quoted && beside(name, include) !== beside(path, include))
    );
  }

  /** These options with `links`. Equal arguments give the same object, so that units still share their options. */
  through(options: Options, links: ReadonlyMap<string, string>): Options {
    if (links.size === (options.links?.size ?? 0)) return options;
    const known = cached(this.linked, options, () => new Map<string, Options>());
    return cached(known, JSON.stringify([...links]), () => ({ ...options, links }));
  }

  private includesOf(path: string): Include[] {
    return cached(this.includes, path, () => {
      const content = this.disk.content(path);
      return includesIn(content.text, (name) => displayText(content, name));
    });
  }
}
