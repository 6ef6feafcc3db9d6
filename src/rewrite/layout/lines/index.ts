/**
 * Makes the changed lines look like their neighbours, with no formatter. In a file that keeps to 60 columns:
 *
 *     if (here + step > ground && here < top)      if (gt_T(add_T(here, step), ground) &&
 *         return 1;                                    lt_T(here, top))
 *                                                      return 1;
 *
 * `changes.ts` finds those lines, and `limit.ts` and `habits.ts` learn the style from the old text. `paragraph.ts`
 * then spaces our calls, and has `breaks.ts` break each line that we made too long. No token is added or moved.
 * `gaps.ts` and `pinned.ts` tell where even a space or a new line would change what the program does.
 */
import { cached } from '../../../base/collections.js';
import type { Edit } from '../../../base/edit/apply.js';
import { type Change, changesOf } from './changes.js';
import { hasTightBraces } from './gaps.js';
import { type Habits, habitsIn } from './habits.js';
import { ParagraphLayout, type Sheet } from './paragraph.js';
import { Code, type Line, type Paragraph } from './paragraphs.js';
import { type LineNumbers, Pins } from './pinned.js';

export type FileStyle = Pick<Sheet, 'ruler' | 'habits' | 'limit'>;

export type Spacing = Pick<Habits, 'spaceBefore' | 'spaceInside'>;

/** What the layout must know of the project's macros. */
export interface Macros {
  readonly numbers: LineNumbers;
  /** For a macro that is defined alike in several places, the spacing that all of them get. */
  sharedSpacing(name: string): Spacing | undefined;
}

/**
 * A table may have a million numbers, and rows that differ only in their digits get the same layout. So such a row has
 * a *shape*, which is laid out once. Undefined for any other paragraph.
 */
function shapeOfRow({ isRow, lines: [line, second] }: Paragraph, text: string, change: Change | undefined) {
  const both = isRow && !second && change?.old && `${change.old}\n${text.slice(line!.start, line!.end + 1)}`;
  return both && /^[\s{},.+\-\da-fxul]*$/i.test(both)
    ? both.replace(/\b\d\w*/g, ({ length }) => '0'.repeat(length))
    : undefined;
}

const moved = (edits: readonly Edit[], by: number): Edit[] =>
  edits.map(({ start, end, text }) => ({ start: start + by, end: end + by, text }));

/** The edits to `after`, which is what the migration has made of `before`. */
export function fitted(before: string, after: string, style: FileStyle, macros: Macros): Edit[] {
  // A compiler takes a lone CR for the end of a line, and a diff does not.
  if (/\r(?!\n)/.test(after)) return [];
  const { lines, inStepUntil } = changesOf(before, after);
  if (lines.size === 0) return [];
  const code = new Code(after);
  const sheet = { ...style, text: after, pins: new Pins(code, macros.numbers, inStepUntil) };

  /** Most lines fit, and have no comment or backslash to keep in its column. */
  const isFinished = ({ tokens }: Paragraph, { start, end, last }: Line): boolean =>
    tokens[last]!.end === end && style.ruler.after(after.slice(start, end)) <= style.limit.width;
  const edits: Edit[] = [];
  const rows = new Map<string, Edit[]>();
  for (const paragraph of code.paragraphs()) {
    const changes = paragraph.lines.map(({ start }) => lines.get(start));
    if ((paragraph.directive ?? 'define') !== 'define' || !changes.some(Boolean)) continue;
    const shared = paragraph.macro === undefined ? undefined : macros.sharedSpacing(paragraph.macro);
    const { spaceBefore, spaceInside } = shared ?? style.habits;
    const isRespaced = spaceBefore || spaceInside || changes.some(hasTightBraces);
    if (!isRespaced && paragraph.lines.every((line) => isFinished(paragraph, line))) continue;
    const layOut = (): Edit[] => {
      const habits = { ...habitsIn(paragraph, after, style.ruler, style.habits), spaceBefore, spaceInside };
      return new ParagraphLayout({ ...sheet, habits, isRepeated: !!shared }, paragraph, changes).run();
    };
    const line = paragraph.lines[0]!;
    const shape = sheet.pins.holds(paragraph, line) ? undefined : shapeOfRow(paragraph, after, changes[0]);
    const own =
      shape === undefined
        ? layOut()
        : moved(
            cached(rows, shape, () => moved(layOut(), -line.start)),
            line.start,
          );
    for (const edit of own) edits.push(edit);
  }
  return edits;
}
