/** Migrates a header and its first user in memory, merges one more file, and catches up. */
import { describe, expect, it } from 'vitest';
import { readUses, rewrite } from '../../src/run/migrate/stages.js';
import { memoryProject } from '../c/preprocess/support.js';

type Texts = Record<string, string>;

function run(texts: Texts, { style = {}, onMix = 'mark' } = {}) {
  const project = memoryProject(texts);
  const whole = { naming: 'operation-first', unwrap: 'call', emit: 'block', switchable: false, ...style };
  const request = {
    onMix,
    conversions: [],
    seeds: [],
    compatible: [],
    choices: new Map(),
    style: whole,
    format: (edited) => edited,
  };
  const { texts: changed, diagnostics } = rewrite(project, readUses(project, ['T'], request), ['T'], request);
  const after = { ...texts };
  for (const [path, text] of changed) after[project.read(path).display] = text;
  return { after, diagnostics };
}

/** `header` is appended to the migrated typedef as it stands, so that it may be written as any release wrote it. */
function caughtUp(header: string, code: string, { base = 'unsigned', ...settings } = {}) {
  const first = run(
    { 't.h': `typedef ${base} T;\nvoid use(T t);\n`, 't.c': '#include "t.h"\nvoid use(T t) {}\n' },
    settings,
  ).after;
  const merged = { ...first, 't.h': `${first['t.h']}${header}\n`, 'new.c': `#include "t.h"\n${code}\n` };
  const { after, diagnostics } = run(merged, settings);
  const ids = diagnostics.filter(({ severity }) => severity !== 'note').map(({ id }) => id);
  if (!diagnostics.some(({ severity }) => severity === 'error'))
    expect(run(after, settings).after, 'the next run').toEqual(after);
  const flat = (text: string) => text.replace(/\s+/g, ' ').trim();
  return {
    header: after['t.h'].split('void use(T t);\n')[1].trim(),
    code: flat(after['new.c'].replace('#include "t.h"\n', '')),
    ids,
    diagnostics,
  };
}

const USE = 'int f(T t, int n, unsigned short w) { return ';
const returning = (header: string, expression: string, settings = {}) => {
  const result = caughtUp(header, `${USE}${expression}; }`, settings);
  return { ...result, code: result.code.slice(USE.length, -'; }'.length) };
};

describe('a typed name in merged code', () => {
  it.each([
    ['#define N T_(100)', '#define N T_(N_raw)\n#define N_raw 100'],
    ['#define N T_(1 + 2)', '#define N T_(N_raw)\n#define N_raw (1 + 2)'],
    ['#define N (T_(5))', '#define N T_(N_raw)\n#define N_raw ((T_raw)5)'],
    ['#define N T_(N_raw)\n#define N_raw 7', '#define N T_(N_raw)\n#define N_raw 7'],
    ['enum { M, N = (4), O };\n#define N T_(N)', 'enum { M, N = (4), N_raw = N, O };\n#define N T_(N)'],
  ])('gets its old meaning from %s', (definition, header) => {
    expect(returning(definition, 'n < N')).toMatchObject({ header, code: 'n < N_raw', ids: [] });
  });

  it.each([
    ['t < N', 'lt_T(t, N)'],
    ['eq_T(t, n ? N : t)', 'eq_T(t, n ? N : t)'],
    ['N.value + value_T(N)', 'N.value + value_T(N)'],
    ['(use(N), 0)', '(use(N), 0)'],
  ])('keeps the type in %s', (expression, code) => {
    expect(returning('#define N T_(100)', expression)).toMatchObject({ header: '#define N T_(100)', code });
  });

  it('is a number in a condition, also through other macros', () => {
    const header = '#define N T_(100)\n#define ALIAS N\nvoid g(void);';
    const result = caughtUp(header, '#define PICK (1 ? N : 0)\n#if ALIAS > 5 && PICK\nT t = 1;\n#endif');
    expect(result.code).toBe('#define PICK (1 ? N_raw : 0) #if ALIAS_raw > 5 && PICK T t = { 1 }; #endif');
    expect(result.header).toContain('#define ALIAS_raw N_raw');
  });

  it('is pasted as its number, and is made a string only where its text is known', () => {
    const macros = '#define J2(a, b) a##b\n#define J(a, b) J2(a, b)\n#define S2(x) #x\n#define S(x) S2(x)\n';
    expect(caughtUp('#define N T_(100)', `${macros}long n = J(N, L);`).code).toContain('J(N_raw, L)');
    expect(caughtUp('#define N T_(100)', `${macros}char *s = S(N);`).ids).toEqual(['unclear-meaning']);
    expect(caughtUp('#define N T_(N_raw)\n#define N_raw (1)', `${macros}char *s = S(N);`).code).toContain('S(N_raw)');
  });

  it('shows as the enumerator that it was, in a string that is made of an expanded argument', () => {
    const header = 'enum { OK };\n#define OK T_(OK)\nvoid put(const char *, int);';
    const macros = '#define INNER(c) put(#c, c)\n#define CHECK(c) INNER(c)\nint ok(T t) { return !t; }\n';
    const { code, ids } = caughtUp(header, `${macros}void f(T t) { CHECK(t == OK); CHECK(ok(OK)); }`);
    expect(ids).toEqual([]);
    expect(code).toMatch(/CHECK_\w+\("t == OK", eq_T\(t, OK\)\); CHECK_\w+\("ok\(OK\)", ok\(OK\)\);/);
  });

  it('is refused only where the cast that T_(0) may have lost would matter', () => {
    expect(returning('#define N T_(0)', 'n < N').ids).toEqual(['unclear-meaning']);
    expect(returning('#define N T_(0)', 'n < N', { base: 'int' }).ids).toEqual([]);
    const { header, ids } = returning('#define N T_(0)', 'w > N');
    expect(ids).toEqual([]);
    expect(returning(header, 'n < N').ids).toEqual(['unclear-meaning']);
  });
});

