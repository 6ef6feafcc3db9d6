/** The table of `strongify list`, which is also the review's checklist. */
import type { Typedef } from '../api/types.js';
import { clip, clipStart, number, pad, visible, widthOf } from './text.js';

const HEADINGS = ['typedef', 'base', 'place', 'uses', 'files', 'mixes'];
const [NAME, BASE, PLACE] = [0, 1, 2];
const GAP = '  ';
/** One function pointer would otherwise stretch every row. */
const MAX_BASE = 28;
/** The columns that give way on a narrow screen, in turn, and down to what width. */
const SHRINKING = [[BASE, 18], [PLACE, 20], [BASE, 10], [PLACE, 12], [NAME, 8]] as const;

/** The heading, then a row for each typedef. */
export function tableLines(typedefs: readonly Typedef[], width = Infinity): string[] {
  const rows = [
    HEADINGS,
    ...typedefs.map(({ name, base, location, uses, files, mixes }) => [
      visible(name),
      clip(visible(base), MAX_BASE),
      `${visible(location.path)}:${location.line}`,
      ...[uses, files, mixes].map(number),
    ]),
  ];
  const widths = HEADINGS.map((_, column) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[column]!)), 0));
  for (const [column, least] of SHRINKING) {
    const excess = widths.reduce((sum, each) => sum + GAP.length + each) - width;
    if (excess > 0 && widths[column]! > least) widths[column] = Math.max(least, widths[column]! - excess);
  }
  const cell = (text: string, column: number) => {
    const room = widths[column]!;
    return column > PLACE ? text.padStart(room) : pad((column === PLACE ? clipStart : clip)(text, room), room);
  };
  return rows.map((row) => row.map(cell).join(GAP));
}
