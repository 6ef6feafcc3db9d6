/** Source text that `#` makes a string of, or `##` a name. An edit there would change that string or name too. */
import { groupBy } from '../../base/collections.js';
import { SPACE } from '../../c/lex/lexer.js';
import type { Frame, Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { HASH } from '../../c/lex/symbols.js';
import { calleeOf } from '../../c/outline/calls.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { EXPLORED, SALVAGED } from '../../c/syntax/reading.js';
import { isSource } from '../../project/files/languages.js';
import { Assertions, expandedIn, stringifiedMacros, usesOfArgument } from '../../read/macros/assertions.js';
import type { Quotation, Survey } from '../../read/model.js';
import { edgeIn, type Tokens } from '../votes/ranges.js';
import type { Tally } from '../votes/tally.js';
import { wantsEdit } from '../votes/votes.js';

export class Quotations {
  /** The quotations whose result is part of the program's behaviour, and must not change. */
  readonly exact: Quotation[] = [];
  readonly assertions: Quotation[] = [];
  /** The text of the exact ones, from first token to last. */
  readonly protectedRuns = new Map<SourceToken, SourceToken>();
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
        for (const { first, last } of quotation.text) this.protectedRuns.set(first, last);
      }
    }
  }
}

/**
 * What `#` would make of the sites' arguments under a definition that no pass has expanded, such as that of another
 * port's header.
 */
function inUnreadDefinitions({ sources, sites }: Survey): Quotation[] {
  const isQuoted = (macro: Macro, parameter: number): boolean =>
    usesOfArgument(macro, parameter, sources).some((token) => sources.sym(token - 1) === HASH);
  const isUnread = (macro: Macro): boolean =>
    macro.file.owned &&
    !macro.used &&
    !isSource(macro.file.path) &&
    macro.parameterSyms.some((_, i) => isQuoted(macro, i));
  const hasRead = ({ name }: Macro): boolean => sources.definitionsOf(name).some(({ used }) => used);
  const unread = groupBy(sources.definitions.filter(isUnread).filter(hasRead), ({ name }) => name);
  const found: Quotation[] = [];
  for (const { excerpt, reading } of unread.size > 0 ? sites : []) {
    const frames = new Set<Frame>(excerpt.frames);
    for (const frame of frames) {
      if (frame.kind === 'file') continue;
      frames.add(frame.parent);
      if (frame.kind !== 'argument') continue;
      const { expansion, parameter } = frame;
      const macro = unread.get(expansion.macro.name)?.find((other) => isQuoted(other, parameter));
      const [first, last] = [
        edgeIn(excerpt, frame, frame.first, 'siteFirst'),
        edgeIn(excerpt, frame, frame.last, 'siteLast'),
      ];
      if (!macro || first === undefined || last === undefined) continue;
      const rank = reading.rank === SALVAGED ? SALVAGED : EXPLORED;
      found.push({ operator: '#', macro, instance: expansion.instance, parameter, rank, text: [{ first, last }] });
    }
  }
  return found;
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
