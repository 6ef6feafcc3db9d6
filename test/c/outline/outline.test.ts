import { describe, expect, it } from 'vitest';
import { formOf, parseAsWritten } from '../../../src/c/outline/as-written.js';
import { argumentsAt, enclosingCalls } from '../../../src/c/outline/calls.js';
import type { Use } from '../../../src/c/outline/index.js';
import { declaredIn } from '../../../src/c/outline/names.js';
import { afterAmpersands, cutIntoPieces, cutIntoStatements } from '../../../src/c/outline/pieces.js';
import { tokensFrom } from '../../../src/c/outline/tree.js';
import { outlined } from './support.js';

const listed = (uses: readonly Use[], kinds: RegExp) =>
  [...new Set(uses.map(({ kind, refers, name }) => (kind === 'unknown' ? kind : `${kind} ${refers} ${name}`.trim())))]
    .filter((use) => kinds.test(use))
    .sort();

function usesOfF(text: string, kinds = /^(?!read|macro)/) {
  const { outline, sources } = outlined(text);
  const uses = outline.functionsNamed(sources.intern('f')).flatMap((piece) => outline.usesOfFunction(piece));
  return listed(uses, kinds);
}

describe('pieces', () => {
  function heads(text: string) {
    const { lexed, sources, spell } = outlined(text);
    return cutIntoPieces(lexed, sources).map(({ head, body }) => `${spell(head)}${body ? ' (function)' : ''}`);
  }

  it('ends a function at its brace, and a declaration at its semicolon', () => {
    expect(heads('struct s { int a; } v = { 1 }; int f(void) { if (v.a) { } } int g(void);')).toEqual([
      'struct s { } v = { } ;',
      'int f ( void ) { } (function)',
      'int g ( void ) ;',
    ]);
  });

  it('keeps an old-style definition together', () => {
    expect(heads('typedef int t; int f(a) t a; { return a; }')).toEqual([
      'typedef int t ;',
      'int f ( a ) t a ; { } (function)',
    ]);
  });

  it('looks into extern "C", and past an attribute before a struct', () => {
    expect(heads('extern "C" { typedef struct __attribute__((packed)) { int a; } s; }')).toEqual([
      'typedef struct __attribute__ ( ( packed ) ) { } s ;',
    ]);
  });

  it('starts each arm at the depth of its #if', () => {
    const text = 'int f(void) {\n#if A\nif (a) {\n#else\nif (b) {\n#endif\n} }\nint x;';
    expect(heads(text)).toEqual(['int f ( void ) { } (function)', 'int x ;']);
  });

  it('gives each arm that ends a function its head', () => {
    expect(heads('int f(void)\n#if A\n{ a(); }\n#else\n{ b(); }\n#endif')).toEqual([
      'int f ( void ) { } (function)',
      'int f ( void ) { } (function)',
    ]);
  });

  it('keeps text that never ends', () => {
    expect(heads('int f(void) { {')).toEqual(['int f ( void ) { (function)']);
  });

  it.each([
    ['int f(void) { for (a; b; c) { x = 1; } if (a) b(); else g(&y); }', 'g ( & y )'],
    ['int f(int y) { return 0; }', 'int f ( int y )'],
    ['do { a(); } while (y);', 'while ( y )'],
    ['a(); struct s { int m; } v = { y }; b();', 'struct s { int m ; } v = { y }'],
    ['a(); x = ({ b(); y; }); c();', 'x = ( { b ( ) ; y ; } )'],
  ])('cuts the statement with y out of %s', (text, expected) => {
    const { lexed, sources, spell } = outlined(text);
    const statementAt = cutIntoStatements(tokensFrom(lexed.first, lexed.end), (token) => sources.text(token));
    expect(spell(statementAt(sources.occurrencesOf('y')[0]!)!)).toBe(expected);
  });

  it.each([
    ['a = &b; c = d;', 'b'],
    ['f(a, &p->m, &v[i]);', '-> m , [ i ] )'],
    ['&((struct { int m; } *)p)->n;', '( ( struct n'],
    ['if (a & 1) { b = &c; } d = e;', '1 ) c'],
  ])('finds what an & may apply to in %s', (text, expected) => {
    const { lexed, sources, spell } = outlined(text);
    const span = { first: lexed.first, last: lexed.end - 1 };
    expect(spell(afterAmpersands(span, (token) => sources.text(token)))).toBe(expected);
  });
});

