/** Turns offsets into lines, columns and excerpts. A file's lines are found once, however many places it has. */
import { cached } from '../../base/collections.js';
import type { Place } from '../../base/diagnostics/index.js';
import { LineIndex } from '../../base/edit/lines.js';
import { displayText } from '../../project/encodings/encoding.js';
import type { Location, Mix } from './types.js';

type File = Place['file'];

/** Bytes of a long line that are kept on each side of a place. */
const REACH = 160;
const CONTEXT_LINES = 3;
const NOT_ASCII = /[^\0-\x7f]/;

class Locator extends LineIndex {
  private readonly ascii: boolean;
  /** Where the last column was counted to, so that the many places of one huge line do not each count from its start. */
  private counted = { line: -1, offset: 0, characters: 0 };

  constructor(private readonly file: File) {
    super(file.text);
    this.ascii = !NOT_ASCII.test(file.text);
  }

  locate(place: number): Location {
    const line = this.lineAt(place);
    const [start, end] = this.span(line);
    const offset = Math.min(place, end);
    const from = Math.max(start, offset - REACH);
    const before = (from > start ? '…' : '') + this.decode(from, offset);
    return {
      path: this.file.display,
      line: line + 1,
      column: this.charactersBefore(line, offset) + 1,
      excerpt: { text: before + this.clipped(offset, end), column: [...before].length + 1 },
    };
  }

  context(offset: number): Mix['context'] {
    const line = this.lineAt(offset);
    const count = this.starts.length - (this.starts.at(-1) === this.file.text.length ? 1 : 0);
    const texts = (first: number, end: number) =>
      Array.from({ length: Math.max(0, end - first) }, (_, i) => this.clipped(...this.span(first + i)));
    return {
      before: texts(Math.max(0, line - CONTEXT_LINES), line),
      after: texts(line + 1, Math.min(count, line + 1 + CONTEXT_LINES)),
    };
  }

  private charactersBefore(line: number, offset: number): number {
    const start = this.starts[line]!;
    if (this.ascii) return offset - start;
    const last =
      this.counted.line === line && this.counted.offset <= offset ? this.counted : { offset: start, characters: 0 };
    this.counted = { line, offset, characters: last.characters + [...this.decode(last.offset, offset)].length };
    return this.counted.characters;
  }

  private clipped(start: number, end: number): string {
    return end - start > REACH ? `${this.decode(start, start + REACH)}…` : this.decode(start, end);
  }

  private decode(start: number, end: number): string {
    const text = this.file.text.slice(start, end);
    return this.ascii ? text : displayText(this.file, text);
  }
}

const cache = new WeakMap<File, Locator>();
const linesOf = (file: File): Locator => cached(cache, file, () => new Locator(file));

export const locate = ({ file, offset }: Place): Location => linesOf(file).locate(offset);

export const contextOf = ({ file, offset }: Place): Mix['context'] => linesOf(file).context(offset);
