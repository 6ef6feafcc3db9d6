/** Opens a project: finds its files, which of them may be edited, and how each is compiled. */
import { cached } from '../base/collections.js';
import { diagnostic, Failure, type Diagnostic } from '../base/diagnostics/index.js';
import { someOf } from '../base/system/paths.js';
import { cxxUnits } from './builds/cxx-units.js';
import { type BuildRequest, findBuilds } from './builds/find-builds.js';
import { leftOutUnits, optionsFinder, unitsOf } from './builds/units.js';
import { type Contents, withFileAccess } from './files/access.js';
import { Disk } from './files/disk.js';
import { isOtherLanguage, isSourceOrHeader } from './files/languages.js';
import { SourceTree, type TreeRequest } from './files/source-tree.js';
import { takeInTemplates } from './generated/templates.js';
import { unmadeHeaders } from './generated/unmade-headers.js';
import type { Project, Report, UnitReach } from './model.js';
import { classify, mayHoldC } from './ownership/classify.js';
import { ownedFiles, unityFiles } from './ownership/owned-files.js';

export type ProjectRequest = TreeRequest & BuildRequest;

export function openProject(request: ProjectRequest): Project {
  const diagnostics: Diagnostic[] = [];
  const reported = new Map<string, number>();
  const report: Report = (found) =>
    void cached(reported, `${found.place?.file.path}:${found.message}`, () => diagnostics.push(found));

  const tree = new SourceTree(request, report);
  const disk = new Disk(tree.root);
  const named = findBuilds(request, tree, disk, report);
  const selected = ownedFiles(tree, named, report);
  tree.reportAbsent();
  disk.know(selected);
  const { templates, builds } = takeInTemplates(selected, tree, named, disk);
  const owned = new Set([...selected, ...templates.map(({ header }) => header)]);
  const unity = unityFiles(owned, tree, builds);
  const { units, reached } = unitsOf(owned, unity, builds, disk);
  const { files, otherFiles, textFiles } = classify({ owned, reached, templates }, tree, builds, disk);
  if (files.length === 0) {
    const others = otherFiles.length > 0 ? `, only other languages: ${tree.list(otherFiles)}` : '';
    throw new Failure(diagnostic('no-c-files', `no C files in ${someOf(request.paths) || '.'}${others}`));
  }
  files.flatMap((path) => disk.content(path).problem ?? []).forEach(report);
  const staleCopies = new Set(builds.passedOver().filter((path) => !reached.has(path)));
  const leftOut = leftOutUnits(builds, new Set([...owned, ...unity]));
  let cxx: UnitReach[] | undefined;

  const contents: Contents = {
    root: tree.root,
    units,
    leftOutUnits: leftOut,
    cxxUnits: () =>
      (cxx ??= cxxUnits(
        { units: [...units, ...leftOut.map(({ unit }) => unit)], files, otherFiles },
        tree,
        builds,
        disk,
      )),
    unmadeSources: builds.unmadeFiles(),
    optionsFor: optionsFinder(units, files, builds, disk),
    files: files.filter((path) => !disk.content(path).problem),
    otherFiles,
    textFiles,
    templates,
    excluded: tree.excludedOrHidden().filter((path) => !owned.has(path) && disk.startOf(path) !== undefined),
    unownedCode: () =>
      tree.headers().files.filter((path) => !owned.has(path) && (isSourceOrHeader(path) || isOtherLanguage(path))),
    unownedText: () => tree.unignored().filter((path) => !owned.has(path) && mayHoldC(path, tree, disk)),
    unmadeHeaders: (words) => unmadeHeaders(contents, builds, disk, words),
    linksTo: (path) => tree.linksTo(path),
    whyNotOwned: (path) => (owned.has(path) ? undefined : tree.whyLeftOut(path)),
    diagnostics,
  };
  return withFileAccess(contents, disk, owned, staleCopies, report);
}
