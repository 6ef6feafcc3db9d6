/** Diagnostics for people: `file:line:column: severity: message [id]`, the source line, and the next step. */
import type { Diagnostic, Location, Severity } from '../../run/api/types.js';
import { clip, clipStart, visible, widthOf, wrapWords, type Colors } from './text.js';

const EXCERPT_WIDTH = 140;

export const placeOf = ({ path, line, column }: Location): string => `${visible(path)}:${line}:${column}`;

/** A source line cut to `width` so that the place stays in view, and the cell at which the place then is. */
export function excerptOf({ excerpt }: Location, width: number): { text: string; caret: number } {
  const characters = [...excerpt.text];
  let before = visible(characters.slice(0, excerpt.column - 1).join(''));
  const after = visible(characters.slice(excerpt.column - 1).join(''), widthOf(before));
  before = clipStart(before, Math.max(width >> 1, width - widthOf(after)));
  const caret = widthOf(before);
  return { text: before + clip(after, width - caret), caret };
}

/** No line is wider than `width`, except that the message, which editors and scripts parse, has a width of its own. */
export function diagnosticLines(
  diagnostic: Diagnostic,
  colors: Colors,
  width: number,
  messageWidth = Infinity,
): string[] {
  const entry = (severity: Severity, message: string, location: Location | undefined) => {
    const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan }[severity];
    const place = `${location ? placeOf(location) : 'strongify'}:`;
    const label = `${place} ${severity}:`;
    const lines = wrapWords(`${label} ${visible(message)}`, messageWidth);
    lines[0] = lines[0]!.replace(label, () => `${colors.bold(place)} ${colors.bold(paint(`${severity}:`))}`);
    if (!location) return lines;
    const gutter = String(location.line).padStart(5);
    const { text, caret } = excerptOf(location, Math.min(EXCERPT_WIDTH, width - gutter.length - 4));
    const underline = `${colors.dim(`${' '.repeat(gutter.length)} |`)} ${' '.repeat(caret)}${colors.bold(paint('^'))}`;
    return [...lines, `${colors.dim(`${gutter} |`)} ${text}`, underline];
  };
  const { id, severity, message, location, related, advice } = diagnostic;
  return [
    ...entry(severity, `${message} [${id}]`, location),
    ...related.flatMap((note) => entry('note', note.message, note.location)),
    ...(advice ? wrapWords(advice, width - 8) : []).map(
      (line, i) => `${i === 0 ? colors.dim('  next:') : '       '} ${line}`,
    ),
  ];
}
