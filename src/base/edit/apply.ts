/** The one place where edits are made to a text. */
import MagicString from 'magic-string';

/** Replaces the characters from `start` up to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const EXCERPT = 40;
/** magic-string makes several objects for each edit, so a huge table is edited a part at a time to save memory. */
const EDITS_AT_ONCE = 500;

/**
 * Sorts edits by position. An insertion comes before a replacement that starts there, and insertions at one place keep
 * their order. Two edits that overlap are a bug of ours: whichever won, nobody would have decided on the result.
 */
export function inOrder<Each extends Edit>(source: string, edits: readonly Each[]): Each[] {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const describe = ({ start, end, text }: Edit): string =>
    [source.slice(start, end), text].map((each) => JSON.stringify(each.slice(0, EXCERPT))).join(' to ');
  for (let i = 1; i < sorted.length; i++) {
    const [first, second] = [sorted[i - 1]!, sorted[i]!];
    if (second.start < first.end)
      throw new Error(`two edits overlap at offset ${second.start}: ${describe(first)}, and ${describe(second)}`);
  }
  return sorted;
}

export function withEdits(source: string, edits: readonly Edit[]): MagicString {
  const result = new MagicString(source);
  for (const { start, end, text } of inOrder(source, edits)) {
    if (start === end) result.appendLeft(start, text);
    else result.update(start, end, text);
  }
  return result;
}

export function applyEdits(source: string, edits: readonly Edit[]): string {
  const sorted = inOrder(source, edits);
  const parts: string[] = [];
  let start = 0;
  for (let i = 0; i < sorted.length; i += EDITS_AT_ONCE) {
    const some = sorted.slice(i, i + EDITS_AT_ONCE);
    const { end } = some.at(-1)!;
    // V8 holds a string that was built piece by piece as a tree of those pieces. A clone is one piece.
    parts.push(structuredClone(withEdits(source.slice(start, end), editsWithin(start, end, some)).toString()));
    start = end;
  }
  return parts.join('') + source.slice(start);
}

/** The edits that touch the range from `start` up to `end`, counted from its start. One that crosses its edge is an error. */
export function editsWithin(start: number, end: number, edits: readonly Edit[]): Edit[] {
  return edits.flatMap((edit) => {
    if (edit.start >= start && edit.end <= end)
      return { start: edit.start - start, end: edit.end - start, text: edit.text };
    if (edit.end <= start || edit.start >= end) return [];
    throw new Error(`the edit from offset ${edit.start} to ${edit.end} crosses the edge of the text that it is for`);
  });
}

/** A part of the source, with the edits that lie in it. */
export function editedSlice(source: string, start: number, end: number, edits: readonly Edit[]): string {
  return applyEdits(source.slice(start, end), editsWithin(start, end, edits));
}
