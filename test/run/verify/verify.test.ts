import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { differences } from '../../../src/base/edit/merge.js';
import { traceOf } from '../../../src/base/edit/trace.js';
import { type Migration, refusal, type TypeReport } from '../../../src/run/migrate/model.js';
import { openProject } from '../../../src/project/index.js';
import { verify } from '../../../src/run/verify/index.js';
import { type Scratch, scratch } from '../../support/run.js';
import { describeWith } from '../../support/tools.js';

/** A block written by hand, so that these tests can pair it with right and wrong rewrites alike. */
const STRONG = `#ifdef STRONGIFY_SCALAR
typedef unsigned char level;
#define level_(v) ((unsigned char)(v))
#define value_level(a) (a)
#define add_level(a, b) ((unsigned char)((a) + (b)))
#define level_init(v) v
#else
typedef struct { unsigned char value; } level;
static inline level level_(unsigned char v) { level r; r.value = v; return r; }
static inline unsigned char value_level(level a) { return a.value; }
static inline level add_level(level a, level b) { return level_((unsigned char)(a.value + b.value)); }
#define level_init(v) { v }
#endif
`;

interface Trial {
  flags?: string[];
  compiler?: string;
  status?: TypeReport['status'];
  scalarTexts?: Record<string, string>;
}

function check(
  project: Scratch,
  after: Record<string, string>,
  { flags = [], compiler, status = 'migrated', scalarTexts }: Trial = {},
) {
  const byPath = (texts: Record<string, string>) =>
    new Map(Object.entries(texts).map(([name, text]) => [project.path(name), text]));
  const edited = (texts: Record<string, string>) => {
    const files = byPath(texts);
    const traces = [...files].map(([path, text]) => {
      const original = readFileSync(path, 'latin1');
      return [path, traceOf(original, () => differences(original, text))];
    });
    return { texts: files, origins: new Map(traces) };
  };
  const migration: Migration = {
    ...edited(after),
    asSwitchable: () => edited({ ...after, ...scalarTexts }),
    migratedBefore: status === 'migrated' ? [] : ['level'],
    types: [{ name: 'level', status, files: [], sites: {} }],
    mixes: [],
    markedMixes: [],
    unanalysed: [],
    reading: refusal([]).reading,
    diagnostics: [],
  };
  return verify(openProject({ cwd: project.root, paths: ['.'], flags, compiler, exclude: [] }), migration, { jobs: 2 });
}

const HEAD = '#include "level.h"\n';

function rewrite(before: string, after: string, trial?: Trial) {
  const project = scratch({ 'level.h': 'typedef unsigned char level;\n', 'a.c': HEAD + before });
  return check(project, { 'level.h': STRONG, 'a.c': HEAD + after }, trial);
}

const ids = ({ diagnostics }: { diagnostics: readonly { id: string }[] }) => diagnostics.map(({ id }) => id);

