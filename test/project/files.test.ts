import { symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAX_FILE_BYTES } from '../../src/project/files/disk.js';
import { encode } from '../../src/project/encodings/encoding.js';
import { scratch } from '../support/run.js';
import { describeWith } from '../support/tools.js';
import { failureOf, ids, names, open } from './open.js';

describe('the scan', () => {
  it('sorts files into C and the rest', () => {
    const project = open(
      scratch({
        'a.c': '#include "table.tbl"\n',
        'table.tbl': '',
        'orphan.h': '',
        'OLD.C': '',
        'notes.txt': '',
        'b.cpp': '',
        'config.h.j2': '',
        'README.md': '',
        'logo.png': Buffer.alloc(64),
        'start.S': '',
        'widget.h': 'class Widget {\n};\n',
        '.hidden/c.c': '',
      }),
    );
    expect(names(project, project.files)).toEqual(['OLD.C', 'a.c', 'orphan.h', 'table.tbl']);
    expect(
      names(
        project,
        project.units.map(({ path }) => path),
      ),
    ).toEqual(['OLD.C', 'a.c']);
    expect(names(project, project.otherFiles)).toEqual(['b.cpp', 'config.h.j2', 'start.S', 'widget.h']);
    expect(names(project, project.textFiles)).toEqual(['notes.txt']);
  });

  it('honours nested ignore files, with their exceptions', () => {
    const folder = scratch({
      '.gitignore': '\ufeffout/\r\n*.gen.c\r\n',
      'a.c': '',
      'a.gen.c': '',
      'out/b.c': '',
      'lib/.gitignore': '!keep.gen.c\n/old.c\n',
      'lib/keep.gen.c': '',
      'lib/drop.gen.c': '',
      'lib/old.c': '',
    });
    expect(open(folder).files).toEqual([folder.path('a.c'), folder.path('lib/keep.gen.c')]);
    expect(open(folder, { paths: ['lib'] }).files).toEqual([folder.path('lib/keep.gen.c')]);
    expect(open(folder, { paths: ['out'] }).files).toEqual([folder.path('out/b.c')]);
  });

  it.each(['vendor', 'vendor/', 'vendor/**', './vendor', 'vendor/*.{c,h}', 'v.*'])(
    'finds but does not own what %s excludes',
    (glob) => {
      const folder = scratch({ 'a.c': '#include "v.h"\n', 'vendor/v.h': '', 'vendor/v.c': '' });
      const project = open(folder, { exclude: [glob] });
      expect(names(project, project.files)).toEqual(['a.c']);
      expect(project.units[0]!.options.quoteIncludes).toEqual([folder.path('vendor')]);
      expect(project.read(folder.path('vendor/v.h'))?.owned).toBe(false);
    },
  );

  it('keys files by real path, and owns nothing beyond a link', () => {
    const folder = scratch({ 'real.h': '', 'a.c': '' });
    writeFileSync(join(folder.outside, 'far.h'), '');
    symlinkSync('real.h', folder.path('alias.h'));
    symlinkSync('../far.h', folder.path('far.h'));
    symlinkSync('.', folder.path('loop'));
    symlinkSync('nowhere', folder.path('broken.c'));
    const project = open(folder);
    expect(names(project, project.files)).toEqual(['a.c', 'real.h']);
    expect(project.find(folder.root, 'alias.h')).toBe(project.read(folder.path('real.h')));
    expect(project.find(folder.root, 'far.h')?.owned).toBe(false);
    expect(ids(project)).toEqual(['link-leaves-project']);
  });

  it('sets aside binary and oversized files, with their places', () => {
    const folder = scratch({ 'a.c': '', 'blob.c': Buffer.from([0x7f, 1, 2, 0, 0, 0, 3]), 'huge.h': '' });
    truncateSync(folder.path('huge.h'), MAX_FILE_BYTES + 1);
    const project = open(folder);
    expect(names(project, project.files)).toEqual(['a.c']);
    expect(project.diagnostics.map(({ id, severity, place }) => [id, severity, place?.file.display])).toEqual([
      ['binary-file', 'warning', 'blob.c'],
      ['file-too-large', 'error', 'huge.h'],
    ]);
  });

  it('fails on a missing path, and on a folder without C', () => {
    const folder = scratch({ README: '' });
    expect(failureOf(() => open(folder, { paths: ['nope'] }))?.id).toBe('no-such-path');
    expect(failureOf(() => open(folder))?.id).toBe('no-c-files');
    expect(failureOf(() => open(folder.write({ 'main.C': '' })))?.message).toContain('other languages: main.C');
  });
});

