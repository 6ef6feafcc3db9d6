/** Finds the folders that could provide a header which the flags do not lead to. */
import { basename, join, sep } from 'node:path';
import { cached } from './disk.js';
import { distance } from './paths.js';

/** Where to look for a header that the flags do not lead to. */
export interface Headers {
  /** Paths as an include would spell them, so links are not resolved. */
  readonly files: readonly string[];
  /** Those in ignored folders, where a build puts what it makes, and copies of anything. */
  readonly generated: readonly string[];
  /** The file names for which there is a template. */
  readonly templated: ReadonlySet<string>;
  /** Those that exist only in memory. */
  readonly standIns: readonly string[];
  /** Folders whose files are not listed. */
  readonly folders: readonly string[];
}

export class Providers {
  private readonly known = new Map<string, string[]>();
  private readonly indexes = new Map<readonly string[], Map<string, string[]>>();
  /** The folders that were offered for what a build makes. */
  private readonly ofBuild = new Set<string>();

  constructor(
    private readonly headers: () => Headers,
    private readonly has: (folder: string, name: string) => boolean,
  ) {}

  /** The project's own header wins over an installed one, and that over one in an ignored folder, unless a template makes it. */
  of(name: string, isInstalled: boolean): string[] {
    return cached(this.known, `${isInstalled}${name}`, () => {
      const { files, generated, templated, standIns, folders } = this.headers();
      const own = this.among(files, name);
      const isMade = templated.has(basename(name));
      const made = isMade || (own.length === 0 && !isInstalled) ? this.among(generated, name) : [];
      if (own.length + made.length === 0) made.push(...this.among(standIns, name));
      else for (const folder of made) this.ofBuild.add(folder);
      return own.length + made.length > 0 ? [...own, ...made] : folders.filter((folder) => this.has(folder, name));
    });
  }

  byDistance(home: string, folders: readonly string[]): string[] {
    const cost = (folder: string): number =>
      distance(home, folder) -
      (/^inc(lude)?$/i.test(basename(folder)) ? 0.5 : 0) -
      (this.ofBuild.has(folder) ? 0.25 : 0);
    return [...folders].sort().sort((a, b) => cost(a) - cost(b));
  }

  /** The order of search. A build folder may hold old copies of the project's headers, so it comes last. */
  inOrder(folders: readonly string[], home: string | undefined): string[] {
    const order = home === undefined ? [...folders].sort() : this.byDistance(home, folders);
    return order.sort((a, b) => Number(this.ofBuild.has(a)) - Number(this.ofBuild.has(b)));
  }

  /** With the right letter case, if there are any. */
  private among(paths: readonly string[], name: string): string[] {
    const byName = cached(this.indexes, paths, () => {
      const index = new Map<string, string[]>();
      for (const path of paths) cached(index, basename(path).toLowerCase(), () => []).push(path);
      return index;
    });
    const ending = join(sep, name);
    const named = (byName.get(basename(name).toLowerCase()) ?? []).filter((path) =>
      path.toLowerCase().endsWith(ending.toLowerCase()),
    );
    const exact = named.filter((path) => path.endsWith(ending));
    const listed = (exact.length > 0 ? exact : named).map((path) => path.slice(0, -ending.length) || sep);
    return listed.filter((folder) => this.has(folder, name));
  }
}
