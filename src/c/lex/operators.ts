/** C's binary operators, for `#if` and for constant expressions. */

/** A higher level binds more tightly. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [',', '?', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator) => [operator, level + 1] as const),
  ),
);

const OPERATIONS = new Map<string, (a: bigint, b: bigint) => bigint | boolean | undefined>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => (b === 0n ? undefined : a / b)],
  ['%', (a, b) => (b === 0n ? undefined : a % b)],
  ['&', (a, b) => a & b],
  ['|', (a, b) => a | b],
  ['^', (a, b) => a ^ b],
  ['<<', (a, b) => a << b],
  ['>>', (a, b) => a >> b],
  ['&&', (a, b) => a !== 0n && b !== 0n],
  ['||', (a, b) => a !== 0n || b !== 0n],
]);

/** These serve floating values too. */
export const COMPARISONS = new Map<string, (a: bigint | number, b: bigint | number) => boolean>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
]);

/** The exact result, which the caller cuts down to its own width. Undefined for a division by zero. */
export function operate(operator: string, a: bigint, b: bigint): bigint | undefined {
  const result = (OPERATIONS.get(operator) ?? COMPARISONS.get(operator))?.(a, b);
  return result === undefined ? undefined : BigInt(result);
}
