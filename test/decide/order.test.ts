import { describe, expect, it } from 'vitest';
import { forEachExpression } from '../../src/c/syntax/walk.js';
import { CallGraph } from '../../src/decide/order/call-graph.js';
import { Effects } from '../../src/decide/order/effects.js';
import { outlined } from '../c/outline/support.js';
import { surveyed } from '../read/support.js';

describe('what a call of f changes', () => {
  it.each([
    ['int f(int a) { int v = a; v++; return v; }', []],
    ['int g; void h(void) { g++; } void f(void) { h(); f(); }', ['g']],
    ['int g, *p = &g; void f(void) { g++; }', ['*', 'g']],
    ['int g; int h(int mask) { return mask & g; } void f(void) { g++; }', ['g']],
    ['void f(struct s *p) { p->n = 0; }', ['.', '.n']],
    ['void f(struct s *p) { p->n = 0; } void h(struct s *p) { use(&p->n); }', ['*', '.', '.n']],
    ['#define STEP(x) ((x)++)\nvoid h(void) { STEP(g); } void f(void) { g = 0; }', ['*', 'g']],
    ['void f(struct s *p) { p->n = 0; } void h(void) { use(&((struct { int m; } *)q)->n); }', ['*', '.', '.n']],
    ['#define STEP(x) ((x)++)\nvoid f(void) { STEP(g); }', ['*']],
    ['#define now clock_now\nint clock_now(void) { return g++; } void f(void) { now(); }', ['g']],
    ['#define KEEP static\nint f(void) { KEEP int calls; return calls++; }', ['calls']],
    ['#if A\nvoid f(void) { a++; }\n#else\nvoid f(void) { b++; }\n#endif', ['a', 'b']],
    ['int f(const char *s) { return strlen(s) + abs(1); }', []],
    ['void f(char *s) { memset(s, 0, 1); }', ['*']],
    ['int f(void) { return rand() + puts("a"); }', ['#']],
    ['int f(void) { return puts("a"); } void h(void) { setbuf(stdout, text); }', ['*']],
    ['void f(char *s) { printf("%s", s); }', ['#']],
    ['void f(int *n) { printf("a%n", n); }', ['*']],
    ['void f(void) { elsewhere(); }', ['?']],
    ['void f(void (*h)(void)) { h(); }', ['?']],
    ['#define tick (*hook)\nvoid f(void) { tick(); }', ['?']],
    ['#define COUNT(x) count_##x++\nvoid f(void) { COUNT(a); }', ['?']],
    ['#define LOCK\n#define LOCK if (1)\nvoid f(void) { LOCK g = 1; }', ['?']],
  ])('%s', (text, expected) => {
    const { writes } = new CallGraph(outlined(text).sources, () => false).ofCall('f');
    expect([...writes].sort()).toEqual(expected);
  });
});

describe('whether the order of the operands of + matters', () => {
  const PRELUDE = `typedef int T; T g, shared, *p = &shared; T outside(void);
    T pure(T a) { return a * 2; } T bump(void) { return ++g; } T store(T *to) { return *to = 1; }`;

  it.each([
    ['return g + pure(n);', false],
    ['return g + bump();', true],
    ['return shared + bump();', false],
    ['return g + store(p);', false],
    ['return shared + store(p);', true],
    ['return n + outside();', false],
    ['if (g & n) { p = 0; } return n + outside();', false],
    ['if (g) p = 0; else p = &n; return n + outside();', true],
    ['for (g = 0; g; p = (T *)&(n)) { } return n + outside();', true],
    ['p = (T *)(void *)&n; return n + outside();', true],
    ['typedef T *ref; p = (ref)&n; return n + outside();', true],
    ['void inner(void) { n++; } return n + outside();', true],
    ['({ void inner(void) { n++; } keep(inner); }); return n + outside();', true],
    ['void inner(a) int a; { n++; } return n + outside();', true],
    ['{ void *to = &&end; goto *to; p = &g; n--; } end: return n + outside();', false],
    ['T *all[2][2] = { { &g, 0 }, { 0, &g } }, *one = &g; return n + outside();', false],
    ['struct { T *to; } v[] = { { 0 }, { .to = &g } }; return n + outside();', false],
    ['struct s { T *to; } v[] = { { 0 }, { .to = &n } }; return n + outside();', true],
    ['return *p + rand();', false],
    ['return rand() + rand();', true],
    ['T all[2], more[2]; return all[0] + more[1]++;', false],
    ['T all[2]; return all[0] + p[1]++;', true],
    ['T all[2]; char text[2]; return all[0] + sscanf("a", "%c", text);', false],
    ['T all[2]; return all[0] + sscanf("1", "%d", &all[1] - 1);', true],
    ['T all[2]; char list[8]; return all[0] + vsscanf("1", "%d", list);', true],
    ['struct { T a; int b; } *s; return s->a + s->b++;', false],
    ['struct { union { T a; int b; }; } *s; return s->a + s->b++;', true],
    ['union { struct { T a; } in, all[2]; int b; } *u; return u->in.a + u->b++;', true],
    ['union { struct { T a; } in, all[2]; int b; } *u; return u->all[0].a + u->b++;', true],
    ['return n + ({ n++; g; });', true],
    ['return n + ({ g++; g; });', false],
  ])('%s', (body, expected) => {
    const { sites, sources } = surveyed(`${PRELUDE} T f(T n) { ${body} }`);
    const site = sites.find(({ defines }) => defines === 'f')!;
    const effects = new Effects(site, new CallGraph(sources, () => false));
    const answers: boolean[] = [];
    forEachExpression(site, (node) => {
      if (node.kind === 'binary' && node.operator === '+') answers.push(effects.interfere(node.left, node.right));
    });
    expect(answers).toEqual([expected]);
  });
});
