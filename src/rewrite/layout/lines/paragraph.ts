/** Lays out one paragraph that has a changed line, and gives the edits. All of them change only blanks and comments. */
import type { Edit } from '../../../base/edit/apply.js';
import { aroundBreak, broken, endOf, type Layout, pieceOf } from './breaks.js';
import type { Change } from './changes.js';
import { indentOf, type Ruler } from './columns.js';
import { type Ending, endingOf, passesMargin, trailing } from './ends.js';
import { gapsOf } from './gaps.js';
import type { Habits } from './habits.js';
import { columnOf, type Piece, pieceWith } from './indents.js';
import { type InExpression, isInExpression, jointsOf } from './joints.js';
import type { Limit } from './limit.js';
import type { Line, Paragraph } from './paragraphs.js';
import type { Pins } from './pinned.js';

export interface Sheet {
  readonly text: string;
  readonly ruler: Ruler;
  readonly habits: Habits;
  readonly limit: Limit;
  readonly pins: Pins;
  /** Whether the paragraph is in a macro that is defined alike elsewhere. */
  readonly isRepeated: boolean;
}

/** A whole comment that means the same above its line. Doxygen's `/**<` and a fall-through do not, nor does a marker. */
const LIFTABLE = /^(?!\/[*/][*/!]?<)(?!.*(?:strongify:|fall.{0,2}thr))(?:\/\/.*|\/\*.*\*\/)$/i;

/** A line of the author's, as it stands before this layout. */
interface Written {
  readonly line: Line;
  readonly margin: string;
  readonly indent: number;
  readonly width: number;
  /** The token above that it is aligned with. */
  readonly anchor: number | undefined;
}

export class ParagraphLayout {
  private readonly edits: Edit[] = [];
  private readonly layout: Layout;
  private readonly written: Written[] = [];
  /** The column of each token before this layout. */
  private readonly columns: number[] = [];
  /** The blanks at the start of each line of the new layout. */
  private readonly margins = new Map<Piece, string>();

  constructor(
    private readonly sheet: Sheet,
    private readonly paragraph: Paragraph,
    private readonly changes: readonly (Change | undefined)[],
  ) {
    const { text, ruler, habits, limit } = sheet;
    const { tokens, lines } = paragraph;
    const spelled = tokens.map(({ start, end }) => text.slice(start, end));
    const gaps = gapsOf(paragraph, text, changes, habits, sheet.isRepeated);
    this.layout = { paragraph, joints: jointsOf(paragraph), gaps, habits, ruler, width: limit.width, spelled };
    for (const line of lines) {
      const whole = text.slice(line.start, line.end);
      const margin = indentOf(whole);
      spelled[line.first] = text.slice(line.start + margin.length, tokens[line.first]!.end);
      for (let at = line.first, from = line.start, column = 0; at <= line.last; from = tokens[at++]!.start)
        this.columns.push((column = ruler.after(text.slice(from, tokens[at]!.start), column)));
      this.written.push({
        line,
        margin,
        indent: ruler.after(margin),
        width: ruler.after(whole),
        anchor: this.anchorOf(line),
      });
    }
  }

  run(): Edit[] {
    let piece: Piece | undefined;
    for (const [i, written] of this.written.entries()) piece = this.layOut(written, this.changes[i], piece);
    return this.edits;
  }

