import { describe, expect, it } from 'vitest';
import { generatedRegions } from '../../../src/project/files/markers.js';
import { scratch } from '../../support/run.js';
import { complaints, everything, generate, generatorFor, STRICT_C, type Wishes } from './support.js';

function migrated(source: string, types: string[], wishes?: Wishes) {
  const project = scratch({ 'a.c': source });
  generate(project, types, wishes);
  expect(complaints(project, 'cc', 'a.c', ['-Wall', '-Wextra', '-Wshadow', ...(wishes?.flags ?? [])])).toBe('');
  return project.read('a.c');
}

/** The text with each generated region cut down to its type's name. */
function outside(text: string) {
  return generatedRegions(text).reduceRight(
    (rest, { start, end, subject }) => `${rest.slice(0, start)}<${subject}>${rest.slice(end)}`,
    text,
  );
}

describe('where the block stands', () => {
  it('keeps the comment, the indentation and the line ends', () => {
    const text = migrated('/* above */\r\n\ttypedef float celsius; /* degrees */\r\nint below;\r\n', ['celsius']);
    expect(text).toContain('\r\n\ttypedef struct { float value; } celsius; /* degrees */\r\n');
    expect(outside(text)).toBe('/* above */\r\n\t<celsius>\r\nint below;\r\n');
    expect(text).not.toMatch(/[^\r]\n/);
  });

  it('gives the block lines of its own', () => {
    expect(outside(migrated('int x; typedef int t; int y;', ['t']))).toBe('int x;\n<t>\nint y;');
    expect(outside(migrated('typedef int t; typedef int u;', ['t', 'u']))).toBe('<t>\n<u>');
  });

  it('splits a declaration of several names', () => {
    const text = migrated('typedef double real;\ntypedef real mass, time, length, *real_ptr; // all\n', ['length']);
    expect(outside(text)).toBe(
      'typedef double real;\ntypedef real mass, time;\n<length>\ntypedef real *real_ptr; // all\n',
    );
  });

  it('never repeats a body', () => {
    const text = migrated('typedef struct { int id; } node, *link;\ntypedef enum { ON } state, *state_ptr;\n', [
      'link',
      'state',
    ]);
    expect(outside(text)).toBe(
      'typedef struct { int id; } node, *link_raw;\n<link>\ntypedef enum { ON } state_raw, *state_ptr;\n<state>\n',
    );
  });

  it('follows a macro that only declares the name', () => {
    const text = migrated('#define DECLARE(base, name) typedef base name\nDECLARE(int, t);\n', ['t']);
    expect(outside(text)).toContain('DECLARE(int, t_raw);\n<t>\n');
  });

  it('keeps a base that is chosen inside the declaration', () => {
    const text = migrated('typedef\n#ifdef SMALL\nshort\n#else\nlong\n#endif\nt;\n', ['t'], { flags: ['-DSMALL'] });
    expect(text).toContain('#else\nlong\n#endif\nt_raw;');
  });

  it('writes a block in each arm, those that were never analysed included', () => {
    const source =
      '#if defined(_MSC_VER)\ntypedef unsigned __int64 t;\n#elif 0\ntypedef char t;\n#else\ntypedef unsigned long t;\n#endif\n' +
      'void f(void) {\n#ifdef LOCAL\ntypedef int t;\n#endif\n}\n';
    const text = migrated(source, ['t'], { configurations: false, names: ['mod_t'] });
    expect(outside(text)).toBe(source.replace(/typedef unsigned \w+ t;/g, '<t>'));
    expect(text).toContain('typedef struct { unsigned __int64 value; } t;');
    expect(text.match(/ mod_t\(/g)).toHaveLength(2);
  });

  it('spells a base that draws a warning only once', () => {
    const project = scratch({ 'a.c': 'typedef long long t;\n' });
    const flags = ['-std=c89', '-pedantic'];
    generate(project, ['t'], { flags });
    expect(complaints(project, 'cc', 'a.c', flags).match(/warning:/g)).toHaveLength(1);
  });

  it('guards a typedef that one unit meets twice', () => {
    const project = scratch({ 'a.h': 'typedef int t;\n', 'a.c': '#include "a.h"\ntypedef int t;\n#include "a.h"\n' });
    generate(project, ['t']);
    expect(complaints(project, 'cc', 'a.c', STRICT_C)).toBe('');
    generate(project, ['t'], { names: ['mod_t'] });
    expect(project.read('a.c')).toContain(' mod_t(');
  });
});

it('takes in the rewrites of other types inside a declaration', () => {
  const project = scratch({
    'a.c': `typedef int u;
#define MAKE(x) ((u)(x))
typedef enum { A = MAKE(1), B = (u)2 } e;
typedef char name[(u)4], other[(u)8];
typedef struct { u bits : 3; u full; } node, *link;
int main(void) { node n = { 1, 2 }; link l = &n; e x = B; return l->bits + l->full + (int)x + (int)sizeof(name) + (int)sizeof(other); }
`,
  });
  expect(project.strongify(['--type', 'u', '--type', 'e', '--type', 'name', '--type', 'link', '--write']).status).toBe(
    0,
  );
  expect(project.compileAndRun()).toEqual({ status: 17, stdout: '', warnings: [] });
});

describe('operations', () => {
  it.each([[[]], [['-DSTRONGIFY_SCALAR']]])('convert their result to the base, with %j', (flags) => {
    const project = scratch({
      'types.h': 'typedef unsigned char u;\ntypedef _Bool f;\ntypedef enum { A, B, C } e;\n',
      'a.c': '#include "types.h"\n',
    });
    generate(project, ['u', 'f', 'e'], { switchable: true, names: everything(['u', 'f', 'e']) });
    project.write({
      'a.c': `#include <stdio.h>
#include "types.h"
static u start = u_init(200);
int main(void) {
  u x = u_literal(100);
  u_member(x)++;
  printf("%d %d %d %d ", value_u(add_u(start, x)), value_u(not_u(x)), value_u(shl_u(x, u_(2))), value_u(neg_u(x)));
  printf("%d %d %d %d", gt_u(start, u_(44)), value_f(add_f(f_(1), f_(1))), value_f(sub_f(f_(0), f_(1))), value_e(or_e(e_(A), e_(C))));
  return 0;
}`,
    });
    expect(project.compileAndRun({ flags })).toEqual({ status: 0, stdout: '45 154 148 155 1 1 1 2', warnings: [] });
  });

  it('are offered only where every arm allows them', () => {
    const project = scratch({
      'a.c': '#ifdef FIXED\ntypedef int t;\n#else\ntypedef float t;\n#endif\ntypedef void *h;\ntypedef int v[2];\n',
    });
    const generator = generatorFor(project, ['t', 'h', 'v']);
    expect(generator.spelling('t').operation('add')).toBe('add_t');
    expect(generator.spelling('t').operation('mod')).toBeUndefined();
    expect([generator.spelling('h').operation('eq'), generator.spelling('h').operation('lt')]).toEqual([
      'eq_h',
      undefined,
    ]);
    expect(generator.spelling('v').operation('eq')).toBeUndefined();
  });

  it('leave a qualified type qualified', () => {
    const project = scratch({ 'a.c': 'typedef const int t;\n' });
    generate(project, ['t']);
    project.write({ 'a.c': `${project.read('a.c')}void f(t *p) { *p = t_(1); }\n` });
    expect(complaints(project, 'cc', 'a.c', [])).toMatch(/read-only|const-qualified/);
  });
});

describe('names', () => {
  it('step around macros, and around names in files that do not use the type', () => {
    const project = scratch({
      'a.h': '#define value 1\n#define a 2\ntypedef int money; /* sub_money */\n',
      'b.c': '#include "a.h"\nint add_money, money_;\n',
      'c.cpp': 'int lt_money;\n',
    });
    const spelling = generate(project, ['money']).generator.spelling('money');
    expect([spelling.wrap, spelling.memberName]).toEqual(['money_2', 'value_']);
    expect((['add', 'sub', 'lt'] as const).map((operation) => spelling.operation(operation))).toEqual([
      'add_money_2',
      'sub_money',
      'lt_money_2',
    ]);
    expect(complaints(project, 'cc', 'b.c', ['-Wshadow'])).toBe('');
  });

  it('can put the type first', () => {
    const text = migrated('typedef int t;\n', ['t'], { naming: 'type-first', names: ['t_mod'] });
    for (const name of ['t_', 't_value', 't_add', 't_mod']) expect(text).toContain(` ${name}(`);
  });

  it('are never given twice', () => {
    const generator = generatorFor(scratch({ 'a.c': 'typedef int t;\nint MAX_t;\n' }), ['t']);
    expect(['MAX_t', 'MAX_t', 'mod_t', 'MIN_t'].map(generator.freshName)).toEqual([
      'MAX_t_2',
      'MAX_t_3',
      'mod_t_2',
      'MIN_t',
    ]);
  });
});

describe('the shared macro', () => {
  it('leaves one line for each type, and finds the header from every folder', () => {
    const project = scratch({
      'lib/a/a.h': 'typedef float c; /* hot */\ntypedef int n;\n',
      'lib/b/b.c': '#include "../a/a.h"\ntypedef char k;\n',
    });
    generate(project, ['c', 'n', 'k'], { emit: 'macro', names: ['mod_n', 'neg_n'] });
    expect(project.read('lib/a/a.h')).toBe(
      '#include "../new_type.h"\nnew_type(c, float); /* hot */\nnew_type(n, int);\nnew_unary_operation(n, neg_n, -);\nnew_operation(n, mod_n, %);\n',
    );
    expect(project.read('lib/b/b.c')).toContain('new_aliasing_type(k, char);');
    expect(complaints(project, 'cc', 'lib/b/b.c', STRICT_C)).toBe('');
  });

  it('gives way to a block, and says why', () => {
    const project = scratch({ 'a.c': 'typedef int t;\nint add_t;\ntypedef int (*f)(int, int);\n' });
    const { diagnostics, newFiles } = generate(project, ['t', 'f'], { emit: 'macro' });
    expect(diagnostics.map(({ message }) => message)).toEqual([
      'f is written as a block: its base is not a plainly spelled number',
      't is written as a block: the name add_t is taken',
    ]);
    expect(newFiles.size).toBe(0);
  });
});

describe('refusals', () => {
  it.each([
    ['foreign-typedef', '#include <stddef.h>\n', 'size_t', undefined],
    ['block-scope-typedef', 'void f(void) {\n  typedef int t;\n  t x = 0;\n}\n', 't', 2],
    ['macro-typedef', '#define HANDLE(n) typedef struct n##_s *n\nHANDLE(t);\n', 't', 2],
    ['unsupported-base', 'typedef void t;\n', 't', 1],
    ['unsupported-base', 'typedef int t(void);\n', 't', 1],
    ['unsupported-base', 'typedef int t[];\n', 't', 1],
    ['unsupported-base', 'typedef struct later t;\nstruct later { int x; };\n', 't', 1],
    ['unsupported-base', 'struct s { int n; char rest[]; };\ntypedef struct s t;\n', 't', 2],
    ['unsupported-base', 'typedef _Atomic int t;\n', 't', 1],
    ['unsupported-base', 'typedef int t __attribute__((aligned(16)));\n', 't', 1],
    ['unsupported-base', '#include <stdarg.h>\ntypedef va_list t;\n', 't', 2],
    ['unknown-base', '#include "missing.h"\ntypedef vendor_int t;\n', 't', 2],
    ['already-distinct', 'typedef struct { int x; } t;\n', 't', 1],
    ['unreadable-typedef', '#ifndef WIDE\ntypedef int\n#else\ntypedef long\n#endif\nt;\n', 't', 6],
    [
      'unreadable-block',
      '/* strongify: begin t (v3) */\ntypedef struct { int value; } t;\n/* strongify: end */\n',
      't',
      1,
    ],
  ])('%s: %j', (id, source, type, line) => {
    const { refusals } = generatorFor(scratch({ 'a.c': source }), [type]);
    expect(refusals).toMatchObject([{ id, severity: 'error', types: [type] }]);
    if (line) expect(source.slice(0, refusals[0]!.place!.offset).split('\n')).toHaveLength(line);
  });
});

describe('warnings', () => {
  const ids = (source: string, wishes: Wishes) =>
    generate(scratch({ 'a.c': source }), ['t'], wishes).diagnostics.map(({ id }) => id);

  it.runIf(process.arch === 'x64')('say when the calling convention changes', () => {
    expect(ids('typedef int t;\n', { flags: ['-m32'] })).toEqual(['calling-convention']);
    expect(ids('typedef int t;\n', { flags: ['-m32'], switchable: true })).toEqual([]);
    expect(ids('typedef int t;\n', {})).toEqual([]);
  });

  it('say when the build warns of returned structs', () => {
    expect(ids('typedef int t;\n', { flags: ['-Waggregate-return'] })).toEqual(['aggregate-return']);
    expect(ids('typedef int t;\n', { flags: ['-Waggregate-return', '-Wno-aggregate-return'] })).toEqual([]);
  });

  it('say when a tag will clash in C++', () => {
    expect(ids('enum t { A };\ntypedef enum t t;\n', {})).toEqual(['tag-clash']);
  });
});
