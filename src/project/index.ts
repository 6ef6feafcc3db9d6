/** Finds a project's files, and how each is compiled. */
import { dirname, resolve } from 'node:path';
import { diagnostic, Failure, type Diagnostic } from '../diagnostics/index.js';
import { Builds, type Compilation } from './builds.js';
import { readDatabase } from './database.js';
import { cached, Disk } from './disk.js';
import { parseFlags, splitWords, type Flags } from './flags.js';
import { IncludeGraph } from './includes.js';
import { isForeignHeader, isHeader, isOtherLanguage, isSource } from './languages.js';
import type { Options, Project, Unit } from './model.js';
import { ownedFiles } from './ownership.js';
import { displayPath, realPath, someOf, isInside } from './paths.js';
import { Toolchain } from './toolchain.js';
import { Tree } from './tree.js';
import { projectOf, type Layout } from './view.js';

export interface ProjectRequest {
  readonly cwd: string;
  /** Files and folders; none means the working directory. */
  readonly paths: readonly string[];
  /** Compiler flags for every unit. */
  readonly flags: readonly string[];
  /** For each further build, the flags that it adds. */
  readonly also?: readonly string[] | undefined;
  /** compile_commands.json, or its folder. */
  readonly database?: string | undefined;
  readonly compiler?: string | undefined;
  readonly exclude: readonly string[];
}

function flagProblems(flags: readonly Flags[], root: string): Diagnostic[] {
  const dropped = [...new Set(flags.flatMap((each) => each.dropped))];
  const missing = [...new Set(flags.flatMap((each) => each.missingResponseFiles))].map((path) =>
    displayPath(root, path),
  );
  return [
    ...(dropped.length > 0 ? [diagnostic('flags-dropped', `not passed to the compiler: ${someOf(dropped)}`)] : []),
    ...(missing.length > 0 ? [diagnostic('bad-response-file', `cannot read the flags in ${someOf(missing)}`)] : []),
  ];
}

function furtherFlags(also: string, cwd: string): Flags {
  const words = splitWords(also);
  if (!words) throw new Failure(diagnostic('bad-usage', `--also has a quote that is not closed: ${also}`));
  return parseFlags(words, cwd);
}

/** Each source in each way that it is compiled, with the further builds last. */
function unitsOf(sources: readonly string[], builds: Builds, further: ReadonlyMap<string, Flags>) {
  const units: Unit[] = [];
  const reached = new Set<string>();
  const seen = new Map<string, Set<Options>>();
  const add = ({ options, reached: files }: Compilation, also?: string): void => {
    for (const file of files) reached.add(file);
    for (const [path, ways] of options) {
      const known = cached(seen, path, () => new Set());
      for (const way of ways.filter((each) => !known.has(each))) {
        known.add(way);
        units.push({ path, options: way, build: builds.knowledgeOf(path), also });
      }
    }
  };
  add(builds.compile(sources));
  const built = sources.filter((path) => builds.knowledgeOf(path) !== 'unlisted');
  for (const [also, flags] of further) add(builds.with(flags).compile(built), also);
  return { units, reached };
}

/** Sorts the owned files into C and the rest, and gives each C source its options. */
function layOut(
  owned: ReadonlySet<string>,
  tree: Tree,
  builds: Builds,
  further: ReadonlyMap<string, Flags>,
  disk: Disk,
): Pick<Layout, 'units' | 'files' | 'otherFiles' | 'textFiles'> {
  const all = [...owned].sort();
  const isUsable = (path: string): boolean => !disk.content(path).problem;
  const sources = all.filter((path) => isSource(path) && isUsable(path));
  const { units, reached } = unitsOf(sources, builds, further);
  const orphans = all.filter((path) => isHeader(path) && !reached.has(path));
  const foreign = new Set(orphans.filter((path) => isForeignHeader(disk.content(path).text)));
  const named = tree.namedFiles.filter((path) => owned.has(path) && !isOtherLanguage(path) && !reached.has(path));
  const reachedByOrphans = builds.compile([...orphans, ...named].filter((path) => !foreign.has(path))).reached;
  const isC = (path: string): boolean =>
    isSource(path) || reached.has(path) || (reachedByOrphans.has(path) && !foreign.has(path));
  return {
    units,
    files: all.filter(isC),
    otherFiles: all.filter((path) => !isC(path) && (foreign.has(path) || isOtherLanguage(path)) && isUsable(path)),
    textFiles: all.filter((path) => !isC(path) && !foreign.has(path) && !isOtherLanguage(path)),
  };
}

