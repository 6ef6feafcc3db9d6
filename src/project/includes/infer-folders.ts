/**
 * Infers the `-I` flags of a file that no database lists. For `#include "lib/api.h"`, each folder that holds
 * `lib/api.h` is a candidate, and the one nearest to the file's own folder, its `home`, is chosen.
 */
import { basename, join, sep } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import { distance } from '../../base/system/paths.js';
import { definedMacros, guardOf } from '../files/directive-lines.js';
import type { Disk } from '../files/disk.js';
import { asGuard, isHeader, isLibraryHeader, namesMadeBy } from '../files/languages.js';
import type { HeaderFiles } from '../files/source-tree.js';
import type { Flags } from '../flags/flags.js';
import { type Nearest, nearestAmong } from './nearest-folder.js';

/** A folder that supplies the standard headers which some platform lacks, as `msvc/stdint.h` does. */
const FOR_OTHER_PLATFORM = /compat|msvc|win(32|dows)|missing|replace/i;

export interface ChosenFolder {
  readonly folder: string;
  readonly quoted: boolean;
  /** Whether another folder has a header of that name too. */
  readonly hasRival: boolean;
}

export class FolderInference {
  /** The ignored copies of the project's headers that were not taken as candidates. */
  readonly passedOver = new Set<string>();
  /** The ignored folders that have been candidates. A build writes to them. */
  private readonly buildFolders = new Set<string>();
  private readonly candidates = new Map<string, { likely: string[]; onlyAtHome: ReadonlySet<string> }>();
  private readonly nearest = new Map<readonly string[], Nearest>();
  private readonly byFileName = new Map<readonly string[], Map<string, string[]>>();
  private byGuard: Map<string, string[]> | undefined;
  private own: ReadonlySet<string> | undefined;
  private templated: ReadonlySet<string> | undefined;
  private hiding: ReadonlySet<string> | undefined;

  /** `headers` is called only once an include cannot be found, since it may have to scan a large tree. */
  constructor(
    private readonly disk: Disk,
    private readonly headers: () => HeaderFiles,
  ) {}

  /** `isInstalled` says that the system has a header of this name. */
  choose(name: string, quoted: boolean, isInstalled: boolean, home: string): ChosenFolder | undefined {
    const isStandard = isInstalled && isLibraryHeader(name);
    if (isStandard && !quoted) return undefined;
    const { likely, onlyAtHome } = cached(this.candidates, `${isInstalled}${name}`, () => {
      const all = this.foldersWith(name, isInstalled).sort();
      const groups = groupBy(all, (folder) => (isStandard ? this.whoSeesStandardName(folder, name) : 'all'));
      return { likely: groups.get('all') ?? [], onlyAtHome: new Set(groups.get('its own files')) };
    });
    if (onlyAtHome.has(home)) return { folder: home, quoted, hasRival: likely.length > 0 };
    const folder = cached(this.nearest, likely, () => nearestAmong(likely, this.bonus))(home);
    return folder === undefined ? undefined : { folder, quoted, hasRival: likely.length > 1 };
  }

  /** `given` are the `-I` folders that the file has already, which must still be searched first. */
  flagsFor(chosen: readonly ChosenFolder[], home: string, given: readonly string[]): Partial<Flags> {
    // One order for all lets more units share their options, so nearness decides only where it must.
    const isAmbiguous = chosen.some(({ hasRival }) => hasRival);
    const costs = new Map(
      chosen.map(({ folder }) => [folder, isAmbiguous ? distance(home, folder) - this.bonus(folder) : 0]),
    );
    // A build folder may hold old copies of the project's headers, so it comes last.
    const isBuilt = (folder: string): number => Number(this.buildFolders.has(folder));
    const all = [...costs.keys()].sort().sort((a, b) => isBuilt(a) - isBuilt(b) || costs.get(a)! - costs.get(b)!);
    // A folder goes where it cannot hide a system header: in `-iquote` if that will do, else after the system's own.
    const angled = new Set(chosen.filter(({ quoted }) => !quoted).map(({ folder }) => folder));
    const includes = all.filter((folder) => angled.has(folder) && !this.hidesLibraryHeader(folder));
    const lastIncludes = all.filter((folder) => angled.has(folder) && this.hidesLibraryHeader(folder));
    return { quoteIncludes: includes.length === all.length ? [] : [...given, ...all], includes, lastIncludes };
  }

