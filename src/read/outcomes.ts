/** The wording of a listed place. It starts with what will happen there, and then says why. */
import type { Reading } from '../c/syntax/reading.js';

const OUTCOMES = ['will not compile', 'may compute otherwise', 'not read'] as const;

export type Outcome = (typeof OUTCOMES)[number];
export type Reason = `${Outcome}${string}`;

function buildOf({ unit, flags, uncompiled }: Reading): string {
  if (uncompiled) return ' if it is put to use';
  return flags ? ` with ${flags} in ${unit}` : ` in ${unit}`;
}

const reason =
  (outcome: Outcome) =>
  (why: string, reading?: Reading): Reason =>
    `${outcome}${reading ? buildOf(reading) : ''}: ${why}`;

/** For code that was understood, and that is left with a struct where it needs a scalar, or the reverse. */
export const willNotCompile = reason('will not compile');
/** For code that was understood, and that may still compile with an edit which does not suit it. */
export const mayComputeOtherwise = reason('may compute otherwise');
/** For text that was not understood, so that nothing can be said of it. */
export const notRead = reason('not read');

export const outcomeIn = (text: string): Outcome | undefined => OUTCOMES.find((outcome) => text.startsWith(outcome));
