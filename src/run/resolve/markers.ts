/** Reads and writes the markers that git puts around a conflict. */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { diffLines, linesOf, type Replacement } from '../../base/diff/line-diff.js';
import type { Merged, Versions } from '../../base/diff/three-way.js';
import { SourceStore } from '../../c/lex/sources.js';
import type { Project, SourceFile } from '../../project/model.js';

const USUAL_SIZE = 7;
/** The attribute `conflict-marker-size` sets the size. No line of C starts with three of these. */
const MARKER = /^(<{3,}|\|{3,}|={3,}|>{3,})(?: [^\n]*)?\r?(?:\n|$)/;
const OPENING = /^<<</m;

/** From the start of the opening marker to the end of the closing one's line. */
export interface Conflict extends Versions<string> {
  readonly start: number;
  readonly end: number;
  /** The lines of its markers, by their character. Only diff3 and zdiff3 show the base, after `|`. */
  readonly markers: Readonly<Record<string, string>>;
}

/** Markers of another size are text: the base of a criss-cross merge may hold a conflict of its own. */
export function conflictsIn(text: string): Conflict[] {
  if (!OPENING.test(text)) return [];
  const conflicts: Conflict[] = [];
  let open: { start: number; size: number; markers: Record<string, string>; texts: Record<string, string> } | undefined;
  let [offset, section] = [0, ''];
  for (const line of linesOf(text)) {
    const run = MARKER.exec(line)?.[1];
    const sign = run !== undefined && run.length === (open?.size ?? run.length) ? run[0]! : '';
    if (sign === '<' || (run?.[0] === '<' && section !== '|')) {
      open = { start: offset, size: run!.length, markers: { '<': line }, texts: { '<': '', '|': '', '=': '' } };
      section = '<';
    } else if (open && ['<|', '<=', '|='].includes(section + sign)) {
      open.markers[(section = sign)] = line;
    } else if (open && section + sign === '=>') {
      const { start, markers, texts } = open;
      const sides = { ours: texts['<']!, base: texts['|']!, theirs: texts['=']! };
      conflicts.push({ ...sides, start, end: offset + line.length, markers: { ...markers, '>': line } });
      [open, section] = [undefined, ''];
    } else if (open) {
      open.texts[section] += line;
    }
    offset += line.length;
  }
  return conflicts;
}

/** Cuts a text at its conflicts. */
export function partsOf(text: string): (string | Conflict)[] {
  const conflicts = conflictsIn(text);
  const before = conflicts.flatMap((conflict, i) => [text.slice(conflicts[i - 1]?.end ?? 0, conflict.start), conflict]);
  return [...before, text.slice(conflicts.at(-1)?.end ?? 0)];
}

/** Markers in a comment or a string are only text. */
export function conflictsOutsideComments(file: SourceFile): Conflict[] {
  const conflicts = conflictsIn(file.text);
  if (conflicts.length === 0) return [];
  const sources = new SourceStore();
  const { first, end } = sources.tokensOf(file);
  const starts = new Set(Array.from({ length: end - first }, (_, i) => sources.start(first + i)));
  return conflicts.filter(({ start }) => starts.has(start));
}

export const markedFiles = (project: Project): SourceFile[] =>
  project.files.map((path) => project.read(path)!).filter((file) => conflictsOutsideComments(file).length > 0);

/** What any run but `--resolve` says of the conflicts that it meets. */
export const conflictMarkers = (project: Project): Diagnostic[] =>
  markedFiles(project).flatMap((file) =>
    conflictsOutsideComments(file).map(({ start }) =>
      diagnostic('conflict-markers', 'a merge conflict is unresolved here', { file, offset: start }),
    ),
  );

export type ConflictStyle = 'merge' | 'diff3' | 'zdiff3';

/** So few lines between two conflicts are shown inside one. */
const MOST_LINES_BETWEEN = 3;

/** Takes out of a conflict the lines that both sides have: at its ends, and where they are many, in its middle. */
function narrowed(conflict: Versions<string>, mostBetween: number): Merged {
  const [ours, theirs] = [linesOf(conflict.ours), linesOf(conflict.theirs)];
  const changes: Replacement[] = [];
  for (const change of diffLines(ours, theirs)) {
    const last = changes.at(-1);
    if (last && change.oldStart - last.oldEnd <= mostBetween)
      [last.oldEnd, last.newEnd] = [change.oldEnd, change.newEnd];
    else changes.push(change);
  }
  const parts = changes.flatMap(({ oldStart, oldEnd, newStart, newEnd }, i) => [
    ours.slice(changes[i - 1]?.oldEnd ?? 0, oldStart).join(''),
    { ...conflict, ours: ours.slice(oldStart, oldEnd).join(''), theirs: theirs.slice(newStart, newEnd).join('') },
  ]);
  return [...parts, ours.slice(changes.at(-1)?.oldEnd ?? 0).join('')];
}

/** Writes conflicts as git does, with the markers of `like`, which git wrote in the same file. */
export function withMarkers(merged: Merged, style: ConflictStyle, newline: string, like?: Conflict): string {
  const ended = (text: string): string => (text === '' || text.endsWith('\n') ? text : text + newline);
  const marker = (sign: string, label = ''): string => ended(like?.markers[sign] ?? sign.repeat(USUAL_SIZE) + label);
  const showsBase = like ? '|' in like.markers : style !== 'merge';
  const marked = ({ base, ours, theirs }: Versions<string>): string =>
    [marker('<', ' ours'), ours, ...(showsBase ? [marker('|', ' base'), base] : []), marker('='), theirs]
      .map(ended)
      .join('') + marker('>', ' theirs');
  const isWhole = showsBase && style !== 'zdiff3';
  return merged
    .flatMap((part) =>
      typeof part === 'string' || isWhole ? part : narrowed(part, showsBase ? Infinity : MOST_LINES_BETWEEN),
    )
    .map((part) => (typeof part === 'string' ? part : marked(part)))
    .join('');
}