for (const compiler of ['gcc', 'clang']) {
  describeWith(compiler)(`with ${compiler}`, () => {
    const MEAN = 'int other(int x) { return x + 1; }\nint mean(level a, level b) { return (a + b) / 2; }\n';

    it('finds a right rewrite identical', async () => {
      const result = await rewrite(MEAN, MEAN.replace('a + b', 'value_level(a) + value_level(b)'), { compiler });
      expect(result).toMatchObject({
        passed: true,
        units: 1,
        diagnostics: [],
        scalar: { functions: { total: 2, identical: 2 } },
      });
    });

    it('catches a rewrite that loses the promotion', async () => {
      const result = await rewrite(MEAN, MEAN.replace('(a + b)', 'value_level(add_level(a, b))'), { compiler });
      expect(result.scalar!.functions).toEqual({ total: 2, identical: 1, differing: [{ name: 'mean', unit: 'a.c' }] });
      expect(result.diagnostics).toMatchObject([{ id: 'code-differs', message: expect.stringContaining('mean') }]);
    });

    it.each([
      ['a constant', 'double f(double x) { return x * 0.1; }', '0.1', '0.1f'],
      ['a string', 'const char *f(void) { return "one"; }', 'one', 'two'],
      ['a static table', 'int f(int i) { static const int t[] = { 1, 5, 2, 9 }; return t[i]; }', '9', '8'],
      [
        'a jump table',
        'void g(int);\nvoid f(int i) { switch (i) { case 0: g(4); case 1: g(7); case 2: g(1); case 3: g(9); case 4: g(2); case 6: g(3); } }',
        'case 4',
        'case 5',
      ],
    ])('compares %s by its content', async (_, source, old, now) => {
      expect((await rewrite(source, source.replace(old, now), { compiler })).scalar!.functions.differing).toEqual([
        { name: 'f', unit: 'a.c' },
      ]);
    });

    it('fails on data with other values', async () => {
      const result = await rewrite(
        'level t[2] = { 1, 2 }, u[2] = { 1, 2 };',
        'level t[2] = { level_init(1), level_init(2) }, u[2] = { level_init(1) };',
        { compiler },
      );
      expect(result).toMatchObject({
        passed: false,
        diagnostics: [{ id: 'data-differs' }],
        struct: { data: { differing: [{ name: 'u' }] } },
      });
    });

    it.each([
      ['function', 'int kept(void) { return 1; }\n', 'int lost(void) { return 2; }\n', ''],
      ['variable', 'int kept;\n', 'level lost;\n', ''],
      [
        'function that is now static',
        'int kept;\n',
        'int lost(void) { return 2; }\n',
        'static int lost(void) { return 2; }\n',
      ],
    ])('fails if an external %s is gone', async (_, kept, before, after) => {
      expect(await rewrite(kept + before, kept + after, { compiler, flags: ['-fcommon'] })).toMatchObject({
        passed: false,
        diagnostics: [{ id: 'symbol-vanished', message: expect.stringContaining('lost') }],
      });
    });

    it('sees no difference in line numbers, paths, assertion texts or label numbers', async () => {
      const source = `#include <assert.h>
const char *const here = __FILE__;
int line(void) { static int calls; return __LINE__ + calls++; }
double scale(level a, double x) { assert(a > 1); return x * 0.3; }
`;
      const added = 'double added(double x) { static int calls; return x > 2 ? x * 0.7 : calls++; }\n\n';
      const result = await rewrite(source, added + source.replace('a > 1', 'value_level(a) > 1'), { compiler });
      expect(result.scalar!.functions).toMatchObject({ total: 2, identical: 2 });
      expect(result.scalar!.data.differing.map(({ name }) => name)).not.toContain('here');
    });

    it('fails on a new error, and places it in the original', async () => {
      const result = await rewrite(MEAN, `\n\n${MEAN}`, { compiler });
      expect(result).toMatchObject({
        passed: false,
        diagnostics: [{ id: 'new-error', place: { file: { display: 'a.c' } } }],
      });
      const { file, offset } = result.diagnostics[0]!.place!;
      expect([file.text, file.text.slice(offset, offset + 3)]).toEqual([HEAD + MEAN, '+ b']);
    });

    it('fails on a new warning, but not on an old one', async () => {
      const source = 'int f(level a) { int old; return a; }\nint g(void) { return 0; }\n';
      const right = source.replace('return a', 'return value_level(a)');
      const trial = { compiler, flags: ['-Wall', '-Werror'] };
      expect(await rewrite(source, right, trial)).toMatchObject({ passed: true, diagnostics: [] });
      const result = await rewrite(source, right.replace('return 0', 'int fresh; return 0'), trial);
      expect(result.passed).toBe(false);
      expect(result.diagnostics[0]).toMatchObject({ id: 'new-warning', message: expect.stringContaining('fresh') });
    });
  });
}

describeWith('gcc')('a warning that needs the optimiser', () => {
  const source = 'int t[2];\nint f(void) { int i = 1; return t[i]; }\n';
  const trial = (...flags: string[]) =>
    rewrite(source, source.replace('i = 1', 'i = 2'), { compiler: 'gcc', flags: ['-Wall', ...flags] });

  it('counts only if the project optimises', async () => {
    expect(ids(await trial())).toEqual(['code-differs']);
    expect(ids(await trial('-O2'))).toEqual(['new-warning', 'code-differs']);
  });
});

