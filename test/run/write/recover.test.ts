import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { recover } from '../../../src/run/write/recover.js';
import { writeAll } from '../../../src/run/write/transaction.js';
import { digest } from '../../../src/run/write/journal.js';
import { failureOf } from '../../project/open.js';
import { ROOT, scratch, type Scratch } from '../../support/run.js';
import { AFTER, BEFORE, exampleChanges } from './example.js';

let victim: string;

beforeAll(() => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'strongify-victim-'));
  victim = join(folder, 'victim.cjs');
  buildSync({ entryPoints: [join(ROOT, 'test/run/write/victim.ts')], bundle: true, platform: 'node', outfile: victim });
  return () => fs.rmSync(folder, { recursive: true });
});

const strike = (action: string, folder: Scratch, at: number | string, signal = 'SIGKILL') =>
  spawnSync(process.execPath, [victim, action, folder.root, signal, String(at)]);

const recovery = (folder: Scratch) => (recover(folder.root) ?? []).map(({ id }) => id);

/** As a kill leaves it between two files: a.c and added.h are written, and sub/b.h is not. */
const halfWritten = () => scratch().copy(join(ROOT, 'test/run/write/journal-format-1'));

describe('after a kill', () => {
  it('the next run finds all changes or none, whichever call it came at', () => {
    const outcomes = new Set<string>();
    for (let at = 0; ; at++) {
      const folder = scratch(BEFORE);
      if (strike('write', folder, at).signal !== 'SIGKILL') break;
      const torn = folder.read('a.c') === AFTER['a.c'] && folder.read('sub/b.h') === BEFORE['sub/b.h'];
      const said = recovery(folder);
      expect([BEFORE, AFTER]).toContainEqual(folder.tree());
      if (torn) expect(said).toEqual(['recovered']);
      outcomes.add(torn ? 'torn' : folder.read('a.c'));
    }
    expect([...outcomes]).toEqual([BEFORE['a.c'], 'torn', AFTER['a.c']]);
  });

  it('recovery may itself be killed', () => {
    for (let at = 0, killed = true; killed; at++) {
      const folder = halfWritten();
      killed = strike('recover', folder, at).signal === 'SIGKILL';
      expect(recovery(folder)).not.toContain('recovery-incomplete');
      expect(folder.tree()).toEqual(BEFORE);
    }
  });

  it('a stored journal of format 1 is still understood', () => {
    const folder = halfWritten();
    expect(recovery(folder)).toEqual(['recovered']);
    expect(folder.tree()).toEqual(BEFORE);
    expect(recovery(folder)).toEqual([]);
  });

  it('files edited since are kept, with the original beside them', () => {
    const edits = { 'a.c': 'edited a\n', 'added.h': 'edited\n', 'sub/b.h': 'edited b\n' };
    const folder = halfWritten().write(edits);
    expect(recovery(folder)).toEqual(['recovery-incomplete', 'recovery-incomplete', 'recovered']);
    expect(folder.tree()).toEqual({ ...edits, 'a.c.orig': BEFORE['a.c'] });
  });

  it('a damaged backup is not put back', () => {
    const folder = halfWritten().write({ '.strongify-0123456789ab-0.old': 'junk' });
    expect(recovery(folder)).toContain('recovery-incomplete');
    expect(folder.read('a.c')).toBe(AFTER['a.c']);
  });

  it('a run in a folder below stops, unless none of the files lies there', () => {
    const folder = halfWritten().write({ 'other/c.c': '' });
    const tree = folder.tree();
    expect(failureOf(() => recover(folder.path('sub')))?.id).toBe('interrupted-write');
    expect(recover(folder.path('other'))).toMatchObject([{ id: 'interrupted-write', severity: 'warning' }]);
    expect(folder.tree()).toEqual(tree);
  });

  it('a run in a folder above undoes it', () => {
    const folder = halfWritten();
    expect(recover(folder.outside, [folder.path('sub/b.h')])).toMatchObject([{ id: 'recovered' }]);
    expect(folder.tree()).toEqual(BEFORE);
  });

  it('what is left in a whole tree stops no run', () => {
    const folder = scratch({ ...BEFORE, '.strongify-journal.done': '{"for', '.strongify-lock-00000000-1-1-0': '' });
    fs.utimesSync(folder.path('.strongify-lock-00000000-1-1-0'), 0, 0);
    expect(recover(folder.root)).toMatchObject([{ id: 'recovery-incomplete', severity: 'warning' }]);
    expect(folder.tree()).toEqual({ ...BEFORE, '.strongify-journal.done': '{"for' });
  });

  it.each(['SIGTERM', 'SIGHUP'])('%s ends the process once the write has finished', (signal) => {
    const folder = scratch(BEFORE);
    expect(strike('write', folder, 'added.h', signal).signal).toBe(signal);
    expect(folder.tree()).toEqual(AFTER);
  });

  it('Ctrl-C lets the write finish', () => {
    const folder = scratch(BEFORE);
    expect(strike('write', folder, 'added.h', 'SIGINT').stdout.toString()).toBe('struck\n');
    expect(folder.tree()).toEqual(AFTER);
  });
});

describe('a journal is not followed', () => {
  it.each(['../kept', 'link/kept', '.git/kept'])('to %s', (path) => {
    const files = [{ path, before: null, after: digest(Buffer.from('kept')) }];
    const folder = scratch({
      '../kept': 'kept',
      '.git/kept': 'kept',
      '.strongify-journal': JSON.stringify({ format: 1, id: '0123456789ab', files }),
    });
    fs.symlinkSync('..', folder.path('link'));
    expect(failureOf(() => recovery(folder))?.id).toBe('bad-journal');
    expect(folder.read(path)).toBe('kept');
  });

  it.each(['{"format": 2}', '{"format": 1, "id": "../x", "files": []}', '{"for'])('when it is %s', (text) => {
    const folder = halfWritten().write({ '.strongify-journal': text });
    const tree = folder.tree();
    expect(failureOf(() => recovery(folder))?.id).toBe('bad-journal');
    expect(folder.tree()).toEqual(tree);
  });
});

describe('two runs', () => {
  async function stoppedHalfWay(folder: Scratch) {
    const first = spawn(process.execPath, [victim, 'write', folder.root, 'SIGSTOP', 'sub/b.h']);
    onTestFinished(() => void first.kill('SIGKILL'));
    await once(first.stdout, 'data');
    return first;
  }

  it('take turns, and the later sees that its files have changed', async () => {
    const folder = scratch(BEFORE);
    const first = await stoppedHalfWay(folder);
    const second = spawn(process.execPath, [victim, 'write', folder.root]);
    const ends = Promise.all([once(first, 'exit'), once(second, 'exit'), once(second.stderr, 'data')]);
    await setTimeout(500);
    expect(folder.read('a.c') + folder.read('sub/b.h')).toBe('new a\nold b\n');
    first.kill('SIGCONT');
    expect((await ends).map(([value]) => String(value))).toEqual(['0', '2', 'changed-since-read']);
    expect(folder.tree()).toEqual(AFTER);
  });

  it('exclude each other from different roots, and waiting has an end', async () => {
    const folder = scratch(BEFORE);
    await stoppedHalfWay(folder);
    let now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 4000));
    onTestFinished(() => clock.mockRestore());
    expect(failureOf(() => writeAll(folder.path('sub'), exampleChanges(folder.root).slice(2)))?.id).toBe(
      'project-locked',
    );
    expect(folder.read('sub/b.h')).toBe(BEFORE['sub/b.h']);
  });
});
