import { expect, it } from 'vitest';
import { SourceStore } from '../../src/c/lex/sources.js';
import { HOLDER, INVOLVED, Relevance, touches } from '../../src/read/relevance/marks.js';
import { References } from '../../src/read/relevance/references.js';

const MACROS = `#define ELAPSED (now() - start)
#define LATE (ELAPSED > 1)
#define TWICE(now) (2 * (now))
#define CALL(name) n ## name()
#define EMPTY { 0 }
`;

function setUp(code: string) {
  const sources = new SourceStore();
  const relevance = new Relevance(sources);
  sources.tokensOf({ path: '/m.h', display: 'm.h', text: MACROS, owned: true });
  relevance.add(sources.intern('now'), INVOLVED);
  relevance.add(sources.intern('job'), HOLDER);
  return { sources, relevance, ...sources.tokensOfText('code', code) };
}

it.each([
  ['return LATE;', true],
  ['return CALL(ow);', true],
  ['return TWICE(1);', false],
  ['struct job j = { 1 };', true],
  ['struct job j = EMPTY;', true],
  ['struct job j; if (a) { b(); }', false],
])('judges whether `%s` can touch the type', (code, expected) => {
  const { relevance, first, end } = setUp(code);
  expect(touches(relevance.within(first, end))).toBe(expected);
});

it('follows macros to the names that text may refer to', () => {
  const { sources, relevance, first, end } = setUp('return LATE;');
  const references = new References(sources, relevance);
  references.add(first, end);
  const names = ['ELAPSED', 'now', 'start', 'TWICE', 'job'];
  expect(names.filter((name) => references.has(sources.intern(name)))).toEqual(['ELAPSED', 'now', 'start']);
});
