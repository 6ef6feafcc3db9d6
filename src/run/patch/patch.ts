/** A change as a patch over the file's own bytes, and as decoded lines for people. */
import { diagnostic, type Diagnostic } from '../../base/diagnostics/index.js';
import { asBytes, decode, displayText, isUtf16 } from '../../project/encodings/encoding.js';
import { binaryPatchBody } from './binary-patch.js';
import type { FileChange } from './changes.js';
import { type Hunk, hunksBetween, SIGNS } from '../../base/diff/hunks.js';

const NO_NEWLINE = '\n\\ No newline at end of file\n';
const EMPTY = Buffer.alloc(0);

/** As git writes a name: in quotes, with octal escapes, unless it is plain ASCII. */
function quoted(name: string): string {
  const bytes = asBytes(name);
  const escaped = bytes
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return escaped === bytes ? bytes : `"${escaped}"`;
}

/** The tab tells a space in the name from the space before a date. */
const label = (name: string): string => quoted(name) + (name.includes(' ') ? '\t' : '');

const range = (start: number, lines: number): string => (lines === 1 ? `${start}` : `${start},${lines}`);

function needsBinaryPatch({ before }: FileChange): boolean {
  return before !== undefined && before.includes(0) && isUtf16(decode(before).storage?.encoding);
}

function hunkText({ oldStart, oldLines, newStart, newLines, lines }: Hunk): string {
  const body = lines.map(({ kind, text }) => SIGNS[kind] + text + (text.endsWith('\n') ? '' : NO_NEWLINE));
  return `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${body.join('')}`;
}

/**
 * Where a patch has no `diff --git` line, git guesses what its names start from. Run in `motor`, it takes
 * `a/motor/units.h` to start at the top of the repository, and so misses `motor/motor/units.h`.
 */
function misleadsGit({ display, inRepository }: FileChange): boolean {
  const folder = inRepository?.slice(0, -display.length);
  // In `a/lib`, the same happens to `a/lib/x.c`. In `a` alone the guess is right.
  const names = folder?.length === 'a/'.length ? [display] : [display, `a/${display}`, `b/${display}`];
  return folder !== undefined && names.some((name) => name.startsWith(folder));
}

/**
 * A text patch has no `diff --git` line unless it needs one. With one, its names must start at the top of the repository,
 * and `patch -p1` cannot take it in a folder below.
 */
export function unifiedDiff(change: FileChange): Buffer {
  const { display, inRepository, before, after, isRemoved } = change;
  const isForGit = needsBinaryPatch(change) || misleadsGit(change);
  const name = isForGit ? (inRepository ?? display) : display;
  const mode = isRemoved ? 'deleted file mode 100644\n' : before ? '' : 'new file mode 100644\n';
  const opening = isForGit ? `diff --git ${quoted(`a/${name}`)} ${quoted(`b/${name}`)}\n${mode}` : '';
  if (before && needsBinaryPatch(change)) return Buffer.from(opening + binaryPatchBody(before, after, change.hash));
  const header = `${opening}--- ${before ? label(`a/${name}`) : '/dev/null'}\n+++ ${isRemoved ? '/dev/null' : label(`b/${name}`)}\n`;
  const hunks = hunksBetween(before?.toString('latin1') ?? '', after.toString('latin1'));
  return Buffer.from(header + hunks.map(hunkText).join(''), 'latin1');
}

/** Lines are decoded and have no line ends. Control characters are still in them. */
export function hunksOf({ before, after }: FileChange): Hunk[] {
  const file = decode(after);
  return hunksBetween(decode(before ?? EMPTY).text, file.text).map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map(({ kind, text }) => ({ kind, text: displayText(file, text.replace(/\r?\n$/, '')) })),
  }));
}

export function patchProblems(changes: readonly FileChange[]): Diagnostic[] {
  const message = 'a text patch cannot carry UTF-16, so this file has a binary one that only git can apply';
  const files = changes.filter(needsBinaryPatch).map(({ path, display }) => ({ path, display, text: '' }));
  return files.map((file) => diagnostic('binary-patch', message, { file, offset: 0 }));
}
