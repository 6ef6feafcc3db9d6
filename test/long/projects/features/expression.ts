/** Random arithmetic, too shallow to overflow an `int`. */
import type { Random } from '../random.js';

export function expression({ pick, between, shuffled }: Random, operands: readonly string[]): string {
  const term = (): string => {
    const [a, b = `${between(2, 9)}`] = shuffled(operands);
    return pick(a, a, `(${a} + ${b})`, `(${a} - ${b})`, `${a} * ${b}`, `${a} * ${between(2, 9)}`, `(T)(${a} - ${b})`);
  };
  const other = () => pick(term(), term(), `${between(1, 40)}`);
  return pick(
    () => `${term()} ${pick('+', '-')} ${other()}`,
    () => `${term()} ${pick('+', '-')} ${other()} ${pick('+', '-')} ${other()}`,
    () => `(${term()} ${pick('+', '-')} ${other()}) / ${between(2, 5)}`,
    () => `(${term()} ${pick('<', '>', '<=', '==')} ${between(1, 40)} ? ${term()} : ${other()})`,
  )();
}
