/** Finds the named builds, from the command line's compiler and flags and from the compilation database. */
import { resolve } from 'node:path';
import { diagnostic, Failure } from '../../base/diagnostics/index.js';
import { kindOf, someOf } from '../../base/system/paths.js';
import { namedCompiler, Toolchain } from '../compiler/toolchain.js';
import { Checkout } from '../compiler/trust.js';
import type { Disk } from '../files/disk.js';
import { SETTINGS_FILE } from '../files/own-files.js';
import type { SourceTree } from '../files/source-tree.js';
import { Flags, joinFlags, parseFlags } from '../flags/flags.js';
import { fromEnvironment } from '../flags/normalise.js';
import { splitOption } from '../flags/split.js';
import { IncludeGraph } from '../includes/graph.js';
import type { Report } from '../model.js';
import { Builds } from './builds.js';
import { readDatabase } from './database.js';

export interface BuildRequest {
  /** Compiler flags for every unit. */
  readonly flags: readonly string[];
  /** For each further build, the flags that it adds. */
  readonly also?: readonly string[] | undefined;
  /** compile_commands.json, or its folder. */
  readonly database?: string | undefined;
  readonly compiler?: string | undefined;
  /** The compiler that strongify.json names, which is trusted no more than a database's. */
  readonly projectCompiler?: string | undefined;
}

function furtherFlags(also: string, cwd: string): Flags {
  const words = splitOption(also);
  if (!words) throw new Failure(diagnostic('bad-usage', `--also has a quote that is not closed: ${also}`));
  return parseFlags(words, cwd);
}

export function findBuilds(request: BuildRequest, tree: SourceTree, disk: Disk, report: Report): Builds {
  const { compiler, projectCompiler } = request;
  const { cwd } = tree;
  let { command, flags } = compiler === undefined ? { flags: new Flags() } : namedCompiler(compiler, cwd);
  // With one compiler for every unit, it does not matter that those of the database may not be run.
  const checkout = new Checkout(tree.root, cwd, (found) => (command ? undefined : report(found)));
  if (!command && projectCompiler !== undefined) {
    const words = kindOf(resolve(cwd, projectCompiler)) ? undefined : splitOption(projectCompiler);
    const asked = checkout.commandOf(SETTINGS_FILE, words ?? [projectCompiler], cwd);
    flags = asked.flags;
    if (asked.program !== undefined) command = [asked.program];
  }
  flags = joinFlags(flags, parseFlags([...request.flags, ...fromEnvironment(process.env)], cwd));
  const { commands, cxxCommands, unmade } = readDatabase(request.database, tree, checkout, report);
  const also = new Map(request.also?.map((words) => [words, furtherFlags(words, cwd)]));

  const all = [flags, ...also.values(), ...commands.map((each) => each.flags)];
  const dropped = someOf([...new Set(all.flatMap((each) => each.dropped))]);
  const unread = tree.list([...new Set(all.flatMap((each) => each.missingResponseFiles))]);
  if (dropped) report(diagnostic('flags-dropped', `not passed to the compiler: ${dropped}`));
  if (unread) report(diagnostic('bad-response-file', `cannot read the flags in ${unread}`));

  const given = { program: undefined, directory: cwd, flags };
  const graph = new IncludeGraph(disk, () => tree.headers());
  const toolchain = new Toolchain(command, report);
  return new Builds({
    commands,
    cxxCommands,
    unmade,
    given,
    also,
    toolchain,
    graph,
    linksTo: (path) => tree.linksTo(path),
  });
}
