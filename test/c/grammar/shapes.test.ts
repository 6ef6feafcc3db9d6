import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { postfixOrder } from '../../../src/c/grammar/shapes.js';
import { propertyRuns } from '../../support/tools.js';

/** The infix pieces from the loosest to the tightest, as in C11 6.5. */
const LEVELS = '=?oa|^&e<s+*';

/** A reference for the grammar: precedence climbing. */
function expectedOrder(shape: string): number[] {
  const order: number[] = [];
  let at = 0;
  const operand = (): void => {
    const index = at++;
    if (shape[index] !== 'x') operand();
    order.push(index);
    if (shape[index] === 'x') while (shape[at] === '.') order.push(at++);
  };
  const infix = (lowest: number): void => {
    operand();
    while (at < shape.length && LEVELS.indexOf(shape[at]) >= lowest) {
      const index = at++;
      const level = LEVELS.indexOf(shape[index]);
      infix(level < 2 ? level : level + 1);
      order.push(index);
    }
  };
  infix(0);
  return order;
}

const letters = (alphabet: string, maxLength: number) =>
  fc.array(fc.constantFrom(...alphabet), { maxLength }).map((each) => each.join(''));
const operand = fc.tuple(letters('pc', 4), letters('.', 3)).map(([before, after]) => `${before}x${after}`);
const assignable = operand.map((shape) => shape.replace(/^c/, 'pc'));
const shape = fc
  .tuple(
    fc.array(assignable, { maxLength: 3 }),
    operand,
    fc.array(fc.tuple(fc.constantFrom(...LEVELS.slice(1)), operand), { maxLength: 8 }),
  )
  .map(([targets, first, rest]) => [...targets, first + rest.flat().join('')].join('='));

describe('the shape of an expression', () => {
  it("follows C's precedence and associativity", () => {
    fc.assert(
      fc.property(shape, (each) => void expect(postfixOrder(each)).toEqual(expectedOrder(each))),
      propertyRuns(2000),
    );
  });

  it('may be longer than the buffer of the parser', () => {
    const sum = `x${'+x'.repeat(50_000)}`;
    expect(postfixOrder(sum)).toEqual(expectedOrder(sum));
  });

  it('has no order if it is no expression', () => {
    expect(['xx', 'x+', '+'].map(postfixOrder)).toEqual([undefined, undefined, undefined]);
  });
});