it.each([
  ['typedef long T; typedef T U; typedef int (*f)(T, T);', ['typedef long T']],
  ['typedef long a, T, b;', ['typedef long a , T']],
  ['typedef long T __attribute__((aligned(8)));', ['typedef long T']],
  ['typedef struct { T a; } s; void f(void) { typedef char T; }', ['typedef char T']],
  ['#if A\ntypedef _W64 long T;\n#else\ntypedef int T;\n#endif', ['typedef _W64 long T', 'typedef int T']],
  ['#define DECLARE typedef int T;', ['typedef int T']],
])('finds the typedefs of T in %s', (text, expected) => {
  const { outline, spell } = outlined(text);
  expect(outline.typedefsOf('T').map(({ first, last }) => spell(tokensFrom(first, last + 1)))).toEqual(expected);
});

it('tells what a head declares, whatever vendor words it has', () => {
  const { outline, lexed, sources } = outlined(
    '#define API __declspec(dllexport) extern\ntypedef unsigned __int64 __attribute__((aligned(8))) a, (*b)(int n); API int c[2];',
  );
  const declared = cutIntoPieces(lexed, sources).flatMap(({ head }) => declaredIn(outline.parseHead(head)));
  expect(declared.map(({ name, owner }) => `${sources.text(name)} ${owner.type}`)).toEqual([
    'a type_definition',
    'b type_definition',
    'n parameter_declaration',
    'c declaration',
  ]);
});

describe('what a function does', () => {
  it.each([
    ['g = 1; s.a.b += 2; p->m++; *p = 0;', ['write global g', 'write member b', 'write member m', 'write pointer']],
    ['a[0] = -g++;', ['write global g', 'write pointer']],
    ['int v = 0; v = n; { int g; g = 1; } g = 2;', ['write global g', 'write local g', 'write local v']],
    ['static int calls; extern int e; calls++; e++;', ['write global calls', 'write global e']],
    ['h(&g, &s.m); n & k;', ['address global g', 'address member m', 'call global h']],
    ['ops->run(); (*hook)(); n();', ['call local n', 'call pointer']],
    ['(missing)&g;', ['address global g']],
    ['int inner(void) { return 1; }', ['nested pointer']],
    ['va_arg(ap, unsigned int);', ['call global va_arg']],
    ['*va_arg(ap, int *) = 1;', ['call global va_arg', 'write pointer']],
    ['goto *labels[g++];', ['write global g']],
  ])('%s', (body, expected) => {
    expect(usesOfF(`void f(int n) { ${body} }`)).toEqual(expected);
  });

  it('tells a cast from a call by the typedefs of the project', () => {
    expect(usesOfF('typedef int t; int f(void) { return (t)(g) + (t)*p; }', /./)).toEqual([
      'read global g',
      'read global p',
      'read pointer',
    ]);
    expect(usesOfF('int f(void) { return (t)(g); }')).toEqual(['call pointer']);
  });

  it("sees the function's own parameters, and not those of a callback", () => {
    expect(usesOfF('void f(int a, void (*h)(int b)) { a = b = 0; }')).toEqual(['write global b', 'write local a']);
    expect(usesOfF('void f(a) int a; { a = 0; }')).toEqual(['write local a']);
  });

  it('reads every arm, though arms cut through brackets', () => {
    const text = 'void f(void) {\n#if A\nif (a++) {\n#elif B\n#if C\nc++;\n#else\nd++;\n#endif\n{\n#endif\n} }';
    expect(usesOfF(text)).toEqual(['write global a', 'write global c', 'write global d']);
  });

  it.each([
    ['', 'local'],
    ['void h(int g); void k(void) { int g; }', 'local'],
    ['int g;', 'global'],
    ['extern int (*g)(void);', 'global'],
    ['#define DEFINE(v) v\nstatic DEFINE(int g);', 'global'],
  ])('past the arm that declares it, and after %j, takes a variable for %s', (before, refers) => {
    expect(usesOfF(`${before}\nvoid f(void) {\n#if A\nint g;\n#endif\ng = 1; }`)).toEqual([`write ${refers} g`]);
  });

  it('knows what a declaration in an arm hides in its function', () => {
    const inner = '{\n#if A\nint g;\n#endif\ng = 1; }';
    expect(usesOfF(`void f(void) { static int g; ${inner} }`)).toEqual(['write global g']);
    expect(usesOfF(`int g; void f(int g) { ${inner} }`)).toEqual(['write local g']);
  });

  it.each([
    'char *',
    'missing **',
    'const struct s *',
    'unsigned long',
    'void (*)(int, char *)',
    '<=',
    '-',
    'return;',
    'int i',
  ])('passes %s to a macro, and still sees the other arguments', (argument) => {
    const text = `#define M(a, b, c) 0\nvoid f(void) { g = M(${argument}, &v, *p = 1) + M(n++, (0), ${argument}); }`;
    const expected = ['address global v', 'call macro M', 'write global g', 'write global n', 'write pointer'];
    expect(usesOfF(text)).toEqual(expected);
  });

  it('reads a function whose result type is the argument of a macro', () => {
    expect(usesOfF('#define API(type) type\nAPI(char *) f(int n) { n = 1; }')).toEqual(['write local n']);
  });

  it('takes no parameter for a typedef, where an unknown word has misled the parser', () => {
    const text = 'typedef R (API_PTR inside)(U path, U mask, F x, F y); void f(int y) { y = 1; }';
    expect(usesOfF(text)).toEqual(['write local y']);
  });

  it('sees through macros that are specifiers or loops', () => {
    const macros = '#define KEEP static\n#define UNUSED __attribute__((unused))\n#define EACH(p) for (p = l; p; )\n';
    expect(usesOfF(`${macros}KEEP void f(int n UNUSED) { KEEP int k; EACH(n) k = n = 1; }`)).toEqual([
      'write global k',
      'write local n',
    ]);
  });

  it.each([
    'LOCK g = 1;',
    'HOLD(m) g = 1;',
    'HOLD(m) *p = 1;',
    'HOLD(m) = 1;',
    '__asm__("nop");',
    'int v __attribute__((cleanup(h)));',
    '\n#include "body.inc"\n',
    'g = = 1;',
    't(g);',
    'HOLD(+=);',
    'HOLD(<<=);',
    'HOLD(&);',
  ])('knows nothing of %s', (body) => {
    const text = `#define LOCK lock();\n#define HOLD(m) lock(m);\ntypedef int t;\nvoid f(void) { ${body} }`;
    expect(usesOfF(text)).toContain('unknown');
  });

  it('takes no prototype or parameter for a definition', () => {
    const { outline, sources } = outlined('int f(void); int g(int f(void)) { return f(); }');
    expect(outline.functionsNamed(sources.intern('f'))).toEqual([]);
  });
});

