/** The files and folders that the command line names, and the tree around them, less what is excluded or ignored. */
import { basename, dirname, join, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { cached, groupBy } from '../../base/collections.js';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { repositoryOf, skippedByGit } from '../../base/system/git.js';
import { commonFolder, displayPath, isInside, kindOf, realPath, someOf } from '../../base/system/paths.js';
import type { Report } from '../model.js';
import { isSourceOrHeader, madeFrom } from './languages.js';
import { filesBelow, isHidden, scan, type Scan } from './scan.js';

export interface TreeRequest {
  readonly cwd: string;
  /** Files and folders; none means the working directory. */
  readonly paths: readonly string[];
  readonly exclude: readonly string[];
}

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
  /** Folders whose files are not listed, to be tried last. */
  readonly folders: readonly string[];
}

/** As in .gitignore, a pattern without a slash matches at any depth, and a folder stands for all that is in it. */
function excluder(globs: readonly string[], cwd: string, root: string): (path: string) => boolean {
  const patterns = globs.filter(Boolean).flatMap((glob) => {
    const trimmed = (sep === '/' ? glob : glob.replaceAll(sep, '/')).replace(/\/+$/, '');
    if (!trimmed.includes('/')) return [`**/${trimmed}`];
    return [displayPath(root, resolve(cwd, trimmed)), trimmed.replace(/^\.?\//, '')];
  });
  if (patterns.length === 0) return () => false;
  const withContents = patterns.flatMap((pattern) => [pattern, `${pattern}/**`]).filter(Boolean);
  const matches = picomatch(withContents, { dot: true, nonegate: true });
  return (path) => matches(displayPath(root, path));
}

export class SourceTree {
  readonly cwd: string;
  /** The working directory if it holds all the paths, and otherwise the deepest folder that does. */
  readonly root: string;
  readonly namedFiles: string[] = [];
  readonly namedFolders: string[] = [];
  /** How far to look for headers and their other users: the root, or a repository below it that holds all the paths. */
  readonly surroundings: string;
  readonly isExcluded: (path: string) => boolean;
  private readonly scans = new Map<string, Scan>();
  private links: Map<string | undefined, string[]> | undefined;
  private knownHeaders: HeaderFiles | undefined;

  constructor(
    private readonly request: TreeRequest,
    private readonly report: Report,
  ) {
    const { paths, exclude } = request;
    const cwd = (this.cwd = realPath(request.cwd) ?? resolve(request.cwd));
    for (const path of paths.length > 0 ? paths : ['.']) {
      const real = realPath(resolve(cwd, path));
      const kind = real === undefined ? undefined : kindOf(real);
      if (real === undefined || !kind)
        throw new Failure(diagnostic('no-such-path', `there is no file or folder ${path}`));
      if (kind === 'file' && isInside(cwd, resolve(cwd, path)) && !isInside(cwd, real)) this.reportLink(path);
      else (kind === 'file' ? this.namedFiles : this.namedFolders).push(real);
    }
    const folders = [...this.namedFolders, ...this.namedFiles.map((path) => dirname(path))];
    const common = folders.length > 0 ? commonFolder(folders) : cwd;
    this.root = isInside(cwd, common) ? cwd : common;
    if (this.root !== cwd) report(diagnostic('project-root', `file names are relative to ${this.root}`));
    const repository = repositoryOf(common);
    this.surroundings = repository !== undefined && isInside(this.root, repository) ? repository : this.root;
    this.isExcluded = excluder(exclude, cwd, this.root);
  }

  /** The first few of these files, for a message. */
  list(paths: readonly string[]): string {
    return someOf(paths.map((path) => displayPath(this.root, path)));
  }

  /** The real paths of all the files below a folder that may be edited. */
  filesIn(folder: string): string[] {
    const { files, links, unreadable, maybeTracked } = this.scanOf(folder);
    const named = this.namedFolders.includes(folder);
    const guessed = this.list(maybeTracked.filter((path) => !this.isExcluded(path)));
    const message = `git does not say what it tracks, so these count as ignored: ${guessed}`;
    if (named && guessed) this.report(diagnostic('git-unavailable', message));
    for (const { folder: path, reason } of named ? unreadable : []) {
      if (!this.isExcluded(path))
        this.report(diagnostic('unreadable-file', `cannot list ${displayPath(this.root, path)}: ${reason}`));
    }
    const linked = links.flatMap((link) => {
      const real = realPath(link);
      if (real === undefined || this.isExcluded(link)) return [];
      if (isInside(this.root, real)) return [real];
      if (named && isSourceOrHeader(link)) this.reportLink(displayPath(this.root, link));
      return [];
    });
    return [...files, ...linked].filter((path) => !this.isExcluded(path));
  }

  /** Excluded and ignored headers count too: they are not ours, but must be found. */
  headers(): HeaderFiles {
    if (this.knownHeaders) return this.knownHeaders;
    const scans = [...new Set([this.surroundings, ...this.namedFolders])].map((folder) => this.scanOf(folder));
    const linked = scans
      .flatMap(({ linkedFolders }) => linkedFolders)
      .flatMap((link) => [dirname(link), link, join(link, 'include')]);
    return (this.knownHeaders = {
      files: [...new Set(scans.flatMap(({ files, links, ignored }) => [...files, ...links, ...ignored]))],
      own: scans.flatMap(({ files }) => files),
      generated: filesBelow([...new Set(scans.flatMap(({ ignoredFolders }) => ignoredFolders))]),
      templates: scans.flatMap(({ files }) => files.filter((path) => madeFrom(path))),
      standIns: [],
      folders: [...new Set([this.surroundings, join(this.surroundings, 'build'), ...linked])],
    });
  }

  /** The links to a file that are neither ignored nor excluded. */
  linksTo(path: string): readonly string[] {
    this.links ??= groupBy(this.scanOf(this.surroundings).links, realPath);
    return this.links.get(path)?.filter((link) => !this.isExcluded(link)) ?? [];
  }

  /** The C files that are left out because they are excluded, or under a hidden name. */
  excludedOrHidden(): string[] {
    const hidden = this.namedFolders.flatMap((folder) => this.scanOf(folder).hidden);
    const excluded = this.request.exclude.length > 0 ? this.headers().files.filter(this.isExcluded) : [];
    return [...new Set([...excluded, ...hidden, ...filesBelow(hidden)])].filter(isSourceOrHeader).sort();
  }

  /** Every file in the surroundings that git does not ignore, even if it is excluded or hidden. */
  unignored(): string[] {
    const { files, hidden } = this.scanOf(this.surroundings);
    return [...files, ...hidden.filter((path) => kindOf(path) === 'file'), ...filesBelow(hidden)];
  }

  /** Warns of the C files that a sparse checkout leaves off the disk. */
  reportAbsent(): void {
    const repository = repositoryOf(this.surroundings);
    const skipped = repository === undefined ? [] : skippedByGit(repository, this.surroundings);
    const absent = this.list(
      skipped.filter((path) => isSourceOrHeader(path) && !kindOf(path) && !this.isExcluded(path)),
    );
    const message = `the sparse checkout leaves out C files that may use the type: ${absent}`;
    if (absent) this.report(diagnostic('sparse-checkout', message));
  }

  /** For a file that is not owned. Undefined if it lies outside the root. */
  whyLeftOut(path: string): 'ignored by git' | 'excluded' | 'hidden' | 'outside the given paths' | undefined {
    if (!isInside(this.root, path)) return undefined;
    if (this.isExcluded(path)) return 'excluded';
    const top = this.namedFolders.findLast((folder) => isInside(folder, path)) ?? this.surroundings;
    const { ignored, ignoredFolders } = this.scanOf(top);
    const left = [...ignored, ...ignoredFolders].find((each) => isInside(each, path));
    if (isHidden(basename(left ?? path))) return 'hidden';
    return left === undefined ? 'outside the given paths' : 'ignored by git';
  }

  private scanOf(folder: string): Scan {
    return cached(this.scans, folder, () => scan(folder, this.root));
  }

  private reportLink(name: string): void {
    const message = `${name} is a link to a file outside the project, and is left alone`;
    this.report(diagnostic('link-leaves-project', message));
  }
}
