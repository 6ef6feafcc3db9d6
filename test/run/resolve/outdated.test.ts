/** Merges in which git, or the migration, no longer knows code that nobody has changed. */
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWith } from '../../support/tools.js';
import { Repository } from './support.js';

const STEPS = [1, 2, 3, 4, 5, 6, 7, 8].map((n) => `    a = a * ${n} + b;\n`).join('');
const FILES = {
  'fare.h': 'typedef unsigned cents;\ncents grow(cents a, cents b);\n',
  'fare.c': `#include "fare.h"\ncents grow(cents a, cents b)\n{\n${STEPS}    return a;\n}\n`,
  'main.c': `#include <stdio.h>
#include "fare.h"
int main(int count, char **words)
{
    cents half = (grow(count, 0) + grow(0, 0)) / 2;
    printf("%u\\n", half);
    return !words;
}
`,
};

describeWith('git')('--resolve', () => {
  it('follows a rename that the migration hides from git', async () => {
    const repository = new Repository(FILES).onTopic((topic) => topic.edit({ 'fare.c': { '* 8': '* 9' } }));
    (await repository.git('mv fare.c price.c').migrate()).stop();
    expect(existsSync(repository.folder.path('fare.c'))).toBe(true);
    expect((await repository.resolve()).ok).toBe(true);
    expect(existsSync(repository.folder.path('fare.c'))).toBe(false);
    expect(repository.output()).toBe('22680');
  });

  it('warns of a plain value in a new statement, and not in one that it only migrates anew', async () => {
    const changes = {
      'fare.h': { unsigned: 'unsigned short' },
      'main.c': { '    return': '    grow(count, 1);\n    return' },
    };
    const repository = await new Repository(FILES).onTopic((topic) => topic.edit(changes)).migrate();
    const { diagnostics } = await repository.stop().resolve();
    const lines = repository.folder.read('main.c').split('\n');
    const warned = diagnostics.filter(({ id }) => id === 'plain-value');
    expect(warned.map(({ location }) => lines[location!.line - 1])).toEqual(['    grow(cents_(count), cents_(1));']);
  });
});
