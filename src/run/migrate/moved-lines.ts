/**
 * A scalar default promises the same machine code, and that holds the number of each line with an `assert`. The layout
 * adds no line above one, but a block, a twin or a copy of a macro needs lines of its own.
 */
import { groupBy } from '../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../base/diagnostics/index.js';
import { diffLines, linesOf } from '../../base/diff/line-diff.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { lineNumbersIn } from '../../rewrite/layout/lines/pinned.js';

/** The offset in the old text from which its lines have other numbers. */
function movedFrom(before: string, after: string): number {
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const first = diffLines(oldLines, newLines).find(({ oldEnd, newEnd }) => oldEnd !== newEnd);
  return first ? oldLines.slice(0, first.oldStart).join('').length : Infinity;
}

/** Warns of the first such use in each file. */
export function movedLines(sources: SourceStore, texts: ReadonlyMap<string, string>): Diagnostic[] {
  const uses = [...lineNumbersIn(sources, true).names]
    .flatMap((name) => sources.occurrencesOf(name))
    .filter((token) => !sources.inDirective(token))
    .sort((a, b) => a - b);
  return [...groupBy(uses, (token) => sources.file(token))].flatMap(([{ path, text }, tokens]) => {
    const from = texts.has(path) ? movedFrom(text, texts.get(path)!) : Infinity;
    const use = tokens.find((token) => sources.start(token) >= from);
    if (use === undefined) return [];
    const message = `lines are added above this ${sources.text(use)}, so from here on __LINE__ gives other numbers`;
    return diagnostic('moved-lines', message, sources.place(use));
  });
}
