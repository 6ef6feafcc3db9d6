/**
 * Chooses where to break the lines of a paragraph. Each break has a cost, which is least at the outermost and loosest
 * operator, and the layout of the least total cost wins. The author's own breaks stay, so the lines are laid out one
 * after another. Only the few cheapest ways to get to a joint are followed, which bounds the search.
 */
import type { Ruler } from './columns.js';
import { type Ending, passesMargin, type Trailer, trailing } from './ends.js';
import type { Gaps } from './gaps.js';
import type { Habits } from './habits.js';
import { columnOf, leastIndent, type Piece, pieceWith, usualIndent } from './indents.js';
import { type InExpression, isInExpression, type Joint } from './joints.js';
import type { Line, Paragraph } from './paragraphs.js';

const COST = {
  line: 20,
  /** For each looser operator or list around a break. */
  level: 22,
  kind: { comma: 0, logical: 0, ternary: 0, arithmetic: 6, comparison: 14, assignment: 20, open: 36, words: 50 },
  /** A call of ours stands for one small expression of the author's, and reads best whole. */
  inOurCall: 22,
  /** For a line that finishes an operand from the line above, and goes on to the next `&&` or argument. */
  dangling: { logical: 24, ternary: 24, comma: 18 } as Partial<Record<Joint['kind'], number>>,
  /** For a line that has a whole operand of `&&`, and only the start of the next. */
  unfinished: 18,
  /** For a line that stands left of its place: as far as it must, or all the way. */
  pulled: 34,
  flush: 70,
  /** For a line that stood far to the right for no reason: following the margin, or going back to the usual place. */
  adrift: 8,
  returned: 16,
  /** For a line that is not under the author's own lines of the same list. */
  unlikeSibling: 12,
  /** For moving a comment to a line of its own. */
  lifted: 23,
  /** For code that reaches into the column of the comments or backslashes, and of those at the right margin. */
  crowded: 6,
  pastMargin: 110,
  /** For parting an operator from an operand as short as that of `% 8`. */
  stub: 24,
  /** For a break after `[`, or after the inner `(` of `f(g(x))`. */
  inner: 30,
  tooLong: 1000,
};

const MOST_WAYS = 3;

export interface Layout {
  readonly paragraph: Paragraph;
  readonly joints: readonly (Joint | undefined)[];
  readonly gaps: Gaps;
  readonly habits: Habits;
  readonly ruler: Ruler;
  readonly width: number;
  /** The text of a token, and on a line's first token any comment before it. */
  readonly spelled: readonly string[];
}

export interface LongLine {
  readonly line: Line;
  /** The last line of the layout so far. */
  readonly before: Piece | undefined;
  readonly indent: number;
  /** Whether the line is aligned with something above, and whether it ended at the right margin. */
  readonly isAligned: boolean;
  readonly wasAtMargin: boolean;
  readonly ending: Ending;
  readonly mayLiftComment: boolean;
  /** Whether its statements may each get a line. */
  readonly maySplit: boolean;
  /** The indentation of a line of the author's that starts at a joint of the same list or sum. */
  siblingOf(joint: InExpression, piece: Piece): number | undefined;
  /** How many of the lines below would be too long, if they moved along with what they are aligned under. */
  overflowsBelow(piece: Piece): number;
}

export interface Broken {
  readonly piece: Piece;
  readonly liftsComment: boolean;
}

/** A way to get to the start of a line. */
interface Step {
  readonly indent: number;
  readonly before: Piece | undefined;
  readonly cost: number;
}

type Whole = Broken & { readonly cost: number };

/** The gap as it is after a break before `at`: a comment stays with the operand that it stands beside. */
export function aroundBreak({ gaps, joints }: Layout, at: number): [before: string, after: string] {
  const [gap, joint] = [gaps.texts[at]!, joints[at]];
  return isInExpression(joint) && !joint.leads && joint.kind !== 'words' ? ['', gap.trimStart()] : [gap.trimEnd(), ''];
}

/** Puts the tokens from `first` to the end of the line on one line. */
export function pieceOf(layout: Layout, line: Line, first: number, indent: number, before: Piece | undefined): Piece {
  const { ruler, gaps, spelled } = layout;
  const columns = [first === line.first ? indent : ruler.after(aroundBreak(layout, first)[1], indent)];
  for (let at = first; at < line.last; at++)
    columns.push(ruler.after(gaps.texts[at + 1]!, ruler.after(spelled[at]!, columns.at(-1))));
  return { first, indent, columns, before };
}

export const endOf = ({ ruler, spelled }: Layout, piece: Piece, token: number): number =>
  ruler.after(spelled[token]!, columnOf(piece, token));

const isFarRight = (indent: number, usual: number, { step }: Habits): boolean => indent > usual + 2 * step;

