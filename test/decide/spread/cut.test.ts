import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Network, SINK, SOURCE } from '../../../src/decide/spread/cut.js';

type Edge = readonly [a: number, b: number, weight: number, back?: number];

/** The vertices on the source's side, of those numbered from 2 to `last`. */
function sourceSide(last: number, edges: readonly Edge[]): number[] {
  const network = new Network();
  const vertices = Array.from({ length: last - 1 }, () => network.vertex());
  for (const edge of edges) network.join(...edge);
  return vertices.filter(network.cut());
}

it('cuts a chain at its lightest edge', () => {
  const chain = (...weights: number[]): Edge[] =>
    weights.map((weight, i) => [[SOURCE, 2, 3][i], [2, 3, SINK][i], weight]);
  expect(sourceSide(3, chain(1, 5, 5))).toEqual([]);
  expect(sourceSide(3, chain(5, 1, 5))).toEqual([2]);
  expect(sourceSide(3, chain(5, 5, 1))).toEqual([2, 3]);
  expect(sourceSide(3, chain(5, 1, 1))).toEqual([2]);
});

it('finds the cheapest cut, and of those the one nearest the source, as trying them all does', () => {
  const LAST = 7;
  const [vertex, weight] = [fc.nat(LAST), fc.nat(4)];
  const inner = [2, 3, 4, 5, 6, 7];
  const sides = Array.from({ length: 1 << inner.length }, (_, bits) => inner.filter((_, i) => bits & (1 << i)));
  const agrees = fc.property(
    fc.array(fc.tuple(vertex, vertex, weight, weight), { maxLength: 30, size: 'max' }),
    (edges) => {
      const costOf = (side: number[]): number => {
        const has = (each: number) => each === SOURCE || side.includes(each);
        return edges.reduce((sum, [a, b, there, back]) => sum + (has(a) === has(b) ? 0 : has(a) ? there : back), 0);
      };
      const [best] = sides.toSorted((a, b) => costOf(a) - costOf(b) || a.length - b.length);
      expect(sourceSide(LAST, edges)).toEqual(best);
    },
  );
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});