  private anchorOf({ first }: Line): number | undefined {
    const { joints } = this.layout;
    const joint = joints[first];
    if (!isInExpression(joint)) return undefined;
    const isUnder = (token: number): boolean =>
      this.columns[token] === this.columns[first] || (joint.leads && this.columns[token] === this.columns[first + 1]);
    // The operand's own start, or what follows a bracket, `=` or `?` above.
    for (let token = first - 1; token > 0; token--) {
      const isAnchor = token === joint.anchor || /^[([{=?]$|^return$/.test(this.paragraph.tokens[token - 1]!.text);
      if (
        isUnder(token) &&
        (isAnchor ? token <= joint.anchor || joint.kind === 'ternary' : this.paragraph.tokens[token]!.text === '?')
      )
        return token;
    }
    return undefined;
  }

  /** A line follows what it is aligned with, and stays deeper than the start of its call if that gets a new line. */
  private indentOf({ line, indent, anchor }: Written, above: Piece | undefined): number {
    if (!above) return indent;
    const isPlaced = (token: number): boolean => token < above.first + above.columns.length;
    if (anchor !== undefined)
      return isPlaced(anchor) ? Math.max(1, indent + columnOf(above, anchor) - this.columns[anchor]!) : indent;
    const joint = this.layout.joints[line.first];
    if (!isInExpression(joint) || !isPlaced(joint.anchor)) return indent;
    const home = pieceWith(above, joint.anchor);
    if (this.paragraph.lines.some(({ first }) => first === home.first)) return indent;
    return Math.max(indent, home.indent + (home.first === joint.anchor ? 0 : this.sheet.habits.step));
  }

  private layOut(written: Written, change: Change | undefined, before: Piece | undefined): Piece {
    const { layout, paragraph } = this;
    const { text, ruler, habits, limit, pins } = this.sheet;
    const { line } = written;
    const whole = text.slice(line.start, line.end);
    const isFixed = whole.includes('\n');
    const indent = isFixed ? written.indent : this.indentOf(written, before);
    const piece = pieceOf(layout, line, line.first, indent, before);
    if (isFixed) return piece;
    if (!change && indent === written.indent && columnOf(piece, line.last) === this.columns[line.last]) return piece;

    const old = change ? change.old : whole;
    const oldWidth = ruler.after(old ?? '');
    const ending = endingOf(paragraph, line, old, { text, ruler, backslash: habits.backslash, tabs: habits.tabs });
    const room = oldWidth > limit.tolerated ? Infinity : Math.max(limit.width, oldWidth);
    const end = endOf(layout, piece, line.last);
    const fits =
      ruler.after(trailing([ending.comment, ending.backslash], end, room, ruler), end) <= room &&
      !(oldWidth <= (ending.backslash?.column ?? 0) + 1 && passesMargin(ending.backslash, end, room));
    if (fits || pins.holds(paragraph, line)) return this.write(written, piece, ending, room);

    const { tokens, directive, body } = paragraph;
    const mayLiftComment =
      line.first === 0 &&
      (!directive || (body > 0 && !ending.backslash)) &&
      !/^(\}|else)$/.test(tokens[0]!.text) &&
      layout.spelled[0] === tokens[0]!.text &&
      LIFTABLE.test(ending.comment?.text ?? '') &&
      !ending.backslash &&
      ruler.after(ending.comment!.text, indent) <= limit.width;
    const later = this.written.filter((other) => other.line.first > line.last);
    const result = broken(layout, {
      line,
      before,
      indent,
      isAligned: written.anchor !== undefined,
      wasAtMargin: oldWidth >= limit.width - 2,
      ending,
      mayLiftComment,
      maySplit: !this.mayMislead(line),
      siblingOf: (joint, above) => this.siblingOf(joint, line, above),
      overflowsBelow: (above) =>
        later.filter((other) => other.width + this.indentOf(other, above) - other.indent > limit.width).length,
    });
    if (!result.liftsComment) return this.write(written, result.piece, ending, room);
    this.put(line.start, line.start, written.margin + ending.comment!.text + this.newlineOf(line));
    return this.write(written, result.piece, { ...ending, comment: undefined }, room);
  }

  /** Whether the next statement is indented so far that it would seem to belong to a body which got its own line. */
  private mayMislead({ end, last }: Line): boolean {
    const { text, ruler } = this.sheet;
    const { tokens, directive } = this.paragraph;
    const below = /\n([ \t]*)[^\s/#]/.exec(text.slice(end, end + 1000))?.[1] ?? '';
    const isLastOfMacro = directive !== undefined && text[end - 1] !== '\\';
    return tokens[last]!.text === ';' && !isLastOfMacro && ruler.after(below) > this.written[0]!.indent;
  }

  private siblingOf(joint: InExpression, line: Line, above: Piece): number | undefined {
    if (joint.kind === 'open' || joint.kind === 'assignment') return undefined;
    const sibling = this.written.find((other) => {
      const own = this.layout.joints[other.line.first];
      return isInExpression(own) && own.anchor === joint.anchor && own.kind === joint.kind && own.leads === joint.leads;
    });
    if (!sibling) return undefined;
    return sibling.line.first <= line.first
      ? pieceWith(above, sibling.line.first).indent
      : this.indentOf(sibling, above);
  }

  private newlineOf({ start, end }: Line): string {
    const { text } = this.sheet;
    return (end < text.length ? text[end] : text[start - 2]) === '\r' ? '\r\n' : '\n';
  }

  private put(start: number, end: number, text: string): void {
    if (text !== this.sheet.text.slice(start, end)) this.edits.push({ start, end, text });
  }

  /** A continuation line repeats the blanks of its statement, and adds tabs or spaces as the file does. */
  private marginOf(piece: Piece): string {
    const { ruler, habits } = this.sheet;
    const joint = this.layout.joints[piece.first];
    const start = pieceWith(piece, isInExpression(joint) ? joint.statement : 0);
    const margin = this.margins.get(start) ?? this.written[0]!.margin;
    const tabs =
      (isInExpression(joint) ? habits.continuesWithTabs : habits.tabs) && !margin.includes(' '.repeat(ruler.tab));
    const from = ruler.after(margin);
    return tabs || from > piece.indent
      ? ruler.blanks(0, piece.indent, tabs)
      : margin + ruler.blanks(from, piece.indent, false);
  }

  private write({ line, margin, indent }: Written, last: Piece, ending: Ending, room: number): Piece {
    const { layout } = this;
    const { ruler, text } = this.sheet;
    const { tokens } = this.paragraph;
    const first = pieceWith(last, line.first);
    if (first.indent !== indent) this.put(line.start, line.start + margin.length, this.marginOf(first));
    for (let at = line.first + 1; at <= line.last; at++) {
      const piece = pieceWith(last, at);
      let gap = layout.gaps.texts[at]!;
      if (piece.first === at) {
        const [before, after] = aroundBreak(layout, at);
        const end = ruler.after(before, endOf(layout, piece.before!, at - 1));
        this.margins.set(piece, this.marginOf(piece));
        gap =
          before +
          trailing([ending.continuation], end, room, ruler) +
          this.newlineOf(line) +
          this.margins.get(piece)! +
          after;
      }
      this.put(tokens[at - 1]!.end, tokens[at]!.start, gap);
    }
    const { end } = tokens[line.last]!;
    if (text.slice(end, line.end).trim() !== '')
      this.put(
        end,
        line.end,
        trailing([ending.comment, ending.backslash], endOf(layout, last, line.last), room, ruler),
      );
    return last;
  }
}
