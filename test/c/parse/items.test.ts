import { describe, expect, it } from 'vitest';
import type { Declaration, InitialiserList } from '../../../src/c/syntax/syntax.js';
import { UnitTables } from '../../../src/read/sites/model.js';
import { Workspace } from '../../../src/c/preprocess/index.js';
import { memoryProject, preprocess } from '../preprocess/support.js';
import {
  type Checked,
  check,
  checkStream,
  expressionsOf,
  problemsOf,
  showInitialiser,
  showItems,
  showType,
} from './support.js';

const declarationsOf = ({ items }: Checked) => items.filter((item): item is Declaration => item.kind === 'declaration');
const declaratorsOf = (checked: Checked) => declarationsOf(checked).flatMap((item) => item.declarators);
const typesOf = (text: string) =>
  declaratorsOf(check(`typedef int T;\n${text}`)).map(({ name, type }) => `${name ?? ''} ${showType(type)}`.trim());

/** The items of a function body, after the declarations of `T t` and `int n`. */
function itemsOfBody(body: string, before = ''): string[] {
  const checked = check(`typedef int T; T t; int n; ${before}\nvoid f(void) { ${body} }`);
  expect(checked.diagnostics).toEqual([]);
  return showItems({ ...checked, items: checked.sites.length > 1 ? checked.sites.at(-1)!.items : [] });
}

function initialisersOf(text: string): string[] {
  const checked = check(text);
  expect(checked.diagnostics).toEqual([]);
  return declaratorsOf(checked).flatMap(({ initialiser }) =>
    initialiser ? [showInitialiser(checked, initialiser)] : [],
  );
}

describe('statements', () => {
  it('give each full expression its role', () => {
    expect(
      itemsOfBody(`
      if (t) t++; else if (!t) n++; else do n--; while (t > 1);
      for (t = 0; t < 2; ++t) switch (t + 1) { case (T)1 ... (T)2: default: again: ; }
      goto *(void *)t; asm volatile("" : "=r"(t) : [in] "r"(t + 1), "m"(t), "i"((T)3) : "memory");
      char constant[(T)4], variable[t]; _Static_assert((T)1, "one"); enum { E = (T)5 };`),
    ).toEqual([
      'condition: t',
      'discarded: t ++',
      'condition: ! t',
      'condition: t > 1',
      'discarded: t = 0',
      'condition: t < 2',
      'discarded: ++ t',
      'value: t + 1',
      'constant: ( T ) 1',
      'constant: ( T ) 2',
      'value: ( void * ) t',
      'asm-output: t',
      'value: t + 1',
      'asm-output: t',
      'constant: ( T ) 3',
      'constant: ( T ) 4',
      'value: t',
      'constant: ( T ) 1',
      'constant: ( T ) 5',
    ]);
  });

  it('leave out what cannot touch the type, however it is named', () => {
    const before = 'struct has { T v; }; struct lacks { int v, T; } s;';
    const checked = check(
      `typedef int T; ${before} int f(int T) { T: { typedef char T; T c = s.v; } return (T) - s.T; }`,
    );
    expect(showItems(checked)).toEqual(['member: T v ;']);
  });

  it('keep a return whose function gives the type', () => {
    expect(showItems(check('typedef int T; T f(void) { int n = ({ if (0) return 1; 2; }); return n; }'))).toContain(
      'return: 1',
    );
  });

  it('make the last statement of a statement expression its result', () => {
    expect(itemsOfBody('n = ({ t++; done: t; });')).toEqual([
      'discarded: t ++',
      'discarded: n = ( { t ++ ; done : t ; } )',
    ]);
  });

  it('read names as their scopes say', () => {
    expect(itemsOfBody('T * a; T (b); n * t; (T) - n; (t) - n; for (int t = 0;;) t++;')).toEqual([
      'block: T * a ;',
      'block: T ( b ) ;',
      'discarded: n * t',
      'discarded: ( T ) - n',
      'discarded: ( t ) - n',
    ]);
    expect(
      expressionsOf(check('typedef int T; void f(T t) { (T) - 1; (t) - 1; -t++; }')).map(({ kind }) => kind),
    ).toEqual(['cast', 'binary', 'unary']);
  });

  it('take attributes, local labels and nested functions', () => {
    expect(
      itemsOfBody(
        '__label__ x; switch (n) { case 1: __attribute__((fallthrough)); [[fallthrough]]; x: [[maybe_unused]] T a; } T g(void) { return 1; }',
      ),
    ).toEqual(['block: [ [ maybe_unused ] ] T a ;', 'block: T g ( void )', 'return: 1']);
  });
});

