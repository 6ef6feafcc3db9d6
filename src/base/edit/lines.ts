/** Converts between offsets and lines. Lines count from 0, and end with LF, CRLF or CR, as for a C compiler. */
export class LineIndex {
  readonly starts = [0];

  constructor(readonly text: string) {
    const lineEnd = /\r\n?|\n/g;
    while (lineEnd.test(text)) this.starts.push(lineEnd.lastIndex);
  }

  lineAt(offset: number): number {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Without the line's end. */
  span(line: number): [start: number, end: number] {
    const { text, starts } = this;
    const start = starts[line]!;
    let end = starts[line + 1] ?? text.length;
    while (end > start && (text[end - 1] === '\n' || text[end - 1] === '\r')) end--;
    return [start, end];
  }

  textOf(line: number): string {
    return this.text.slice(...this.span(line));
  }
}
