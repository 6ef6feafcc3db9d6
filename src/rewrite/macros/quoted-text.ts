/**
 * Keeps text that `#` or `##` gets, where no copy of a macro can. The text needs no edit once the declarations that it
 * uses keep their base:
 *
 *     #define SHOW(x) print(TEXT(x), x)
 *     T t;                                 T_raw t;
 *     SHOW(t * SCALE);                     SHOW(t * SCALE);
 */
import type { Purpose } from '../../../codemods/support/model.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import type { Decisions } from '../decisions.js';
import { type Vote, wantsEdit } from '../votes/votes.js';
import { type Copies, purposesInBody } from './macro-copies.js';
import { editedIn } from './quotations.js';

/** An invocation is renamed for the sake of the edits in the copy that it then uses. */
const reasonsFor = (vote: Vote): Purpose[] => [
  ...vote.edit!.purposes,
  ...(vote.edit!.redirect ? purposesInBody(vote) : []),
];

/** Makes the mildest concession that is left. False if there is none, and the edits that remain must be refused. */
export function keepQuotedText({ misquoted, votes }: Copies, { keptOperators, declarations }: Decisions): boolean {
  const quotations = misquoted.map(({ quotation }) => quotation).filter(({ rank }) => rank > SALVAGED);
  const operators = keptOperators.size;
  for (const { first, last } of quotations.flatMap(({ text }) => text))
    for (let token = first; token <= last; token++) keptOperators.add(token);
  if (keptOperators.size > operators) return true;

  const edits = quotations.flatMap((quotation) => editedIn(quotation, votes)).flatMap((token) => votes.on(token));
  const open = edits
    .filter(wantsEdit)
    .flatMap((vote) => reasonsFor(vote).map(({ kind, slot }) => ({ kind, slot, by: vote.ballot.site.reading })))
    .filter(({ slot }) => slot && !declarations.rawReason(slot));
  // What is unwrapped goes first, since that may make the wraps needless.
  for (const group of [open.filter(({ kind }) => kind === 'unwrap'), open]) {
    for (const { slot, by } of group) declarations.keepBase(slot!, 'quoted-text', by);
    if (declarations.propagate()) return true;
  }
  return false;
}