describe('declarations', () => {
  it.each([
    ['T (*table[2])(const char *, ...), *const p;', ['table [2]*(*const char, ...) T', 'p const *T']],
    ['const T volatile static x;', ['x const volatile T']],
    ['_Atomic(T) a; _Atomic T *b; _Atomic(T *) c;', ['a atomic T', 'b *atomic T', 'c atomic *T']],
    ['typeof(T) a; T t; __typeof__(t + 1) b;', ['a T', 't T', 'b typeof int']],
    ['T typedef *pointer; pointer p;', ['pointer *T', 'p pointer']],
    ['void f(int (T), T[static 3], T (*)[*]);', ['T', '(T) int', '[3]T', '*[]T', 'f ((T) int, [3]T, *[]T) void']],
    ['__attribute__((a)) T __attribute__((b)) *__attribute__((c)) x asm("y") __attribute__((d(1)));', ['x *T']],
    [
      '__declspec(dllexport) T __stdcall f(unsigned __int64, char far *p, float near);',
      ['f (unsigned long long, *char, float) T'],
    ],
    ['API T WINAPI f(HANDLE h, const missing_t *) NONNULL(1);', ['f (unknown, *const unknown) T']],
    ['ALIGNED(4) static T a @ 0x80; T isr(char *restrict) interrupt 1 using 2 { }', ['a T', 'isr (*char) T']],
    ['old(a, b, c) T a; char *c; { }', ['a T', 'old (T, int, *char) int']],
    [
      'typedef float _Float32; typedef int bool; T f(_Float32, bool, _Complex _Float64);',
      ['f (_Float32, bool, _Complex _Float64) T'],
    ],
    [
      'typedef int v4 __attribute__((vector_size(16))); T f(unsigned _BitInt(7), int vector __attribute__((vector_size(8))));',
      ['f (unsigned _BitInt(7), unknown) T'],
    ],
  ])('%s', (text, expected) => {
    expect(typesOf(text)).toEqual(expected);
    expect(check(`typedef int T;\n${text}`).diagnostics).toEqual([]);
  });

  it('give each declarator a slot, through aliases but not through signatures', () => {
    const checked = check('typedef int T; typedef T *P, (*F)(void); T a, b; P p; F f; struct { T : 2, low : 3; } s;');
    const slots = declaratorsOf(checked).map(({ name, slot, bitField }) => [name, slot !== undefined, bitField]);
    expect(slots).toEqual([
      ['P', true, false],
      ['F', true, false],
      ['a', true, false],
      ['b', true, false],
      ['p', true, false],
      ['f', false, false],
      [undefined, true, true],
      ['low', true, true],
    ]);
    expect(new Set(declaratorsOf(checked).map(({ slot }) => slot)).size).toBe(8);
  });

  it('mark the names that make a body worth reading', () => {
    const { marked } = check(
      'typedef int T; typedef struct s early; struct s { T m; int n; }; T f(int a); int g(void); enum { E = (T)1 };',
    );
    expect([...marked].sort()).toEqual(['T', 'early', 'f', 'm', 's']);
  });

  it('record linkage', () => {
    const checked = check(
      'typedef int T; static T f(); T f(const unsigned long a, long const int b) { extern T v; return g(); } int x, y;',
    );
    expect(
      checked.linked.map(({ name, privateTo, definition, implicit }) => [name, privateTo, definition, implicit]),
    ).toEqual([
      ['f', 'main.c', false, false],
      ['f', 'main.c', true, false],
      ['v', undefined, false, false],
      ['g', undefined, false, true],
      ['x', undefined, true, false],
      ['y', undefined, true, false],
    ]);
  });

  it('record the shape of a tracked typedef', () => {
    const { shape } = check('#define BASE enum e\ntypedef BASE U, *T;').typedefs[1].typedef;
    expect(shape).toMatchObject({ keyword: 0, specifiers: { first: 0, last: 2 }, complete: false });
    expect(shape!.declarators).toEqual([
      { first: 3, last: 3, name: 'U', nameAt: 3 },
      { first: 5, last: 6, name: 'T', nameAt: 6 },
    ]);
  });

  it('give no items for files that are not owned', () => {
    const checked = check({
      'main.c': '#include <lib.h>\nint n = sizeof(v);',
      '/system/lib.h': 'typedef int T; T v; T f(T a) { return a + 1; }',
    });
    expect(showItems(checked)).toEqual(['file: int n = sizeof ( v ) ;']);
  });
});

