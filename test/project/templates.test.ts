import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/run.js';

const WRITE = ['--type', 'tile_t', '--write'];
const TEMPLATE = `#ifndef GRID_H
#define GRID_H
#define GRID_VERSION "@VERSION@"
#cmakedefine GRID_WIDE
typedef unsigned long tile_t;
static inline tile_t tile_last(void) { return @TILES@; }
tile_t tile_next(tile_t t);
#endif
`;
const SOURCES = {
  '.gitignore': 'out/\n',
  'src/grid.c': '#include "grid.h"\ntile_t tile_next(tile_t t) { return t + 1; }\n',
  'src/main.c': '#include "grid.h"\nint main(void) { return tile_next(tile_last()) != 9; }\n',
};
const VALUES: Record<string, string> = { VERSION: '1.0', TILES: '8', BASE: 'int' };

const configured = (template: string, values = VALUES) =>
  template.replace(/@(\w+)@/g, (_, name: string) => values[name]).replace('#cmakedefine', '#define');

const RUNS = { status: 0, warnings: [] };
const BUILD = { flags: ['-Iout/inc'] };

describe('a typedef in a template', () => {
  it.each(['grid.h.in', 'grid.h.cmake', 'grid.h.cmake.in', 'grid.hin', 'api-cmake.h.in'])(
    'is migrated in %s, and in the header made from it',
    (name) => {
      const folder = scratch({ ...SOURCES, [`inc/${name}`]: TEMPLATE, 'out/inc/grid.h': configured(TEMPLATE) });
      expect(folder.strongify(WRITE)).toMatchObject({ status: 0, stderr: expect.not.stringContaining('Not analysed') });
      const template = folder.read(`inc/${name}`);
      expect(template).toContain('return tile_t_(@TILES@);');
      expect(template).toContain('#cmakedefine GRID_WIDE');
      expect(folder.read('out/inc/grid.h')).toBe(configured(template));
      expect(folder.compileAndRun(BUILD)).toMatchObject(RUNS);
      expect(folder.strongify(['--type', 'tile_t', '--check']).status).toBe(0);
    },
  );

  it('keeps a base that is a placeholder, wherever the new code spells the base', () => {
    const before = TEMPLATE.replace('unsigned long', '@BASE@');
    const folder = scratch({ ...SOURCES, 'grid.h.in': before, 'out/inc/grid.h': configured(before) });
    expect(folder.strongify(WRITE).status).toBe(0);
    const wide = configured(folder.read('grid.h.in'), { ...VALUES, BASE: 'long long' });
    expect(wide).toContain('{ long long value; }');
    expect(wide).toContain('tile_t_(long long v)');
    expect(wide).toContain(' int eq_tile_t(');
    expect(folder.write({ 'out/inc/grid.h': wide }).compileAndRun(BUILD)).toMatchObject(RUNS);
  });

  it.each([true, false])('wins over an installed copy of its header, made or not: %s', (isMade) => {
    const unclosed = TEMPLATE.replace('#endif\n', '').replace('@TILES@', '8');
    const made = isMade ? { 'out/inc/grid.h': `${configured(unclosed)}#endif\n` } : {};
    const folder = scratch({ ...SOURCES, ...made, 'api.h.in': unclosed, '../system/grid.h': 'typedef char tile_t;\n' });
    const { status, stderr } = folder.strongify([...WRITE, '--cc', 'cc -idirafter ../system']);
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.not.stringContaining('bad-file') });
    folder.write({ 'out/inc/grid.h': `${configured(folder.read('api.h.in'))}#endif\n` });
    expect(folder.read('api.h.in')).toContain('{ unsigned long value; }');
    expect(folder.compileAndRun(BUILD)).toMatchObject(RUNS);
  });

  it('keeps the line ends of the template', () => {
    const crlf = TEMPLATE.replaceAll('\n', '\r\n');
    const folder = scratch({ ...SOURCES, 'grid.h.in': crlf, 'out/inc/grid.h': configured(TEMPLATE) });
    expect(folder.strongify(WRITE).status).toBe(0);
    expect(configured(folder.read('grid.h.in'))).toBe(folder.read('out/inc/grid.h').replaceAll('\n', '\r\n'));
  });

  it('is migrated through a build folder outside the project, which is not written', () => {
    const folder = scratch({ ...SOURCES, 'grid.h.in': TEMPLATE });
    mkdirSync(join(folder.outside, 'build'));
    writeFileSync(join(folder.outside, 'build/grid.h'), configured(TEMPLATE));
    expect(folder.strongify([...WRITE, '--verify', '--', '-I../build'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('must be made from it again'),
    });
    expect(folder.read('../build/grid.h')).toBe(configured(TEMPLATE));
    expect(folder.write({ 'out/inc/grid.h': configured(folder.read('grid.h.in')) }).compileAndRun(BUILD)).toMatchObject(
      RUNS,
    );
  });

  it('is refused where a change falls in text that the template lacks', () => {
    const template = TEMPLATE.replace('#endif', '@EXTRA@\n#endif');
    const made = configured(template, { ...VALUES, EXTRA: 'static const tile_t tile_first = 1;' });
    const folder = scratch({ ...SOURCES, 'grid.h.in': template, 'out/inc/grid.h': made });
    expect(folder.strongify(WRITE)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^out\/inc\/grid\.h:8:\d+: error: .*\[template-differs\]/m),
    });
    expect(folder.read('grid.h.in')).toBe(template);
  });

  it('is refused when the template was reverted and its header was not', () => {
    const files = { ...SOURCES, 'grid.h.in': TEMPLATE };
    const folder = scratch({ ...files, 'out/inc/grid.h': configured(TEMPLATE) });
    expect(folder.strongify(WRITE).status).toBe(0);
    expect(folder.write(files).strongify(WRITE)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('[stale-header]'),
    });
  });
});

