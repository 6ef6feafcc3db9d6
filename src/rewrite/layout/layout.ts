/**
 * Keeps in line what the author had aligned, when the text before it grows or shrinks. A *run* is an edit that has been
 * joined with all those that it touches.
 */
import { type Edit, editedSlice, inOrder } from '../../base/edit/apply.js';

const TAB = 8;
/** Alignment is not looked for in a longer statement, or a longer line. */
const MOST_LINES = 40;
const LONGEST_LINE = 400;
const COMMENT_OR_STRING = /\/\*.*?(?:\*\/|$)|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/gm;
/** What continuation lines are aligned after. */
const OPENER = /(?:[(=?[]|\breturn)\s*$/;
const WORD = /[\w$\x80-\uffff]/;

/** The text with its comments and strings blanked out. */
const codeOf = (text: string): string => text.replace(COMMENT_OR_STRING, (found) => '_'.repeat(found.length));
const stepFrom = (column: number, character: string): number =>
  column + (character === '\t' ? TAB - (column % TAB) : 1);
const widthOf = (text: string): number => [...text].reduce(stepFrom, 0);

/** The offsets of the parentheses that stay open; undefined if it closes one that it did not open. */
function leftOpen(text: string): number[] | undefined {
  const open: number[] = [];
  for (const { 0: bracket, index } of codeOf(text).matchAll(/[()]/g))
    if (bracket === '(') open.push(index);
    else if (open.pop() === undefined) return undefined;
  return open;
}

class Statement {
  /** Where each line so far starts. */
  private readonly lines: number[] = [];

  constructor(
    private readonly source: string,
    /** The runs in its lines so far. */
    readonly runs: Edit[] = [],
  ) {}

  get length(): number {
    return this.lines.length;
  }

  /** Moves the line along with what it was aligned under. */
  addLine(start: number): void {
    const indent = /^[ \t]*/.exec(this.source.slice(start, start + LONGEST_LINE))![0];
    const wanted = this.columnFor(widthOf(indent), start);
    this.lines.push(start);
    if (wanted === undefined || wanted === widthOf(indent)) return;
    // Tabs with fewer than eight spaces after them are just a way to pad. With more, tabs indent and spaces align.
    const tabs = /^\t*/.exec(indent)![0].length;
    const isMixed = tabs > 0 && indent.length - tabs < TAB;
    const kept = Math.min(isMixed ? Infinity : tabs, Math.floor(wanted / TAB));
    this.runs.push({ start, end: start + indent.length, text: '\t'.repeat(kept) + ' '.repeat(wanted - kept * TAB) });
  }

  /** The new column of what stood at `column` on an earlier line, if a continuation line can be aligned with that. */
  private columnFor(column: number, below: number): number | undefined {
    const { source } = this;
    for (const start of this.lines.toReversed()) {
      let [at, reached] = [start, 0];
      while (reached < column && source[at] !== '\n') reached = stepFrom(reached, source[at++]!);
      const isAnchor = reached === column && /\S/.test(source[at]!) && OPENER.test(source.slice(start, at));
      if (!isAnchor || leftOpen(source.slice(at, below))?.length !== 0) continue;
      // If a new call starts at the anchor and is still open below, the line is aligned with that call's parenthesis.
      const own = this.runs.find((run) => run.start <= at && at < Math.max(run.end, run.start + 1));
      const from = own?.start ?? at;
      const calls = /^\s*(?:=\s*)?(?:\w+\()+/.exec(own?.text ?? '')?.[0].length ?? 0;
      const inside = leftOpen(this.edited(from, below))?.findLast((offset) => offset < calls);
      const prefix = this.edited(start, from) + (own?.text.slice(0, (inside ?? -1) + 1) ?? '');
      return widthOf(prefix.slice(prefix.lastIndexOf('\n') + 1)) + (inside === undefined ? at - from : 0);
    }
    return undefined;
  }

  private edited(from: number, to: number): string {
    const runs = this.runs.filter(({ start }) => start >= from && start < to);
    return editedSlice(this.source, from, Math.max(to, runs.at(-1)?.end ?? 0), runs);
  }
}

/** Adds the edits that keep continuation lines under the parenthesis or operand that they stood under. */
function withContinuations(runs: readonly Edit[], source: string): Edit[] {
  const all: Edit[] = [];
  for (let next = 0; next < runs.length;) {
    const statement = new Statement(source);
    let start = source.lastIndexOf('\n', runs[next]!.start - 1) + 1;
    for (;;) {
      const end = source.indexOf('\n', start) + 1 || source.length + 1;
      const isReplaced =
        (statement.runs.at(-1)?.end ?? 0) > start || (runs[next]?.start === start && statement.length > 0);
      if (isReplaced) break;
      statement.addLine(start);
      while (next < runs.length && runs[next]!.start < end) statement.runs.push(runs[next++]!);
      if (end - start > LONGEST_LINE || statement.length === MOST_LINES) break;
      const line = codeOf(source.slice(start, end)).replace(/\s_{2,}\s*$/, '');
      const isDirective = statement.length === 1 && /^\s*#/.test(line) && !/\\\s*$/.test(line);
      if (end > source.length || isDirective || /(^|[;{}])[\s\\]*$/.test(line)) break;
      start = end;
    }
    for (const run of statement.runs) all.push(run);
  }
  return all;
}

/** Keeps a column of continuation backslashes straight, as far as the spaces before them allow. */
function withBackslashes(runs: readonly Edit[], source: string): readonly Edit[] {
  if (!source.includes('  \\')) return runs;
  const padding = / {2,}(?=\\\r?\n)|\n/g;
  const aligned = [];
  let growth = 0;
  for (const [i, run] of runs.entries()) {
    aligned.push(run);
    growth = run.text.includes('\n') ? 0 : growth + run.text.length - (run.end - run.start);
    const next = runs[i + 1]?.start ?? source.length;
    padding.lastIndex = 0;
    const found = padding.exec(source.slice(run.end, next));
    if (!found) continue;
    const start = run.end + found.index;
    if (found[0] !== '\n' && growth !== 0)
      aligned.push({ start, end: start + found[0].length, text: ' '.repeat(Math.max(1, found[0].length - growth)) });
    growth = 0;
  }
  return aligned;
}

/** Joins edits that touch, and keeps words from running together. */
function joined(edits: readonly Edit[], source: string): Edit[] {
  const runs: Edit[] = [];
  const glue = (left: string | undefined, right: string): string =>
    WORD.test(left ?? '') && WORD.test(right[0] ?? '') ? ` ${right}` : right;
  const withText = (run: Edit, text: string, end = run.end): Edit =>
    text === run.text && end === run.end ? run : { start: run.start, end, text };
  for (const edit of inOrder(source, edits)) {
    const run = runs.at(-1);
    if (run && edit.start === run.end) {
      const text = run.text + glue(run.text.at(-1) ?? source[run.start - 1], edit.text);
      runs[runs.length - 1] = withText(run, text, edit.end);
    } else runs.push(withText(edit, glue(source[edit.start - 1], edit.text)));
  }
  runs.forEach((run, i) => {
    if (WORD.test(run.text.at(-1) ?? source[run.start - 1] ?? '') && WORD.test(source[run.end] ?? ''))
      runs[i] = withText(run, `${run.text} `);
  });
  return runs;
}

/** The edits, with those that keep the text around them in line. */
export function laidOut(source: string, edits: readonly Edit[]): readonly Edit[] {
  return withBackslashes(withContinuations(joined(edits, source), source), source);
}
