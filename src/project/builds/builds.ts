/** How each file is compiled: as the database says, or else like its nearest neighbour there, with inferred folders. */
import { dirname } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import type { Build, Toolchain } from '../compiler/toolchain.js';
import { joinFlags, type Flags } from '../flags/flags.js';
import type { IncludeGraph, MissingInclude } from '../includes/graph.js';
import { type Nearest, nearestAmong } from '../includes/nearest-folder.js';
import type { Options, Unit } from '../model.js';
import type { Command } from './database.js';

interface Setup {
  /** The entries of the database. */
  readonly commands: readonly Command[];
  /** Its flags are the command line's, which apply to every file. */
  readonly given: Build;
  /** The flags that each `--also` adds, by its text. */
  readonly also: ReadonlyMap<string, Flags>;
  readonly toolchain: Toolchain;
  readonly graph: IncludeGraph;
}

interface Compilation {
  /** For each file, the ways in which it is compiled. */
  readonly options: ReadonlyMap<string, readonly Options[]>;
  /** The files, and all that they include short of system headers. */
  readonly reached: ReadonlySet<string>;
  readonly missing: readonly MissingInclude[];
}

export class Builds {
  private readonly listed = new Map<string, Build[]>();
  private readonly byFolder = new Map<string | undefined, Build>();
  private readonly nearestFolder: Nearest;
  private readonly compiled = new Map<string, Compilation>();

  constructor(private readonly setup: Setup) {
    for (const command of setup.commands) {
      const build = { ...command, flags: joinFlags(command.flags, setup.given.flags) };
      cached(this.listed, command.path, () => []).push(build);
      cached(this.byFolder, dirname(command.path), () => build);
    }
    this.nearestFolder = nearestAmong(setup.commands.map(({ path }) => dirname(path)));
  }

  /** These builds, and then the same with the flags of each `--also` at the end of every command. */
  withFurther(): Map<string | undefined, Builds> {
    const { given, also } = this.setup;
    const all = new Map<string | undefined, Builds>([[undefined, this]]);
    for (const [text, more] of also)
      all.set(text, new Builds({ ...this.setup, given: { ...given, flags: joinFlags(given.flags, more) } }));
    return all;
  }

  /** The same builds, where some headers exist only in memory. The database's commands search `lastIncludes` too. */
  withStandIns(graph: IncludeGraph, lastIncludes: string[]): Builds {
    const commands = this.setup.commands.map((each) => ({ ...each, flags: joinFlags(each.flags, { lastIncludes }) }));
    return new Builds({ ...this.setup, commands, graph });
  }

  /** The files that the database has commands for. */
  listedFiles(): string[] {
    return [...this.listed.keys()];
  }

  /** The ignored copies of the project's headers that the inference of include folders has passed over so far. */
  passedOver(): string[] {
    return [...this.setup.graph.inference.passedOver];
  }

  knowledgeOf(path: string): Unit['build'] {
    return this.listed.has(path) ? 'listed' : this.listed.size > 0 ? 'unlisted' : 'presumed';
  }

  compile(paths: readonly string[]): Compilation {
    return paths.length > 1 ? cached(this.compiled, paths.join('\0'), () => this.follow(paths)) : this.follow(paths);
  }

  /** Include folders are inferred for all the unlisted files of a folder together, so that they share their options. */
  private follow(paths: readonly string[]): Compilation {
    const { given, toolchain, graph } = this.setup;
    const options = new Map<string, Options[]>();
    const alike = new Map<Options, string[]>();
    for (const path of paths) {
      const ways = [...new Set(this.listed.get(path)?.map((build) => toolchain.optionsOf(build)))];
      options.set(path, ways);
      for (const way of ways) cached(alike, way, () => []).push(path);
    }
    const reaches = [...alike].map(([way, group]) => graph.reach(group, way));
    const unlisted = paths.filter((path) => !this.listed.has(path));
    for (const [folder, group] of groupBy(unlisted, dirname)) {
      const base = this.byFolder.get(this.nearestFolder(folder)) ?? given;
      const reach = graph.reach(group, toolchain.optionsOf(base), folder);
      const way = toolchain.optionsOf({ ...base, flags: joinFlags(base.flags, reach.inferred) });
      for (const path of group) options.set(path, [way]);
      reaches.push(reach);
    }
    const reached = new Set<string>();
    for (const { files } of reaches) for (const file of files) reached.add(file);
    return { options, reached, missing: reaches.flatMap(({ missing }) => missing) };
  }
}