describe('a project that is not configured', () => {
  const template = TEMPLATE.replace('@TILES@', 'GRID_TILES').replace('typedef', '#define GRID_TILES @TILES@\ntypedef');
  const database = JSON.stringify(['grid', 'main'].map((name) => ({ file: `src/${name}.c`, command: 'cc -Iout/inc' })));

  it.each([
    ['grid.h.in', {}],
    ['api.h.in', {}],
    ['grid.h.in', { 'compile_commands.json': database }],
  ])('has %s stand in for its header, with %j', (name, more) => {
    const folder = scratch({ ...SOURCES, ...more, [`inc/${name}`]: template });
    const names = Object.keys(folder.tree());
    const { status, stderr } = folder.strongify(WRITE);
    expect(status).toBe(0);
    expect(stderr).toMatch(/^strongify: warning: .*configured.*grid\.h \[not-configured\]/);
    expect(Object.keys(folder.tree())).toEqual(names);
    folder.write({ 'out/inc/grid.h': configured(folder.read(`inc/${name}`)) });
    expect(folder.compileAndRun(BUILD)).toMatchObject(RUNS);
  });

  it.each([
    ['configure', 'probe > out/probed.h\n'],
    ['Makefile', 'out/probed.h: probe\n\t./probe\n'],
    ['auto/init', 'PROBED_H=$OUT/probed.h\n'],
  ])('is told so first and once, when %s makes a header', (name, script) => {
    const source = '#include "tile.h"\nint f(tile_t t) { return PROBED(t); }\n';
    const header = '#ifndef T_H\n#define T_H\n#include <probed.h>\ntypedef int tile_t;\n#endif\n';
    const { stderr } = scratch({ [name]: script, 'tile.h': header, 'a.c': source, 'b.c': source }).strongify(WRITE);
    expect(stderr.split('\n')[0]).toContain('probed.h [not-configured]');
    expect(stderr).not.toContain('[missing-header]');
  });

  it('is not told of a header that no user of the type includes, nor of one that the build only looks for', () => {
    const { stderr } = scratch({
      configure: 'probe > probed.h\ncheck_header sdk.h\n',
      'other.c': '#include "probed.h"\n',
      'a.c': '#include <sdk.h>\ntypedef int tile_t;\n',
    }).strongify(WRITE);
    expect(stderr).not.toContain('configured');
  });
});