export function openProject(request: ProjectRequest): Project {
  const diagnostics: Diagnostic[] = [];
  const reported = new Map<string, number>();
  const report = (found: Diagnostic): void => {
    cached(reported, `${found.place?.file.path}:${found.message}`, () => diagnostics.push(found));
  };

  const cwd = realPath(request.cwd) ?? resolve(request.cwd);
  const tree = new Tree(cwd, request.paths, request.exclude, report);
  const { root } = tree;
  const disk = new Disk(root);
  const tops = [...new Set([root, tree.surroundings, ...tree.namedFolders])];
  const commands = readDatabase({
    named: request.database === undefined ? undefined : resolve(cwd, request.database),
    folders: tops,
    root,
    wants: (path) => isSource(path) && !tree.isExcluded(path),
    // With --cc, the database's compilers are not wanted anyway.
    report: (found) => (found.id === 'compiler-replaced' && request.compiler !== undefined ? undefined : report(found)),
  });
  const given = { program: undefined, directory: cwd, flags: parseFlags(request.flags, cwd) };
  const further = new Map(request.also?.map((also) => [also, furtherFlags(also, cwd)]));
  const flags = [given.flags, ...further.values(), ...commands.map((command) => command.flags)];
  flagProblems(flags, root).forEach(report);

  const builds = new Builds(
    commands,
    given,
    new Toolchain(request.compiler, cwd, report),
    new IncludeGraph(disk, () => tree.headers()),
  );
  const owned = ownedFiles(tree, builds, report);
  disk.know(owned);
  const { units, files, otherFiles, textFiles } = layOut(owned, tree, builds, further, disk);
  if (files.length === 0) {
    const others = someOf(otherFiles.map((path) => displayPath(root, path)));
    const message = `no C files in ${someOf(request.paths) || '.'}${others && `, only other languages: ${others}`}`;
    throw new Failure(diagnostic('no-c-files', message));
  }

  const known = new Map(units.toReversed().map(({ path, options }) => [path, options]));
  const optionsFor = (path: string): Options =>
    cached(known, path, () => {
      const start = disk.realFile(path) ?? files.find((file) => dirname(file) === dirname(path)) ?? files[0]!;
      return builds.compile([start]).options.get(start)![0]!;
    });
  for (const path of files) {
    const { problem } = disk.content(path);
    if (problem) report(problem);
  }
  const layout: Layout = {
    root,
    units,
    optionsFor,
    files: files.filter((path) => !disk.content(path).problem),
    otherFiles,
    textFiles,
    whyNotOwned(path) {
      if (owned.has(path) || !isInside(root, path)) return undefined;
      if (tree.isExcluded(path)) return 'excluded';
      return tree.namedFolders.some((folder) => isInside(folder, path)) ? 'ignored by git' : 'outside the given paths';
    },
    excluded: request.exclude.length
      ? tree
          .headers()
          .files.filter((path) => (isSource(path) || isHeader(path)) && tree.isExcluded(path))
          .sort()
      : [],
    diagnostics,
  };
  return projectOf(layout, disk, owned, report);
}

/** The root that `openProject` will have, found without reading any source. */
export function rootOf(cwd: string, paths: readonly string[]): string {
  return new Tree(realPath(cwd) ?? resolve(cwd), paths, [], () => undefined).root;
}
