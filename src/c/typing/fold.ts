/** The values of arithmetic constant expressions: a bigint for an integer type, a number for a floating one. */
import { COMPARISONS, operate } from '../lex/operators.js';
import type { ArithmeticOperator, Comparison, Expression } from '../syntax/syntax.js';
import { bare, type CType, type FloatingType } from '../types/types.js';

export type Value = bigint | number | undefined;

export function truth(value: boolean): bigint {
  return value ? 1n : 0n;
}

export function isZero(value: Value): boolean {
  return value === 0n || value === 0;
}

function rounded(value: number, type: FloatingType): Value {
  if (type.complex) return undefined;
  if (type.precision === 24) return Math.fround(value);
  if (type.precision === 53) return value;
  // A JavaScript number cannot hold other formats, so only small values that are plainly exact are kept.
  const limit = 2 ** Math.min(type.precision - 8, 24);
  return Math.abs(value) <= limit && Number.isInteger(value * 256) ? value : undefined;
}

/** C11 6.3.1. A value that does not fit a signed type wraps, as in gcc. */
export function convert(value: Value, to: CType): Value {
  if (value === undefined) return undefined;
  const type = bare(to);
  if (type.kind === 'floating') return rounded(Number(value), type);
  if (type.kind !== 'integer') return undefined;
  if (type.name === '_Bool') return truth(!isZero(value));
  if (typeof value === 'number' && !Number.isFinite(value)) return undefined;
  const whole = typeof value === 'number' ? BigInt(Math.trunc(value)) : value;
  const wrapped = type.signed ? BigInt.asIntN(type.bits, whole) : BigInt.asUintN(type.bits, whole);
  return typeof value === 'number' && wrapped !== whole ? undefined : wrapped;
}

/** `type` is that of the result. */
export function foldArithmetic(operator: ArithmeticOperator, left: Value, right: Value, type: CType): Value {
  if (left === undefined || right === undefined) return undefined;
  const shift = operator === '<<' || operator === '>>';
  const shape = bare(type);
  if (shift && (shape.kind !== 'integer' || right < 0 || right >= shape.bits)) return undefined;
  const a = convert(left, type);
  const b = shift ? right : convert(right, type);
  if (typeof a === 'bigint' && typeof b === 'bigint') return convert(operate(operator, a, b), type);
  if (typeof a !== 'number' || typeof b !== 'number') return undefined;
  // An operation that overflows or divides by zero raises an exception, and so is not folded.
  const results: Partial<Record<ArithmeticOperator, number>> = { '+': a + b, '-': a - b, '*': a * b, '/': a / b };
  const result = convert(results[operator], type);
  return Number.isFinite(result) ? result : undefined;
}

/** `type` is the common type of the operands. */
export function foldComparison(operator: Comparison, left: Value, right: Value, type: CType): Value {
  const a = convert(left, type);
  const b = convert(right, type);
  return a === undefined || b === undefined ? undefined : truth(COMPARISONS.get(operator)!(a, b));
}

/** Whether it has the form of a constant expression, though its value may be unknown. */
export function isConstant(expression: Expression): boolean {
  if (expression.value !== undefined) return true;
  switch (expression.kind) {
    case 'literal':
    case 'query':
      return true;
    case 'name':
      return expression.refers === 'enumerator' || expression.refers === 'undeclared';
    case 'group':
    case 'cast':
    case 'unary':
      return isConstant(expression.operand);
    case 'binary':
      return isConstant(expression.right) && isConstant(expression.left);
    case 'conditional':
      return [expression.condition, expression.then, expression.otherwise].every((part) => !part || isConstant(part));
    default:
      return false;
  }
}

/** A constant as a length, width or index. */
export function countOf({ value }: Expression): number | undefined {
  return typeof value === 'bigint' && value >= 0n ? Number(value) : undefined;
}
