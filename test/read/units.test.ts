import { describe, expect, it } from 'vitest';
import { read } from '../../src/read/index.js';
import { memoryProject } from '../c/preprocess/support.js';
import { surveyed } from './support.js';

const HEADER = 'typedef int T;\nextern T g;\n';
const USE = '#include "t.h"\n';

describe('declarations', () => {
  it('stand once for all the units that read them alike, and again where plain char has another sign', () => {
    const project = memoryProject({ 't.h': `${HEADER}char c(T);`, 'a.c': `${USE}T a;`, 'b.c': `${USE}T b;` });
    const count = (...signs: boolean[]) => {
      const units = project.units.map((unit, i) => {
        const { compiler } = unit.options;
        const target = { ...compiler.target, charIsSigned: signs[i] };
        return { ...unit, options: { ...unit.options, compiler: { ...compiler, target } } };
      });
      const { linked } = read({ ...project, units }, { tracks: (name) => name === 'T', configurations: false });
      return linked.filter(({ name }) => name === 'c').length;
    };
    expect([count(true, true), count(true, false)]).toEqual([1, 2]);
  });
});

describe('function bodies', () => {
  it.each([
    ['a variable', '', 'g + 1', 'g + 1'],
    ['a macro of a macro', '#define A B\n#define B g', 'A + 1', 'g + 1'],
    ['a pasted name', 'T max_n;\n#define GET(x) max_ ## x', 'GET(n) + 1', 'max_n + 1'],
    ['a member', 'struct s { T m; } v;', 'v.m + 1', 'v . m + 1'],
    ['a cast to a qualified union', 'union u { T m; };', '(const union u)1', '( const union u ) 1'],
    ['an initialiser', 'typedef struct s S;\nstruct s { T m; };', 'S v = { 1 }', 'S v = { 1 } ;'],
  ])('are read when they reach the type through %s', (_, prelude, code, item) => {
    expect(surveyed(`${HEADER}${prelude}\nvoid f(void) { ${code}; }`).primary).toContain(item);
  });

  it('are not expanded otherwise, so the macros in them have unseen uses', () => {
    const found =
      surveyed(`${HEADER}#define INNER(x) x\n#define OUTER(x) INNER(x)\n#define SEEN(x) x\n#define UNUSED SEEN(1)
      int f(void) { return INNER(g) + SEEN(g); }\nint h(void) { return OUTER(1); }`);
    expect(['INNER', 'OUTER', 'SEEN'].map(found.hasUnseenUse)).toEqual([true, true, false]);
  });

  it('still define their macros when they are left out', () => {
    const found = surveyed(
      `${HEADER}void f(void) {\n#if 1\n#define N 2\n#else\n#define N 3\n#endif\n}\nint h(void) { return g + N; }`,
    );
    expect(found.primary).toContain('g + 2');
  });

  it('are followed through braces that macros and arms leave open', () => {
    const found = surveyed(
      `${HEADER}#define END }\nvoid f(void) { { END }\nvoid k(int a) {\n#if 1\nif (a) {\n#endif\n}}\nint h(void) { return g - 1; }`,
    );
    expect([found.primary.at(-1), found.reported]).toEqual(['g - 1', []]);
  });

  it('are marked plain where the same text is a site elsewhere', () => {
    const found = surveyed({
      'main.c':
        'typedef int T;\n#define V int\n#define F f\n#include "body.inc"\n#undef V\n#undef F\n#define V T\n#define F h\n#include "body.inc"',
      'body.inc': 'int F(V a) { return a + shared; }',
    });
    expect(found.isPlainName('shared')).toEqual([true]);
  });
});

