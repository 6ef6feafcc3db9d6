/** A three-way merge by words. It carries the changes of a generated header over to the header's template. */
import { diffArrays } from 'diff';
import { applyEdits, type Edit } from './apply.js';

/** The first text from `start` up to `end` reads as `text` in the second, from offset `at`. */
export interface Difference extends Edit {
  readonly at: number;
}

const LINES = /[^\n]*\n|[^\n]+/g;
/** A template's placeholder, such as `@BASE@`, counts as one word, and so does a string. */
const WORDS = /@\w+@|\$\{\w+\}|"(?:[^"\\\n]|\\.)*"|\w+|[ \t]+|[^]/g;
/** Beyond this many words changed, a stretch counts as changed whole. */
const MAX_WORDS_CHANGED = 3000;

function compare(first: string, second: string, pieces: RegExp, maxEditLength = Infinity): Difference[] {
  const parts = diffArrays(first.match(pieces) ?? [], second.match(pieces) ?? [], { maxEditLength });
  if (!parts) return [{ start: 0, end: first.length, at: 0, text: second }];
  const found: Difference[] = [];
  let [start, at] = [0, 0];
  for (const { added, removed, value } of parts) {
    const text = value.join('');
    if (added || removed) {
      const last = found.at(-1)?.end === start ? found.pop()! : { start, at, text: '' };
      found.push({ ...last, end: removed ? start + text.length : start, text: added ? last.text + text : last.text });
    }
    if (!added) start += text.length;
    if (!removed) at += text.length;
  }
  return found;
}

/** By lines, and within the lines that differ by words. */
export function differences(first: string, second: string): Difference[] {
  return compare(first, second, LINES).flatMap((lines) =>
    compare(first.slice(lines.start, lines.end), lines.text, WORDS, MAX_WORDS_CHANGED).map((words) => ({
      start: lines.start + words.start,
      end: lines.start + words.end,
      at: lines.at + words.at,
      text: words.text,
    })),
  );
}

/** `lost` are the changes that fall where `other` differs from `before`. */
export function merge(before: string, after: string, other: string): { text: string; lost: Difference[] } {
  const apart = differences(before, other);
  const lost: Difference[] = [];
  const carried: Edit[] = [];
  let [shift, next] = [0, 0];
  for (const change of differences(before, after)) {
    for (; next < apart.length && apart[next]!.end <= change.start; next++)
      shift = apart[next]!.at + apart[next]!.text.length - apart[next]!.end;
    if (next < apart.length && apart[next]!.start < change.end) lost.push(change);
    else carried.push({ start: change.start + shift, end: change.end + shift, text: change.text });
  }
  return { text: applyEdits(other, carried), lost };
}
