import { describe, expect, it } from 'vitest';
import { mergeLines } from '../../../src/base/diff/three-way.js';
import { cellsOf, settledText } from '../../../src/run/resolve/text/cells.js';
import { typedConstants } from '../../../src/run/resolve/text/constants.js';
import { Glossary } from '../../../src/run/resolve/text/glossary.js';
import { conflictsIn, withMarkers } from '../../../src/run/resolve/markers.js';
import { statementsOf } from '../../../src/run/resolve/text/statements.js';

it.each([
  [['a = f(b,\n  c);\n', '\n', '/* one\n two */\n', 'if (a) {\n', '}\n']],
  [['T t[] = {\n  { 1 },\n  { 2 }\n};\n', 'int b;']],
  [['#define A T_(A_raw)\n#define A_raw 1\n', '#define B \\\n  2\n']],
  [['enum e {\n  OK\n};\n/* Typed. */\n#define OK T_(OK)\n', '#define OTHER 1\n']],
])('cuts %j', (texts) => {
  expect(statementsOf(texts.join('')).map(({ text }) => text)).toEqual(texts);
});

describe('a merge by statements', () => {
  const base = 'a = b +\n  c;\nd = 1;\n';
  const migrated = 'a = add_T(b,\n  c);\nd = T_(1);\n';
  const merged = (ours: string, theirs: string) => {
    const glossary = new Glossary();
    const forms = statementsOf(migrated);
    glossary.learn(statementsOf(base).map((before, i) => ({ start: 0, before, after: [forms[i]] })));
    return cellsOf({ base, ours, theirs }, glossary, 'ours').map((cell) => settledText(cell, 'ours'));
  };

  it('takes the whole of a statement that the weak side has changed, however the other is laid out', () => {
    const ours = 'a = add_T(b, c) /* strongify: mix */;\nd = T_(1);\n';
    expect(merged(ours, base.replace('c', 'e'))).toEqual(['a = b +\n  e;\n', 'd = T_(1);\n']);
  });

  it.each(['d = T_(2);', 'd = T_((1));', 'd = T_(1); /* why */'])("takes %s for a person's change", (line) => {
    expect(merged(migrated.replace('d = T_(1);', line), base.replace('1', '3')).at(-1)).toBeUndefined();
  });
});

it('knows a typed constant by its definition, unless a person has changed it too', () => {
  const base = '#define A 1\n#define B (2 * 3)\n#define C 4\n';
  const strong = '#define A T_(A_raw)\n#define A_raw 1\n#define B T_(2 * 3)\n#define C T_(4 + 1)\n';
  expect(typedConstants(base, strong, ['T_']).map(({ before }) => before.text[8])).toEqual(['A', 'B']);
});

describe('markers', () => {
  const conflict = mergeLines({ base: 'old\n', ours: 'same\none\n', theirs: 'same\ntwo' });

  it.each([
    ['merge', 'same\n<<<<<<< ours\none\n=======\ntwo\n>>>>>>> theirs\n'],
    ['diff3', '<<<<<<< ours\nsame\none\n||||||| base\nold\n=======\nsame\ntwo\n>>>>>>> theirs\n'],
    ['zdiff3', 'same\n<<<<<<< ours\none\n||||||| base\nold\n=======\ntwo\n>>>>>>> theirs\n'],
  ] as const)('are written in the style %s', (style, text) => {
    expect(withMarkers(conflict, style, '\n')).toBe(text);
  });

  it('of a criss-cross base are text', () => {
    const inner = '<<<<<<<<< a\n1\n=========\n2\n>>>>>>>>> b\n';
    const text = `<<<<<<< HEAD\r\n3\n||||||| base\n${inner}=======\n4\n>>>>>>> topic`;
    expect(conflictsIn(text)).toMatchObject([{ ours: '3\n', base: inner, theirs: '4\n', end: text.length }]);
  });
});
