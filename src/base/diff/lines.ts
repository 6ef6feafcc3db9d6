/**
 * A file as lines, without a string for each. A line includes its line feed, so that a last line without one
 * differs from the same line with one.
 */
export class Lines {
  readonly length: number;
  /** One more than there are lines: the last is the end of the file. */
  private readonly starts = [0];

  constructor(readonly bytes: Buffer) {
    const text = bytes.toString('latin1');
    for (let end = 0; end < text.length; this.starts.push(end)) end = text.indexOf('\n', end) + 1 || text.length;
    this.length = this.starts.length - 1;
  }

  /** 0 past the last line. */
  size(line: number): number {
    return line < this.length ? this.starts[line + 1]! - this.starts[line]! : 0;
  }

  /** One character for each byte; empty past the last line. */
  text(line: number): string {
    return line < this.length ? this.bytes.toString('latin1', this.starts[line], this.starts[line + 1]) : '';
  }

  texts(start: number, end: number): string[] {
    return Array.from({ length: end - start }, (_, i) => this.text(start + i));
  }

  /** Lines past the ends of both files are equal. */
  equals(line: number, other: Lines, otherLine: number): boolean {
    const size = this.size(line);
    if (size !== other.size(otherLine)) return false;
    if (size === 0) return true;
    const { bytes } = this;
    const otherBytes = other.bytes;
    for (let i = this.starts[line]!, j = other.starts[otherLine]!, end = i + size; i < end; i++, j++) {
      if (bytes[i] !== otherBytes[j]) return false;
    }
    return true;
  }

  /** Returns the offset after the copy. For so few bytes, a loop is faster than a call into Node. */
  copy(line: number, target: Buffer, offset: number): number {
    const { bytes } = this;
    for (let i = this.starts[line]!, end = this.starts[line + 1]!; i < end; i++) target[offset++] = bytes[i]!;
    return offset;
  }
}
