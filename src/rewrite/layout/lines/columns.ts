/** Measures text as an editor shows it. */
import stringWidth from 'fast-string-width';
import { displayText } from '../../../project/encodings/encoding.js';
import type { SourceFile } from '../../../project/model.js';

const ONE_COLUMN_EACH = /^[ -~]*$/;

export const indentOf = (line: string): string => /^[ \t]*/.exec(line)![0];

export class Ruler {
  constructor(
    private readonly file: Pick<SourceFile, 'text' | 'storage'>,
    readonly tab = 8,
  ) {}

  /** The column after the text, if that starts at `column`. Columns count from 0. */
  after(text: string, column = 0): number {
    if (ONE_COLUMN_EACH.test(text)) return column + text.length;
    for (const [i, part] of text.split('\t').entries()) {
      if (i > 0) column += this.tab - (column % this.tab);
      column += ONE_COLUMN_EACH.test(part) ? part.length : stringWidth(displayText(this.file, part));
    }
    return column;
  }

  /** The blanks from one column to another. With `tabs`, as many of them as can be are tabs. */
  blanks(from: number, to: number, tabs: boolean): string {
    const count = tabs ? Math.floor(to / this.tab) - Math.floor(from / this.tab) : 0;
    return count > 0 ? '\t'.repeat(count) + ' '.repeat(to % this.tab) : ' '.repeat(to - from);
  }
}