describe('a macro that takes the type', () => {
  const HALF = '#define HALF(x) (value_T(x) / 2)';
  const STRONG = '\nstatic inline int g(T t) { return HALF(t); }';

  it.each([
    [HALF, 'HALF(w)', 'HALF(T_(w))'],
    ['#define LOW(x) (value_T(x) & 255)', 'LOW(n) > 9', 'LOW(T_(n)) > 9'],
    ['#define SUM(a, b) add_T(a, b)', '(use(SUM(t, n)), 0)', '(use(SUM(t, T_(n))), 0)'],
  ])('with %s has %s wrapped, which changes no result', (header, expression, code) => {
    expect(returning(header, expression)).toMatchObject({ header, code, ids: ['plain-value'] });
  });

  it.each([
    [HALF, 'HALF(n)'],
    [HALF, 'HALF(w) - 9 < 0'],
    ['#define HALF(x) ((x).value / 2)', 'HALF(n)'],
    ['#define HALF(x) div_T(x, T_(2))', 'HALF(-4) < n'],
    ['#define PICK(c, x) ((c) ? (x) : T_(0))', 'PICK(w, n) < 0'],
  ])('with %s refuses %s, which a cast would change', (header, expression) => {
    expect(returning(header, expression).ids).toContain('unclear-meaning');
  });

  it('sends a plain argument to the twin that it has', () => {
    const header = `#define HALF(x) (div_T(x, T_(2)))\n#define HALF_raw(x) ((x) / 2)\nstatic inline T g(T t) { return HALF(t); }`;
    expect(returning(header, 'HALF(n)')).toMatchObject({ header, code: 'HALF_raw(n)' });
  });

  it('gets a twin where the scalar form shows what it was', () => {
    const { header, code } = returning(HALF + STRONG, 'HALF(n)', { style: { default: 'scalar', switchable: true } });
    expect(code).toBe('HALF_raw(n)');
    expect(header).toContain(`${HALF}\n#define HALF_raw(x) ((x) / 2)\n`);
  });

  it('gets a twin for a condition, or is refused there', () => {
    expect(caughtUp(HALF + STRONG, '#if HALF(8) > 1\n#endif').code).toBe('#if HALF_raw(8) > 1 #endif');
    expect(caughtUp('#define SUM(a, b) add_T(a, b)', '#if SUM(8, 1)\n#endif').ids).not.toEqual([]);
  });

  it('is not copied again', () => {
    const header = 'void put(const char *, int);\n#define SHOW(x) put(#x, x)\n#define SHOW_T(x_text, x) put(x_text, x)';
    const result = caughtUp(header, 'void f(T t) { SHOW(t * 2); }');
    expect(result).toMatchObject({ header, code: 'void f(T t) { SHOW_T("t * 2", value_T(t) * 2); }' });
  });
});