describe('units', () => {
  it('give one site for a header that they read alike', () => {
    const found = surveyed({
      't.h': `${HEADER}static int f(void) { return g; }`,
      'a.c': `${USE}T a;`,
      'b.c': `${USE}T b;`,
    });
    expect(found.primary).toEqual(['extern T g ;', 'g', 'T a ;', 'T b ;']);
    expect(found.typedefs).toHaveLength(1);
  });

  it('are not read if they cannot add anything', () => {
    const found = surveyed({
      't.h': HEADER,
      'a.c': `${USE}T a;`,
      'b.c': `${USE}typedef int unread;`,
      'c.c': 'typedef int unread;',
    });
    expect(found.typedefs.map(({ typedef }) => typedef.name)).toEqual(['T']);
  });

  it('are read if they change what a header means', () => {
    const found = surveyed(
      { 't.h': `${HEADER}#ifdef BIG\nT big;\n#endif`, 'a.c': USE, 'b.c': `#define BIG\n${USE}` },
      {},
      false,
    );
    expect(found.primary).toContain('T big ;');
  });

  it('give their own declarations of a name that has the type elsewhere', () => {
    const found = surveyed({
      'a.c': 'extern int g;',
      'b.c': 'int f(void) { return h(); }',
      'c.c': 'typedef int T;\nT g;\nT h(void) { return 0; }',
    });
    const declared = (name: string) =>
      found.linked.filter((each) => each.name === name).map((each) => found.sources.file(each.nameToken).display);
    expect([declared('g').sort(), declared('h').sort()]).toEqual([
      ['a.c', 'c.c'],
      ['b.c', 'c.c'],
    ]);
  });

  it('see the system declarations that they use, though earlier ones had no use for them', () => {
    const system = '#define BOTH(n) int n(void); long n ## l(void)\nBOTH(up);\ndouble down(void);';
    const found = surveyed({
      '/system/s.h': system,
      't.h': `#include <s.h>\n${HEADER}`,
      'a.c': `${USE}T a;`,
      'b.c': `${USE}void f(void) { g = upl(); g = down(); }`,
    });
    const calls = found.sites.at(-1).items.map(({ expression }) => expression.right.type.name);
    expect(calls).toEqual(['long', 'double']);
  });

  it('leave out a C file that another includes', () => {
    const found = surveyed({ 'main.c': 'typedef int T;\n#include "part.c"', 'part.c': 'T p;' });
    expect([found.primary, found.reported]).toEqual([['T p ;'], []]);
  });

  it('tell which types one of them declares twice', () => {
    expect([...surveyed('typedef int T;\ntypedef int T;').redeclared]).toEqual(['T']);
  });

  it('are all read when the type is unknown, to offer other names', () => {
    expect(surveyed('typedef int U;').typedefs).toHaveLength(1);
  });
});

describe('a header that nothing includes', () => {
  it('is read alone, or after the header of the type', () => {
    const found = surveyed({ 't.h': HEADER, 'main.c': USE, 'alone.h': `${USE}T a;`, 'after.h': 'T b;' });
    expect(found.primary).toEqual(expect.arrayContaining(['T a ;', 'T b ;']));
    expect(found.listed).toEqual([]);
  });

  it('is listed if it cannot be read', () => {
    const found = surveyed({ 't.h': HEADER, 'main.c': USE, 'rows.h': 'ROW(g, 1) ROW(g, 2)' });
    expect([found.listed, found.reported]).toEqual([['rows.h:1 file'], []]);
  });
});

describe('faults', () => {
  it('are warnings where they cannot touch the type', () => {
    const found = surveyed({
      'a.c': `#include <vendor.h>\n${HEADER}void f(void) { send(g); }`,
      'b.c': 'int b; /* cut',
    });
    expect(found.reported).toEqual(['a.c:1 warning missing-header', 'b.c:1 warning bad-file']);
  });

  const [CUT, LOOP] = [`${HEADER}/* cut`, `#include <vendor.h>\n${HEADER}void f(void) { EACH(g) g++; }`];

  it('are errors where they can, in a unit that a database lists', () => {
    expect(surveyed(CUT, {}, { build: 'listed' }).reported).toEqual(['main.c:3 error bad-file']);
    expect(surveyed(LOOP, {}, { build: 'listed' }).reported).toContain('main.c:1 error missing-header');
  });

  it('never refuse for a unit that nobody is known to build', () => {
    expect(surveyed(CUT).reported).toEqual(['main.c:3 warning bad-file']);
    expect(surveyed(LOOP).reported).toEqual(['main.c:1 warning missing-header']);
  });
});

describe('quotations', () => {
  it('give the argument as written, and the text that it was made from', () => {
    const text = `${HEADER}#define S(x) #x\n#define OUTER(y) S(y + 1), y\nvoid f(void) { OUTER(g * 2); }`;
    const { quotations, sources } = surveyed(text);
    const runs = quotations.map((each) =>
      each.text.map(({ first, last }) => text.slice(sources.start(first), sources.end(last))),
    );
    expect(runs).toEqual([['y + 1', 'g * 2']]);
  });
});
