import { describe, expect, it } from 'vitest';
import { Bases } from '../../../src/decide/spread/bases.js';
import { choose, CONVERSIONS, EVIDENCE } from '../../../src/decide/spread/choose.js';
import { standingsFor } from '../../../src/decide/spread/spreading-type.js';
import { typeOf } from '../../../src/decide/strong.js';
import { traced } from './support.js';

/** Spreads `T`: the typedef of `long`, or with a seed a new type. */
function chosen(text: string, seed?: string) {
  const prelude = `${seed ? '' : 'typedef long T;'} int printf(const char *, ...);\n`;
  const { graph, named, sources, typedefs } = traced(prelude + text);
  const seeds = seed ? [named(seed)] : [];
  const type = seeds[0]?.type ?? typeOf(typedefs[0].typedef);
  const standingOf = standingsFor(
    { name: 'T', type, seeds, visibility: undefined },
    ['T'],
    new Map(),
    new Bases(sources),
  );
  const { taken, missed } = choose(graph, standingOf, seed ? EVIDENCE : CONVERSIONS);
  return {
    taken: [...taken.keys()].map(({ name }) => name).sort(),
    causes: Object.fromEntries([...taken].map(([{ name }, { neighbour }]) => [name, neighbour?.name])),
    missed: Object.fromEntries([...missed].map(([{ name }, reason]) => [name, reason])),
  };
}

describe('a declaration takes an existing type', () => {
  it('if that saves conversions', () => {
    const text =
      'T deadline(T now) { long start = now; long shown = now; printf("%ld %lx", shown, shown); return start; }';
    expect(chosen(text).taken).toEqual(['start']);
  });

  it('not if it would only move a conversion', () => {
    expect(chosen('void f(T t) { long n = t; printf("%ld", n); }').taken).toEqual([]);
  });

  it('together with others, where none would gain alone', () => {
    const { taken, causes } = chosen('T f(T t) { long a = t; long b = a; long c = b; return c; }');
    expect(taken).toEqual(['a', 'b', 'c']);
    expect(causes).toEqual({ a: 't', b: 'a', c: 'f' });
  });

  it('through a sum, which is never named as the cause', () => {
    expect(chosen('void f(T t) { long sum = t + t; }').causes).toEqual({ sum: 't' });
  });

  it('in a prototype as in the definition', () => {
    const text = 'void put(long declared); T kept; void put(long defined) { kept = defined; }';
    expect(chosen(text).causes).toEqual({ defined: 'kept', declared: 'defined' });
  });
});

describe('a declaration that would gain is reported', () => {
  it.each([
    ['int n; void f(T t) { n = t; }', /change its range/],
    ['struct { long n : 9; } s; void f(T t) { s.n = t; }', /bit-field/],
    ['void outside(long n); void f(T t) { outside(t); }', /signature of outside/],
    ['void f(T t) { int T; long n = t; }', /T means something else/],
  ])('in %s', (text, reason) => {
    const { taken, missed } = chosen(text);
    expect(taken).toEqual([]);
    expect(missed).toEqual({ n: expect.stringMatching(reason) });
  });

  it('but not one that would lose', () => {
    expect(chosen('int n; void f(T t) { n = t; printf("%d %d", n, n); }').missed).toEqual({});
  });
});

it('grows a new type along copies, however often they are printed, and not into a product', () => {
  const text = 'long seed; void f(long k) { long copy = seed; long area = seed * k; printf("%ld %ld", copy, copy); }';
  expect(chosen(text, 'seed').causes).toStrictEqual({ seed: undefined, copy: 'seed' });
});
