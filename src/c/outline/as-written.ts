/** What tree-sitter-c makes of source tokens as they are written, with no macro expanded and no name known. */
import { parseC } from '../grammar/tree-sitter.js';
import { countUpTo } from '../lex/growth.js';
import type { SourceToken } from '../lex/provenance.js';
import type { SourceStore } from '../lex/sources.js';

/** What a piece of text is, and so how to read it. */
export type Form = 'expressions' | 'statements' | 'declarations';

/** What must stand around each form to make it a whole file. */
const SURROUNDINGS: Readonly<Record<Form, readonly [string, string]>> = {
  expressions: ['int x = f(', ');'],
  statements: ['void f(void) {', ';}'],
  declarations: ['', ';'],
};

export interface Parsed {
  /** The runs of tokens that fit nowhere in C's grammar. An empty one says that something is missing. */
  readonly misfits: readonly (readonly SourceToken[])[];
  /** The grammar takes statements outside functions too. */
  readonly onlyDeclares: boolean;
}

export function parseAsWritten(tokens: readonly SourceToken[], form: Form, sources: SourceStore): Parsed {
  let [text, after] = SURROUNDINGS[form];
  const offsets = tokens.map((token) => (text += ` ${sources.text(token)}`).length - 1);
  const within = (start: number, end: number): SourceToken[] =>
    tokens.slice(...[start, end].map((offset) => countUpTo(offsets.length, (i) => offsets[i]!, offset - 1)));
  const cursor = parseC(`${text} ${after}`).walk();
  const misfits: SourceToken[][] = [];
  const types: string[] = [];
  let onlyDeclares = true;
  for (;;) {
    const { nodeType, nodeIsMissing, startIndex, endIndex } = cursor;
    // The grammar takes a word after the parameters, such as `reentrant`, for a macro.
    const trails = nodeType === 'identifier' && types.at(-1) === 'function_declarator' && text[startIndex - 2] === ')';
    if (nodeType === 'ERROR' || nodeIsMissing || trails) misfits.push(within(startIndex, endIndex));
    if (types.length === 1 && nodeType.endsWith('_statement') && endIndex - startIndex > 1) onlyDeclares = false;
    if (nodeType !== 'ERROR' && cursor.gotoFirstChild()) types.push(nodeType);
    else
      while (!cursor.gotoNextSibling())
        if (!cursor.gotoParent() || types.pop() === undefined) return { misfits, onlyDeclares };
  }
}

/** The first of the forms that leaves least of the text unexplained. */
export function formOf(tokens: readonly SourceToken[], forms: readonly Form[], sources: SourceStore): Form {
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
