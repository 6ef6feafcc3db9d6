/** The least and the greatest value that a whole number can have. */
import type { BareType } from '../../c/types/types.js';

export interface Bounds {
  readonly low: bigint;
  readonly high: bigint;
}

const LONGEST_SHIFT = 128n;

export function boundsOf(type: BareType): Bounds | undefined {
  if (type.kind !== 'integer') return undefined;
  const limit = 1n << BigInt(type.bits - Number(type.signed));
  return { low: type.signed ? -limit : 0n, high: limit - 1n };
}

/** Whether the type has each of these numbers exactly. */
export function holds(type: BareType, { low, high }: Bounds): boolean {
  const limit = type.kind === 'floating' ? 1n << BigInt(type.precision) : undefined;
  const own = limit ? { low: -limit, high: limit } : boundsOf(type);
  return own !== undefined && own.low <= low && high <= own.high;
}

const around = (...values: bigint[]): Bounds => ({
  low: values.reduce((a, b) => (a < b ? a : b)),
  high: values.reduce((a, b) => (a > b ? a : b)),
});

/**
 * The bounds of a result, before any overflow. `?` gives either operand. An operand without bounds is known only in its
 * low `bits`, which is enough for `x & 255`.
 */
export function combine(operator: string, a: Bounds | undefined, b: Bounds | undefined, bits: number) {
  if (operator === '&') {
    const mask = [a, b].find((each) => each && each.low >= 0n && each.high.toString(2).length <= bits);
    return mask && around(0n, mask.high);
  }
  if (!a || !b) return undefined;
  const corners = (apply: (x: bigint, y: bigint) => bigint): Bounds =>
    around(apply(a.low, b.low), apply(a.low, b.high), apply(a.high, b.low), apply(a.high, b.high));
  if (operator === '?') return around(a.low, a.high, b.low, b.high);
  if (operator === '+') return corners((x, y) => x + y);
  if (operator === '-') return corners((x, y) => x - y);
  if (operator === '*') return corners((x, y) => x * y);
  if (a.low < 0n || b.low < 0n) return undefined;
  if (operator === '<<') return b.high <= LONGEST_SHIFT ? corners((x, y) => x << y) : undefined;
  if (operator === '|' || operator === '^')
    return around(0n, (1n << BigInt((a.high | b.high).toString(2).length)) - 1n);
  return around(0n, a.high);
}
