/** How each file is compiled: as the database says, or else like its nearest neighbour there, with inferred folders. */
import { dirname } from 'node:path';
import type { Command } from './database.js';
import { cached } from '../../base/collections.js';
import { joinFlags, type Flags } from '../flags/flags.js';
import type { IncludeGraph, MissingInclude, Reach } from '../includes/graph.js';
import type { Options, Unit } from '../model.js';
import { distance } from '../../base/system/paths.js';
import type { Build, Toolchain } from '../compiler/toolchain.js';

export interface Compilation {
  readonly options: ReadonlyMap<string, readonly Options[]>;
  /** The files, and all that they include short of system headers. */
  readonly reached: ReadonlySet<string>;
  readonly missing: readonly MissingInclude[];
}

export class Builds {
  private readonly listed = new Map<string, Build[]>();
  private readonly byFolder = new Map<string, Build>();
  private readonly nearest = new Map<string, Build>();
  private readonly compiled = new Map<string, Compilation>();

  /** The flags of `given` are the command line's, which apply to every file. */
  constructor(
    private readonly commands: readonly Command[],
    private readonly given: Build,
    private readonly toolchain: Toolchain,
    private readonly graph: IncludeGraph,
  ) {
    for (const command of commands) {
      const build = { ...command, flags: joinFlags(command.flags, given.flags) };
      cached(this.listed, command.path, () => []).push(build);
      cached(this.byFolder, dirname(command.path), () => build);
    }
  }

  /** The same builds, with more flags at the end of each command. */
  with(more: Flags): Builds {
    const given = { ...this.given, flags: joinFlags(this.given.flags, more) };
    return new Builds(this.commands, given, this.toolchain, this.graph);
  }

  /** The same builds, where some headers exist only in memory. A listed command finds them in `folders`, as a last resort. */
  withStandIns(graph: IncludeGraph, folders: string[]): Builds {
    const commands = this.commands.map((each) => ({
      ...each,
      flags: joinFlags(each.flags, { lastIncludes: folders }),
    }));
    return new Builds(commands, this.given, this.toolchain, graph);
  }

  /** The files that the database has commands for. */
  listedFiles(): string[] {
    return [...this.listed.keys()];
  }

  /** Ignored copies of the project's headers, which were asked for and not inferred. */
  passedOver(): string[] {
    return [...this.graph.providers.copies];
  }

  knowledgeOf(path: string): Unit['build'] {
    return this.listed.has(path) ? 'listed' : this.listed.size > 0 ? 'unlisted' : 'presumed';
  }

  compile(paths: readonly string[]): Compilation {
    return paths.length > 1 ? cached(this.compiled, paths.join('\0'), () => this.follow(paths)) : this.follow(paths);
  }

  /** Files of one folder are inferred together, so that they share their options. */
  private follow(paths: readonly string[]): Compilation {
    const options = new Map<string, Options[]>();
    const reaches: Reach[] = [];
    const alike = new Map<Options, string[]>();
    const unlisted = new Map<string, string[]>();
    for (const path of paths) {
      const ways = [...new Set(this.listed.get(path)?.map((build) => this.toolchain.optionsOf(build)))];
      options.set(path, ways);
      for (const way of ways) cached(alike, way, () => []).push(path);
      if (ways.length === 0) cached(unlisted, dirname(path), () => []).push(path);
    }
    for (const [way, group] of alike) reaches.push(this.graph.reach(group, way));
    for (const [folder, group] of unlisted) {
      const base = cached(this.nearest, folder, () => this.buildNear(folder));
      const reach = this.graph.reach(group, this.toolchain.optionsOf(base), folder);
      const way = this.toolchain.optionsOf({ ...base, flags: joinFlags(base.flags, reach.inferred) });
      for (const path of group) options.set(path, [way]);
      reaches.push(reach);
    }
    const reached = new Set<string>();
    for (const { files } of reaches) for (const file of files) reached.add(file);
    return { options, reached, missing: reaches.flatMap(({ missing }) => missing) };
  }

  private buildNear(folder: string): Build {
    let best = { build: this.given, distance: Infinity };
    for (const [other, build] of this.byFolder) {
      const apart = distance(folder, other);
      if (apart < best.distance) best = { build, distance: apart };
    }
    return best.build;
  }
}