  private readonly bonus = (folder: string): number =>
    (/^inc(lude)?$/i.test(basename(folder)) ? 0.5 : 0) + (this.buildFolders.has(folder) ? 0.25 : 0);

  /** An ignored folder counts only if a template makes the header, or neither the project nor the system has one. */
  private foldersWith(name: string, isInstalled: boolean): string[] {
    const { files, generated, templates, standIns, folders } = this.headers();
    this.templated ??= new Set(templates.flatMap((path) => namesMadeBy(path, this.disk.content(path).text)));
    const isMade = this.templated.has(asGuard(name));
    const isOriginal = (folder: string): boolean => isMade || !this.passesOver(join(folder, name));
    const own = this.among(files, name).filter(isOriginal);
    const made = isMade || (own.length === 0 && !isInstalled) ? this.among(generated, name).filter(isOriginal) : [];
    // A new build folder gains a bonus, which may change what is nearest.
    if (made.some((folder) => !this.buildFolders.has(folder))) this.nearest.clear();
    for (const folder of made) this.buildFolders.add(folder);
    const found = own.length + made.length > 0 ? [...own, ...made] : this.among(standIns, name);
    return found.length > 0
      ? found
      : folders.filter((folder) => this.disk.search([folder], name) && isOriginal(folder));
  }

  /** Which files mean the project's `"time.h"` in this folder, rather than the C library's. */
  private whoSeesStandardName(folder: string, name: string): 'all' | 'its own files' | 'none' {
    if (FOR_OTHER_PLATFORM.test(basename(folder))) return 'none';
    const isOwn =
      /^(inc|include|src)$/i.test(basename(folder)) || this.disk.search([folder], name.replace(/\.h$/, '.c'));
    return isOwn ? 'all' : 'its own files';
  }

  private passesOver(path: string): boolean {
    const real = this.disk.realFile(path);
    if (real === undefined || !this.isCopy(real)) return false;
    this.passedOver.add(real);
    return true;
  }

  /**
   * A build may copy the project's headers, or join them into one file such as `sqlite3.c`. Such a copy declares the
   * project's types as they were, and is made again from the migrated headers, so it should not be read. We know it by
   * a header's guard or else its name, and all its typedefs.
   */
  private isCopy(path: string): boolean {
    const textOf = (file: string): string => this.disk.content(file).text;
    const { own } = this.headers();
    const text = (this.own ??= new Set(own)).has(path) ? '' : textOf(path);
    if (!text.includes('typedef')) return false;
    const byGuard = (this.byGuard ??= groupBy(own.filter(isHeader), (file) => guardOf(textOf(file)) ?? basename(file)));
    const typedefsOf = (header: string) => textOf(header).match(/\btypedef\b.*/g);
    const suspects = [basename(path), ...definedMacros(text)].flatMap((name) => byGuard.get(name) ?? []);
    return suspects.some((header) => typedefsOf(header)?.every((line) => text.includes(line)));
  }

  /** The folders from which `name` leads to one of `paths`. The right letter case wins, if any path has it. */
  private among(paths: readonly string[], name: string): string[] {
    const index = cached(this.byFileName, paths, () => groupBy(paths, (path) => basename(path).toLowerCase()));
    const ending = join(sep, name);
    const named = (index.get(basename(name).toLowerCase()) ?? []).filter((path) =>
      path.toLowerCase().endsWith(ending.toLowerCase()),
    );
    const exact = named.filter((path) => path.endsWith(ending));
    const listed = (exact.length > 0 ? exact : named).map((path) => path.slice(0, -ending.length) || sep);
    return listed.filter((folder) => this.disk.search([folder], name));
  }

  private hidesLibraryHeader(folder: string): boolean {
    const hidingWith = (path: string): string[] =>
      [...path.matchAll(/[\\/]/g)].flatMap(({ index }) =>
        isLibraryHeader(path.slice(index + 1)) ? path.slice(0, index) : [],
      );
    this.hiding ??= new Set([...this.headers().files, ...this.headers().generated].flatMap(hidingWith));
    return this.hiding.has(folder);
  }
}
