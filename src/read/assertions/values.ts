/** What is known of the value with which a failed check reports itself, as the `1` of `return 1;`. */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { splitAtCommas } from '../../c/outline/calls.js';
import { type Node, textsOf } from '../../c/outline/tree.js';
import { invocationsOf } from './occurrences.js';

/** A count that has grown, or a string: anything above zero. */
export const POSITIVE = '+';

/** A number, `POSITIVE`, or the name of an enumerator, which is equal only to itself. */
export type Value = number | string;

const KNOWN: Readonly<Record<string, number>> = {
  NULL: 0,
  nullptr: 0,
  false: 0,
  true: 1,
  EXIT_SUCCESS: 0,
  EXIT_FAILURE: 1,
};
/** This ends a cycle of macros. */
const DEEPEST = 8;

export const truthOf = (value: Value): boolean | undefined =>
  typeof value === 'number' ? value !== 0 : value === POSITIVE || undefined;

/** All that some text may stand for, over the invocations and definitions of macros. Undefined if it is no constant. */
export function valuesOf(
  { first, last }: Pick<Node, 'first' | 'last'>,
  sources: Sources,
  depth = 0,
): Value[] | undefined {
  const words = textsOf(sources, first, last + 1).filter((word) => word !== '(' && word !== ')');
  const [text, macro] = [words.join(' '), sources.macroAt(first)];
  if (/^(- )?\d+[uUlL]*$/.test(text)) return [parseInt(text.replace(' ', ''))];
  if (/^["#]/.test(text)) return [POSITIVE];
  if (Object.hasOwn(KNOWN, text)) return [KNOWN[text]!];
  if (words.length !== 1 || depth === DEEPEST) return undefined;
  const parameter = macro?.parameters?.indexOf(text) ?? -1;
  const argumentAt = (name: SourceToken) => splitAtCommas(name + 2, sources.lexedAt(name).end - 1, sources)[parameter];
  const texts =
    parameter >= 0
      ? invocationsOf(macro!, sources).map(argumentAt)
      : sources.definitionsOf(text).map(({ bodyStart, bodyEnd }) => ({ first: bodyStart, last: bodyEnd - 1 }));
  if (texts.length === 0) return parameter < 0 && /^[A-Z][A-Z\d_]+$/.test(text) ? [text] : undefined;
  const values = texts.map((each) => each && valuesOf(each, sources, depth + 1));
  return values.every((each) => each !== undefined) ? [...new Set(values.flat())] : undefined;
}

/** Negative, zero or positive, as `a - b` is. NaN if they only differ, and undefined if nothing is known. */
function orderOf(a: Value, b: Value): number | undefined {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (a === POSITIVE || b === POSITIVE) return a === 0 ? -1 : b === 0 ? 1 : undefined;
  return typeof a !== typeof b ? undefined : a === b ? 0 : NaN;
}

export function compare(a: Value, operator: string, b: Value): number | undefined {
  const order = orderOf(a, b);
  if (order === undefined || !/^([=!]=|[<>]=?)$/.test(operator)) return undefined;
  if (operator === '!=' || operator === '==') return Number((order === 0) === (operator === '=='));
  return Number.isNaN(order) ? undefined : Number(operator.includes(order < 0 ? '<' : order > 0 ? '>' : '='));
}
