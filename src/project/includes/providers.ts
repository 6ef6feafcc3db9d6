/** Finds the folders that could provide a header which the flags do not lead to. */
import { basename, join, sep } from 'node:path';
import { isCopy } from './copies.js';
import { cached } from '../../base/collections.js';
import type { Disk } from '../files/disk.js';
import { asGuard, namesMadeBy } from '../files/languages.js';
import { distance } from '../../base/system/paths.js';

/** Where to look for a header that the flags do not lead to. */
export interface HeaderFiles {
  /** Paths as an include would spell them, so links are not resolved. */
  readonly files: readonly string[];
  /** The regular files among them that are not ignored. */
  readonly own: readonly string[];
  /** Those in ignored folders, where a build puts what it makes, and copies of anything. */
  readonly generated: readonly string[];
  readonly templates: readonly string[];
  /** Those that exist only in memory. */
  readonly standIns: readonly string[];
  /** Folders whose files are not listed. */
  readonly folders: readonly string[];
}

export class Providers {
  /** The ignored copies of the project's headers that were passed over. */
  readonly copies = new Set<string>();
  private readonly known = new Map<string, string[]>();
  private readonly indexes = new Map<readonly string[], Map<string, string[]>>();
  /** The folders that were offered for what a build makes. */
  private readonly ofBuild = new Set<string>();
  private own: ReadonlySet<string> | undefined;
  private templated: ReadonlySet<string> | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly headers: () => HeaderFiles,
    private readonly has: (folder: string, name: string) => boolean,
  ) {}

  /** The project's own header wins over an installed one, and that over one in an ignored folder, unless a template makes it. */
  of(name: string, isInstalled: boolean): string[] {
    return cached(this.known, `${isInstalled}${name}`, () => {
      const { files, generated, standIns, folders } = this.headers();
      const isMade = this.hasTemplate(name);
      const isOriginal = (folder: string): boolean => isMade || !this.isIgnoredCopy(join(folder, name));
      const own = this.among(files, name).filter(isOriginal);
      const made = isMade || (own.length === 0 && !isInstalled) ? this.among(generated, name).filter(isOriginal) : [];
      if (own.length + made.length === 0) made.push(...this.among(standIns, name));
      else for (const folder of made) this.ofBuild.add(folder);
      return own.length + made.length > 0
        ? [...own, ...made]
        : folders.filter((folder) => this.has(folder, name) && isOriginal(folder));
    });
  }

  byDistance(home: string, folders: readonly string[]): string[] {
    const cost = (folder: string): number =>
      distance(home, folder) -
      (/^inc(lude)?$/i.test(basename(folder)) ? 0.5 : 0) -
      (this.ofBuild.has(folder) ? 0.25 : 0);
    const costs = new Map(folders.map((folder) => [folder, cost(folder)]));
    return [...folders].sort().sort((a, b) => costs.get(a)! - costs.get(b)!);
  }

  /** The order of search. A build folder may hold old copies of the project's headers, so it comes last. */
  inOrder(folders: readonly string[], home: string | undefined): string[] {
    const order = home === undefined ? [...folders].sort() : this.byDistance(home, folders);
    return order.sort((a, b) => Number(this.ofBuild.has(a)) - Number(this.ofBuild.has(b)));
  }

  private isIgnoredCopy(path: string): boolean {
    const { own } = this.headers();
    const real = this.disk.realFile(path);
    if (real === undefined || (this.own ??= new Set(own)).has(real) || !isCopy(real, own, this.disk)) return false;
    this.copies.add(real);
    return true;
  }

  private hasTemplate(name: string): boolean {
    this.templated ??= new Set(
      this.headers().templates.flatMap((path) => namesMadeBy(path, this.disk.content(path).text)),
    );
    return this.templated.has(asGuard(name));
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
