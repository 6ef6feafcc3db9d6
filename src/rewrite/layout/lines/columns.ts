/** Measures text as an editor shows it. */
import stringWidth from 'fast-string-width';
import { displayText } from '../../../project/encodings/encoding.js';
import type { SourceFile } from '../../../project/model.js';

const TAB = 9;
const FIRST_BEYOND_ASCII = 0x80;

export const indentOf = (line: string): string => /^[ \t]*/.exec(line)![0];

export class Ruler {
  constructor(
    private readonly file: Pick<SourceFile, 'text' | 'storage'>,
    readonly tab = 8,
  ) {}

  /** The column after the text, if that starts at `column`. Columns count from 0. */
  after(text: string, column = 0): number {
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === TAB) column += this.tab - (column % this.tab);
      else if (code < FIRST_BEYOND_ASCII) column++;
      else {
        const tab = text.indexOf('\t', at);
        const rest = text.slice(at, tab < 0 ? undefined : tab);
        column += stringWidth(displayText(this.file, rest));
        at += rest.length - 1;
      }
    }
    return column;
  }

  /** The blanks from one column to another. With `tabs`, as many of them as can be are tabs. */
  blanks(from: number, to: number, tabs: boolean): string {
    const count = tabs ? Math.floor(to / this.tab) - Math.floor(from / this.tab) : 0;
    return count > 0 ? '\t'.repeat(count) + ' '.repeat(to % this.tab) : ' '.repeat(to - from);
  }
}
