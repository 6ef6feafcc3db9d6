/** Where the text goes on after a break. */
import type { Habits } from './habits.js';
import type { InExpression } from './joints.js';

/** A line of the new layout. With those before it, it tells where every earlier token of the paragraph stands. */
export interface Piece {
  readonly first: number;
  readonly indent: number;
  /** The column of each token from `first` on, as if the line were not broken again. */
  readonly columns: readonly number[];
  readonly before: Piece | undefined;
}

export function pieceWith(piece: Piece, token: number): Piece {
  while (piece.first > token) piece = piece.before!;
  return piece;
}

export function columnOf(last: Piece, token: number): number {
  const { columns, first } = pieceWith(last, token);
  return columns[token - first]!;
}

/** The indentation that sets a line off from its statement, and from the body below a condition. */
export function leastIndent({ statement, condition }: InExpression, piece: Piece, habits: Habits): number {
  const base = pieceWith(piece, statement).indent;
  if (condition === undefined) return base + habits.hanging;
  const own = typeof habits.condition === 'number' ? base + habits.condition : columnOf(piece, condition);
  return Math.max(own, base + habits.step) + habits.step;
}

/** The indentation that the file's habits give to a line that starts with `token`. */
export function usualIndent(joint: InExpression, token: string, piece: Piece, habits: Habits, isRow: boolean): number {
  const { kind, anchor, context, level, leads, statement, condition } = joint;
  const [home, start] = [pieceWith(piece, anchor), pieceWith(piece, statement)];
  const hanging = home === start ? leastIndent(joint, piece, habits) : home.indent + habits.step;
  if (kind === 'open' || kind === 'assignment') return hanging;
  if (anchor === start.first) return isRow && kind === 'comma' ? start.indent : hanging;
  const [habit, aligned] = [habits[context], columnOf(piece, anchor)];
  if (anchor === home.first && kind === 'comma') return aligned;
  if (habit === 'operands' && leads && (kind === 'logical' || context === 'statement'))
    return Math.max(start.indent + 1, aligned - token.length - 1);
  if (typeof habit !== 'number') return aligned;
  if (home !== start) return hanging;
  const isNested = level >= 1;
  if (condition !== undefined && (isNested || context !== 'condition')) return Math.max(hanging, start.indent + habit);
  return start.indent + habit + (isNested ? habits.step : 0);
}
