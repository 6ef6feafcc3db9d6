/**
 * Merges the contested files again. To tell the migration from people's edits, it repeats the migration in trial runs.
 * The second and the last are made only where both sides have a claim on a statement.
 *
 * 1. The base, in the strong side's style.
 * 2. The strong side with the base's text put back where both sides have changed it. So that text meets the names,
 *    constants and declarations that the strong side really has, whichever runs and releases gave it those.
 * 3. The weak side, for the definitions that it has changed, and for the statements whose migration it has outdated.
 * 4. The merged project, for the weak side's text in each conflict between people.
 */
import { cached } from '../../base/collections.js';
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { isClean, mergeLines, otherSide, type Side, SIDES, viewOf } from '../../base/diff/three-way.js';
import { applyEdits } from '../../base/edit/apply.js';
import { generatedRegions } from '../../project/files/markers.js';
import type { Project } from '../../project/model.js';
import type { Style } from '../../rewrite/generate/model.js';
import type { Request } from '../migrate/model.js';
import { decidedFor } from './catch-up.js';
import { typedConstants } from './text/constants.js';
import { FileMerge } from './file-merge.js';
import { type ConflictStyle, partsOf } from './markers.js';
import { type Statement, statementsOf, textOf } from './text/statements.js';
import { oldStatements } from './old-statements.js';
import { undoingOutdated } from './text/outdated.js';
import type { Sides } from './sides.js';
import { styleOf, unwrapCalls, wrapsIn } from './style.js';
import { rewrittenIn, type Trial, trialOf } from './trials.js';
import type { Merge } from './git/versions.js';

export interface Remerged {
  /** By path. Undefined for a file that is removed. Conflicts between people have their markers. */
  readonly texts: ReadonlyMap<string, string | undefined>;
  readonly unwrap: Style['unwrap'];
  /** Those that have no markers. */
  readonly conflicts: readonly Diagnostic[];
  readonly wasMigrated?: Request['wasMigrated'];
}

const textsOf = (project: Project): string[] => project.files.map((path) => project.read(path)!.text);

/** The first trial. A strong side that has far fewer calls of `value_T` than it gives was migrated with `--unwrap member`. */
function tryBase({ projects }: Merge, { strong, types, left }: Sides, request: Request) {
  const style = styleOf(projects[strong], projects.base, types.all, request.style);
  const migrated = trialOf(projects.base, types.all, request);
  const trial = migrated(style);
  const expected = unwrapCalls(
    [...trial.edited.texts].flatMap(([path, text]) => (left.has(path) ? [] : text)),
    types.all,
  );
  if (2 * unwrapCalls(textsOf(projects[strong]), types.all) >= expected) return { ...trial, style };
  const member: Style = { ...style, unwrap: 'member' };
  return { ...migrated(member), style: member };
}

/** Gives a typedef or a constant that the weak side has moved the form that the strong side gave it in its old place. */
function withMovedDefinitions(text: string, base: string, moved: ReadonlyMap<string, Statement>): string {
  const old = new Set(statementsOf(base).map(({ key }) => key));
  return textOf(
    statementsOf(text).map((statement) => (old.has(statement.key) ? undefined : moved.get(statement.key)) ?? statement),
  );
}

/** The blocks as the trial has extended them, since the text that is taken from it may call what they have gained. */
function withBlocksOf({ edited }: Trial, path: string, text: string): string {
  const extended = edited.texts.get(path)!;
  const [own, theirs] = [generatedRegions(text), generatedRegions(extended)];
  if (own.length !== theirs.length) return text;
  const edits = own.flatMap(({ start, end, subject }, i) => {
    const [old, block] = [text.slice(start, end), extended.slice(theirs[i]!.start, theirs[i]!.end)];
    const lines = new Set(block.split('\n'));
    return subject === theirs[i]!.subject && old.split('\n').every((line) => lines.has(line))
      ? { start, end, text: block }
      : [];
  });
  return applyEdits(text, edits);
}

/** Changes `texts`. What lies between markers stays, since it is not caught up. */
function undoOutdated(
  project: Project,
  { contested }: Merge,
  { strong, left }: Sides,
  [base, weak]: readonly [Trial, Trial],
  texts: Map<string, string | undefined>,
): void {
  // A refused trial shows nothing.
  if (weak.edited.texts.size === 0) return;
  const byOldPath = new Map(contested.map((file) => [file.paths.base, file]));
  for (const old of base.edited.texts.keys()) {
    const { path = old, paths } = byOldPath.get(old) ?? {};
    const text = texts.has(path) ? texts.get(path) : project.read(path)?.text;
    if (text === undefined || left.has(path) || weak.edited.texts.get(old) === base.edited.texts.get(old)) continue;
    const undone = undoingOutdated(rewrittenIn(base, old), rewrittenIn(weak, paths?.[otherSide(strong)] ?? old));
    if (undone)
      texts.set(
        path,
        partsOf(text)
          .map((part) => (typeof part === 'string' ? undone(part) : text.slice(part.start, part.end)))
          .join(''),
      );
  }
}

