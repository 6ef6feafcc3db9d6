/** Source text that `#` makes a string of, or `##` a name. An edit there would change that string or name too. */
import { SPACE } from '../../c/lex/lexer.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { TokenSet } from '../../c/lex/token-set.js';
import { calleeOf } from '../../c/outline/calls.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import { Assertions, expandedIn, stringifiedMacros } from '../../read/macros/assertions.js';
import type { Quotation, Survey } from '../../read/model.js';
import type { Tokens } from '../votes/ranges.js';
import type { Tally } from '../votes/tally.js';
import { wantsEdit } from '../votes/votes.js';
import { inUnreadDefinitions } from './unread-definitions.js';

export class Quotations {
  /** The quotations whose result is part of the program's behaviour, and must not change. */
  readonly exact: Quotation[] = [];
  readonly assertions: Quotation[] = [];
  /** The text of the exact ones, from first token to last. */
  readonly protectedRuns = new Map<SourceToken, SourceToken>();
  /** The tokens of that text that are followed by more of it. A comment after one would show as a space. */
  readonly innerText = new TokenSet();
  /** The macros whose bodies show in an exact one. They keep those bodies, and a use that needs another gets a copy. */
  readonly stringified: ReadonlySet<string>;

  constructor(survey: Survey) {
    const { quotations, sources, isCovered } = survey;
    this.stringified = stringifiedMacros(quotations, sources);
    for (const quotation of [...quotations, ...inUnreadDefinitions(survey)]) {
      const { operator, rank } = quotation;
      if (rank === SALVAGED && isCovered(quotation.text[0]!.first)) continue;
      if (Assertions.of(sources).isMessage(quotation)) this.assertions.push(quotation);
      else {
        this.exact.push({
          ...quotation,
          text: quotation.text.filter((run) => operator === '##' || !expandedIn(run, sources)),
        });
        for (const { first, last } of quotation.text) {
          this.protectedRuns.set(first, last);
          if (first < last) this.innerText.add(first, last - 1);
        }
      }
    }
  }
}

export function editedIn({ text }: Quotation, votes: Tally): SourceToken[] {
  const isEdited = (token: SourceToken): boolean => votes.has(token) && votes.on(token).some(wantsEdit);
  return text.flatMap(({ first, last }) => tokensFrom(first, last + 1).filter(isEdited));
}

export const firstEdited = (quotation: Quotation, votes: Tally): SourceToken | undefined =>
  editedIn(quotation, votes)[0];

/**
 * What `#` makes of these tokens (C11 6.10.3.2). `stringFor` names a string that stands for a token, which gives
 * adjacent literals: `"(" x_text ") > 0"`.
 */
export function stringLiteral(
  { first, last }: Tokens,
  sources: Sources,
  stringFor: (word: string) => string | undefined,
): string {
  const pieces = [];
  let text = '';
  for (let token = first; token <= last; token++) {
    if (token > first && (sources.tokens.flags[token]! & SPACE) !== 0) text += ' ';
    const name = stringFor(sources.text(token));
    if (name === undefined) text += sources.text(token).replace(/["\\]/g, '\\$&');
    else {
      pieces.push(...(text ? [`"${text}"`] : []), name);
      text = '';
    }
  }
  return [...pieces, ...(text || pieces.length === 0 ? [`"${text}"`] : [])].join(' ');
}

/** The macros whose arguments a formatter must leave alone, since a new space would show in a string. */
export function quotingMacros({ exact }: Quotations, sources: Sources): string[] {
  const runs = exact.flatMap(({ operator, text }) => (operator === '#' ? text : []));
  const starts = new Set(runs.map(({ first }) => first));
  const callees = new Set([...starts].flatMap((token) => calleeOf(token, sources) ?? []));
  return [...callees].filter((name) => sources.definitionsOf(name).length > 0);
}
