/** Writes the definitions of the names that get the type. */
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { bare } from '../../c/types/types.js';
import type { TextEdit } from '../../project/model.js';
import type { Survey } from '../../read/model.js';
import type { Decisions } from '../decisions.js';
import type { Chosen } from '../macros/choice.js';
import { amended, type TokenEdit } from '../votes/edits.js';
import { copyDirective, definitionEdits, type EditAt, replacing, rewritten } from './render.js';

/** A constant's body that an earlier release wrote as `T_(0)`, whether or not it was cast to the type. */
const SMALL = /^\s*([01]|0[uUlL]+)\s*$/;
const CAST = /^\s*\(\s*[\w$]+\s*\)\s*/;
const CAST_TOKENS = 3;

/** The text without the parentheses around all of it. It is that of the tokens from `first` up to `end`. */
function withoutParentheses(text: string, first: SourceToken, end: SourceToken, sources: Sources): string {
  const { list, next } = argumentsAt(first, sources);
  return list.length === 1 && next === end && /^\([^]*\)$/.test(text)
    ? text.slice(1, -1).replace(/^[ \t]+|[ \t]+$/g, '')
    : text;
}

/**
 * A later run must be able to tell from the definition what the name meant. So `(T)5` becomes `(T_(5))`, and `5`
 * becomes `T_(5)`. The scalar form leaves just the argument, which must therefore be the old body.
 */
function wrappedBody(body: string, { macro, type }: Chosen, { names, survey }: Decisions): string {
  const { wrap, wrapOfName } = names.spelling(type);
  if (wrapOfName !== wrap) return `${wrapOfName}(${body})`;
  const { bodyStart, bodyEnd } = macro!.macro;
  const inner = withoutParentheses(body, bodyStart, bodyEnd, survey.sources);
  if (macro!.cast && macro!.castsLiteral && CAST.test(inner)) {
    const depth = inner === body ? 0 : 1;
    const [first, end] = [bodyStart + depth + CAST_TOKENS, bodyEnd - depth];
    return `(${wrap}(${withoutParentheses(inner.replace(CAST, ''), first, end, survey.sources)}))`;
  }
  const isInt = ({ typedef }: Survey['typedefs'][number]): boolean => {
    const base = bare(typedef.type);
    return typedef.name !== type || (base.kind === 'integer' && base.name === 'int' && !base.enumeration);
  };
  return SMALL.test(inner) && !(/^\s*\d\s*$/.test(inner) && survey.typedefs.every(isInt))
    ? `${wrap}((${inner}))`
    : `${wrap}(${inner})`;
}

/** Wraps the body of a constant or a maker, or else moves the body to its twin and wraps that. */
export function constantEdits(macro: Macro, editAt: EditAt, decisions: Decisions): TextEdit[] {
  const { constants, names, twins } = decisions;
  const { sources } = decisions.survey;
  const chosen = constants.typed.get(macro.name)!;
  const spelling = names.spelling(chosen.type);
  const { twin } = twins.typed.get(macro.name)!;
  const { file, bodyStart, bodyEnd, nameToken, parameters } = macro;
  // A definition in an `#if` arm that was never read has no edits, but its casts must still be respelled.
  const plain = (token: SourceToken): TokenEdit | undefined =>
    editAt(token) ??
    (!parameters && sources.text(token) === chosen.type ? amended(undefined, { text: spelling.raw }) : undefined);
  const edits = definitionEdits(macro, plain, sources);
  if (constants.aliases.has(macro.name)) return edits;
  const [start, end] = [sources.start(bodyStart), sources.end(bodyEnd - 1)];
  // `definitionEdits` may rename a parameter.
  const inHead = edits.filter((edit) => edit.start < start);
  if (!twin) {
    const body = rewritten(
      file,
      start,
      end,
      edits.filter((edit) => edit.start >= start),
    );
    return [...inHead, { file, start, end, text: wrappedBody(body, chosen, decisions) }];
  }
  const text = `${spelling.wrapOfName}(${twin}${parameters ? `(${parameters.join(', ')})` : ''})`;
  const renamed = [replacing(nameToken, twin, sources), ...edits];
  return [{ file, start, end, text }, copyDirective(nameToken - 2, bodyEnd - 1, renamed, sources)];
}
