import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MIGRATING } from '../../../src/decide/mixes/domains.js';
import { MeetingFinder } from '../../../src/decide/mixes/find.js';
import { NESTING_LIMIT } from '../../../src/c/grammar/cursor.js';
import { propertyRuns } from '../../support/tools.js';
import { check, problemsOf, showItems } from './support.js';

describe('a syntax error', () => {
  it('is an error where the type is near, and reading goes on', () => {
    const checked = check('typedef int T;\nvoid f(T t) {\nt + ;\nif (t t) { t--; }\nt++;\n}\nT 5;\nT last;');
    expect(problemsOf(checked)).toEqual(['3: error syntax-error', '4: error syntax-error', '7: error syntax-error']);
    expect(showItems(checked).slice(2)).toEqual([
      'condition: t',
      'discarded: t --',
      'discarded: t ++',
      'file: T last ;',
    ]);
  });

  it('is a warning elsewhere, and nothing in a foreign file', () => {
    const checked = check({
      'main.c': '#include <bad.h>\ntypedef int T;\nLICENCE("MIT");\nvoid f(T t) { each(a, b) { t++; } }',
      '/system/bad.h': 'int 5; struct s { int ?; };',
    });
    expect(problemsOf(checked)).toEqual(['3: warning syntax-error', '4: warning syntax-error']);
    expect(showItems(checked)).toContain('discarded: t ++');
  });

  it('is confined to the statement that has it', () => {
    expect(problemsOf(check('typedef int T;\nvoid f(T t) { LOCK(a) if (t) t++; else while (t) g(,); }'))).toEqual([
      '2: warning syntax-error',
      '2: warning syntax-error',
    ]);
  });

  it('is located at the last token of a truncated file', () => {
    expect(problemsOf(check('typedef int T;\nT f(T t) {\nreturn t;\n'))).toEqual(['3: error syntax-error']);
  });

  it('is an error if it hides the definition of a tracked type', () => {
    expect(problemsOf(check('typedef int int( T;'))).toEqual(['1: error syntax-error']);
  });
});

describe('unknown things', () => {
  it('are tolerated when a header may be missing', () => {
    const text = `typedef int T; struct s { BASE; missing_t m; } s;
      void f(T t) { missing_t a = t, *b; other_t *c = (other_t *)b; t = (missing_t)t + b->x + s.inherited; print("%" PRIu32 "\\n", t); }`;
    expect(problemsOf(check(text))).toEqual([]);
  });

  it('include no member of a bit-field that claims to be a struct', () => {
    const text = 'typedef int T; struct { T t; struct { int a; } : 1; } s = { .a = 1 };';
    expect(problemsOf(check(text))).toEqual(['1: error unknown-member']);
  });

  it('include no member of a struct that is known', () => {
    const text = 'typedef int T; struct s { int a; } s;\nvoid f(T t) { g(s.b);\nt = s.b; }';
    expect(problemsOf(check(text))).toEqual(['3: error unknown-member']);
  });
});

describe('large input', () => {
  it.each([
    ['a table', `T table[] = { ${'1, '.repeat(100_000)} };`, 1],
    ['a sum', `void f(T t) { t = t${' + t'.repeat(50_000)}; }`, 3],
    ['an else-if chain', `void f(T t) { ${'if (t) ; else '.repeat(50_000)}; }`, 50_002],
    ['a conditional chain', `void f(T t) { ${'t ? 1 : '.repeat(50_000)} 0; }`, 3],
    ['case labels', `void f(T t) { switch (t) { ${'case 1: '.repeat(50_000)}; } }`, 3],
  ])('needs no deep stack: %s', (_, text, items) => {
    const checked = check(`typedef int T; ${text}`);
    expect([checked.diagnostics, checked.items.length]).toEqual([[], items]);
  });

  const nest = (open: string, middle: string, close: string, depth: number) =>
    open.repeat(depth) + middle + close.repeat(depth);

  it.each([
    ['parentheses', (depth: number) => `T t = ${nest('(', '1', ')', depth)};`],
    ['prefix operators', (depth: number) => `T t = ${nest('!', '1', '', depth)};`],
    ['declarators', (depth: number) => `T ${nest('(', 't', ')', depth)};`],
    ['pointers', (depth: number) => `T ${nest('*', 't', '', depth)};`],
    ['initialisers', (depth: number) => `T t = ${nest('{', '1', '}', depth)};`],
    ['blocks', (depth: number) => `void f(T t) ${nest('{', 't++;', '}', depth)}`],
    ['structs', (depth: number) => nest('struct {', 'T t;', '} s;', depth)],
  ])('is refused past the nesting limit: %s', (_, make) => {
    expect(problemsOf(check(`typedef int T;\n${make(NESTING_LIMIT / 2 - 10)}`))).toEqual([]);
    const checked = check(`typedef int T;\n${make(200_000)}\nT after;`);
    expect(problemsOf(checked)).toEqual(['2: error nesting-limit']);
    expect(showItems(checked).at(-1)).toBe('file: T after ;');
  });
});

const SAMPLE = `
  typedef unsigned T ; typedef T U [ 2 ] ; typedef enum e { A , B = ( T ) 2 << 1 } V ; typedef struct s S ;
  struct s { T a : 3 , : 0 ; union { U b ; struct s * next ; } ; V ( * call ) ( T , ... ) ; } s = { 1 , . b [ 1 ] = 2 , { 0 } } ;
  static int old ( a , b ) T a ; char b [ ] ; { return a ? : sizeof ( S ) / sizeof b [ 0 ] ; }
  __attribute__ ( ( mode ( DI ) ) ) _Atomic ( T ) x = 'a' + 0x1p2f ; _Static_assert ( A < 1 , "text" ) ;
  T f ( S * p , V v ) { typeof ( p -> a ) t = ( { __auto_type u = v ; u ++ ; } ) ; char w [ ] = { "x" } ;
    for ( T i = 0 ; i < 2 ; i += v ) switch ( i ) { case 1 ... 2 : goto * && end ; default : break ; }
    if ( t ) do t = _Generic ( t , T : 1 , default : 2 ) ; while ( 0 ) ; else asm ( "" : "=r" ( t ) ) ;
    end : return p -> call ( ( S ) { . a = t } . a , __builtin_offsetof ( S , b [ 1 ] ) ) ; }`
  .trim()
  .split(/\s+/);

describe('mutated source', () => {
  it('never crashes or hangs the checker', () => {
    const position = fc.nat(SAMPLE.length - 1);
    const mutations = fc.array(fc.tuple(position, fc.nat(3), position, fc.nat(6)), { minLength: 1, maxLength: 6 });
    expect(check(SAMPLE.join(' ')).diagnostics).toEqual([]);
    fc.assert(
      fc.property(mutations, (edits) => {
        const tokens = [...SAMPLE];
        for (const [at, removed, from, inserted] of edits)
          tokens.splice(at, removed, ...SAMPLE.slice(from, from + inserted));
        const { sites, diagnostics, stream } = check(tokens.join(' '));
        for (const site of sites) MeetingFinder.of(MIGRATING, site, stream.sources);
        expect(diagnostics.filter(({ place }) => !place)).toEqual([]);
      }),
      propertyRuns(300),
    );
  });
});
