/** Between a file's bytes and the text that later stages see. Decoding loses nothing: encoding undoes it exactly. */
import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import type { Encoding, Project, SourceFile, Storage } from '../model.js';
import { guessEncoding, maskTrailBytes } from './legacy-encodings.js';

export interface Decoded {
  readonly text: string;
  readonly storage: Storage | undefined;
}

const MARKS: readonly (readonly [string, Encoding])[] = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
];
const CTRL_Z = '\x1a';
const SAMPLE = 4096;
const CONTROLS = /[^\t-\r\u001a\u001b -\uffff]/g;
const NOT_ASCII = /[\x80-\uffff]/;

export const isUtf16 = (encoding: Encoding | undefined): boolean => encoding === 'utf-16le' || encoding === 'utf-16be';

/** Tells UTF-16 that has no byte-order mark by the zero byte in each ASCII character. */
function unmarkedUtf16(bytes: Buffer): Encoding | undefined {
  if (bytes.length < 4 || (bytes[0] === 0) === (bytes[1] === 0)) return undefined;
  const zeroHalf = bytes[0] === 0 ? 0 : 1;
  const units = Math.min(bytes.length, SAMPLE) >> 1;
  let ascii = 0;
  for (let i = 0; i < units; i++) if (bytes[2 * i + zeroHalf] === 0 && bytes[2 * i + 1 - zeroHalf] !== 0) ascii++;
  if (ascii < units * 0.6) return undefined;
  return zeroHalf === 0 ? 'utf-16be' : 'utf-16le';
}

// A UTF-16 file is held as UTF-8. Node would replace a lone surrogate, so these two functions give it three bytes.
function toUtf8(text: string): string {
  return text.replace(/[\u{80}-\u{10ffff}]/gu, (character) => {
    if (!/\p{Surrogate}/u.test(character)) return Buffer.from(character).toString('latin1');
    const unit = character.charCodeAt(0);
    return String.fromCharCode(0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f));
  });
}

function fromUtf8(text: string): string {
  return text.replace(/[\xc0-\xff][\x80-\xbf]+/g, (bytes) =>
    bytes >= '\xed\xa0' && bytes < '\xee'
      ? String.fromCharCode(0xd000 | ((bytes.charCodeAt(1) & 0x3f) << 6) | (bytes.charCodeAt(2) & 0x3f))
      : Buffer.from(bytes, 'latin1').toString(),
  );
}

function bodyBytes(text: string, encoding: Encoding): Buffer {
  // Latin-1 keeps the low byte of each character, which unmasks trail bytes.
  if (!isUtf16(encoding)) return Buffer.from(text, 'latin1');
  const bytes = Buffer.from(fromUtf8(text), 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

/** Where a DOS end-of-file mark starts, with whatever padding follows it; the length if there is none. */
function endOfText(text: string): number {
  let end = text.length;
  for (let i = end - 1; i >= 0 && `${CTRL_Z}\r\n\0`.includes(text.charAt(i)); i--) if (text[i] === CTRL_Z) end = i;
  return end;
}

export function decode(bytes: Buffer): Decoded {
  const start = bytes.toString('latin1', 0, 3);
  const [head, marked] = MARKS.find(([mark]) => start.startsWith(mark)) ?? ['', unmarkedUtf16(bytes)];
  let encoding = marked ?? 'utf-8';
  let text: string;
  let halfUnit = '';
  if (isUtf16(encoding)) {
    const end = bytes.length - (bytes.length % 2);
    const units = Buffer.from(bytes.subarray(head.length, end));
    text = toUtf8((encoding === 'utf-16be' ? units.swap16() : units).toString('utf16le'));
    halfUnit = bytes.toString('latin1', end);
  } else {
    text = bytes.toString('latin1', head.length);
    if (!marked && !isUtf8(bytes)) encoding = guessEncoding(text);
    text = maskTrailBytes(text, encoding);
  }
  const end = endOfText(text);
  if (encoding === 'utf-8' && !head && end === text.length) return { text, storage: undefined };
  const tail = bodyBytes(text.slice(end), encoding).toString('latin1') + halfUnit;
  return { text: text.slice(0, end), storage: { encoding, head, tail } };
}

export function bytesOf(text: string, storage: Storage | undefined): Buffer {
  if (!storage) return Buffer.from(text, 'latin1');
  const { head, encoding, tail } = storage;
  return Buffer.concat([Buffer.from(head, 'latin1'), bodyBytes(text, encoding), Buffer.from(tail, 'latin1')]);
}

/** A stray control character does not stop a compiler, so only a good share of them makes a file binary. */
export function looksBinary(text: string): boolean {
  const length = Math.min(text.length, SAMPLE);
  const controls = text.slice(0, SAMPLE).match(CONTROLS)?.length ?? 0;
  return controls >= 3 && controls > length / 32;
}

/** The bytes to save `text` as, in the encoding of the file at `path`. A new file is plain UTF-8. */
export function encode(project: Project, path: string, text: string): Buffer {
  return bytesOf(text, project.read(path)?.storage);
}

/** The bytes of the file as this project read it; undefined if there is none. */
export function originalBytes(project: Project, path: string): Buffer | undefined {
  const file = project.read(path);
  return file && bytesOf(file.text, file.storage);
}

/** Text from elsewhere, such as a path or an option, as a source in UTF-8 holds it: one character for each byte. */
export const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

export const asCharacters = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();

/** A piece of a file's text as people should see it. */
export function displayText(file: Pick<SourceFile, 'text' | 'storage'>, text: string): string {
  return NOT_ASCII.test(text) ? inEncoding(text, file.storage?.encoding ?? 'utf-8') : text;
}

/** The characters of a file that is no C, such as a database or a .gitignore. Throws if it cannot be read. */
export function readCharacters(path: string): string {
  const file = decode(readFileSync(path));
  return displayText(file, file.text);
}

/** The characters that a piece of source text stands for, if its file has this encoding. */
export function inEncoding(text: string, encoding: Encoding): string {
  const bytes = Buffer.from(text, 'latin1');
  return encoding === 'utf-8' || isUtf16(encoding) ? bytes.toString() : decodeWith(encoding, bytes);
}

export function decodeWith(encoding: string, bytes: Buffer): string {
  // Streaming avoids a shortcut in Node 20 that reads Windows-1252 as Latin-1.
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}
