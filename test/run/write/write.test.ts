import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { recover } from '../../../src/run/write/recover.js';
import { writeAll } from '../../../src/run/write/transaction.js';
import { failureOf } from '../../project/open.js';
import { scratch, type Scratch } from '../../support/run.js';
import { AFTER, BEFORE, exampleChanges } from './example.js';
import { intercepting, systemError } from './faults.js';

const write = (folder: Scratch) => writeAll(folder.root, exampleChanges(folder.root));

describe('writing', () => {
  it('changes every file, keeps modes and symbolic links, and leaves nothing behind', () => {
    const folder = scratch(BEFORE);
    fs.chmodSync(folder.path('a.c'), 0o751);
    fs.symlinkSync('sub/b.h', folder.path('link.h'));
    expect(write(folder)).toEqual([]);
    expect(folder.tree()).toEqual(AFTER);
    expect(fs.statSync(folder.path('a.c')).mode & 0o7777).toBe(0o751);
    expect(fs.readlinkSync(folder.path('link.h'))).toBe('sub/b.h');
  });

  it('keeps hard links among the files it writes, and does not write through any other', () => {
    const folder = scratch(BEFORE);
    const outside = join(folder.outside, 'snapshot.h');
    fs.linkSync(folder.path('a.c'), folder.path('twin.c'));
    fs.linkSync(folder.path('sub/b.h'), outside);
    const changes = exampleChanges(folder.root);
    const notes = writeAll(folder.root, [
      ...changes,
      { ...changes[0]!, path: folder.path('twin.c'), display: 'twin.c' },
    ]);
    expect(fs.statSync(folder.path('twin.c')).ino).toBe(fs.statSync(folder.path('a.c')).ino);
    expect(fs.readFileSync(outside, 'utf8')).toBe(BEFORE['sub/b.h']);
    expect(notes).toMatchObject([{ id: 'hard-link-split', message: expect.stringMatching(/of sub\/b\.h$/) }]);
  });

  it('works where the file system has no hard links', () => {
    const folder = scratch(BEFORE);
    intercepting(
      (_, name) => {
        if (name === 'linkSync') throw systemError('EPERM', 'operation not permitted');
      },
      () => write(folder),
    );
    expect(folder.tree()).toEqual(AFTER);
  });

  const moveOut = (name: string) => (folder: Scratch) => {
    fs.renameSync(folder.path(name), join(folder.outside, 'moved'));
    fs.symlinkSync(join(folder.outside, 'moved'), folder.path(name));
  };
  it.each<[string, string, (folder: Scratch) => unknown]>([
    ['a file was edited', 'changed-since-read', (folder) => folder.write({ 'sub/b.h': 'old B\n' })],
    ['a file was deleted', 'changed-since-read', (folder) => fs.rmSync(folder.path('sub/b.h'))],
    ['the new name was taken', 'changed-since-read', (folder) => folder.write({ 'added.h': 'mine' })],
    ['a file is read-only', 'read-only', (folder) => fs.chmodSync(folder.path('sub/b.h'), 0o444)],
    ['a file became a link to outside', 'outside-project', moveOut('sub/b.h')],
    ['a folder became a link to outside', 'outside-project', moveOut('sub')],
  ])('writes nothing when %s', (_, id, disturb) => {
    const folder = scratch(BEFORE);
    disturb(folder);
    const tree = folder.tree();
    expect(failureOf(() => write(folder))?.id).toBe(id);
    expect(folder.tree()).toEqual(tree);
    expect(folder.read('a.c')).toBe(BEFORE['a.c']);
  });

  it('writes nothing in a read-only folder', () => {
    const folder = scratch(BEFORE);
    fs.chmodSync(folder.path('sub'), 0o555);
    const failure = failureOf(() => write(folder));
    fs.chmodSync(folder.path('sub'), 0o755);
    expect(failure).toMatchObject({ id: 'read-only', message: expect.stringContaining('sub') });
    expect(folder.tree()).toEqual(BEFORE);
  });

  it('keeps an edit that is saved in the middle of writing', () => {
    const folder = scratch(BEFORE);
    const edit = (_: number, name: string, args: unknown[]) => {
      if (name === 'renameSync' && args[1] === folder.path('a.c')) folder.write({ 'sub/b.h': 'mine\n' });
    };
    expect(failureOf(() => intercepting(edit, () => write(folder)))?.id).toBe('changed-since-read');
    expect(folder.tree()).toEqual({ ...BEFORE, 'sub/b.h': 'mine\n' });
  });
});

describe('a fault at any call', () => {
  function countCalls() {
    let calls = 0;
    const folder = scratch(BEFORE);
    intercepting(
      () => calls++,
      () => write(folder),
    );
    expect(calls).toBeGreaterThan(20);
    return calls;
  }

  it('is undone at once on a full disk', () => {
    for (let at = countCalls() - 1; at >= 0; at--) {
      const folder = scratch(BEFORE);
      const { ino, mtimeMs } = fs.statSync(folder.path('a.c'));
      const fill = (call: number, name: string) => {
        const needsSpace = name === 'openSync' || name === 'writeFileSync' || name === 'linkSync';
        if (call === at || (call > at && needsSpace)) throw systemError('ENOSPC', 'no space left on device');
      };
      const failure = failureOf(() => intercepting(fill, () => write(folder)));
      if (failure) {
        expect(failure).toMatchObject({
          id: 'write-failed',
          message: expect.stringContaining('no space left on device; no file was changed'),
        });
        expect(fs.statSync(folder.path('a.c'))).toMatchObject({ ino, mtimeMs });
        expect(folder.tree()).toEqual(BEFORE);
      } else {
        expect(folder.tree()).toMatchObject(AFTER);
      }
    }
  });

  it('is undone by the next run if every later call fails too', () => {
    for (let at = countCalls() - 1; at >= 0; at--) {
      const folder = scratch(BEFORE);
      const breakDown = (call: number) => {
        if (call >= at) throw systemError('EIO', 'i/o error');
      };
      const failure = failureOf(() => intercepting(breakDown, () => write(folder)));
      recover(folder.root);
      expect(folder.tree()).toEqual(failure ? BEFORE : AFTER);
    }
  });
});
