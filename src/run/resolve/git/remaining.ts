/** Names the conflicts that are left for the user. */
import { diagnostic, type Diagnostic } from '../../../base/diagnostics/index.js';
import { SIDES, type Versions } from '../../../base/diff/three-way.js';
import { storedByGit } from '../../../base/system/git.js';
import { displayPath, isInside } from '../../../base/system/paths.js';
import { decode } from '../../../project/encodings/encoding.js';
import type { Project } from '../../../project/model.js';
import { contentOf } from '../../write/files.js';
import { conflictsIn, conflictsOutsideComments, markedFiles } from '../markers.js';
import type { Stopped } from './stopped.js';

const BINARY_SAMPLE = 8000;

/** Why a file without markers is in conflict, if it is as git has left it. */
function unmarkedConflict(repository: string, names: Versions<string | undefined>, bytes: Buffer): string | undefined {
  const deleter = SIDES.find((side) => names[side] === undefined);
  if (deleter === undefined) {
    const isOurs =
      bytes.subarray(0, BINARY_SAMPLE).includes(0) &&
      storedByGit(repository, [names.ours!]).get(names.ours!)?.equals(bytes);
    return isOurs ? 'both sides have changed this binary file' : undefined;
  }
  if (names.ours === names.theirs) return 'the two sides disagree on what becomes of this file';
  return names.base === undefined
    ? 'the two sides disagree on where this file belongs'
    : 'one side has changed this file, and the other has deleted it';
}

/** `texts` are the files that the run changes, and undefined for those that it removes. */
export function remainingConflicts(
  project: Project,
  stopped: Stopped,
  texts: ReadonlyMap<string, string | undefined>,
): Diagnostic[] {
  const marked = markedFiles(project).map(({ path }) => path);
  return [...new Set([...stopped.unmerged.keys(), ...marked, ...texts.keys()])].sort().flatMap((path) => {
    const bytes = contentOf(path);
    const names = stopped.unmerged.get(path);
    if (texts.has(path) ? texts.get(path) === undefined : !bytes) return [];
    const display = displayPath(isInside(project.root, path) ? project.root : stopped.repository, path);
    const file = {
      ...(bytes && decode(bytes)),
      path,
      display,
      owned: false,
      text: texts.get(path) ?? decode(bytes!).text,
    };
    // Git may have put markers into a comment. In a file that it has merged, such text is the author's own.
    const conflicts = names ? conflictsIn(file.text) : conflictsOutsideComments(file);
    if (conflicts.length > 0)
      return conflicts.map(({ start }) =>
        diagnostic('merge-conflict', 'both sides have changed these lines', { file, offset: start }),
      );
    const isSettled = texts.has(path) && names?.ours !== undefined && names.theirs !== undefined;
    const reason = names && bytes && !isSettled ? unmarkedConflict(stopped.repository, names, bytes) : undefined;
    const message = `${reason}; settle it with \`git add\` or \`git rm\``;
    return reason ? diagnostic('merge-conflict', message, { file: { ...file, text: '' }, offset: 0 }) : [];
  });
}
