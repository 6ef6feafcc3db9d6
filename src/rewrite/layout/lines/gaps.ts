/**
 * The text between the tokens of a paragraph: which spaces our calls get, and where a space may be added at all.
 *
 * `#x` shows whether two tokens had a space between them, though not how much, nor whether it was a line break. So
 * `SHOW(a + b)` may be broken anywhere that it has a space, but `SHOW(a+b)` must stay as it is. Any name may be such a
 * macro, in some build. An argument that we have changed is safe, since placement has seen to it that no string of it
 * matters.
 *
 * A macro may be defined again only with spaces in the same places (C11 6.10.3), so one that is gets no break of its own
 * where it had no space.
 */
import { callSpelling, type Change } from './changes.js';
import type { Habits } from './habits.js';
import { partnersIn } from './joints.js';
import { isName, isWord, type Paragraph } from './paragraphs.js';

export interface Gaps {
  /** By the token that follows each, as it is to be written. That of a line's first token is not used. */
  readonly texts: readonly string[];
  /** Whether the gap before a token lies in a call that we wrote. */
  inOurCall(at: number): boolean;
  /** Whether the line may be broken before a token. */
  mayBreak(at: number): boolean;
}

/** For each token, whether it follows a gap in an argument that has no new word, at any depth. */
function inUnchangedArguments({ tokens }: Paragraph, isNew: (at: number) => boolean): Uint8Array {
  const unchanged = new Uint8Array(tokens.length);
  // The paragraph itself counts as a list of arguments, since it may lie in a call that started above.
  const open = [{ first: 0, followsUnchanged: false }];
  let lastNew = -1;
  const close = (end: number): boolean => {
    const { first, followsUnchanged } = open.pop()!;
    // `#__VA_ARGS__` shows the space between two arguments too.
    if (lastNew < first) unchanged.fill(1, followsUnchanged ? first : first + 1, end);
    return lastNew < first;
  };
  for (const [at, { text }] of tokens.entries()) {
    if (isNew(at)) lastNew = at;
    const followsUnchanged = (text === ',' || text === ')') && close(at);
    if (text === ',' || text === '(' || open.length === 0) open.push({ first: at + 1, followsUnchanged });
  }
  while (open.length > 0) close(tokens.length);
  return unchanged;
}

/** Whether the author wrote `{1, 2}` on this line and never `{ 1 }`, so that all braces with spaces inside are ours. */
export const hasTightBraces = (change: Change | undefined): boolean =>
  /\{[^\s\\]/.test(change?.old ?? '') && !/\{[ \t]|\S[ \t]+\}/.test(change!.old!);

export function gapsOf(
  paragraph: Paragraph,
  text: string,
  changes: readonly (Change | undefined)[],
  habits: Habits,
  isRepeated: boolean,
): Gaps {
  const { tokens, lines, body } = paragraph;
  const texts = tokens.map(({ start }, at) => text.slice(tokens[at - 1]?.end ?? start, start));
  const changeAt = lines.flatMap(({ first, last }, i) => tokens.slice(first, last + 1).map(() => changes[i]));
  const widen = (at: number): void => {
    if (texts[at] === '') texts[at] = ' ';
  };
  const isOurCall = (open: number): boolean => {
    const name = tokens[open - 1]?.text;
    if (open <= body || tokens[open]!.text !== '(' || !isName(name) || /[^ \t]/.test(texts[open]!)) return false;
    const inside = /^\s/.exec(text[tokens[open]!.end] ?? '')?.[0] ?? '';
    return changeAt[open]?.isNew(callSpelling(name!, texts[open]!, inside)) === true;
  };
  const ours = [...partnersIn(paragraph)].filter(([open]) => isOurCall(open));
  for (const [open, close] of ours) {
    if (habits.spaceBefore) widen(open);
    if (habits.spaceInside && close > open + 1) [open + 1, close].forEach(widen);
  }
  for (const [at, { text: token }] of tokens.entries()) {
    const isInside = token === '}' || tokens[at - 1]?.text === '{';
    if (isInside && texts[at] === ' ' && hasTightBraces(changeAt[at])) texts[at] = '';
  }

  const isNew = (at: number): boolean => isWord(tokens[at]?.text) && changeAt[at]?.isNew(tokens[at]!.text) === true;
  let unchanged: Uint8Array | undefined;
  return {
    texts,
    inOurCall: (at) => ours.some(([open, close]) => open < at && at < close),
    mayBreak: (at) => {
      if (tokens[at]!.text === '#' && !paragraph.macro) return false;
      return texts[at] !== '' || (!isRepeated && (unchanged ??= inUnchangedArguments(paragraph, isNew))[at] === 0);
    },
  };
}
