/**
 * Follows `#include` lines without preprocessing, in every `#if` arm at once, to learn which files a unit can
 * reach and which include folders it needs.
 */
import { basename, dirname, join, sep } from 'node:path';
import { cached, type Disk } from './disk.js';
import { displayText } from './encoding.js';
import type { Flags } from './flags.js';
import { isLibraryHeader } from './languages.js';
import type { Options } from './model.js';
import { distance } from './paths.js';

/** A macro that stands for a header name is taken for an include too, as it most likely ends up in one. */
const DIRECTIVE =
  /#[ \t]*(?:include(?:_next)?[ \t]*(["<])([^">\r\n]+)[">]|define[ \t]+\w+[ \t]+(["<])([^">\r\n]+\.(?:h|inc|def))[">])/g;

interface Include {
  readonly name: string;
  readonly quoted: boolean;
}

/** Where to look for a header that the flags do not lead to. */
export interface Headers {
  /** Paths as an include would spell them, so links are not resolved. */
  readonly files: readonly string[];
  /** Folders whose files are not listed. */
  readonly folders: readonly string[];
}

export interface Reach {
  /** The starting files, and all that they include short of system headers. */
  readonly files: ReadonlySet<string>;
  readonly inferred: Partial<Flags>;
}

function includesIn(text: string, spell: (name: string) => string): Include[] {
  const found: Include[] = [];
  for (const match of text.matchAll(DIRECTIVE)) {
    let start = match.index;
    while (text[start - 1] === ' ' || text[start - 1] === '\t' || text[start - 1] === '\f') start--;
    if (start > 0 && !'\r\n/'.includes(text.charAt(start - 1))) continue;
    if (text.startsWith('//', start - 2)) continue;
    found.push({ name: spell(match[2] ?? match[4]!).replace(/\\+/g, '/'), quoted: (match[1] ?? match[3]) === '"' });
  }
  return found;
}

export class IncludeGraph {
  private readonly includes = new Map<string, Include[]>();
  private readonly found = new Map<string, string | undefined>();
  private readonly providers = new Map<string, string[]>();
  private readonly hiding = new Map<string, boolean>();
  private byName: Map<string, string[]> | undefined;

  /** `headers` is called only once an include cannot be found, since it may have to scan a large tree. */
  constructor(
    private readonly disk: Disk,
    private readonly headers: () => Headers,
  ) {}

  /** With `home`, the folder of the starting files, missing include folders are inferred. */
  reach(starts: readonly string[], options: Options, home?: string): Reach {
    const files = new Set(starts);
    const needed = new Map<string, { angled: boolean }>();
    const searched = new Set<string>();
    const system = [...options.systemIncludes, ...options.compiler.systemIncludes];
    let ambiguous = false;

    const search = ({ name, quoted }: Include): string | undefined => {
      const given = this.first(quoted ? [...options.quoteIncludes, ...options.includes] : options.includes, name);
      if (given !== undefined || home === undefined || this.first(options.systemIncludes, name)) return given;
      const standard = isLibraryHeader(name) && this.first(system, name) !== undefined;
      if (standard && !quoted) return undefined;
      const folders = this.providersOf(name).filter((folder) => !standard || this.isOwnHeader(folder, name, home));
      const [nearest] = byDistance(home, folders);
      if (nearest === undefined) return undefined;
      ambiguous ||= folders.length > 1;
      cached(needed, nearest, () => ({ angled: false })).angled ||= !quoted;
      return this.first([nearest], name);
    };
    const follow = (include: Include, folder: string): void => {
      let path = include.quoted ? this.first([folder], include.name) : undefined;
      const key = `${include.quoted}${include.name}`;
      if (path === undefined && !searched.has(key)) {
        searched.add(key);
        path = search(include);
      }
      if (path !== undefined) files.add(path);
    };

    const commandLine = [
      ...options.forcedIncludes.map((name) => ({ name, quoted: true })),
      ...includesIn(options.definitions, String),
    ];
    for (const include of commandLine) follow(include, options.directory);
    for (const file of files) {
      const folder = dirname(file);
      for (const include of this.includesOf(file)) follow(include, folder);
    }
    // One order for all lets more units share their options, so nearness decides only where it must.
    const order = ambiguous && home !== undefined ? byDistance(home, [...needed.keys()]) : [...needed.keys()].sort();
    return {
      files,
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
      this.headers().files.some(
        (path) => path.startsWith(folder + sep) && isLibraryHeader(path.slice(folder.length + 1)),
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

  /** The folders in which `name` can be found; with the right letter case, if there are any. */
  private providersOf(name: string): string[] {
    return cached(this.providers, name, () => {
      const { files, folders } = this.headers();
      if (!this.byName) {
        this.byName = new Map();
        for (const path of files) cached(this.byName, basename(path).toLowerCase(), () => []).push(path);
      }
      const ending = join(sep, name);
      const named = (this.byName.get(basename(name).toLowerCase()) ?? []).filter((path) =>
        path.toLowerCase().endsWith(ending.toLowerCase()),
      );
      const exact = named.filter((path) => path.endsWith(ending));
      const listed = (exact.length > 0 ? exact : named).map((path) => path.slice(0, -ending.length) || sep);
      const providers = listed.filter((folder) => this.first([folder], name));
      return providers.length > 0 ? providers : folders.filter((folder) => this.first([folder], name));
    });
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

function byDistance(home: string, folders: readonly string[]): string[] {
  const cost = (folder: string): number => distance(home, folder) - (/^inc(lude)?$/i.test(basename(folder)) ? 0.5 : 0);
  return [...folders].sort().sort((a, b) => cost(a) - cost(b));
}
