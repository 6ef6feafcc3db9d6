/**
 * Fits a run's diagnostics and summary on one screen. If they are too long, each cause gets a share of the lines: its
 * first place in full, and the rest counted by folder. Errors come last, where the eye is.
 */
import type { Diagnostic, Plan, Unanalysed } from '../../run/api/types.js';
import { diagnosticLines } from './diagnostics.js';
import { groupBy } from '../../base/collections.js';
import { outcomeIn } from '../../read/outcomes.js';
import { placeLines } from './places.js';
import { compilationLines, totalLines, typeLines, unanalysedLine, verificationLines } from './summary.js';
import { count, number, type Colors } from './text.js';
import { ANALYSIS_LINES } from './progress.js';

export const MAX_LINES = 60 - ANALYSIS_LINES;
const ABRIDGED = 'This is abridged: --verbose prints every place in full.';
/** How many places of a cause get a line of their own. */
const SHOWN = 3;

export interface Told {
  readonly diagnostics: readonly Diagnostic[];
  readonly plan?: Plan | undefined;
  /** The last lines, which say what was done and what to do next. */
  readonly ending?: readonly string[];
}

export interface Display {
  readonly colors: Colors;
  readonly width: number;
  readonly verbose: boolean;
}

/** A part of the output that can be shortened. The more it weighs, the larger its share of the screen. */
interface Section {
  readonly weight: number;
  lines(room: number): readonly string[];
}

const WEIGHTS = { error: 4, warning: 2, note: 1 };

function cut(lines: readonly string[], room: number): readonly string[] {
  if (lines.length <= room) return lines;
  return room > 1
    ? [...lines.slice(0, room - 1), `  and ${count(lines.length - room + 1, 'more line')}`]
    : lines.slice(0, 1);
}

const fixed = (lines: readonly string[]): Section => ({ weight: MAX_LINES, lines: () => lines });

function causeSection(group: readonly Diagnostic[], { colors, width }: Display): Section {
  const first = group[0]!;
  const whole = (found: Diagnostic) => diagnosticLines({ ...found, advice: '' }, colors, width);
  const inFull = whole(first);
  const advice = diagnosticLines(first, colors, width).slice(inFull.length);
  const everything = group.length < MAX_LINES ? [...group.flatMap(whole), ...advice] : undefined;
  const lines = (room: number): readonly string[] => {
    if (everything && everything.length <= room) return everything;
    const left = room - advice.length - Number(group.length > 1);
    if (left < 1) {
      const line = inFull[0]! + (group.length > 1 ? `, and ${number(group.length - 1)} more` : '');
      return room > advice.length ? [line, ...advice] : [line];
    }
    // Without room for the excerpts, the places of a chain still matter.
    const head = cut(inFull.length <= left ? inFull : inFull.filter((line) => !isExcerpt(line)), left);
    const others = group.slice(1, Math.min(SHOWN, 1 + ((left - head.length) >> 1))).map((found) => whole(found)[0]!);
    const rest = group.slice(1 + others.length);
    const places = rest.flatMap(({ location }) => location ?? []);
    const spare = room - advice.length - head.length - others.length;
    const counted =
      places.length < rest.length ? [`  and ${number(rest.length)} more`] : placeLines(places, spare, '  ');
    return [...head, ...others, ...counted, ...advice];
  };
  return { weight: WEIGHTS[first.severity], lines };
}

const isExcerpt = (line: string): boolean => /^(\x1b\[\d+m)? *\d* \|/.test(line);

/** A reason without its build, and without the names that it quotes. */
const causeOf = ({ kind, reason }: Unanalysed): string =>
  `${kind} ${outcomeIn(reason)} ${reason.replace(/^.*?: |'[^']*'|`[^`]*`|"[^"]*"/g, '')}`;

function leftSection(unanalysed: readonly Unanalysed[]): Section {
  const byCause = [...groupBy(unanalysed, causeOf).values()];
  const byOutcome = [...groupBy(unanalysed, ({ reason }) => outcomeIn(reason)).values()];
  const groupLines = (group: readonly Unanalysed[], room: number): string[] => {
    const shown = group.length <= room ? group : group.slice(0, Math.min(SHOWN, Math.max(1, room >> 2)));
    const rest = group.slice(shown.length).map(({ location }) => location);
    return [...shown.map((place) => `  ${unanalysedLine(place)}`), ...placeLines(rest, room - shown.length, '    ')];
  };
  const lines = (room: number): string[] => {
    if (unanalysed.length <= room) return groupLines(unanalysed, room);
    const groups = [byCause, byOutcome, [unanalysed]].find((each) => 2 * each.length <= room);
    if (!groups) return [];
    return largestFitting(room, (each) => groups.flatMap((group) => groupLines(group, each + 1)));
  };
  return { weight: 6, lines };
}

/** Draws with the largest share that fits in `room` lines, or with a share of 1 if none does. */
function largestFitting(room: number, draw: (share: number) => string[]): string[] {
  let [low, high] = [1, room];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (draw(middle).length <= room) low = middle;
    else high = middle - 1;
  }
  return draw(low);
}

function planSections(plan: Plan, colors: Colors): Section[] {
  const { types, unanalysed, compilation, verification } = plan;
  const each = types.map((type) => typeLines(type, plan, colors));
  const headings = each.map(([line]) => line!);
  const verified = verification ? verificationLines(verification, true) : [];
  const counts = verification ? verificationLines(verification, false) : [];
  return [
    { weight: 6, lines: (room) => (each.flat().length <= room ? each.flat() : cut(headings, room)) },
    fixed(unanalysed.length ? [`${colors.bold('Not analysed')}: ${count(unanalysed.length, 'place')}`] : []),
    leftSection(unanalysed),
    fixed(compilation ? compilationLines(compilation) : []),
    { weight: 2, lines: (room) => (verified.length <= room ? verified : counts) },
    fixed(totalLines(plan)),
  ];
}

export function briefLines({ diagnostics, plan, ending = [] }: Told, display: Display): string[] {
  const { colors, width, verbose } = display;
  const full = (found: readonly Diagnostic[]) => found.flatMap((each) => diagnosticLines(each, colors, width));
  const causes = (found: readonly Diagnostic[]) =>
    [...groupBy(found, ({ id, severity }) => id + severity).values()].map((group) => causeSection(group, display));
  const opening = diagnostics.filter(({ id }) => id === 'not-configured');
  const others = diagnostics.filter((found) => !opening.includes(found));
  const remarks = others.filter(({ severity }) => severity !== 'error');
  const errors = others.filter(({ severity }) => severity === 'error');
  const summary = plan ? planSections(plan, colors) : [];

  if (verbose || diagnostics.length < MAX_LINES) {
    const summed = summary.flatMap((section) => section.lines(Infinity));
    const lines = [...full([...opening, ...remarks]), ...summed, ...full(errors), ...ending];
    if (verbose || lines.length <= MAX_LINES) return lines;
  }
  const top = [fixed(full(opening)), ...causes(remarks)];
  const bottom = [...summary, fixed([ABRIDGED]), ...causes(errors), fixed(ending)];
  const draw = (sections: readonly Section[], share: number) =>
    sections.flatMap((section) => section.lines(Math.ceil((share * section.weight) / 4)));
  const lines = largestFitting(MAX_LINES, (share) => draw([...top, ...bottom], share));
  if (lines.length <= MAX_LINES) return lines;
  const last = draw(bottom, 1).slice(2 - MAX_LINES);
  return [...cut(draw(top, 1), MAX_LINES - last.length), ...last];
}
