/** How each file is compiled: as the database says, or else like its nearest neighbour there, with inferred folders. */
import { dirname } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import type { Build, Toolchain } from '../compiler/toolchain.js';
import { isSource } from '../files/languages.js';
import { forCxx } from '../flags/cxx.js';
import { joinFlags, type Flags } from '../flags/flags.js';
import type { IncludeGraph, MissingInclude, Reach } from '../includes/graph.js';
import { type Nearest, nearestAmong } from '../includes/nearest-folder.js';
import type { Options, Unit } from '../model.js';
import type { Command } from './database.js';

interface Setup {
  /** The entries of the database. */
  readonly commands: readonly Command[];
  readonly cxxCommands: readonly Command[];
  /** Where a file without an entry finds its flags, if not among `commands`. */
  readonly neighbours?: readonly Command[];
  readonly unmade: readonly string[];
  /** Its flags are the command line's, which apply to every file. */
  readonly given: Build;
  /** The flags that each `--also` adds, by its text. */
  readonly also: ReadonlyMap<string, Flags>;
  readonly toolchain: Toolchain;
  readonly graph: IncludeGraph;
  readonly linksTo: (path: string) => readonly string[];
}

type Source = Pick<Command, 'path' | 'name'>;

interface Compilation {
  /** For each file, the ways in which it is compiled. */
  readonly options: ReadonlyMap<string, readonly Options[]>;
  /** The files, and all that they include short of system headers. */
  readonly reached: ReadonlySet<string>;
  readonly missing: readonly MissingInclude[];
}

export class Builds {
  private readonly listed = new Map<string, Command[]>();
  private includers: Map<string, Command[]> | undefined;
  private readonly byFolder = new Map<string | undefined, Build>();
  private readonly nearestFolder: Nearest;
  private readonly compiled = new Map<string, Compilation>();

  constructor(private readonly setup: Setup) {
    const { commands, neighbours = commands, given } = setup;
    const whole = (command: Command): Command => ({ ...command, flags: joinFlags(command.flags, given.flags) });
    for (const command of commands) cached(this.listed, command.path, () => []).push(whole(command));
    for (const command of neighbours) cached(this.byFolder, dirname(command.path), () => whole(command));
    this.nearestFolder = nearestAmong(neighbours.map(({ path }) => dirname(path)));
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
    const extended = (each: Command): Command => ({ ...each, flags: joinFlags(each.flags, { lastIncludes }) });
    const { commands, cxxCommands } = this.setup;
    return new Builds({
      ...this.setup,
      commands: commands.map(extended),
      cxxCommands: cxxCommands.map(extended),
      graph,
    });
  }

  /** The builds of the C++ files. If the database lists none, they borrow from those of the C files. */
  ofCxx(): Builds {
    const { commands, cxxCommands, given, toolchain } = this.setup;
    const asCxx = <T extends Build>(build: T): T => ({ ...build, flags: forCxx(build.flags) });
    return new Builds({
      ...this.setup,
      commands: cxxCommands.map(asCxx),
      neighbours: (cxxCommands.length > 0 ? cxxCommands : commands).map(asCxx),
      given: asCxx(given),
      toolchain: toolchain.ofCxx(),
    });
  }

  /** The files that the database has commands for. */
  listedFiles(): string[] {
    return [...this.listed.keys()];
  }

  /** Those of the database's files that do not exist. */
  unmadeFiles(): readonly string[] {
    return this.setup.unmade;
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
    const { given, toolchain, graph, linksTo } = this.setup;
    const options = new Map(paths.map((path) => [path, new Set<Options>()]));
    const reaches: Reach[] = [];
    const optionsOf = (build: Build, { path, name }: Source): Options =>
      graph.through(toolchain.optionsOf(build), new Map(graph.readsOtherwise(path, name) ? [[path, name]] : []));
    const record = (group: readonly string[], way: Options, reach: Reach): void => {
      // One file of the group may come to a header through a link, and another directly.
      const isLinked = reach.links.size > (way.links?.size ?? 0);
      for (const path of group) {
        const own = isLinked ? graph.reach([path], way) : undefined;
        options.get(path)!.add(own ? graph.through(way, own.links) : way);
        if (own) reaches.push(own);
      }
      reaches.push(reach);
    };

    const listed = paths.flatMap((path) => this.entriesFor(path));
    for (const [way, entries] of groupBy(listed, (entry) => optionsOf(entry, entry))) {
      const group = entries.map(({ path }) => path);
      record(group, way, graph.reach(group, way));
    }
    const unlisted = paths
      .filter((path) => this.entriesFor(path).length === 0)
      .flatMap((path) =>
        [path, ...linksTo(path).filter((name) => graph.readsOtherwise(path, name))].map((name) => ({ path, name })),
      );
    // A link has options of its own.
    for (const sources of groupBy(unlisted, ({ path, name }) => (name === path ? dirname(path) : name)).values()) {
      const [first, group] = [sources[0]!, sources.map(({ path }) => path)];
      const folder = dirname(first.name);
      const base = this.byFolder.get(this.nearestFolder(folder)) ?? given;
      const reach = graph.reach(group, optionsOf(base, first), folder);
      record(group, optionsOf({ ...base, flags: joinFlags(base.flags, reach.inferred) }, first), reach);
    }
    const reached = new Set<string>();
    for (const { files } of reaches) for (const file of files) reached.add(file);
    return {
      options: new Map([...options].map(([path, ways]) => [path, [...ways]])),
      reached,
      missing: reaches.flatMap(({ missing }) => missing),
    };
  }

  /** The database's entries for a file. A source that has none takes those of the files that include it. */
  private entriesFor(path: string): readonly Command[] {
    const own = this.listed.get(path);
    if (own || !isSource(path)) return own ?? [];
    this.includers ??= this.findIncluders();
    return this.includers.get(path) ?? [];
  }

  private findIncluders(): Map<string, Command[]> {
    const found = new Map<string, Command[]>();
    const unlistedSources = (paths: readonly string[]): string[] =>
      [...this.compile(paths).reached].filter((path) => isSource(path) && !this.listed.has(path));
    if (unlistedSources(this.listedFiles()).length === 0) return found;
    for (const [includer, entries] of this.listed)
      for (const path of unlistedSources([includer]))
        cached(found, path, () => []).push(...entries.map((entry) => ({ ...entry, path, name: path })));
    return found;
  }
}