describe('units', () => {
  const USE = `${HEAD}int get(level *p) { return *p; }\n`;
  const REWRITTEN = USE.replace('return *p', 'return value_level(*p)');
  const WEAK = { 'level.h': 'typedef unsigned char level;\n', 'a.c': USE };
  const AFTER = { 'level.h': STRONG, 'a.c': REWRITTEN };

  it('leaves out included sources and unaffected ones, and reports those that never compiled', async () => {
    const project = scratch({
      ...WEAK,
      'b.c': `${HEAD}#include "part.c"\n`,
      'part.c': 'int size(void) { return sizeof(level); }\n',
      'unaffected.c': 'int zero(void) { return 0; }\n',
      'windows.c': `${HEAD}#include <no-such-header.h>\n`,
    });
    const result = await check(project, AFTER);
    expect(result).toMatchObject({
      passed: true,
      units: 2,
      skipped: ['windows.c'],
      scalar: { functions: { total: 2 } },
    });
    expect(ids(result)).toEqual(['unit-not-verified']);
  });

  it('requires code that is caught up to compile afterwards', async () => {
    const project = scratch({ 'level.h': STRONG, 'a.c': USE });
    expect(await check(project, { 'a.c': REWRITTEN }, { status: 'already-migrated' })).toMatchObject({
      passed: true,
      skipped: ['a.c'],
    });
    expect(ids(await check(project, { 'a.c': `${USE}\n` }, { status: 'already-migrated' }))).toEqual(['new-error']);
  });

  it.each([
    ['no unit', {}],
    ['no unit that compiles', { 'a.c': `${HEAD}#error another target\n` }],
    ['no function or variable', { 'a.c': HEAD }],
  ])('fails with %s to compare', async (_, units) => {
    const result = await check(scratch({ 'level.h': WEAK['level.h'], ...units }), { 'level.h': STRONG });
    expect([result.passed, ids(result).at(-1)]).toEqual([false, 'nothing-verified']);
  });

  it('holds an error in scalar form against the migration only if that form is written', async () => {
    const broken = { 'a.c': USE.replace('return *p', 'return p->value') };
    expect(await check(scratch(WEAK), AFTER, { scalarTexts: broken })).toMatchObject({
      passed: true,
      diagnostics: [{ id: 'no-scalar-form' }],
    });
    expect(await check(scratch(WEAK), { ...AFTER, ...broken })).toMatchObject({
      passed: false,
      diagnostics: [{ id: 'new-error' }],
    });
  });

  it('copes with code that makes names of __LINE__', async () => {
    const cases =
      'int step(int at) { switch (at) {\ncase __LINE__: return 1;\ncase __LINE__: return 2; } return 0; }\n';
    const result = await check(scratch({ ...WEAK, 'a.c': USE + cases }), { ...AFTER, 'a.c': REWRITTEN + cases });
    expect(result).toMatchObject({ units: 1, diagnostics: [] });
  });

  it('follows links and include folders into the copy, and writes nothing anywhere', async () => {
    const project = scratch({
      'src/level.h': WEAK['level.h'],
      'my app/a.c': `#include "../../shared.h"\n${USE}`,
      'include/keep': '',
      '../shared.h': '',
      '../tmp/keep': '',
    });
    symlinkSync(project.path('src/level.h'), project.path('include/level.h'));
    vi.stubEnv('TMPDIR', project.path('../tmp'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const tree = project.tree();
    const result = await check(project, { 'src/level.h': STRONG, 'my app/a.c': REWRITTEN }, { flags: ['-Iinclude'] });
    expect(result).toMatchObject({ passed: true, units: 1, diagnostics: [] });
    expect(project.tree()).toEqual(tree);
    expect(readdirSync(project.path('../tmp'))).toEqual(['keep']);
  });
});
