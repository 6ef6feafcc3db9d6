import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inspect, list } from '../../../src/index.js';
import { scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';
import { type Changes, conflictsOf, Repository } from './support.js';

const CLAMP: Changes = { 'fare.c': { 'rest = paid - used': 'rest = paid % used' } };

/** A use, a prototype beside the typedef, a constant, a macro that has a copy, and a file that goes. */
const everything = (repository: Repository) =>
  repository
    .edit(CLAMP)
    .edit({ 'fare.h': { 'cents extra': 'cents more', '900': '(2 * 400)', 'step = 1': 'step = 2' } })
    .git('rm -q old.c');

describeWith('git')('--resolve', () => {
  it('keeps the work of both sides, in the style of the migration', async () => {
    const repository = await new Repository().onTopic(everything).migrate({ naming: 'stem', unwrap: 'member' });
    const planned = await repository.stop().resolve({ compile: true });
    expect(planned).toMatchObject({ ok: true, compilation: { units: 2, skipped: [] } });
    expect(inspect(planned).find(({ path }) => path === 'old.c')?.status).toBe('deleted');
    expect(existsSync(repository.folder.path('old.c'))).toBe(false);
    expect(repository.folder.read('fare.c')).toContain('cents_mod(paid, used)');
    expect(repository.output()).toBe('800 5 16');
    expect((await repository.resolve()).files).toEqual([]);
  });

  it('rebases the migration itself onto newer code, in files with CRLF', async () => {
    const repository = new Repository()
      .onTopic(everything)
      .git('config core.autocrlf true', 'rm -qr .', 'reset -q --hard');
    const planned = await (await repository.migrate()).stop('rebase topic').resolve();
    expect(planned.diagnostics.find(({ id }) => id === 'merge-settled')?.message).toContain('git rebase --continue');
    expect(repository.output()).toBe('800 5 16');
    expect(repository.folder.read('fare.c')).not.toMatch(/[^\r]\n/);
  });

  it('follows a renamed file, and a typedef that has moved', async () => {
    const repository = new Repository().onTopic((topic) => {
      topic.edit({ ...CLAMP, 'fare.h': { 'typedef unsigned cents;': '#include "cents.h"' } }).git('mv fare.c price.c');
      topic.folder.write({ 'cents.h': 'typedef unsigned cents;\n' });
    });
    expect((await (await repository.migrate()).stop('cherry-pick topic').resolve()).ok).toBe(true);
    expect(repository.folder.read('cents.h')).toContain('strongify: begin cents');
    expect(repository.output()).toBe('900 5 13');
  });

  it('leaves the conflicts between people, in their style and in migrated form', async () => {
    const repository = new Repository().onTopic((topic) => everything(topic).folder.write({ NEWS: 'one\n' }));
    (await repository.migrate()).edit({ 'fare.c': { 'sub_cents(paid, used)': 'sub_cents(used, paid)' } });
    repository.folder.write({ NEWS: 'two\n', '.gitattributes': '*.c conflict-marker-size=9\n' });
    const planned = await repository.commit().git('config merge.conflictStyle diff3').stop().resolve();
    expect(planned.ok).toBe(false);
    expect(conflictsOf(planned)).toEqual(['NEWS:1', 'fare.c:16']);
    expect(repository.folder.read('fare.c')).toMatch(
      /\n<{9} HEAD\n.*sub_cents\(used, paid\);\n\|{9} \w+\n.*sub_cents\(paid, used\);\n={9}\n.*mod_cents\(paid, used\);\n>{9} topic\n/,
    );
    expect(repository.folder.read('fare.h')).not.toContain('<<<');
    expect((await repository.resolve()).files).toEqual([]);
  });

  it('keeps a hunk that the user has resolved, and a line that they have edited', async () => {
    const repository = new Repository().onTopic((topic) =>
      topic.edit(CLAMP).edit({ 'fare.c': { '+ extra': '* extra' } }),
    );
    const { folder } = (await repository.migrate()).stop();
    const mine = '    cents sum = extra; /* mine */\n    if (0)\n';
    folder.write({
      'fare.c': folder
        .read('fare.c')
        .replace(/^<{7}[^]*?^>{7}.*\n/m, mine)
        .replace('{\n<', '{ /* too */\n<'),
    });
    expect((await repository.resolve()).ok).toBe(true);
    expect(folder.read('fare.c')).toMatch(/mine[^]*too/);
    expect(repository.output()).toBe('40 5 13');
  });

  it('carries over the type that --introduce has given to a declaration', async () => {
    const source = 'int later(int now, int by)\n{\n    return now + by;\n}\n';
    const repository = new Repository({ 'a.c': source }).onTopic((topic) => topic.edit({ 'a.c': { '+ by': '- by' } }));
    await repository.migrate({ types: [], introduce: [{ type: 'moment', path: 'a.c', line: 1, declaration: 'now' }] });
    expect((await repository.stop().resolve()).ok).toBe(true);
    expect(repository.folder.read('a.c')).toMatch(/later\(moment now[^]*sub_moment\(now, by\)/);
  });

  it('migrates anew a statement whose meaning the other side has changed from afar', async () => {
    const repository = new Repository({
      'a.h': 'typedef unsigned cents;\n',
      'a.c':
        '#include <stdio.h>\n#include "a.h"\nint main(void)\n{\n    cents a = 200, b = 100, two = 2;\n    a = (a + b) / two;\n    printf("%d\\n", (int)a);\n}\n',
    }).onTopic((topic) => topic.edit({ 'a.h': { unsigned: 'unsigned char' } }));
    expect((await (await repository.migrate()).stop().resolve()).ok).toBe(true);
    expect(repository.output()).toBe('150');
  });

  it('leaves weak the parts that a migration in steps has not come to', async () => {
    const repository = new Repository().onTopic((topic) => topic.edit({ ...CLAMP, 'old.c': { 'a + a': 'a - a' } }));
    await (await repository.migrate({ only: ['fare.c'] })).stop().resolve();
    expect(repository.folder.read('fare.c')).toContain('mod_cents(paid, used)');
    expect(repository.folder.read('old.c')).toContain('a - a');
  });

  it("runs no program that the repository's configuration names", async () => {
    const repository = (await new Repository().onTopic(everything).migrate()).stop();
    const { folder } = repository;
    const hooks = ['post-index-change', 'reference-transaction', 'pre-auto-gc'].map((name) => `.git/hooks/${name}`);
    const program = folder.path(hooks[0]);
    for (const hook of hooks) {
      folder.write({ [hook]: `#!/bin/sh\ntouch "${join(folder.outside, 'ran')}"\nexit 1\n` });
      chmodSync(folder.path(hook), 0o755);
    }
    folder.write({ '.git/info/attributes': '* filter=x diff=x merge=x\n' });
    const keys =
      'filter.x.clean filter.x.smudge diff.x.textconv diff.x.command diff.external merge.x.driver core.fsmonitor core.pager pager.diff remote.origin.uploadpack';
    repository.git(...keys.split(' ').map((key) => `config ${key} ${program}`), `config alias.diff !${program}`);
    expect((await repository.resolve()).ok).toBe(true);

    // A partial clone would fetch an object that it lacks, through `uploadpack`.
    const name = folder.run('git', ['rev-parse', 'topic:fare.c']).stdout.trim();
    repository.git(`config remote.origin.url ${folder.outside}`, 'config remote.origin.promisor true');
    rmSync(folder.path(`.git/objects/${name.slice(0, 2)}/${name.slice(2)}`));
    await expect(repository.resolve()).rejects.toMatchObject({ diagnostic: { id: 'no-merge' } });
    expect(readdirSync(folder.outside)).toEqual(['project']);

    folder.run('git', ['cat-file', '-p', name]);
    expect(readdirSync(folder.outside)).toContain('ran');
  });

  it('says so if no merge has stopped', async () => {
    await expect(new Repository().resolve()).rejects.toThrow(/no merge/);
  });
});

it('names conflict markers in any other run, unless they are in a comment', async () => {
  const conflict = '<<<<<<< HEAD\nint a;\n=======\nint b;\n>>>>>>> topic\n';
  const { diagnostics } = await list({ cwd: scratch({ 'a.c': `/*\n${conflict}*/\n${conflict}` }).root });
  expect(diagnostics.filter(({ id }) => id === 'conflict-markers')).toMatchObject([{ location: { line: 8 } }]);
});
