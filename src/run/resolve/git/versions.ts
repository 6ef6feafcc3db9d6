/**
 * The project as it is in the base of a merge and on each side. Each is the working tree with other texts in memory, so
 * it keeps the compilation database, the flags, and the headers that git does not track.
 */
import { groupBy } from '../../../base/collections.js';
import { diagnostic, Failure } from '../../../base/diagnostics/index.js';
import { mapVersions, otherSide, SIDES, type Versions } from '../../../base/diff/three-way.js';
import { merge as carried } from '../../../base/edit/merge.js';
import { storedByGit } from '../../../base/system/git.js';
import { displayPath, isInside } from '../../../base/system/paths.js';
import { decode } from '../../../project/encodings/encoding.js';
import { isSourceOrHeader } from '../../../project/files/languages.js';
import type { Project } from '../../../project/model.js';
import { renamesAmong } from './renames.js';
import type { Stopped, Tree } from './stopped.js';

/** A file of the working tree that both sides have changed. */
export interface Contested {
  readonly path: string;
  readonly repository: string;
  /** Of its objects in git. */
  readonly names: Versions<string | undefined>;
  /** Whether git has left it unmerged because it takes it for binary, as it does UTF-16, or has missed its rename. */
  readonly isUntried: boolean;
  /** Where git has then left the other side's version. */
  readonly leftover?: string;
  /** Undefined where the file is absent. */
  readonly texts: Versions<string | undefined>;
  /** Its path in each version, which may be another. */
  readonly paths: Versions<string>;
}

type Texts = ReadonlyMap<string, string | undefined>;

export interface Merge {
  readonly projects: Versions<Project>;
  readonly contested: readonly Contested[];
  /** The files that either side has changed. */
  readonly changed: readonly string[];
  /** The working tree with other texts, and without the files that have none. */
  withFiles(texts: Texts): Project;
}

export const newlineOf = (text: string): string =>
  2 * text.split('\r\n').length > text.split('\n').length + 1 ? '\r\n' : '\n';

/** With `core.autocrlf` or the attribute `eol`, git stores a file with other line ends than it has on the disk. */
function asCheckedOut(blob: Buffer, onDisk: string | undefined): string {
  const { text } = decode(blob);
  return onDisk !== undefined && newlineOf(onDisk) === '\r\n' && !text.includes('\r\n')
    ? text.replaceAll('\n', '\r\n')
    : text;
}

/** Adds the headers that the build would make from these templates. `ours` gives the one that the build has last seen. */
function withMadeHeaders(project: Project, texts: Texts, ours: (path: string) => string | undefined): Texts {
  const headers = project.templates.flatMap(({ path, header, state }) => {
    const working = project.read(path)!.text;
    const [old, text] = [state === 'missing' ? working : ours(path), texts.has(path) ? texts.get(path) : working];
    if (state === 'kept' || old === undefined || text === undefined || text === old) return [];
    return [[header, carried(old, text, project.read(header)!.text).text] as const];
  });
  return new Map([...texts, ...headers]);
}

function withFiles(project: Project, texts: Texts): Project {
  const isPresent = (path: string): boolean => !texts.has(path) || texts.get(path) !== undefined;
  const present = <File extends { path: string }>(file: File | undefined) =>
    file && isPresent(file.path) ? file : undefined;
  const without = (whole: Project): Project => ({
    ...whole,
    files: whole.files.filter(isPresent),
    otherFiles: whole.otherFiles.filter(isPresent),
    units: whole.units.filter(present),
    read: (path) => present(whole.read(path)),
    find: (folder, name, exactCase) => present(whole.find(folder, name, exactCase)),
    withTexts: (more) => withFiles(project, new Map([...texts, ...more])),
  });
  const replaced = [...texts].flatMap(([path, text]): [string, string][] => (text === undefined ? [] : [[path, text]]));
  return without(project.withTexts(new Map(replaced)));
}

/** Where a version has an unmerged file: under the same name, or before a rename under one that the disk lacks. */
function pathFinder(project: Project, tree: Tree | undefined): (path: string, name: string | undefined) => string {
  const byName = groupBy(tree?.keys() ?? [], (path) => tree!.get(path));
  return (path, name) => (tree?.has(path) ? path : (byName.get(name)?.find((old) => !project.read(old)) ?? path));
}

