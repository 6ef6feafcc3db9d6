/** Tells which lines of a file the migration has changed, and what stood there before. */
import { diffLines, linesOf, startsOf } from '../../../base/diff/line-diff.js';
import { generatedRegions } from '../../../project/files/markers.js';

const WORD_OR_CALL = /([\w$\x80-\uffff]+)(?:([ \t]*)\((\s?))?/g;
/** Where lines were added too, a line is taken to come from one that starts with as many of the same characters. */
const LIKE_START = 12;

/** `f(`, `f (` or `f( `. */
export const callSpelling = (name: string, before: string, inside: string): string =>
  `${name}${before && ' '}(${inside && ' '}`;

/** The words of a text, and the ways in which it calls them. */
function spellingsIn(text: string): Set<string> {
  const found = new Set<string>();
  for (const [, word, before, inside] of text.matchAll(WORD_OR_CALL)) {
    found.add(word!);
    if (inside !== undefined) found.add(callSpelling(word!, before!, inside));
  }
  return found;
}

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

export interface Change {
  /** The line as it was, without its end. Undefined for a new line. */
  readonly old: string | undefined;
  /** Whether the migration has surely written this word, or this `callSpelling`. */
  isNew(spelling: string): boolean;
}

export interface Changes {
  /** By the offset of each changed line, outside the generated blocks. */
  readonly lines: ReadonlyMap<number, Change>;
  /** Up to this offset, every line has the number that it had. */
  readonly inStepUntil: number;
}

export function changesOf(before: string, after: string): Changes {
  const [old, now] = [linesOf(before), linesOf(after)];
  const starts = startsOf(now);
  const regions = generatedRegions(after);
  const inFile = once(() => spellingsIn(before));
  const lines = new Map<number, Change>();
  let [inStepUntil, region] = [Infinity, 0];
  for (const { oldStart, oldEnd, newStart, newEnd } of diffLines(old, now)) {
    const replaced = old.slice(oldStart, oldEnd);
    const isPaired = oldEnd - oldStart === newEnd - newStart;
    if (!isPaired) inStepUntil = Math.min(inStepUntil, starts[newEnd]!);
    // An added line may be part of a macro's copy, whose text comes from elsewhere in the file.
    const known = isPaired ? once(() => spellingsIn(replaced.join(''))) : inFile;
    const startOf = (line: string): string => line.trimStart().slice(0, LIKE_START);
    const alike = new Map(isPaired ? [] : replaced.map((line) => [startOf(line), line]));
    for (let i = newStart; i < newEnd; i++) {
      while (starts[i]! >= (regions[region]?.end ?? Infinity)) region++;
      if (starts[i + 1]! > (regions[region]?.start ?? Infinity)) continue;
      const line = isPaired ? replaced[i - newStart] : alike.get(startOf(now[i]!));
      lines.set(starts[i]!, { old: line?.replace(/\r?\n$/, ''), isNew: (spelling) => !known().has(spelling) });
    }
  }
  return { lines, inStepUntil };
}
