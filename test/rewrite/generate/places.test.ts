import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/run.js';
import { complaints, generate, STRICT_C } from './support.js';

const INCLUDE = '#include "types.h"\n';
const HEADER = { emit: 'header' } as const;

describe('--emit header', () => {
  it('leaves a line for each type, and later runs find the blocks', () => {
    const project = scratch({
      'types.h': '#include <stdint.h>\r\ntypedef uint8_t id; /* who */\r\ntypedef enum way { UP } way_t;\r\n',
      'a.c': `${INCLUDE}typedef int own;\n`,
    });
    const { diagnostics } = generate(project, ['id', 'way_t', 'own'], { ...HEADER, default: 'scalar' });
    expect(project.read('types.h')).toBe(
      '#include <stdint.h>\r\n#include "id.h" /* who */\r\ntypedef enum way { UP } way_t_raw;\r\n#include "way_t.h"\r\n',
    );
    expect(project.read('id.h')).not.toMatch(/[^\r]\n/);
    expect(diagnostics).toMatchObject([
      { id: 'new-header', message: expect.stringContaining('id.h, way_t.h') as string },
    ]);

    const { edits } = generate(project, ['id'], { default: 'struct', names: ['mod_id'] });
    expect(new Set(edits.map(({ file }) => file.display))).toEqual(new Set(['id.h']));
    project.write({
      'b.c': `#include "id.h"\n${INCLUDE}id f(id a);\nid f(id a) { a.value = 1; return mod_id(a, a); }\n`,
    });
    for (const file of ['a.c', 'b.c']) expect(complaints(project, 'cc', file, STRICT_C)).toBe('');
  });

  it('takes a name that is free in any letter case, and shares one between arms that agree', () => {
    const arms = '#if defined A\ntypedef int t;\n#elif defined B\ntypedef long t;\n#else\ntypedef int t;\n#endif\n';
    const project = scratch({ 'types.h': `typedef int Time, time;\n${arms}`, 'sub/T.h': '', 'a.c': INCLUDE });
    generate(project, ['Time', 'time', 't'], HEADER);
    expect(project.read('types.h').match(/\w+\.h/g)).toEqual(['Time_2.h', 'time_3.h', 't_2.h', 't_3.h', 't_2.h']);
  });

  it('includes what the base needs, so that a formatter may sort the directives', () => {
    const project = scratch({
      'base.h': '#ifndef BASE_H\n#define BASE_H\ntypedef long word;\n#endif\n',
      'types.h': '#include "base.h"\ntypedef word u;\ntypedef u t;\n',
      'a.c': INCLUDE,
    });
    generate(project, ['t', 'u'], HEADER);
    project.write({ 'types.h': '#include "t.h"\n#include "u.h"\n#include "base.h"\n' });
    expect(complaints(project, 'cc', 'a.c', STRICT_C)).toBe('');
  });

  it('keeps a block in a header that is its own already', () => {
    const project = scratch({ 't.h': '#ifndef T_H\n#define T_H\ntypedef int t;\n#endif\n', 'a.c': '#include "t.h"\n' });
    expect(generate(project, ['t'], HEADER)).toMatchObject({ newFiles: new Map(), diagnostics: [] });
  });

  it('keeps a block in a header that a build finds in another folder', () => {
    const project = scratch({
      'config.h.in': 'typedef int made;\n',
      'lib/types.h': 'typedef int linked;\n',
      'a.c': `${INCLUDE}#include "config.h"\n`,
    });
    symlinkSync('lib/types.h', join(project.root, 'types.h'));
    const { newFiles, diagnostics } = generate(project, ['made', 'linked'], HEADER);
    expect(newFiles.size).toBe(0);
    expect(diagnostics.map(({ id }) => id)).toEqual(['block-instead-of-header', 'block-instead-of-header']);
  });
});

describe('a preamble', () => {
  const count = (text: string, macro: string) =>
    text.match(new RegExp(`#define ${macro} .*__attribute__`, 'g'))?.length;

  it.each([{}, { switchable: true }])('serves the later blocks of its file, with %j', (style) => {
    const project = scratch({ 'a.c': 'typedef int a;\ntypedef char b;\ntypedef char c;\ntypedef float d;\n' });
    generate(project, ['a', 'b'], style);
    generate(project, ['c', 'd'], style);
    expect(['STRONGIFY_INLINE', 'STRONGIFY_MAY_ALIAS'].map((macro) => count(project.read('a.c'), macro))).toEqual([
      1, 1,
    ]);
    expect(complaints(project, 'cc', 'a.c', STRICT_C)).toBe('');
  });

  it('serves no block above it, or outside its #if arm', () => {
    const project = scratch({
      'a.c': 'typedef int top;\n#ifdef X\ntypedef int b;\ntypedef int c;\n#endif\ntypedef int d;\n',
    });
    generate(project, ['b', 'c', 'd']);
    generate(project, ['top']);
    expect(count(project.read('a.c'), 'STRONGIFY_INLINE')).toBe(3);
    expect(complaints(project, 'cc', 'a.c', STRICT_C)).toBe('');
  });

  it('is not relied on where it stands behind a switch', () => {
    const project = scratch({ 'a.c': 'typedef int a;\n' });
    generate(project, ['a'], { switchable: true });
    const [preamble] = /#ifdef __GNUC__[^]*?#endif\n/.exec(project.read('a.c'))!;
    const older = project.read('a.c').replace(preamble, '').replace('typedef struct', `${preamble}$&`);
    project.write({ 'a.c': `${older.replace(/#if defined\(STRONGIFY_INLINE.*\n.*\n/, '')}typedef int b;\n` });
    generate(project, ['b']);
    expect(complaints(project, 'cc', 'a.c', [...STRICT_C, '-DSTRONGIFY_SCALAR'])).toBe('');
  });
});
