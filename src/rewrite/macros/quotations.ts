/** Source text that `#` makes a string of, or `##` a name. An edit there would change that string or name too. */
import { cached } from '../../base/collections.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { calleeOf } from '../../c/outline/calls.js';
import { textsOf } from '../../c/outline/tree.js';
import { SALVAGED } from '../../c/syntax/reading.js';
import type { Quotation, Survey } from '../../read/model.js';
import type { Tokens } from '../votes/ranges.js';
import type { Tally } from '../votes/tally.js';

const ASSERTION = /assert/i;
const CHECK = /check|verify|expect|require|ensure/i;
const BRANCHES = new Set(['if', '?', '||', '&&']);

/** Whether the string only describes a failure, where the new spelling serves as well as the old. */
export function isAssertion(macro: Macro, sources: Sources): boolean {
  if (!macro.file.owned || ASSERTION.test(macro.name)) return true;
  const words = CHECK.test(macro.name) ? textsOf(sources, macro.bodyStart, macro.bodyEnd) : [];
  return BRANCHES.has(words.find((word) => word === '#' || BRANCHES.has(word)) ?? '');
}

export class Quotations {
  /** The quotations whose result is part of the program's behaviour, and must not change. */
  readonly exact: Quotation[] = [];
  readonly assertions: Quotation[] = [];
  /** The text of the exact ones, from first token to last. */
  readonly protectedRuns = new Map<SourceToken, SourceToken>();

  constructor({ quotations, sources, isCovered }: Survey) {
    const assertion = new Map<Macro, boolean>();
    for (const quotation of quotations) {
      const { macro, operator, text, rank } = quotation;
      if (rank === SALVAGED && isCovered(text[0]!.first)) continue;
      const isInAssertion = ({ first }: Tokens) => ASSERTION.test(calleeOf(first, sources) ?? '');
      if (operator === '#' && (cached(assertion, macro, () => isAssertion(macro, sources)) || text.some(isInAssertion)))
        this.assertions.push(quotation);
      else {
        this.exact.push(quotation);
        for (const { first, last } of text) this.protectedRuns.set(first, last);
      }
    }
  }
}

export function firstEdited({ text }: Quotation, votes: Tally): SourceToken | undefined {
  for (const { first, last } of text)
    for (let token = first; token <= last; token++) if (votes.has(token)) return token;
  return undefined;
}

/** What `#` makes of these tokens (C11 6.10.3.2). */
export function stringLiteral(first: SourceToken, last: SourceToken, sources: Sources): string {
  let text = '';
  for (let token = first; token <= last; token++) {
    if (token > first && sources.start(token) > sources.end(token - 1)) text += ' ';
    text += sources.text(token).replace(/["\\]/g, '\\$&');
  }
  return `"${text}"`;
}

/** The macros whose arguments a formatter must leave alone, since a new space would show in a string. */
export function quotingMacros({ exact }: Quotations, sources: Sources): string[] {
  const runs = exact.flatMap(({ operator, text }) => (operator === '#' ? text : []));
  const starts = new Set(runs.map(({ first }) => first));
  const callees = new Set([...starts].flatMap((token) => calleeOf(token, sources) ?? []));
  return [...callees].filter((name) => sources.definitionsOf(name).length > 0);
}
