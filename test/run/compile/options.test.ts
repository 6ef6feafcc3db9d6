/** Arms that no named build takes are compiled once more, with the options that select them. */
import { expect, it } from 'vitest';
import { scratch } from '../../support/run.js';
import { loggingCompiler, planned, staysOnLine } from './support.js';

const use = (name: string) => `T ${name}(T t) { return t + t; }\n`;

/** `BREAKS` stands for a line that the migration breaks. */
function projectOf(...lines: string[]) {
  const text = ['typedef int T;\n', ...lines].join('').split('\n');
  return scratch({ 'a.c': text.map((line, i) => line.replace('BREAKS', staysOnLine(i + 1).trim())).join('\n') });
}

const arm = (condition: string, body: string) => `#if ${condition}\n${body}#endif\n`;

it('takes all the arms that agree in one more run', () => {
  const project = projectOf(arm('defined A', use('a')), arm('LEVEL > 2', use('b')), arm('defined PLAIN', 'int n;\n'));
  const { args, sources } = loggingCompiler(project);
  expect(planned(project, '--type', 'T', ...args)).toMatchObject({ said: [], compilation: { units: 1, others: 1 } });
  expect(sources()).toEqual(['a.c', 'a.c']);
});

it.each([
  ['defined B', '-DB'],
  ['LEVEL > 2 && defined B', '-DLEVEL=3 -DB'],
  ['!defined USUAL', '-UUSUAL'],
  ['USUAL == 2', '-DUSUAL=2'],
])('warns of an error under %s, and names only %s', (condition, flags) => {
  const project = projectOf(arm('defined A', use('a')), arm(condition, `${use('b')}BREAKS\n`));
  expect(planned(project, '--type', 'T', '--', '-DUSUAL', '-Werror')).toMatchObject({
    status: 0,
    said: [expect.stringContaining(`a.c:7: warning will-not-compile: this will not compile with ${flags}: `)],
  });
});

it('is silent on an arm that never compiled, which hides no other', () => {
  const project = projectOf(
    arm('defined SDK', `#include <no-such-sdk.h>\n${use('a')}`),
    arm('defined B', `${use('b')}BREAKS\n`),
  );
  expect(planned(project, '--type', 'T').said).toEqual([expect.stringContaining('will not compile with -DB: ')]);
});

it('reaches each arm of a chain', () => {
  const project = projectOf(`#if defined A\n${use('a')}#elif defined B\n${use('b')}BREAKS\n#endif\n`);
  expect(planned(project, '--type', 'T')).toMatchObject({
    said: [expect.stringContaining('will not compile with -DB: ')],
    compilation: { others: 2 },
  });
});

it("reaches a header's arm, and an argument that a macro drops", () => {
  const project = projectOf('#include "log.h"\nvoid f(T t) { LOG(t + 1); }\n').write({
    'log.h': `#ifdef LOUD\nvoid show(int);\n#define LOG(n) { char stays[__LINE__ == 3 ? 1 : -1]; show(n); }\n#else\n#define LOG(n)\n#endif\n${arm('defined B', use('b'))}`,
  });
  expect(planned(project, '--type', 'T').said).toEqual([expect.stringMatching(/^a\.c:3: .* with -DLOUD: /)]);
});

it("does not try another platform's arms", () => {
  const { said, compilation } = planned(projectOf(arm('defined _WIN32', `${use('a')}BREAKS\n`)), '--type', 'T');
  expect([said, compilation.others]).toEqual([[], 0]);
});
