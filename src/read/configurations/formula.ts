/** A condition as written, with its macros unexpanded, so that it can be solved for them. */
import { operate, PRECEDENCE } from '../../c/lex/operators.js';
import { integerConstant } from '../../c/preprocess/condition.js';
import type { Directive } from '../../c/lex/directives.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { CLOSE, DEFINED, IDENTIFIER, OPEN } from '../../c/lex/symbols.js';
import { STRUCT_SWITCH } from '../../project/files/markers.js';

export type Formula =
  | { readonly kind: 'number'; readonly value: bigint }
  | { readonly kind: 'name' | 'defined'; readonly sym: Sym }
  | { readonly kind: 'not'; readonly operand: Formula }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Formula; readonly right: Formula }
  /** A call of a macro, `__has_include`, or anything else that no pin can settle. */
  | { readonly kind: 'opaque' };

const OPAQUE: Formula = { kind: 'opaque' };
const number = (value: bigint): Formula => ({ kind: 'number', value });

/** The reader always takes `STRONGIFY_STRUCT` to be defined, so there is nothing to solve for. */
const isDefined = (sources: SourceStore, sym: Sym): Formula =>
  sources.spelling(sym) === STRUCT_SWITCH ? number(1n) : { kind: 'defined', sym };

/** A longer condition is opaque, which keeps the work on it bounded. */
const LONGEST = 600;

export function parseFormula(sources: SourceStore, first: SourceToken, end: SourceToken): Formula {
  let at = first;
  const peek = (): Sym => (at < end ? sources.sym(at) : 0);

  function unary(): Formula {
    const sym = peek();
    const spelling = sources.spelling(sym);
    at++;
    if (sym === DEFINED) {
      const parenthesised = peek() === OPEN;
      at += parenthesised ? 3 : 1;
      return isDefined(sources, sources.sym(parenthesised ? at - 2 : at - 1));
    }
    if (sym === OPEN) {
      const inside = binary(1);
      at++;
      return inside;
    }
    if (spelling === '!') return { kind: 'not', operand: unary() };
    if (spelling === '+') return unary();
    if (spelling === '-' || spelling === '~') {
      return { kind: 'binary', operator: '-', left: number(spelling === '-' ? 0n : -1n), right: unary() };
    }
    if (sources.symbols.kinds[sym] !== IDENTIFIER) {
      const constant = integerConstant(spelling);
      return constant === undefined ? OPAQUE : number(constant.value);
    }
    if (peek() !== OPEN) return { kind: 'name', sym };
    let depth = 0;
    do depth += peek() === OPEN ? 1 : peek() === CLOSE ? -1 : 0;
    while (++at < end && depth > 0);
    return OPAQUE;
  }

  function binary(lowest: number): Formula {
    let left = unary();
    for (;;) {
      const operator = sources.spelling(peek());
      const level = PRECEDENCE.get(operator) ?? 0;
      if (level < lowest || operator === '?') return left;
      at++;
      left = { kind: 'binary', operator, left, right: binary(level + 1) };
    }
  }

  if (end - first > LONGEST) return OPAQUE;
  const formula = binary(1);
  return at === end ? formula : OPAQUE;
}

export function conditionOf(sources: SourceStore, { kind, operand, end }: Directive): Formula {
  if (kind === 'else' || kind === 'endif') return number(1n);
  if (kind === 'if' || kind === 'elif') return parseFormula(sources, operand, end);
  const defined = operand < end ? isDefined(sources, sources.sym(operand)) : OPAQUE;
  return kind === 'ifdef' || kind === 'elifdef' ? defined : { kind: 'not', operand: defined };
}

/** What a name comes to, or whether it is defined; undefined if that is not known. */
export type Lookup = (kind: 'name' | 'defined', sym: Sym) => bigint | undefined;

export function valueOf(formula: Formula, lookUp: Lookup): bigint | undefined {
  switch (formula.kind) {
    case 'number':
      return formula.value;
    case 'name':
    case 'defined':
      return lookUp(formula.kind, formula.sym);
    case 'opaque':
      return undefined;
    case 'not': {
      const operand = valueOf(formula.operand, lookUp);
      return operand === undefined ? undefined : BigInt(operand === 0n);
    }
    case 'binary':
      return apply(formula.operator, valueOf(formula.left, lookUp), valueOf(formula.right, lookUp));
  }
}

function apply(operator: string, a: bigint | undefined, b: bigint | undefined): bigint | undefined {
  if (operator === '&&' && (a === 0n || b === 0n)) return 0n;
  if (operator === '||' && (a || b)) return 1n;
  if (a === undefined || b === undefined) return undefined;
  if ((operator === '<<' || operator === '>>') && (b < 0n || b >= 64n)) return undefined;
  const result = operate(operator, a, b);
  return result && BigInt.asIntN(128, result);
}

/** The formula and all its parts, from left to right. */
export function partsOf(formula: Formula): Formula[] {
  if (formula.kind === 'not') return [formula, ...partsOf(formula.operand)];
  return formula.kind === 'binary' ? [formula, ...partsOf(formula.left), ...partsOf(formula.right)] : [formula];
}
