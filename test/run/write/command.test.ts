import { chmodSync, readlinkSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { command, scratch } from '../../support/run.js';

const WRITE = ['--type', 'metres', '--write'];
const FILES = {
  'a.c': '#include "units.h"\nmetres twice(metres a) { return a + a; }\n',
  'units.h': 'typedef int metres;\n',
};

/** Preloaded, it kills the process just before the header is replaced. */
const KILLER = `const fs = require('node:fs');
const rename = fs.renameSync;
fs.renameSync = (from, to) => (to.endsWith('units.h') ? process.kill(process.pid, 'SIGKILL') : rename(from, to));
`;

describe('the command', () => {
  it('keeps modes and links, and leaves nothing behind', () => {
    const folder = scratch(FILES);
    chmodSync(folder.path('a.c'), 0o750);
    symlinkSync('units.h', folder.path('link.h'));
    expect(folder.strongify(WRITE)).toMatchObject({ status: 0 });
    expect(Object.keys(folder.tree())).toEqual(Object.keys(FILES));
    expect(folder.read('link.h')).toContain('struct');
    expect(readlinkSync(folder.path('link.h'))).toBe('units.h');
    expect(statSync(folder.path('a.c')).mode & 0o777).toBe(0o750);
  });

  it('writes nothing if one file is read-only', () => {
    const folder = scratch(FILES);
    chmodSync(folder.path('units.h'), 0o444);
    expect(folder.strongify(WRITE)).toMatchObject({ status: 2, stderr: expect.stringContaining('read-only: units.h') });
    expect(folder.tree()).toEqual(FILES);
  });

  it('writes nothing if the system refuses a file part of the way through', () => {
    const files = { ...FILES, 'units.h': FILES['units.h'] + '/* padding */\n'.repeat(2000) };
    const folder = scratch(files);
    const limited = folder.run('sh', [
      '-c',
      'ulimit -f 16 && exec "$@"',
      'sh',
      process.execPath,
      command(),
      ...WRITE,
      '--no-compile',
    ]);
    expect(limited).toMatchObject({ status: 2, stderr: expect.stringContaining('cannot write units.h') });
    expect(folder.tree()).toEqual(files);
  });

  it('restores the tree after a kill, and says so', () => {
    const folder = scratch({ ...FILES, '../killer.cjs': KILLER });
    expect(folder.run(process.execPath, ['--require', '../killer.cjs', command(), ...WRITE]).status).toBeNull();
    expect(folder.read('a.c')).toContain('add_metres');
    expect(folder.read('units.h')).toBe(FILES['units.h']);

    const next = folder.strongify(['--type', 'metres', '--dry-run']);
    expect(next).toMatchObject({ status: 0, stderr: expect.stringContaining('[recovered]') });
    expect(next.stdout).toContain('+++ b/a.c');
    expect(folder.tree()).toEqual(FILES);
  });
});

it.each(['lib', 'a', 'b/lib'])(
  'prints a patch that git takes in %s, though a folder there repeats that name',
  (cwd) => {
    const folder = scratch({ [`${cwd}/lib/units.h`]: FILES['units.h'], [`${cwd}/a/b.c`]: FILES['a.c'] });
    folder.run('git', ['init']);
    const args = ['--type', 'metres', '--emit', 'macro'];
    const applied = folder.run('git', ['apply'], { cwd, input: folder.strongify(args, { cwd }).bytes });
    expect(applied.status, applied.stderr).toBe(0);
    expect(folder.strongify([...args, '--check'], { cwd }).status).toBe(0);
  },
);
