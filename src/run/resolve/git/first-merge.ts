/** Repeats git's own merge of a file. Two diffs can pair the lines of one text differently, so this uses git's. */
import { diffLines, linesOf, type Replacement } from '../../../base/diff/line-diff.js';
import { agreedText, mapVersions, mergeByChanges, SIDES, type Versions, viewOf } from '../../../base/diff/three-way.js';
import { askGit } from '../../../base/system/git.js';
import { partsOf } from '../markers.js';

/** The strategy `ort` uses the first. Older ones use the second. */
const ALGORITHMS = ['histogram', 'myers'];
/** Without context, git leaves the common end out of its comparison, which a merge does not. */
const DIFF = ['diff', '--no-ext-diff', '--no-textconv', '--no-color', '--no-indent-heuristic', '--text', '--unified=1'];

function changesIn(patch: string): Replacement[] {
  const changes: Replacement[] = [];
  let [i, j] = [0, 0];
  for (const line of linesOf(patch.slice(patch.search(/^@@|$(?![^])/m)))) {
    const header = /^@@ -(\d+)\S* \+(\d+)/.exec(line);
    if (header) [i, j] = [Math.max(0, Number(header[1]) - 1), Math.max(0, Number(header[2]) - 1)];
    else if (line[0] === '-' || line[0] === '+') {
      if (changes.at(-1)?.oldEnd !== i) changes.push({ oldStart: i, oldEnd: i, newStart: j, newEnd: j });
      if (line[0] === '-') changes.at(-1)!.oldEnd = ++i;
      else changes.at(-1)!.newEnd = ++j;
    } else if (line[0] !== '\\') [i, j] = [i + 1, j + 1];
  }
  return changes;
}

/** Each unchanged line, and each run of changes, as it is in the three versions. `names` are those of their objects. */
export function firstMerge(
  repository: string,
  names: Versions<string | undefined>,
  texts: Versions<string>,
  working: string,
): Versions<string>[] {
  const lines = mapVersions(texts, linesOf);
  const mergedWith = (algorithm: string): Versions<string>[] => {
    const [ours, theirs] = SIDES.map((side) => {
      const patch =
        names.base &&
        names[side] &&
        askGit(repository, [...DIFF, `--diff-algorithm=${algorithm}`, names.base, names[side], '--']);
      // The bytes of UTF-16 do not have the lines of its text.
      return patch === undefined || patch.includes('\0') ? diffLines(lines.base, lines[side]) : changesIn(patch);
    });
    return mergeByChanges(lines, { ours: ours!, theirs: theirs! });
  };
  let first: Versions<string>[] | undefined;
  for (const algorithm of ALGORITHMS) {
    const stretches = mergedWith(algorithm);
    if (isLeftAs(working, stretches)) return stretches;
    first ??= stretches;
  }
  return first!;
}

/** Whether a text is what git writes for these stretches, in any style of markers. */
export function isLeftAs(text: string, stretches: readonly Versions<string>[]): boolean {
  const [parts, merged] = [partsOf(text), stretches.map((stretch) => agreedText(stretch) ?? stretch)];
  // Git ends the last line of a conflict, if the file does not.
  return SIDES.every(
    (side) => viewOf(parts, side).replace(/\r?\n$/, '') === viewOf(merged, side).replace(/\r?\n$/, ''),
  );
}