describe('what a macro does', () => {
  it.each([
    ['M(x) ((x)++)', ['write parameter __VA_ARGS__']],
    ['M(a, b) a * b', []],
    ['M(x) do { int t = x; t++; g = t; } while (0)', ['write global g', 'write local t']],
    ['M(x) return (x)', []],
    ['M(x) count_##x++', ['write macro ##']],
    ['M(x, ...) say(#x, ## __VA_ARGS__)', ['call global say']],
    ['M static const', []],
    ['M = 1', ['unknown']],
  ])('%s', (definition, expected) => {
    const { outline, sources } = outlined(`typedef int x;\n#define ${definition}\n`);
    expect(listed(outline.usesOfMacro(sources.definitionsOf('M')[0]!), /^(?!read)/)).toEqual(expected);
  });
});

describe('text as it is written', () => {
  it.each([
    ['a + b, c', 'expressions'],
    ['static int a = 1', 'declarations'],
    ['if (a) b = 1', 'statements'],
  ])('takes %s for %s', (text, form) => {
    const { lexed, sources } = outlined(text);
    const tokens = tokensFrom(lexed.first, lexed.end);
    expect(formOf(tokens, ['expressions', 'declarations', 'statements'], sources)).toBe(form);
  });

  it('shows a word that is not C', () => {
    const { lexed, sources, spell } = outlined('void f(void) reentrant { }');
    const { misfits } = parseAsWritten(tokensFrom(lexed.first, lexed.end), 'declarations', sources);
    expect(misfits.map(spell)).toEqual(['reentrant']);
  });

  it('finds the calls around a token, and their arguments', () => {
    const { sources } = outlined('x = f(a, g(b, c), d);');
    const at = (name: string) => sources.occurrencesOf(name)[0]!;
    expect([...enclosingCalls(at('b'), sources)]).toEqual([
      { name: 'g', open: at('g') + 1, argument: 0 },
      { name: 'f', open: at('f') + 1, argument: 1 },
    ]);
    expect(argumentsAt(at('g') + 1, sources)).toEqual({ list: [['b'], ['c']], next: at('c') + 2 });
  });
});
