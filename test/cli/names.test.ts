/** Names and paths beyond ASCII, from the command line to each report. */
import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';

const FILES = {
  'maße/länge.h': 'typedef int größe;\ntypedef int voilà;\nstatic inline größe wärmer(voilà v) { return v * 2; }\n',
  'maße/höhe.c': '#include "länge.h"\nint f(größe a, voilà b) { int übrig = a + a; a = b; return a < übrig; }\n',
};
const BOTH = ['--type', 'gr?ße', '--type', 'voilà'];
const MOJIBAKE = /Ã|\ufffd/;

it.each(['diff', 'json', 'sarif', 'github'])('reads well as %s', (format) => {
  for (const args of [['list'], [...BOTH, '--spread', '--verify', '--role', 'größe=quantity']]) {
    const { status, stdout, stderr } = scratch(FILES).strongify([...args, '--format', format]);
    expect(status, stderr).toBe(0);
    expect(stdout).toContain('größe');
    expect(stderr).toMatch(/^maße\/höhe\.c:2:.*voilà is used as größe/m);
    expect(stdout + stderr).not.toMatch(MOJIBAKE);
  }
});

it.each([[[]], [['--emit', 'macro']], [['--naming', 'stem']]])(
  'migrates, converts and then passes --check, with %j',
  (style) => {
    const project = scratch(FILES);
    const args = [...BOTH, ...style, '--convert', 'voilà:größe=wärmer', '--role', 'voilà=quantity'];
    expect(project.strongify([...args, '--write']).stderr).toContain('Compiled: 1 unit');
    expect(project.read('maße/höhe.c')).toContain('a = wärmer(b);');
    expect(project.strongify([...args, '--check']).status).toBe(0);
  },
);

it('introduces a type, in a header of its name', () => {
  const project = scratch({
    'ü/a.c': 'int grow(int höhe) { return höhe + 1; }\n',
    'b.c': 'int grow(int höhe);\nint main(void) { int u = 1; return grow(u) != 2; }\n',
  });
  expect(project.strongify(['--introduce', 'größe=ü/a.c:1:höhe', '--write']).status).toBe(0);
  expect(project.read('b.c')).toContain('#include "ü/größe.h"');
  expect(project.compileAndRun()).toMatchObject({ status: 0, warnings: [] });
});

it('suggests a near name', () => {
  expect(scratch(FILES).strongify(['--type', 'grüße']).stderr).toContain(
    'no typedef is named grüße; did you mean größe?',
  );
});

it('finds a name in a source that is saved as Latin-1', () => {
  const project = scratch({ 'a.c': Buffer.from('typedef int größe;\ngröße f(größe a) { return a + a; }\n', 'latin1') });
  expect(project.strongify(['--type', 'größe', '--write', '--', '-finput-charset=latin1']).status).toBe(0);
  expect(project.read('a.c', 'latin1')).toContain('add_größe(a, a)');
});
