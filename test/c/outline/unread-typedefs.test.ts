import { expect, it } from 'vitest';
import { unreadTypedefs } from '../../../src/rewrite/generate/typedefs/unread-typedefs.js';
import { surveyed } from '../../read/support.js';

it.each([
  ['typedef _W64 long T;', ['integer']],
  ['typedef VECTOR(float, 4) T;', ['floating']],
  ['typedef struct PACKED s { int a, b; } PACKED T;', ['record']],
  ['typedef char FAR * NEAR T;', ['pointer']],
  ['typedef int T[2];', ['array']],
  ['typedef int U, T;', []],
  ['typedef int (*T[2])(void);', []],
  ['void f(void) { typedef int T; }', []],
  ['#if 0\ntypedef int T;\n#endif', []],
])('finds in an unread arm: %s', (text, kinds) => {
  const survey = surveyed(`#if 1\ntypedef int T;\n#else\n${text}\n#endif\n`, {}, { configurations: false });
  const read = survey.typedefs.map(({ typedef }) => typedef).slice(0, 1);
  expect(unreadTypedefs(survey, 'T', read).map(({ type }) => type.kind)).toEqual(kinds);
});
