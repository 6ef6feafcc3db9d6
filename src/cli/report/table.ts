/** The table of `strongify list`, which is also the review's checklist. */
import type { Typedef } from '../../run/api/types.js';
import { clip, clipStart, number, pad, visible, widthOf } from './text.js';

const HEADINGS = ['typedef', 'base', 'place', 'uses', 'files', 'mixes', 'role'];
const [NAME, BASE, PLACE, ROLE] = [0, 1, 2, 6];
const GAP = '  ';
/** One function pointer would otherwise stretch every row. */
const MAX_BASE = 28;
/** The columns that give way on a narrow screen, in turn, and down to what width. */
const SHRINKING = [
  [BASE, 18],
  [NAME, 18],
  [PLACE, 26],
  [ROLE, 8],
  [BASE, 13],
  [PLACE, 12],
  [ROLE, 4],
  [BASE, 4],
  [NAME, 8],
] as const;

/** The heading, then a row for each typedef. */
export function tableLines(typedefs: readonly Typedef[], width = Infinity): string[] {
  const rows = [
    HEADINGS,
    ...typedefs.map(({ name, base, location, uses, files, mixes, role = '' }) => [
      visible(name),
      clip(visible(base), MAX_BASE),
      `${visible(location.path)}:${location.line}`,
      ...[uses, files, mixes].map(number),
      visible(role),
    ]),
  ];
  const widths = HEADINGS.map((_, column) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[column]!)), 0));
  for (const [column, least] of SHRINKING) {
    const excess = widths.reduce((sum, each) => sum + GAP.length + each) - width;
    if (excess > 0 && widths[column]! > least) widths[column] = Math.max(least, widths[column]! - excess);
  }
  // A long name runs on into the base's column, since the name is what the user must type.
  const left = widths[NAME]! + GAP.length + widths[BASE]!;
  return rows.map(([name, base, place, ...counts]) =>
    [
      pad(clip(pad(name!, widths[NAME]!) + GAP + base, left), left),
      pad(clipStart(place!, widths[PLACE]!), widths[PLACE]!),
      ...counts.slice(0, -1).map((text, i) => text.padStart(widths[PLACE + 1 + i]!)),
      clip(counts.at(-1)!, widths[ROLE]!),
    ]
      .join(GAP)
      .trimEnd(),
  );
}
