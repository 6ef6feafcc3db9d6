/** What tree-sitter-c makes of source tokens as they are written, with no macro expanded and no name known. */
import { countUpTo } from '../lex/growth.js';
import type { Sources, SourceToken } from '../lex/provenance.js';
import { type Form, isFault, type Node, parseTokens } from './tree.js';

export type { Form };

interface Parsed {
  /** The runs of tokens that fit nowhere in C's grammar. An empty one says that something is missing. */
  readonly misfits: readonly (readonly SourceToken[])[];
  /** Whether there is no statement outside a function, which the grammar would accept too. */
  readonly onlyDeclares: boolean;
}

export function parseAsWritten(tokens: readonly SourceToken[], form: Form, sources: Sources): Parsed {
  const spellings = tokens.map((token) => sources.text(token));
  const nodes = parseTokens(tokens, spellings, form);
  const upTo = (token: SourceToken): number => countUpTo(tokens.length, (i) => tokens[i]!, token);
  // The grammar takes the last word of `void f(void) reentrant` for a macro.
  const trails = ({ type, parent, first }: Node): boolean =>
    type === 'identifier' && parent!.type === 'function_declarator' && spellings[upTo(first - 1) - 1] === ')';
  return {
    misfits: nodes
      .filter((node) => isFault(node) || trails(node))
      .map(({ first, last }) => tokens.slice(upTo(first - 1), upTo(last))),
    onlyDeclares: nodes[0]!.children.every(({ type, children }) => !type.endsWith('_statement') || children.length < 2),
  };
}

/** The first of the forms that leaves least of the text unexplained. */
export function formOf(tokens: readonly SourceToken[], forms: readonly Form[], sources: Sources): Form {
  let best = { form: forms[0]!, cost: Infinity };
  for (const form of forms) {
    const { misfits, onlyDeclares } = parseAsWritten(tokens, form, sources);
    const cost = misfits.reduce((sum, run) => sum + run.length + 1, 0);
    if (form === 'declarations' && !onlyDeclares && form !== forms.at(-1)) continue;
    if (cost === 0) return form;
    if (cost < best.cost) best = { form, cost };
  }
  return best.form;
}
