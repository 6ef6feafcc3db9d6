/** Large programs that others wrote or generated, taken from installed packages. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';
import { CSMITH_INCLUDE, describeWith, DUKTAPE_FOLDER } from '../support/tools.js';
import { expectOracleAgrees } from '../read/oracle.js';
import { judge } from '../migrate/judge.js';

const ALIASES = { int32_t: 'metres', uint8_t: 'level', uint64_t: 'cents' };

describeWith('csmith')('Csmith', () => {
  it.each([1, 2, 3, 4, 5])('seed %i', async (seed) => {
    const project = scratch();
    const generated = project.run('csmith', ['--seed', `${seed}`, '--max-funcs', '5', '--no-argc'], {
      cwd: '..',
    }).stdout;
    const typedefs = Object.entries(ALIASES).map(([base, name]) => `typedef ${base} ${name};`);
    const source = generated
      .replace(/\b(int32_t|uint8_t|uint64_t)\b/g, (base) => ALIASES[base])
      .replace('#include "csmith.h"', (line) => [line, ...typedefs].join('\n'));
    project.write({ 'main.c': source });
    const options = { types: Object.values(ALIASES), flags: ['-isystem', CSMITH_INCLUDE] };
    await expectOracleAgrees({ cwd: project.root, ...options });
    await judge(project, { entry: 'main.c', builds: [['cc', '-O1']], ...options });
    expect(project.read('main.c')).toContain('value_metres(');
  });
});

const SCRIPT_RUNNER = String.raw`#include <stdio.h>
#include "duktape.h"
int main(void)
{
    duk_context *context = duk_create_heap_default();
    duk_idx_t top = duk_get_top(context);
    duk_peval_string(context, "[3, 1, 2].sort().join('\\u00e9').toUpperCase().replace(/\\d/g, function (d) { return d * 7; })");
    printf("%s %d\n", duk_safe_to_string(context, -1), (int)(duk_get_top(context) - top));
    duk_destroy_heap(context);
    return 0;
}
`;

describeWith('duktape-dev')('Duktape', () => {
  it('runs a script as before', { timeout: 600_000 }, async () => {
    const files = ['duktape.c', 'duktape.h', 'duk_config.h'].map((name) => [
      name,
      readFileSync(join(DUKTAPE_FOLDER, name)),
    ]);
    const project = scratch({ ...Object.fromEntries(files), 'main.c': SCRIPT_RUNNER });
    await judge(project, { entry: 'main.c', types: ['duk_codepoint_t', 'duk_idx_t'], builds: [['cc', '-O0']] });
    expect(project.read('duktape.c')).toContain('gte_duk_codepoint_t(');
  });
});