/** The headers that the migration has added, with what the weak side has changed in their typedefs. Empty if one conflicts. */
function mergedHeaders(project: Project, base: Trial, weak: Trial): Map<string, string> {
  const merges = [...base.edited.texts].flatMap(([path, old]) => {
    const [ours, theirs] = [project.read(path)?.text, weak.edited.texts.get(path) ?? old];
    return base.project.read(path) || ours === undefined || theirs === old
      ? []
      : { path, merged: mergeLines({ base: old, ours, theirs }) };
  });
  return new Map(
    merges.every(({ merged }) => isClean(merged))
      ? merges.map(({ path, merged }) => [path, viewOf(merged, 'ours')])
      : [],
  );
}

export function mergeAgain(
  project: Project,
  merge: Merge,
  sides: Sides,
  request: Request,
  markers: ConflictStyle,
): Remerged {
  const { strong, types, left } = sides;
  const weak = otherSide(strong);
  const base = tryBase(merge, sides, request);
  const tried = (version: Project): Trial => trialOf(version, types.all, request)(base.style);
  const trials = new Map<Side, Trial>();
  const triedSide = (side: Side): Trial => cached(trials, side, () => tried(merge.projects[side]));
  const files = merge.contested
    .filter(({ path }) => !left.has(path))
    .map((file) => new FileMerge(file, project.read(file.path)!.text, strong, types.all));

  // A side that has migrated only some of the types is known by where the rest of the way leads.
  const halfWay = SIDES.filter(
    (side) => types[side].length > types.base.length && types[side].length < types.all.length,
  );
  const wraps = wrapsIn(merge.projects[strong], types.all);
  for (const each of files) {
    each.glossary.learn(rewrittenIn(base, each.file.paths.base));
    each.glossary.learn(typedConstants(each.file.texts.base ?? '', each.file.texts[strong] ?? '', wraps));
    for (const side of halfWay) each.glossary.learn(rewrittenIn(triedSide(side), each.file.paths[side]));
    each.align();
  }

  const probes = files.flatMap((each) => {
    const text = each.probe();
    return text === undefined ? [] : { each, path: each.file.paths[strong], text };
  });
  if (probes.length > 0) {
    const probed = tried(merge.projects[strong].withTexts(new Map(probes.map(({ path, text }) => [path, text]))));
    for (const { each, path } of probes) {
      each.glossary.learn(rewrittenIn(probed, path).filter(({ before }) => !before.defines));
      each.align();
    }
  }

  for (const each of files.filter(({ disputes }) =>
    disputes.some((cell) => cell[strong].some(({ defines }) => defines)),
  ))
    each.weakGlossary.learn(rewrittenIn(triedSide(weak), each.file.paths[weak]));

  const isBehind = types[weak].length < types.all.length;
  const headers = isBehind ? mergedHeaders(project, base, triedSide(weak)) : new Map<string, string>();
  for (const each of files) each.headersFollow = headers.size > 0;

  const moved = new Map(files.flatMap((each) => each.vacated().map(([{ key }, form]) => [key, form] as const)));
  const textsWith = (merged: (each: FileMerge) => string): Map<string, string | undefined> => {
    const texts = new Map<string, string | undefined>(headers);
    for (const each of files)
      if (!each.deleter || each.isRemoved) texts.set(each.file.path, each.deleter ? undefined : merged(each));
    for (const { file } of files) if (file.leftover !== undefined) texts.set(file.leftover, undefined);
    for (const path of moved.size > 0 ? merge.changed : []) {
      const text = texts.has(path) ? texts.get(path) : project.read(path)?.text;
      if (text !== undefined)
        texts.set(path, withMovedDefinitions(text, merge.projects.base.read(path)?.text ?? '', moved));
    }
    return texts;
  };

  let caughtUp: Trial | undefined;
  const catchUp = (): Trial => {
    const views = () => textsWith((each) => each.weakView());
    return (caughtUp ??= tried(decidedFor(weak, merge.withFiles(views()))));
  };
  const conflicts: Diagnostic[] = [];
  const texts = textsWith((each) => {
    const { text, stale } = each.merged(() => rewrittenIn(catchUp(), each.file.path), markers);
    const file = { ...project.read(each.file.path)!, text };
    for (const offset of stale)
      conflicts.push(
        diagnostic('merge-conflict', 'one side has changed this macro, and its copy must be changed to match', {
          file,
          offset,
        }),
      );
    return text;
  });
  for (const path of caughtUp?.edited.texts.keys() ?? []) {
    const text = texts.has(path) ? texts.get(path) : project.read(path)?.text;
    if (text !== undefined) texts.set(path, withBlocksOf(caughtUp!, path, text));
  }
  if (isBehind) undoOutdated(project, merge, sides, [base, triedSide(weak)], texts);
  const changed = [...texts].filter(([path, text]) => text !== project.read(path)?.text);
  return {
    texts: new Map(changed),
    unwrap: base.style.unwrap,
    conflicts,
    wasMigrated: oldStatements(merge, weak, base),
  };
}
