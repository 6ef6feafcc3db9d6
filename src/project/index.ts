/** Finds a project's files, and how each is compiled. */
import { dirname, resolve } from 'node:path';
import { diagnostic, Failure, type Diagnostic } from '../base/diagnostics/index.js';
import { Builds } from './builds/builds.js';
import { readDatabase } from './builds/database.js';
import { cached } from '../base/collections.js';
import { Disk } from './files/disk.js';
import { joinFlags, parseFlags, type Flags } from './flags/flags.js';
import { IncludeGraph } from './includes/graph.js';
import { isSource } from './files/languages.js';
import { layOut, takeInTemplates } from './layout/layout.js';
import type { Options, Project } from './model.js';
import { leftOutUnits, ownedFiles } from './layout/ownership.js';
import { displayPath, kindOf, realPath, someOf, isInside } from '../base/system/paths.js';
import { Checkout } from './compiler/programs.js';
import { fromEnvironment } from './flags/spellings.js';
import { namedCompiler, Toolchain } from './compiler/toolchain.js';
import { Tree } from './layout/tree.js';
import { unmadeHeaders } from './layout/unmade.js';
import { projectOf, type Layout } from './layout/view.js';
import { splitOption } from './flags/words.js';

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
  /** One that a file of the project names, which is trusted no more than a database's. */
  readonly projectCompiler?: string | undefined;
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
  const words = splitOption(also);
  if (!words) throw new Failure(diagnostic('bad-usage', `--also has a quote that is not closed: ${also}`));
  return parseFlags(words, cwd);
}

/** The compiler that is to serve every unit, if there is one, and the flags that all of them get. */
function compilerOf(request: ProjectRequest, cwd: string, root: string, report: (found: Diagnostic) => void) {
  const { compiler, projectCompiler } = request;
  let named = compiler === undefined ? undefined : namedCompiler(compiler, cwd);
  // Once there is one, the compilers of the database are not wanted anyway.
  const checkout = new Checkout(root, cwd, (found) => (named ? undefined : report(found)));
  let flags = named?.flags ?? parseFlags([], cwd);
  if (!named && projectCompiler !== undefined) {
    const words = kindOf(resolve(cwd, projectCompiler)) ? undefined : splitOption(projectCompiler);
    const asked = checkout.commandOf('strongify.json', words ?? [projectCompiler], cwd);
    flags = asked.flags;
    if (asked.program !== undefined) named = { command: [asked.program], flags };
  }
  flags = joinFlags(flags, parseFlags([...request.flags, ...fromEnvironment(process.env)], cwd));
  return { command: named?.command, given: { program: undefined, directory: cwd, flags }, checkout };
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
  const { command, given, checkout } = compilerOf(request, cwd, root, report);
  const commands = readDatabase({
    named: request.database === undefined ? undefined : resolve(cwd, request.database),
    folders: tops,
    root,
    checkout,
    wants: (path) => isSource(path) && !tree.isExcluded(path),
    report,
  });
  const further = new Map(request.also?.map((also) => [also, furtherFlags(also, cwd)]));
  const flags = [given.flags, ...further.values(), ...commands.map((command) => command.flags)];
  flagProblems(flags, root).forEach(report);

  const toolchain = new Toolchain(command, report);
  const plain = new Builds(commands, given, toolchain, new IncludeGraph(disk, () => tree.headers()));
  const owned = ownedFiles(tree, plain, report);
  tree.reportAbsent();
  disk.know(owned);
  const { templates, builds } = takeInTemplates(owned, tree, plain, further, disk);
  const { units, files, otherFiles, textFiles, unseen } = layOut(owned, tree, builds, further, disk, templates);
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
    leftOutUnits: leftOutUnits(builds, owned),
    optionsFor,
    files: files.filter((path) => !disk.content(path).problem),
    otherFiles,
    textFiles,
    unseen,
    templates,
    unmadeHeaders(words) {
      const sources = [...new Set(units.filter(({ build }) => build !== 'unlisted').map(({ path }) => path))];
      return unmadeHeaders({ builds, disk, sources, textFiles, templates }, words);
    },
    whyNotOwned(path) {
      if (owned.has(path) || !isInside(root, path)) return undefined;
      return tree.isExcluded(path) ? 'excluded' : tree.whyLeftOut(path);
    },
    excluded: tree
      .setAside(request.exclude.length > 0)
      .filter((path) => !owned.has(path) && disk.startOf(path) !== undefined),
    diagnostics,
  };
  return projectOf(layout, disk, owned, report);
}
