/**
 * Follows `#include` lines without preprocessing, in every `#if` arm at once, to learn which files a unit can
 * reach and which include folders it needs.
 */
import { basename, dirname, sep } from 'node:path';
import { cached } from '../../base/collections.js';
import type { Disk } from '../files/disk.js';
import { displayText } from '../encodings/encoding.js';
import type { Flags } from '../flags/flags.js';
import { isLibraryHeader } from '../files/languages.js';
import type { Options } from '../model.js';
import { isInside } from '../../base/system/paths.js';
import { Providers, type HeaderFiles } from './providers.js';

/** A macro that stands for a header name is taken for an include too, as it most likely ends up in one. */
const DIRECTIVE =
  /#[ \t]*(?:include(?:_next)?[ \t]*(["<])([^">\r\n]+)[">]|define[ \t]+\w+[ \t]+(["<])([^">\r\n]+\.(?:h|inc|def))[">])/g;

interface Include {
  readonly name: string;
  readonly quoted: boolean;
  readonly offset: number;
}

/** One that neither the project nor the C library answers. */
export interface MissingInclude extends Include {
  readonly includer: string;
  readonly isInstalled: boolean;
}

export interface Reach {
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
  private readonly found = new Map<string, string | undefined>();
  private readonly hiding = new Map<string, boolean>();
  readonly providers: Providers;

  /** `headers` is called only once an include cannot be found, since it may have to scan a large tree. */
  constructor(
    private readonly disk: Disk,
    private readonly headers: () => HeaderFiles,
  ) {
    this.providers = new Providers(disk, headers, (folder, name) => this.first([folder], name) !== undefined);
  }

  /** With `home`, the folder of the starting files, missing include folders are inferred. */
  reach(starts: readonly string[], options: Options, home?: string): Reach {
    const files = new Set(starts);
    const needed = new Map<string, { angled: boolean }>();
    const searched = new Map<string, 'found' | 'installed' | 'missing'>();
    const missing: MissingInclude[] = [];
    const system = [...options.systemIncludes, ...options.compiler.systemIncludes];
    let ambiguous = false;

    const search = ({ name, quoted }: Include): string | undefined => {
      const given = this.first(quoted ? [...options.quoteIncludes, ...options.includes] : options.includes, name);
      if (given !== undefined || home === undefined || this.first(options.systemIncludes, name)) return given;
      const standard = isLibraryHeader(name) && this.first(system, name) !== undefined;
      if (standard && !quoted) return undefined;
      const folders = this.providers
        .of(name, this.first(system, name) !== undefined)
        .filter((folder) => !standard || this.isOwnHeader(folder, name, home));
      const [nearest] = this.providers.byDistance(home, folders);
      if (nearest === undefined) return undefined;
      ambiguous ||= folders.length > 1;
      cached(needed, nearest, () => ({ angled: false })).angled ||= !quoted;
      return this.first([nearest], name);
    };
    const follow = (include: Include, folder: string, includer?: string): void => {
      let path = include.quoted ? this.first([folder], include.name) : undefined;
      const key = `${include.quoted}${include.name}`;
      if (path === undefined && !searched.has(key)) {
        path = search(include);
        const installed = path === undefined ? this.first(system, include.name) : undefined;
        // `-isystem` and `-idirafter` may name folders of the project too.
        if (installed !== undefined && isInside(this.disk.root, installed)) path = installed;
        searched.set(
          key,
          path !== undefined || isLibraryHeader(include.name) ? 'found' : installed ? 'installed' : 'missing',
        );
      }
      if (path !== undefined) files.add(path);
      else if (includer !== undefined && searched.get(key) !== 'found')
        missing.push({ ...include, includer, isInstalled: searched.get(key) === 'installed' });
    };

    const commandLine = [
      ...options.forcedIncludes.map((name) => ({ name, quoted: true, offset: 0 })),
      ...includesIn(options.definitions, String),
    ];
    for (const include of commandLine) follow(include, options.directory);
    for (const file of files) {
      const folder = dirname(file);
      for (const include of this.includesOf(file)) follow(include, folder, file);
    }
    // One order for all lets more units share their options, so nearness decides only where it must.
    const order = this.providers.inOrder([...needed.keys()], ambiguous ? home : undefined);
    return {
      files,
      missing,
      inferred: this.asFlags(
        order,
        order.filter((folder) => needed.get(folder)?.angled),
        options,
      ),
    };
  }

  /** A folder goes where it cannot hide a system header: in `-iquote` if that will do, else after the system's own. */
  private asFlags(all: string[], angled: string[], options: Options): Partial<Flags> {
    const hides = (folder: string): boolean =>
      [this.headers().files, this.headers().generated].some((paths) =>
        paths.some((path) => path.startsWith(folder + sep) && isLibraryHeader(path.slice(folder.length + 1))),
      );
    const lastIncludes = angled.filter((folder) => cached(this.hiding, folder, () => hides(folder)));
    const includes = angled.filter((folder) => !lastIncludes.includes(folder));
    // The given -I folders must still come before the inferred ones.
    return {
      quoteIncludes: includes.length === all.length ? [] : [...options.includes, ...all],
      includes,
      lastIncludes,
    };
  }

  private includesOf(path: string): Include[] {
    return cached(this.includes, path, () => {
      const content = this.disk.content(path);
      return includesIn(content.text, (name) => displayText(content, name));
    });
  }

  private first(folders: readonly string[], name: string): string | undefined {
    // A project's String.h is not what <string.h> means.
    for (const exactCase of isLibraryHeader(name) ? [true] : [true, false]) {
      for (const folder of folders) {
        const path = cached(this.found, `${exactCase}${folder}\0${name}`, () =>
          this.disk.locate(folder, name, exactCase),
        );
        if (path !== undefined) return path;
      }
    }
    return undefined;
  }

  /** Tells the project's own "time.h" from a stand-in for some other platform, such as msvc/stdint.h. */
  private isOwnHeader(folder: string, name: string, home: string): boolean {
    const source = name.replace(/\.h$/, '.c');
    if (/compat|msvc|win(32|dows)|missing|replace/i.test(basename(folder))) return false;
    return (
      folder === home || /^(inc|include|src)$/i.test(basename(folder)) || this.first([folder], source) !== undefined
    );
  }
}
