/**
 * Tells Shift-JIS and GBK from Windows-1252, and hides their trail bytes from the lexer.
 *
 * The second byte of a double-byte character may be 0x5C, which as a backslash would swallow a closing quote
 * or join a comment to the next line. Such a byte becomes a character above 0xFF with the same low byte.
 */
import type { Encoding } from '../model.js';

const MASK = 0x100;
const LINE = /[^\r\n]+/g;

/** Each matches a double-byte character, or else one byte that is not ASCII. */
const CHARACTER = {
  shift_jis: /[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|[\x80-\xff]/g,
  gbk: /[\x81-\xfe][\x40-\x7e\x80-\xfe]|[\x80-\xff]/g,
};

type DoubleByte = keyof typeof CHARACTER;

const isLetter = (character: string | undefined): boolean => character !== undefined && /[a-z]/i.test(character);
const isHigh = (text: string, offset: number): boolean => text.charCodeAt(offset) >= 0x80;

/** How much one match speaks for the encoding. An accented letter in a Western word often forms a valid pair. */
function evidence(encoding: DoubleByte, text: string, offset: number, length: number): number {
  const lead = text.charCodeAt(offset);
  if (length === 1) return encoding === 'shift_jis' && lead >= 0xa1 && lead <= 0xdf ? 0 : -2;
  const asciiTrail = !isHigh(text, offset + 1);
  const alone = !isHigh(text, offset - 1) && !isHigh(text, offset + 2);
  const inWord = isLetter(text[offset - 1]) || (isLetter(text[offset + 2]) && (asciiTrail || lead >= 0xc0));
  if (alone && inWord) return -1;
  if (lead >= 0xa0 && asciiTrail) return alone ? -1 : 0;
  // Everyday Japanese has its lead bytes below 0xA0, and everyday Chinese above.
  return lead < 0xa0 === (encoding === 'shift_jis') ? 2 : 1;
}

function closesItsQuotes(line: string): boolean {
  return !line.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\/\*.*?(?:\*\/|$)|\/\/.*/g, '').includes('"');
}

function masked(line: string, encoding: DoubleByte): string {
  return line.replace(CHARACTER[encoding], (character) => {
    const trail = character.charCodeAt(1);
    return trail < 0x80 ? character.charAt(0) + String.fromCharCode(MASK + trail) : character;
  });
}

/** Whether a 0x5C in the line would, as a backslash, leave a string open or run a `//` comment on. */
function needsMasking(line: string, encoding: DoubleByte): boolean {
  if (!/[\x80-\xff]\\("|$)/.test(line)) return false;
  const hidden = masked(line, encoding);
  if (line.endsWith('\\')) return !hidden.endsWith('\\') && /(^|[^:])\/\//.test(line);
  return !closesItsQuotes(line) && closesItsQuotes(hidden);
}

function score(encoding: DoubleByte, text: string): number {
  let total = 0;
  for (const match of text.matchAll(CHARACTER[encoding]))
    total += evidence(encoding, text, match.index, match[0].length);
  for (const [line] of text.matchAll(LINE)) if (needsMasking(line, encoding)) total += 2;
  return total;
}

/** The likeliest encoding of bytes that are not UTF-8. */
export function guessEncoding(text: string): Encoding {
  const japanese = score('shift_jis', text);
  const chinese = score('gbk', text);
  if (japanese <= 0 && chinese <= 0) return 'windows-1252';
  return japanese >= chinese ? 'shift_jis' : 'gbk';
}

export function maskTrailBytes(text: string, encoding: Encoding): string {
  if (encoding !== 'shift_jis' && encoding !== 'gbk') return text;
  return text.replace(LINE, (line) => {
    const hidden = masked(line, encoding);
    // For a compiler that knows no Shift-JIS, people write a backslash after the 0x5C. Such a line is left unmasked.
    return hidden !== line && !closesItsQuotes(hidden) && closesItsQuotes(line) ? line : hidden;
  });
}
