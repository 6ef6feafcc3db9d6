/** What a program's output cannot show: accesses to a device, and syntax that the compilers at hand lack. */
import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';
import { describeWith } from '../support/tools.js';

const WRITE = ['--type', 'T', '--write'];

describeWith('clang')('a volatile object', () => {
  const SOURCE = `typedef unsigned T;
struct timer { volatile T count, reload; };
T use(T);
void chain(struct timer *t, T n) { t->count = t->reload = n; }
T copy(struct timer *t, T n) { t->count = t->reload; (void)t->count; t->count += n; return use(t->reload + n); }
`;

  it('is loaded and stored as before, and never copied as a struct', () => {
    const project = scratch({ 'a.c': SOURCE });
    const accesses = () =>
      project.run('clang', ['-S', '-emit-llvm', '-o', '-', 'a.c']).stdout.match(/(load|store) volatile i32|i1 true\)/g);
    const before = accesses();
    expect(before).toHaveLength(8);
    expect(project.strongify(WRITE).status).toBe(0);
    expect(project.read('a.c')).toContain('t->reload.value');
    expect(accesses()).toEqual(before);
  });
});

it('keeps the base of what #embed initialises, and answers __has_embed', () => {
  const project = scratch({
    'one.bin': 'A',
    'a.c': `typedef int T;
T bytes[] = {
#embed "one.bin"
};
#if __has_embed("one.bin" limit(1)) == 1 && !__has_embed(<none.bin>)
T found = 1;
#endif
`,
  });
  // The compiler at hand may lack both, so the run is given none.
  expect(project.strongify([...WRITE, '--strict', '--', '-std=c2x'], { env: { PATH: '' } }).status).toBe(0);
  expect(project.read('a.c')).toContain('T_raw bytes[] = {\n#embed "one.bin"\n};');
  expect(project.read('a.c')).toContain('T found = { 1 };');
});

it('respells the member of a switchable type, which its scalar form lacks', () => {
  const project = scratch({ 'a.c': 'typedef unsigned T;\nT next(T t) { return t + 1; }\n' });
  project.strongify([...WRITE, '--switchable']);
  const added = 'unsigned sum(T t, T *p) { T u = { .value = 1 }; return t.value + p->value + u.value; }\n';
  project.write({ 'a.c': project.read('a.c') + added });
  expect(project.strongify(['--type', 'T', '--check']).status).toBe(1);
  expect(project.strongify(WRITE).status).toBe(0);
  expect(project.read('a.c')).toContain('T u = { 1 }; return T_member(t) + T_member(*p) + T_member(u);');
  for (const flags of [[], ['-DSTRONGIFY_SCALAR']])
    expect(project.compile({ flags: ['-c', ...flags] }).stderr).toBe('');
});
