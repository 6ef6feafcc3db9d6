/** Text that is safe to send to a terminal, and its measure there. */
import stringWidth from 'fast-string-width';
import picocolors from 'picocolors';

export type Colors = ReturnType<typeof picocolors.createColors>;

export const PLAIN: Colors = picocolors.createColors(false);

export function colorsFor(stream: { readonly isTTY?: boolean }): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb';
  return picocolors.createColors(wanted && !NO_COLOR);
}

/** Control characters other than tab, and those that break or reorder a line. */
export const UNSAFE = /[\0-\x08\n-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
const PRINTABLE_ASCII = /^[ -~]*$/;
const TAB_WIDTH = 4;

export const hexOf = (character: string): string => character.charCodeAt(0).toString(16).padStart(4, '0');

export const widthOf = (text: string): number => (PRINTABLE_ASCII.test(text) ? text.length : stringWidth(text));

/** Spells out control characters, and expands tabs as if the text began `column` cells into its line. */
export function visible(text: string, column = 0): string {
  if (PRINTABLE_ASCII.test(text)) return text;
  const parts = text.replace(UNSAFE, (character) => `<U+${hexOf(character).toUpperCase()}>`).split('\t');
  return parts
    .map((part, i) => {
      const gap = i === 0 ? 0 : TAB_WIDTH - (column % TAB_WIDTH);
      column += gap + widthOf(part);
      return ' '.repeat(gap) + part;
    })
    .join('');
}

/** The longest start of visible text that fits in `width` cells. */
export function head(text: string, width: number): string {
  if (PRINTABLE_ASCII.test(text.slice(0, width + 1))) return text.slice(0, Math.max(0, width));
  let end = 0;
  for (const character of text) {
    width -= widthOf(character);
    if (width < 0) break;
    end += character.length;
  }
  return text.slice(0, end);
}

export const clip = (text: string, width: number): string =>
  widthOf(text) <= width ? text : `${head(text, width - 1)}…`;

/** Keeps the end, which for a path is the part that tells most. */
export function clipStart(text: string, width: number): string {
  const reversed = (forward: string) => [...forward].reverse().join('');
  return reversed(clip(reversed(text), width));
}

export const pad = (text: string, width: number): string => text + ' '.repeat(Math.max(0, width - widthOf(text)));

/** Breaks visible text at spaces, and inside a word only if it is wider than a line. */
export function wrapWords(text: string, width: number): string[] {
  const lines = [];
  while (widthOf(text) > width) {
    const fitting = head(text, width + 1);
    const space = fitting.lastIndexOf(' ');
    const line = space > 0 ? fitting.slice(0, space) : head(text, Math.max(2, width));
    lines.push(line);
    text = text.slice(line.length).trimStart();
  }
  return [...lines, text];
}

export const number = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ',');

export const count = (value: number, one: string, many = `${one}s`): string =>
  `${number(value)} ${value === 1 ? one : many}`;

export const asText = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');
