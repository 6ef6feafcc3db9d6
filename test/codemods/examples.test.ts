/** Runs the before and after at the top of each codemod. `codemods/index.ts` describes the format. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exampleIn, placed } from '../rewrite/support.js';
import { ROOT } from '../support/run.js';

const FOLDER = join(ROOT, 'codemods');
const CODEMODS = readdirSync(FOLDER).filter((name) => name.endsWith('.ts') && name !== 'index.ts');

const openingComment = (name: string) => /^\/\*\*.*?\*\//s.exec(readFileSync(join(FOLDER, name), 'utf8'))?.[0] ?? '';

it.each(CODEMODS)('%s does what its example shows', (name) => {
  const example = exampleIn(openingComment(name));
  expect(example, 'the file must open with an example: see codemods/index.ts').toBeDefined();
  expect(example.after, 'the example must have a line `before  =>  after`').not.toBe(example.before);
  const { text, errors } = placed(example.before, example.roles);
  expect(errors).toEqual([]);
  expect(text).toBe(example.after);
});

it('gives the results in the table of offers and wants', () => {
  const rows = [...openingComment('support/model.ts').matchAll(/^ \* {5}(\w = .*?;) .* (\w = .*;)$/gm)];
  expect(rows).toHaveLength(4);
  const program = (column: number) =>
    `typedef int T; T a, b; int n; void f(void) { ${rows.map((row) => row[column]).join(' ')} }`;
  expect(placed(program(1)).text).toBe(program(2));
});

describe('an example', () => {
  it('is the indented lines, with or without a change', () => {
    const comment =
      '/**\n * Prose => prose.\n *\n *     --role T=handle\n *     T t;\n *       t = 1;  =>  t = T_(1);\n */';
    expect(exampleIn(comment)).toEqual({
      before: 'T t;\n  t = 1;\n',
      after: 'T t;\n  t = T_(1);\n',
      roles: new Map([['T', { kind: 'handle' }]]),
    });
  });

  it('is missing from a comment that has only prose', () => {
    expect(exampleIn('/**\n * Turns `a + b` into `add_T(a, b)`.\n */')).toBeUndefined();
  });

  it('cannot name an option that would be ignored', () => {
    expect(() => exampleIn(' *     --switchable\n *     T t;')).toThrow('--switchable');
  });
});
