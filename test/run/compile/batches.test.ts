import { expect, it } from 'vitest';
import { scratch } from '../../support/run.js';
import { loggingCompiler, planned, staysOnLine } from './support.js';

const unit = (i: number) => `#include "t.h"\nT f${i}(T a) { return a + 1; }\n`;
const MANY = {
  't.h': 'typedef int T;\n',
  ...Object.fromEntries([...Array(200).keys()].map((i) => [`u${i}.c`, unit(i)])),
};

it('checks many small units with few commands', () => {
  const project = scratch(MANY);
  const compiler = loggingCompiler(project);
  expect(planned(project, '--type', 'T', ...compiler.args)).toMatchObject({ status: 0, compilation: { units: 200 } });
  expect(compiler.sources()).toHaveLength(8);
});

it('finds the one unit of a batch that the migration breaks, and the one that never compiled', () => {
  const project = scratch({ ...MANY, 'u57.c': `typedef int U;\n${staysOnLine(2)}`, 'u58.c': `${unit(58)}#error no\n` });
  const { status, said, compilation } = planned(project, '--type', 'T', '--type', 'U');
  expect(said).toEqual([expect.stringMatching(/^u57\.c:2: error new-error/)]);
  expect({ status, skipped: compilation.skipped }).toEqual({ status: 1, skipped: ['u58.c'] });
});