describe('a plain value that meets the type', () => {
  const HEADER = 'struct s { int n; T_raw bits : 4; }; int get(void); enum { E }; static const int K = 2;';
  const inFunction = (code: string, settings = {}) =>
    caughtUp(HEADER, `T f(T t, int n, struct s *p) { ${code} return t; }`, {
      style: { switchable: true },
      ...settings,
    });

  it.each(['use(n);', 't = p->n;', 'T u = get();', 'return n + 1;', 'if (t == n) get();', 't += n;'])(
    'is named in %s',
    (code) => expect(inFunction(code).ids).toEqual(['plain-value']),
  );

  it.each(['use(5);', 'use(E + K);', 'use((T)n);', 't = t * n;', 'use(p->bits);', 'use(value_T(t) + 1);', 'n = t;'])(
    'is not seen in %s',
    (code) => expect(inFunction(code).ids).toEqual([]),
  );

  it('refuses the run under --on-mix fail', () => {
    expect(inFunction('use(n);', { onMix: 'fail' }).diagnostics).toMatchObject([
      { id: 'plain-value', severity: 'error' },
    ]);
  });
});

describe('merged code', () => {
  it.each([
    ['is caught up if a named build has', '#include "codes.h"\n', 'neq_T(t, OK)'],
    ['is not wrapped again if no build has', '', 't != OK'],
  ])('whose header is missing %s its typed enumerator', (_, include, condition) => {
    const { after } = run({ 't.h': 'typedef int T;\n', 't.c': '#include "t.h"\nT get(void) { return 1; }\n' });
    const merged = run({
      ...after,
      't.c': after['t.c'] + include,
      'codes.h': '#include "t.h"\nenum { OK };\n#define OK T_(OK)\n',
      'port.c': '#include <sdk.h>\nT f(T t) {\n  if (t != OK) return t;\n  return OK;\n}\n',
    });
    expect(merged.after['port.c']).toContain(`if (${condition}) return t;\n  return OK;`);
  });

  it('makes a variable keep its base if another build has a macro for it, though the function needs no other edit', () => {
    const header = '#ifdef STATS\nextern T peak;\n#else\n#define peak 0\n#endif\nT get(void);\nvoid put(long n);';
    const merged = caughtUp(header, 'void f(void) { use(get()); put(peak); }\nvoid g(void) { use(1); }');
    expect(merged.header).toContain('extern T_raw peak;');
    expect(merged.ids).toEqual([]);
  });

  it('can use a name that two arms define, and that nothing used before', () => {
    const arms = 'extern T base;\n#ifdef FIXED\n#define RATE ((T)2)\n#else\n#define RATE (base + 1)\n#endif\n';
    const { after } = run({ 't.h': `typedef int T;\n${arms}`, 't.c': '#include "t.h"\nT base;\n' });
    const merged = run({ ...after, 'new.c': '#include "t.h"\nT f(void) { return RATE; }\n' });
    expect(merged.after['new.c']).toContain('return T_(RATE);');
    expect(merged.diagnostics.filter(({ id }) => id === 'configuration-left')).toEqual([]);
  });

  it('suits every base of the type', () => {
    const typedefs = '#ifdef SMALL\ntypedef unsigned char T;\n#else\ntypedef unsigned T;\n#endif\n';
    const first = run({ 't.h': typedefs, 't.c': '#include "t.h"\nT t;\n' }).after;
    const { after } = run({ ...first, 'new.c': '#include "t.h"\nint f(T a, T b) { return a + b > b; }\n' });
    expect(after['new.c']).toContain('value_T(a) + value_T(b) > value_T(b)');
  });

  it('keeps the order of its reads, unless it was written for the struct', () => {
    const header = 'extern T total; int next(void); void two(T, int);';
    expect(caughtUp(header, 'void f(void) { use(1); two(total, next()); }').code).not.toContain('two(total,');
    expect(caughtUp(header, 'void f(void) { use(T_(1)); two(total, next()); }').code).toContain('two(total,');
  });

  it('takes the braces from a table that it makes keep its base', () => {
    const header = 'static T table[] = { { 1 }, { 2 } };';
    const result = caughtUp(
      header,
      'int f(void) { return table[0]; }\nchar *p = (char *)&table;\n#pragma omp threadprivate(table)\nvoid g(void) {\n#pragma omp parallel reduction(+:table)\n{ table[0] += 1; }\n}',
    );
    expect(result.header).toBe('static T_raw table[] = { 1, 2 };');
  });
});