class Search {
  /** By the token that starts a line, and its indentation. */
  private readonly steps = new Map<number, Map<number, Step>>();
  private best: Whole;
  /** Whether the line has several statements, and is too long even without its comment. */
  private readonly splits: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly long: LongLine,
  ) {
    const { line, indent, before, isAligned, wasAtMargin, maySplit } = long;
    const piece = pieceOf(layout, line, line.first, indent, before);
    this.best = { piece, cost: Infinity, liftsComment: false };
    const hasSeveral = layout.joints.slice(line.first + 1, line.last + 1).some((joint) => joint?.kind === 'statement');
    this.splits = maySplit && hasSeveral && this.endingCost(piece, false) >= COST.tooLong;
    this.reach(line.first, indent, before, 0);
    const joint = layout.joints[line.first];
    if (!before || !isInExpression(joint)) return;
    // A line that the author has pushed against the right margin can stay against it.
    const least = leastIndent(joint, before, layout.habits);
    const isAdrift = !isAligned && isFarRight(indent, least, layout.habits);
    this.reachLeftOf(piece, line.first, indent, least, 0, isAdrift && wasAtMargin);
    if (isAdrift) this.reach(line.first, this.usualIndent(joint, line.first, before), before, COST.returned);
  }

  private usualIndent(joint: InExpression, at: number, piece: Piece): number {
    const { paragraph, habits } = this.layout;
    return usualIndent(joint, paragraph.tokens[at]!.text, piece, habits, paragraph.isRow);
  }

  run(): Broken {
    const { line } = this.long;
    for (let at = line.first; at <= line.last; at++) {
      const steps = [...(this.steps.get(at)?.values() ?? [])].sort((a, b) => a.cost - b.cost);
      // The way that leaves most room may be the only one on which the rest fits.
      const least = Math.min(...steps.map(({ indent }) => indent));
      for (const { indent, before, cost } of steps.filter((step, i) => i < MOST_WAYS || step.indent === least))
        if (cost <= this.best.cost) this.goOnFrom(pieceOf(this.layout, line, at, indent, before), cost);
    }
    return this.best;
  }

  private reach(first: number, indent: number, before: Piece | undefined, cost: number): void {
    const steps = this.steps.get(first) ?? new Map<number, Step>();
    // Of two equal ways the later fills the lines above.
    if (cost > this.best.cost || cost > (steps.get(indent)?.cost ?? Infinity)) return;
    this.steps.set(first, steps.set(indent, { indent, before, cost }));
  }

  /** Tries the rest of the piece, from `first` on, on a line that is indented less than it should be. */
  private reachLeftOf(
    piece: Piece,
    first: number,
    indent: number,
    least: number,
    cost: number,
    isAdrift = false,
  ): void {
    const { layout, long } = this;
    const before = first === piece.first ? piece.before : piece;
    const end = indent + endOf(layout, piece, long.line.last) - columnOf(piece, first);
    const excess = end + (long.ending.backslash ? 2 : 0) - layout.width;
    if (excess <= 0 || indent <= least) return;
    if (indent - excess >= least)
      this.reach(first, indent - excess, before, cost + (isAdrift ? COST.adrift : COST.pulled + excess));
    else this.reach(first, least, before, cost + COST.flush);
  }

  private overflowCost(end: number): number {
    return end > this.layout.width ? COST.tooLong + 10 * (end - this.layout.width) : 0;
  }

  private endingCost(piece: Piece, withComment: boolean): number {
    const { ruler, width } = this.layout;
    const { comment, backslash } = this.long.ending;
    const trailers = [withComment ? comment : undefined, backslash];
    const end = endOf(this.layout, piece, this.long.line.last);

    return (
      this.overflowCost(ruler.after(trailing(trailers, end, width, ruler), end)) +
      this.crowdingCost(end, trailers[0], backslash)
    );
  }

  private crowdingCost(end: number, comment: Trailer | undefined, backslash: Trailer | undefined): number {
    if (passesMargin(backslash, end, this.layout.width)) return COST.pastMargin;
    return [comment, backslash].some((trailer) => trailer?.column && end >= trailer.column) ? COST.crowded : 0;
  }

  /** Tries each place at which the step's line could end. */
  private goOnFrom(piece: Piece, cost: number): void {
    const { layout, long } = this;
    const { line, ending } = long;
    const opening = layout.joints[piece.first];
    let level = isInExpression(opening) && piece.first > line.first ? opening.level : 0;
    let logical = Infinity;
    for (let at = piece.first + 1, isOver = false; at <= line.last; at++) {
      const joint = layout.joints[at];
      if (!joint) continue;
      if ((!isOver || !isInExpression(joint)) && this.allows(joint, at)) {
        const end = layout.ruler.after(aroundBreak(layout, at)[0], endOf(layout, piece, at - 1));
        const overflow = this.overflowCost(end + (ending.continuation ? 2 : 0));
        const crowded = this.crowdingCost(end, undefined, ending.continuation);
        const isForced = this.forces(joint, piece);
        const unfinished = isInExpression(joint) && joint.level > logical ? COST.unfinished : 0;
        if (!isOver || isForced) this.breakAt(at, joint, piece, cost + overflow + crowded + unfinished + COST.line);
        if (isForced) return;
        isOver ||= overflow > 0;
      }
      if (joint.kind === 'logical' && at > piece.first + 1) logical = joint.level;
      if (isInExpression(joint) && joint.level < level) {
        cost += COST.dangling[joint.kind] ?? 0;
        level = joint.level;
      }
    }
    cost += 1.5 * COST.line * long.overflowsBelow(piece);
    this.offer({ piece, cost: cost + this.endingCost(piece, true), liftsComment: false });
    if (long.mayLiftComment)
      this.offer({ piece, cost: cost + this.endingCost(piece, false) + COST.lifted, liftsComment: true });
  }

  private offer(whole: Whole): void {
    if (whole.cost <= this.best.cost) this.best = whole;
  }

  private allows(joint: Joint, at: number): boolean {
    const { habits, gaps } = this.layout;
    if (isInExpression(joint)) {
      const { kind, leads } = joint;
      if (kind !== 'comma' && kind !== 'open' && kind !== 'words' && habits[kind] !== leads) return false;
    } else if (joint.kind === 'function') return this.splits && habits.functionBraceAlone && gaps.mayBreak(at);
    else if (joint.kind === 'brace' ? !habits.braceAlone : !this.long.maySplit) return false;
    return (joint.kind !== 'statement' || this.splits) && gaps.mayBreak(at);
  }

  private forces({ kind }: Joint, piece: Piece): boolean {
    const isHeadBroken = piece.first > this.long.line.first && isInExpression(this.layout.joints[piece.first]);
    if (kind === 'brace') return isHeadBroken;
    return (
      kind === 'statement' ||
      kind === 'function' ||
      (kind === 'body' && (this.splits || (isHeadBroken && this.layout.habits.bodyAlone)))
    );
  }

  private breakAt(at: number, joint: Joint, piece: Piece, cost: number): void {
    const { habits, paragraph, gaps } = this.layout;
    if (!isInExpression(joint)) {
      // A macro is best broken after its name, and a body as the file has its others.
      const bias = at === paragraph.body ? -4 : habits.bodyAlone ? -1 : 4;
      const extra = this.forces(joint, piece) ? -COST.line : bias;
      const base = paragraph.body > 0 ? habits.macroBody - habits.step : 0;
      return this.reach(at, pieceWith(piece, 0).indent + base + joint.depth * habits.step, piece, cost + extra);
    }

    cost += COST.level * joint.level + this.costOfKind(joint, at) + (gaps.inOurCall(at) ? COST.inOurCall : 0);
    const [usual, least] = [this.usualIndent(joint, at, piece), leastIndent(joint, piece, habits)];
    const found = this.long.siblingOf(joint, piece);
    const sibling = found !== undefined && isFarRight(found, Math.max(usual, least), habits) ? undefined : found;
    const gains = (indent: number): boolean => indent < columnOf(piece, at) - 1;
    if (sibling !== undefined && gains(sibling)) this.reach(at, sibling, piece, cost);
    if (gains(usual)) this.reach(at, usual, piece, cost + (sibling === undefined ? 0 : COST.unlikeSibling));
    this.reachLeftOf(piece, at, usual, least, cost);
  }

  private costOfKind({ kind, leads, anchor, end }: InExpression, at: number): number {
    const { tokens } = this.layout.paragraph;
    const isString = (token: number): boolean => tokens[token]?.text.endsWith('"') === true;
    // A format reads best with all its arguments below it.
    if (kind === 'comma' && isString(at - 2)) return -2;
    if (kind === 'words' && (isString(at - 1) || isString(at))) return COST.kind.assignment;
    if (kind === 'ternary' && tokens[leads ? at : at - 1]!.text === ':') return 2;
    if (kind === 'open' && (tokens[anchor]!.text === '[' || tokens[anchor - 2]?.text === '('))
      return COST.kind.open + COST.inner;
    const operator = leads ? at : at - 1;
    const isShort = (first: number, stop: number): boolean => tokens[stop - 1]!.end - tokens[first]!.start <= 5;
    const isStub =
      kind === 'arithmetic' && operator + 1 < end && (isShort(anchor, operator) || isShort(operator + 1, end));
    if (isStub) return COST.stub;
    return kind === 'comparison' && leads ? COST.kind.arithmetic : COST.kind[kind];
  }
}

export const broken = (layout: Layout, line: LongLine): Broken => new Search(layout, line).run();
