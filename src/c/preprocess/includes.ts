/** The search for a header (C11 6.10.2), in the order that GCC and Clang use. */
import { cached } from '../../base/collections.js';
import { dirname, isAbsolute, join } from 'node:path';
import type { Options, Project, SourceFile } from '../../project/model.js';
import type { SourceToken } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';
import { LESS, STRING } from '../lex/symbols.js';

export interface HeaderName {
  readonly name: string;
  readonly angled: boolean;
}

export interface Found {
  readonly file: SourceFile;
  /** Which folder of the search path has it, for `#include_next`; -1 if it was found beside its includer. */
  readonly folder: number;
}

/** One search, and what came of it. */
export interface Search {
  readonly path: SearchPath;
  readonly header: HeaderName;
  readonly includer: string;
  /** As in `SearchPath.find`. */
  readonly after: number;
  readonly found: Found | undefined;
}

/** The header that a token names without any macro, if it does. */
export function literalHeaderName(sources: SourceStore, token: SourceToken): HeaderName | undefined {
  const sym = sources.sym(token);
  if (sources.symbols.kinds[sym] === STRING) return { name: sources.spelling(sym).slice(1, -1), angled: false };
  if (sym !== LESS) return undefined;
  const start = sources.start(token);
  const text = sources.file(token).text.slice(start, start + 4096);
  const joined = text.slice(0, text.indexOf('>') + 1).replace(/\\[ \t]*(\r\n?|\n)/g, '');
  const name = /^<([^>\r\n]*)>/.exec(joined)?.[1];
  return name === undefined ? undefined : { name, angled: true };
}

export class SearchPath {
  private static readonly made = new WeakMap<Options, SearchPath>();
  readonly folders: readonly string[];
  private readonly directory: string;
  private readonly links: Options['links'];
  private readonly firstAngled: number;
  /** The folders from here on are the compiler's own. */
  readonly firstBuiltIn: number;

  private constructor({ quoteIncludes, includes, systemIncludes, compiler, directory, links }: Options) {
    this.directory = directory;
    this.links = links;
    const system = new Set([...systemIncludes, ...compiler.systemIncludes]);
    this.folders = [...quoteIncludes, ...new Set(includes.filter((folder) => !system.has(folder))), ...system];
    this.firstAngled = quoteIncludes.length;
    this.firstBuiltIn = this.folders.length - system.size + new Set(systemIncludes).size;
  }

  static of(options: Options): SearchPath {
    return cached(SearchPath.made, options, () => new SearchPath(options));
  }

  /** A header that `-include` or `-imacros` names. */
  findForced(project: Project, name: string): SourceFile | undefined {
    return this.find(project, { name, angled: false }, join(this.directory, '-'))?.file;
  }

  /** Whether a search that was made along another path finds the same file along this one. */
  repeats(project: Project, { path, header, includer, after, found }: Search): boolean {
    if (path === this) return true;
    const again = this.find(project, header, includer, this.folders.lastIndexOf(path.folders[after]!));
    return again?.file === found?.file;
  }

  /** `after` is the includer's own folder, for `#include_next`. */
  find(project: Project, { name, angled }: HeaderName, includer: string, after = -1): Found | undefined {
    if (name === '') return undefined;
    const beside = (!angled && after < 0) || isAbsolute(name);
    const home = dirname(this.links?.get(includer) ?? includer);
    // A name in the wrong letter case is forgiven only if no folder has it in the right one.
    for (const exactCase of [true, false]) {
      const start = beside ? -1 : after >= 0 ? after + 1 : this.firstAngled;
      for (let folder = start; folder < this.folders.length; folder++) {
        const file = project.find(folder < 0 ? home : this.folders[folder]!, name, exactCase);
        if (file !== undefined) return { file, folder };
      }
    }
    return undefined;
  }
}
