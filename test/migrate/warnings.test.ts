import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';
import { newWarnings } from './warnings.js';

function added(before: string, after: string) {
  const [original, migrated] = [before, after].map((text) => ({ 'a.c': `${text}int main(void) { return 0; }\n` }));
  const [old, now] = [original, migrated].map((files) => scratch(files).compileAndRun().warnings);
  expect([old.length, now.length]).toEqual([1, 1]);
  return newWarnings(old, now, original, migrated);
}

const BEFORE = 'void f(void) { int a; }\nint kept;\nvoid g(void) { }\n';

it('passes a warning that has only moved down', () => {
  expect(added(BEFORE, `int first;\n${BEFORE.replace('int a', 'long a')}`)).toEqual([]);
});

it.each([
  ['of another kind', BEFORE.replace('(void) { int a; }', '(int a) { }')],
  ['in another place', 'void f(void) { }\nint kept;\nvoid g(void) { int a; }\n'],
])('finds a warning %s, though the count is the same', (_, after) => {
  expect(added(BEFORE, after)).toHaveLength(1);
});