describe('initialisers', () => {
  it('find their targets through designators and elided braces', () => {
    expect(
      initialisersOf(`typedef short T; struct p { int a; T b; }; struct q { struct p p[2]; union { struct { T c; }; long d; }; char s[3]; };
      struct q q = { 1, 2, { 3 }, 4, "ab", .p[1].b = 5, 6, .d = 7 };
      T scalar = { 8 }, range[] = { [0 ... 2] = 9 };`),
    ).toEqual(['{^1:int, 2:T, {3:int}, ^4:T, "ab":[3]char, 5:T, ^6:T, 7:long}', '{8:short}', '{9:T}']);
  });

  it('give the spans whose braces are elided', () => {
    const checked = check('typedef int T; struct { T a[2], b; } v[] = { 1, 2, 3, 4, [2].a[1] = 5, 6, [3] = 7 };');
    const list = declaratorsOf(checked).at(-1)!.initialiser as InitialiserList;
    expect(list.elided.map(checked.text)).toEqual(['1 , 2', '1 , 2 , 3', '4', '4', '7', '7']);
  });

  it('are read for a compound literal that names nothing tracked', () => {
    expect(itemsOfBody('g((struct p){ 1 });', 'struct p { T b; }; void g(struct p);')).toEqual([
      'discarded: g ( ( struct p ) { 1 } )',
    ]);
  });

  it('are refused where an unknown length hides the target', () => {
    const text =
      'typedef int T; struct h { int a, b; }; struct { char pad[sizeof(struct h)]; T t; } zero = { 0 }, braced = { { 1, 2 }, 3 },\nflat = { 1, 2 };';
    expect(problemsOf(check(text))).toEqual(['2: error unclear-initialiser']);
  });
});

describe('code that is already migrated', () => {
  const block = (text: string) => `/* strongify: begin T (v1) */\n${text}\n/* strongify: end */\n`;
  const SCALAR = block(
    'typedef struct { float value; } T; typedef float T_raw; static float value_T(T a) { return a.value; }',
  );

  it('is seen as the weak type that it was', () => {
    const checked = check(
      `${SCALAR} typedef T alias; void f(alias *p, const T t) { p->value; t.value; (1 ? t : *p).value; t + t; }`,
      ['T_raw'],
    );
    expect(
      checked.typedefs.map(({ typedef }) => [typedef.name, typedef.tracked, typedef.member, showType(typedef.type)]),
    ).toEqual([
      ['T', true, 'value', 'float'],
      ['T_raw', false, undefined, 'float'],
      ['alias', false, undefined, 'T'],
    ]);
    expect(expressionsOf(checked).map((each) => [each.kind === 'access' && each.member, showType(each.type)])).toEqual([
      ['wrapped', 'float'],
      ['wrapped', 'const float'],
      ['wrapped', 'float'],
      [false, 'float'],
    ]);
  });

  it('has braces around its values', () => {
    expect(initialisersOf(`${SCALAR} T a = { 1 }, b = { .value = 2 }, c[] = { { 3 }, [1].value = 4, 5 };`)).toEqual([
      '{1:float}',
      '{2:float}',
      '{{3:float}, 4:float, 5:T}',
    ]);
    expect(
      initialisersOf(
        `${block('typedef struct { char value[2]; } T;')} T a = { { 1, 2 } }, b = { "x" }, weak = { 1, 2 };`,
      ),
    ).toEqual(['{{1:char, 2:char}}!', '{"x":[2]char}!', '{1:char, 2:char}']);
    expect(
      initialisersOf(
        `struct r { int id; } r; ${block('typedef struct { struct r value; } T;')} T a = { r }, b = { .value.id = 1 }, weak = { .id = 2 };`,
      ),
    ).toEqual(['{r:struct r}!', '{1:int}!', '{2:int}']);
  });

  it('is one type when qualified through a helper', () => {
    const { typedefs } = check(block('typedef struct { int value; } T_plain; typedef const T_plain T;'));
    expect(typedefs.map(({ typedef }) => [typedef.name, showType(typedef.type)])).toEqual([['T', 'const int']]);
  });
});

describe('a header read by two units', () => {
  function fingerprints(header: string, first: string, second: string): boolean {
    const project = memoryProject({
      'a.h': header,
      'a.c': `${first}\n#include "a.h"`,
      'b.c': `${second}\n#include "a.h"`,
    });
    const workspace = new Workspace();
    const tables = new UnitTables();
    const [a, b] = project.units.map((unit) =>
      checkStream(preprocess(project, unit, workspace), (name) => name === 'T', tables).sites.at(-1)!,
    );
    return a.fingerprint === b.fingerprint;
  }
  const HEADER = 'typedef int T; T f(T t) { return t + other + SCALE; }';

  it('gives one site if it means the same', () => {
    expect(fingerprints(HEADER, 'int other; enum { SCALE };', 'char unrelated; int other; enum { SCALE };')).toBe(true);
  });

  it('gives two if a type, a value or a macro differs', () => {
    expect(fingerprints(HEADER, 'int other; enum { SCALE };', 'long other; enum { SCALE };')).toBe(false);
    expect(fingerprints(HEADER, 'int other; enum { SCALE };', 'int other; enum { SCALE = 1 };')).toBe(false);
    expect(fingerprints(HEADER, 'int other;\n#define SCALE 1', 'int other;\n#define SCALE 1')).toBe(false);
  });
});