/** Joins each file that one side seems to have deleted with the one that it has become, if the user has edited neither. */
function withMissedRenames(
  contested: readonly Contested[],
  { base, ...trees }: Stopped['trees'],
  projects: Versions<Project>,
  project: Project,
): Contested[] {
  const joined = new Map<string, Contested>();
  for (const side of SIDES) {
    const keeper = otherSide(side);
    const isAsIn = (version: Project, path: string): boolean => version.read(path)?.text === project.read(path)?.text;
    const deleted = contested.filter(
      ({ path, texts }) => texts.base !== undefined && texts[side] === undefined && isAsIn(projects[keeper], path),
    );
    if (deleted.length === 0 || !base) continue;
    const added = project.files.filter(
      (path) => trees[side]?.has(path) && !base.has(path) && !trees[keeper]?.has(path) && isAsIn(projects[side], path),
    );
    const renames = renamesAmong(
      new Map(deleted.map(({ path, texts }) => [path, texts.base!])),
      new Map(added.map((path) => [path, project.read(path)!.text])),
    );
    for (const file of deleted.filter(({ path }) => renames.has(path))) {
      const path = renames.get(file.path)!;
      joined.set(file.path, {
        ...file,
        path,
        isUntried: true,
        leftover: file.path,
        paths: { ...file.paths, [side]: path },
        names: { ...file.names, [side]: trees[side]!.get(path) },
        texts: { ...file.texts, [side]: project.read(path)!.text },
      });
    }
  }
  return contested.map((file) => joined.get(file.path) ?? file);
}

export function mergeOf(project: Project, { repository, trees, unmerged }: Stopped): Merge {
  const owned = new Set([...project.files, ...project.templates.map(({ path }) => path)]);
  const isOurs = (path: string): boolean =>
    owned.has(path) ||
    (isSourceOrHeader(path) &&
      isInside(project.root, path) &&
      !project.read(path) &&
      project.whyNotOwned(path) !== 'excluded');
  const finders = mapVersions(trees, (tree) => pathFinder(project, tree));
  const stopped = [...unmerged]
    .filter(([path]) => isOurs(path))
    .map(([path, names]) => ({ path, names, paths: mapVersions(names, (name, each) => finders[each](path, name)) }));
  const differing = [...new Set(Object.values(trees).flatMap((tree) => [...(tree?.keys() ?? [])]))]
    .map((path) => ({ path, names: mapVersions(trees, (tree) => tree?.get(path)) }))
    .filter(({ path, names }) => new Set(Object.values(names)).size > 1 && isOurs(path));

  const wanted = [...stopped, ...differing].flatMap(({ names }) => Object.values(names).flatMap((name) => name ?? []));
  const blobs = storedByGit(repository, wanted);
  const textOf = (path: string, name: string | undefined): string | undefined => {
    if (name === undefined) return undefined;
    const message = `git lacks a version of ${displayPath(project.root, path)}; in a partial clone, fetch it first`;
    if (!blobs.has(name)) throw new Failure(diagnostic('no-merge', message));
    return asCheckedOut(blobs.get(name)!, project.read(path)?.text);
  };

  const ours = (path: string) =>
    blobs.has(trees.ours?.get(path) ?? '') ? textOf(path, trees.ours!.get(path)) : undefined;
  const changedTo = (texts: Texts): Project => withFiles(project, withMadeHeaders(project, texts, ours));
  const projects = mapVersions(trees, (tree, version) => {
    // For a commit that git does not record, the files that have merged stand in.
    const texts = new Map(tree && differing.map(({ path, names }) => [path, textOf(path, names[version])]));
    for (const { path, names, paths } of stopped)
      if (!tree || names[version] !== undefined) texts.set(paths[version], textOf(path, names[version]));
    return changedTo(texts);
  });
  const merged = differing
    .filter(({ path, names }) => !unmerged.has(path) && new Set([...Object.values(names), undefined]).size === 4)
    .map((file) => ({ ...file, paths: mapVersions(file.names, () => file.path) }));
  const contested = [...stopped, ...merged]
    .filter(({ path }) => project.read(path))
    .map(({ path, names, paths }) => ({
      path,
      paths,
      repository,
      names,
      isUntried: unmerged.has(path) && blobs.get(names.ours ?? '')?.includes(0) === true,
      texts: mapVersions(names, (name) => textOf(path, name)),
    }));
  return {
    projects,
    contested: withMissedRenames(contested, trees, projects, project),
    withFiles: changedTo,
    changed: [...new Set([...stopped, ...differing].map(({ path }) => path))],
  };
}
