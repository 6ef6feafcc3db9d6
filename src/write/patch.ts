/** A change as a patch over the file's own bytes, and as decoded lines for people. */
import { diagnostic, type Diagnostic } from '../diagnostics/index.js';
import { decode, displayText, isUtf16 } from '../project/encoding.js';
import { binaryPatchBody } from './binary-patch.js';
import type { FileChange } from './changes.js';
import { hunksBetween, type Hunk } from './hunks.js';

const SIGNS = { context: ' ', removed: '-', added: '+' };

/** As git writes a name: in quotes, with octal escapes, unless it is plain ASCII. */
function quoted(name: string): string {
  const bytes = Buffer.from(name).toString('latin1');
  const escaped = bytes.replace(/["\\]/g, '\\$&').replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return escaped === bytes ? bytes : `"${escaped}"`;
}

/** The tab tells a space in the name from the space before a date. */
const label = (name: string): string => quoted(name) + (name.includes(' ') ? '\t' : '');

const range = (start: number, lines: number): string => (lines === 1 ? `${start}` : `${start},${lines}`);

function needsBinaryPatch({ before }: FileChange): boolean {
  return before !== undefined && before.includes(0) && isUtf16(decode(before).storage?.encoding);
}

/**
 * A text patch has no `diff --git` line. With one, git would take its names from the top of the repository,
 * and when run in a folder below would skip the files without a word.
 */
export function unifiedDiff(change: FileChange): Buffer {
  const { display, before, after } = change;
  if (before && needsBinaryPatch(change)) {
    const name = change.inRepository ?? display;
    return Buffer.from(`diff --git ${quoted(`a/${name}`)} ${quoted(`b/${name}`)}\n${binaryPatchBody(before, after)}`);
  }
  let patch = `--- ${before ? label(`a/${display}`) : '/dev/null'}\n+++ ${label(`b/${display}`)}\n`;
  for (const hunk of hunksBetween(before?.toString('latin1') ?? '', after.toString('latin1'))) {
    const lines = hunk.lines.map(({ kind, text }) => SIGNS[kind] + (text.endsWith('\n') ? text : `${text}\n\\ No newline at end of file\n`));
    patch += `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@\n${lines.join('')}`;
  }
  return Buffer.from(patch, 'latin1');
}

/** Lines are decoded and have no line ends. Control characters are still in them. */
export function hunksOf({ before, after }: FileChange): Hunk[] {
  const old = decode(before ?? Buffer.alloc(0));
  const file = decode(after);
  return hunksBetween(old.text, file.text).map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map(({ kind, text }) => ({ kind, text: displayText(file, text.replace(/\r?\n$/, '')) })),
  }));
}

export function patchProblems(changes: readonly FileChange[]): Diagnostic[] {
  return changes.filter(needsBinaryPatch).map(({ path, display }) =>
    diagnostic('binary-patch', 'a text patch cannot carry UTF-16, so this file has a binary one that only git can apply', {
      file: { path, display, text: '' },
      offset: 0,
    }),
  );
}
