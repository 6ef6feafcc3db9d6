import { expect, it } from 'vitest';
import { operate } from '../../../src/c/lex/operators.js';
import { SourceStore } from '../../../src/c/lex/sources.js';

function tokens(text: string): string {
  const sources = new SourceStore();
  const { first, end } = sources.tokensOfText('test', text);
  return Array.from({ length: end - first }, (_, i) => sources.text(first + i)).join(' ');
}

it.each([
  ['a+++++b', 'a ++ ++ + b'],
  ['a<<=b>>=c<<<d>>>=e', 'a <<= b >>= c << < d >> >= e'],
  ['p->q-->r-=s', 'p -> q -- > r -= s'],
  ['a&&&b|||=c!==d^=e%=f*=g/=h', 'a && & b || |= c != = d ^= e %= f *= g /= h'],
  ['a....5..b', 'a ... .5..b'],
  ['a<:0:><%%>%:%:%:###', 'a [ 0 ] { } ## # ## #'],
  ['a-\\\n>b/**/c//d', 'a -> b c'],
])('cuts %j into the longest tokens', (text, expected) => expect(tokens(text)).toBe(expected));

it('divides as C does, and not by zero', () => {
  expect([operate('/', -7n, 2n), operate('%', -7n, 2n), operate('/', 1n, 0n)]).toEqual([-3n, -1n, undefined]);
});