describeWith('git')('in a repository', () => {
  it('owns a tracked file that the rules would ignore', () => {
    const folder = scratch({
      '.gitignore': 'gen/\nconf*.h\n',
      'a.c': '',
      'conf.h': '',
      'conf2.h': '',
      'gen/kept.c': '',
      'gen/made.c': '',
    });
    folder.run('git', ['init', '-q']);
    folder.run('git', ['add', '-f', 'conf.h', 'gen/kept.c']);
    const project = open(folder);
    expect(names(project, project.files)).toEqual(['a.c', 'conf.h', 'gen/kept.c']);
  });
});

describe('paths', () => {
  const files = {
    'src/a.c': '#include "t.h"\n',
    'src/t.h': '',
    'src/alone.c': '#include <stdio.h>\n',
    'test/b.c': '#include "t.h"\n#include "u.h"\n',
    'test/u.h': '',
    'test/c.c': '#include "u.h"\n',
  };

  it('takes in the headers of a named file, and the sources that share them', () => {
    const project = open(scratch(files), { paths: ['src/a.c'] });
    expect(names(project, project.files)).toEqual(['src/a.c', 'src/t.h', 'test/b.c', 'test/c.c', 'test/u.h']);
    expect(project.diagnostics).toMatchObject([
      { id: 'files-taken-in', message: expect.stringContaining('test/b.c, test/c.c') },
    ]);
  });

  it('takes in the users of a named header', () => {
    const project = open(scratch(files), { paths: ['src/t.h'], exclude: ['test'] });
    expect(names(project, project.files)).toEqual(['src/a.c', 'src/t.h']);
  });

  it('owns only a named file that shares nothing', () => {
    const project = open(scratch(files), { paths: ['src/alone.c'] });
    expect(names(project, project.files)).toEqual(['src/alone.c']);
    expect(ids(project)).toEqual([]);
  });

  it('stays within a named folder, and warns of those outside that use its headers', () => {
    const project = open(scratch(files), { paths: ['src'] });
    expect(names(project, project.files)).toEqual(['src/a.c', 'src/alone.c', 'src/t.h']);
    expect(project.diagnostics).toMatchObject([
      { id: 'files-left-out', message: expect.stringMatching(/: test\/b\.c$/) },
    ]);
  });

  it('moves the root to paths outside the working directory', () => {
    const folder = scratch(files);
    const project = open(folder, { cwd: folder.path('test'), paths: ['../src'] });
    expect(project.root).toBe(folder.path('src'));
    expect(ids(project)).toEqual(['project-root']);
  });
});

describe('finding a header', () => {
  it('forgives backslashes and letter case, but prefers the exact name', () => {
    const folder = scratch({ 'Inc/Units.h': '', 'x.h': '', 'X.h': '', 'String.h': '', 'größe.h': '' });
    const project = open(folder);
    const found = (name: string, exactCase?: boolean) => project.find(folder.root, name, exactCase)?.display;
    expect(found('inc\\UNITS.H')).toBe('Inc/Units.h');
    expect(found('Inc\\\\..\\\\x.h', true)).toBe('x.h');
    expect(found('inc/units.h', true)).toBeUndefined();
    expect(found('string.h')).toBeUndefined();
    expect(found('gr\xc3\xb6\xc3\x9fe.h')).toBe('größe.h');
    expect(found('gr\xf6\xdfe.h')).toBe('größe.h');
    expect(found('Inc')).toBeUndefined();
  });

  it('sees replaced and added texts, and keeps their encoding', () => {
    const folder = scratch({ 'a.h': '\ufeffold' });
    const project = open(folder);
    const changed = project.withTexts(
      new Map([
        [folder.path('a.h'), 'new'],
        [folder.path('b.h'), 'added'],
      ]),
    );
    expect(changed.find(folder.root, 'A.H')?.text).toBe('new');
    expect(changed.find(folder.root, 'b.h')).toMatchObject({ text: 'added', owned: true, display: 'b.h' });
    expect(encode(changed, folder.path('a.h'), 'x').toString()).toBe('\ufeffx');
    expect(names(changed, changed.files)).toEqual(['a.h', 'b.h']);
    expect(project.read(folder.path('a.h'))?.text).toBe('old');
  });
});
