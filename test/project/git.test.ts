import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { scratch, type Scratch } from '../support/run.js';
import { describeWith } from '../support/tools.js';
import { ids, loggingCompiler, names, open } from './open.js';

afterEach(() => vi.unstubAllEnvs());

function git(folder: Scratch, ...lines: string[]): Scratch {
  for (const line of lines) {
    const { status, stderr } = folder.run('git', [
      '-c',
      'user.name=a',
      '-c',
      'user.email=a@example.invalid',
      ...line.split(' '),
    ]);
    if (status !== 0) throw new Error(stderr);
  }
  return folder;
}

function filesOf(folder: Scratch, request = {}) {
  const project = open(folder, request);
  return names(project, project.files);
}

describeWith('git')('git', () => {
  const FILES = { '.gitignore': 't_*\n', 'a.c': '', 't_kept.c': '', 'new/b.c': '', 'new/t_made.c': '' };
  const tracking = () => git(scratch(FILES), 'init -q', 'add -f .gitignore a.c t_kept.c');

  it.each(['update-index --index-version 4', 'update-index --split-index'])('says what is tracked after %s', (line) => {
    expect(filesOf(git(tracking(), line))).toEqual(['a.c', 'new/b.c', 't_kept.c']);
  });

  it('answers for a linked worktree, and for a repository inside another', () => {
    const folder = git(tracking(), 'commit -qm a', 'worktree add -q ../linked');
    expect(filesOf(folder, { cwd: join(folder.outside, 'linked') })).toEqual(['a.c', 't_kept.c']);
    folder.write({ 'lib/t_own.c': '', 'lib/made.c': '', 'lib/.gitignore': 'made.c\n' });
    git(folder, 'init -q lib');
    vi.stubEnv('GIT_INDEX_FILE', folder.path('.git/index'));
    expect(filesOf(folder)).toEqual(['a.c', 'lib/t_own.c', 'new/b.c', 't_kept.c']);
  });

  it('does not hide a folder that is ignored whole, if the user names it', () => {
    const folder = git(scratch({ '.gitignore': 'out/\n', 'out/deep/a.c': '' }), 'init -q');
    expect(filesOf(folder, { paths: ['out'] })).toEqual(['out/deep/a.c']);
    expect(filesOf(folder, { cwd: folder.path('out/deep') })).toEqual(['a.c']);
  });

  it("starts no program that the repository's settings name", () => {
    const folder = tracking().write({ 'a.c': '/* $Id: 1 $ */\ntypedef int T;\n', '.gitattributes': '* filter=f\n' });
    const program = loggingCompiler(folder.outside, 'hook');
    for (const key of ['core.fsmonitor', 'core.pager', 'pager.ls-files', 'filter.f.clean'])
      git(folder, `config ${key} ${program}`);
    expect(folder.strongify(['--type', 'T']).status).toBe(0);
    expect(existsSync(`${program}.log`)).toBe(false);
  });

  it('is missed with a warning, where it gives no answer', () => {
    const folder = tracking().write({ '.git/index': 'broken' });
    expect(open(folder).diagnostics).toMatchObject([
      { id: 'git-unavailable', message: expect.stringContaining('t_kept.c') },
    ]);
    expect(filesOf(folder)).toEqual(['a.c', 'new/b.c']);
  });

  it('has a hidden source named if it uses the type, unless it is ignored', () => {
    const use = 'T t = 1;\n';
    const folder = scratch({
      'a.c': 'typedef int T;\n',
      '.ci/smoke.c': use,
      '.cache/old.c': use,
      '.gitignore': '.cache\n',
    });
    const { stderr } = git(folder, 'init -q').strongify(['--type', 'T']);
    expect(stderr).toMatch(/^Not analysed: 1 place\n {2}\.ci\/smoke\.c:1: .*hidden/m);
  });

  it('says why a file is not owned', () => {
    const files = {
      'src/a.c': '',
      'src/t_x.h': '',
      'src/.cache/h.h': '',
      'src/v.h': '',
      'lib/b.h': '',
      'lib/t_y.h': '',
    };
    const folder = git(scratch({ ...files, '.gitignore': 't_*\n' }), 'init -q');
    const project = open(folder, { paths: ['src'], exclude: ['v.h'] });
    expect(Object.keys(files).map((name) => project.whyNotOwned(folder.path(name)))).toEqual([
      undefined,
      'ignored by git',
      'hidden',
      'excluded',
      'outside the given paths',
      'ignored by git',
    ]);
  });

  it('bounds the checkout, none of whose programs is run', () => {
    const folder = git(scratch({ 'lib/a.c': '' }), 'init -q', 'init -q lib');
    const program = loggingCompiler(folder.root, 'gcc');
    folder.write({ 'lib/compile_commands.json': JSON.stringify([{ file: 'a.c', arguments: [program] }]) });
    expect(ids(open(folder, { cwd: folder.path('lib') }))).toEqual(['compiler-replaced']);
    expect(existsSync(`${program}.log`)).toBe(false);
  });

  it.each([
    ['ident', Buffer.from('/* $Id$ */\ntypedef int T;\n'), 'sha1'],
    ['working-tree-encoding=UTF-16LE-BOM', Buffer.from('\ufeff/* é */\ntypedef int T;\n', 'utf16le'), 'sha1'],
    ['working-tree-encoding=ISO-8859-1', Buffer.from('/* é */\ntypedef int T;\n', 'latin1'), 'sha1'],
    ['working-tree-encoding=SHIFT-JIS', Buffer.from('/* \x95\x5c\x8e\xa6 */\ntypedef int T;\n', 'latin1'), 'sha1'],
    ['-text', Buffer.from('\ufefftypedef int T;\n', 'utf16le'), 'sha256'],
  ])('applies the patch of a file with the attribute %s', (attribute, bytes, hash) => {
    const folder = scratch({ 'a.c': bytes, '.gitattributes': `*.c ${attribute}\n` });
    git(folder, `init -q --object-format=${hash}`, 'add .', 'commit -qm a', 'rm -q a.c', 'checkout -q HEAD a.c');
    expect(folder.run('git', ['apply'], { input: folder.strongify(['--type', 'T']).bytes }).stderr).toBe('');
    expect(folder.strongify(['--type', 'T', '--check']).status).toBe(0);
  });
});

it('lets a deeper .gitignore take a folder back, without git too', () => {
  const files = {
    '.gitignore': 'gen/\n*.gen.c\n',
    'sub/.gitignore': '!gen/\n',
    'gen/a.c': '',
    'sub/gen/b.c': '',
    'sub/gen/c.gen.c': '',
  };
  expect(filesOf(scratch(files))).toEqual(['sub/gen/b.c']);
});
