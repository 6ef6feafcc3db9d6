import { readFileSync } from 'node:fs';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { changesOf, type FileChange } from '../../../src/run/patch/changes.js';
import { hunksOf, patchProblems, unifiedDiff } from '../../../src/run/patch/patch.js';
import { diffLines, linesOf } from '../../../src/base/diff/line-diff.js';
import { open } from '../../project/open.js';
import { scratch } from '../../support/run.js';
import { describeWith, propertyRuns } from '../../support/tools.js';

const latin1 = (text: string) => Buffer.from(text, 'latin1');
const change = (before: string, after: string): FileChange => ({
  path: '/a.c',
  display: 'a.c',
  before: latin1(before),
  after: latin1(after),
});

describe('the line diff', () => {
  it('turns any text into any other', () => {
    const line = fc.constantFrom('\n', '}\n', 'a\n', 'b\n', 'a line that is long enough to be an anchor\n');
    const text = fc
      .tuple(fc.array(line, { maxLength: 40, size: 'max' }), fc.constantFrom('', 'a'))
      .map(([lines, end]) => lines.join('') + end);
    fc.assert(
      fc.property(text, text, (before, after) => {
        expect(applyPatch(before, unifiedDiff(change(before, after)).toString())).toBe(after);
      }),
      propertyRuns(1000),
    );
  });

  it.each([1, 2, 10])('marks only the changed lines of a large file, one in %i, after an inserted block', (step) => {
    const before = Array.from({ length: 100_000 }, (_, i) => `${i % 97},\n`);
    const block = Array.from({ length: 30 }, (_, i) => `int f${i}(void);\n`);
    const after = [...block, ...before.map((line, i) => (i % step === 0 ? `{ ${line}` : line))];
    const removed = diffLines(linesOf(before.join('')), linesOf(after.join(''))).reduce(
      (sum, { oldStart, oldEnd }) => sum + oldEnd - oldStart,
      0,
    );
    expect(removed).toBe(100_000 / step);
  });

  it('writes hunks with three lines of context', () => {
    const before = '1\n2\n3\n4\n5\n6\n7\n8\n9\n10';
    expect(unifiedDiff(change(before, before.replace('1', 'one').replace('10', 'ten'))).toString()).toBe(
      '--- a/a.c\n+++ b/a.c\n@@ -1,4 +1,4 @@\n-1\n+one\n 2\n 3\n 4\n@@ -7,4 +7,4 @@\n 7\n 8\n 9\n' +
        '-10\n\\ No newline at end of file\n+ten\n\\ No newline at end of file\n',
    );
  });

  it('decodes lines for the review', () => {
    expect(hunksOf(change('/* \xb0 */\r\nold\r\n', '/* \xb0 */\r\nnew\r\n'))[0]?.lines).toEqual([
      { kind: 'context', text: '/* ° */' },
      { kind: 'removed', text: 'old' },
      { kind: 'added', text: 'new' },
    ]);
  });
});

describeWith('git')('git apply', () => {
  const files = {
    'bom.c': latin1('\xef\xbb\xbfold\n'),
    'mixed.c': latin1('a\r\nold\r\nb\nold\nc\rold\r\n'),
    'no newline.c': latin1('a\nold'),
    'dos.c': latin1('old\r\n\x1a'),
    'für "alle"/größe.c': latin1('/* \x89\xb7\x93\x78\x95\x5c */ old\n'),
    'wide é.c': Buffer.from(`\ufeff/* ° */ old\r\n${Array.from({ length: 99 }, (_, i) => i * i).join()}`, 'utf16le'),
    'z.c': latin1('-- old\n'),
  };

  it.each([
    ['outside a repository', undefined],
    ['at the top of one', '.'],
    ['in a folder of one', '..'],
  ])('takes the patch against the original bytes, %s', (_, repository) => {
    const folder = scratch(files);
    if (repository) folder.run('git', ['init', '-q', repository]);
    const project = open(folder);
    const texts = new Map(project.files.map((path) => [path, project.read(path)!.text.replaceAll('old', 'brand new')]));
    const changes = changesOf(project, texts.set(folder.path('sub dir/added.h'), 'added\n'));
    const input = Buffer.concat(changes.map(unifiedDiff));

    expect(changes).toHaveLength(8);
    expect(patchProblems(changes).map(({ place }) => place?.file.display)).toEqual(['wide é.c']);
    expect(folder.run('git', ['apply'], { input })).toMatchObject({ status: 0 });
    for (const { path, after } of changes) expect(readFileSync(path)).toEqual(after);
    expect(folder.run('git', ['apply', '--reverse'], { input })).toMatchObject({ status: 0 });
    for (const [name, bytes] of Object.entries(files)) expect(readFileSync(folder.path(name))).toEqual(bytes);
  });
});
