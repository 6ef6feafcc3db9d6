/** C23 and C2y, which the compilers at hand may lack. These tests look at the text that the migration gives. */
import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';

/** Each line that changes is written `before  =>  after`. */
function expectMigrated(example: string): void {
  const lines = example.split('\n').map((line) => line.trim().split(/\s+=>\s+/));
  const project = scratch({ 'a.c': `${lines.map(([before]) => before).join('\n')}\n` });
  const args = ['--type', 'T', '--no-compile', '--strict'];
  expect(project.strongify([...args, '--write', '--', '-std=c2x'])).toMatchObject({ status: 0 });
  const migrated = project.read('a.c').replace(/^[^]*strongify: end.*\n/, '');
  expect(migrated.trim().split('\n')).toEqual(lines.slice(1).map((line) => line.at(-1)));
  expect(project.strongify([...args, '--check', '--', '-std=c2x']).status).toBe(0);
}

it('tests the variable that an if or a switch declares', () =>
  expectMigrated(`typedef int T;
    #define WHEN(name, given) if (T name = given)  =>  #define WHEN(name, given) if (T_raw name = given)
    int f(T t, long x) {
      if (T x = t) return 1;                       =>  if (T x = t; value_T(x)) return 1;
      else if (T y = 2; y > x) return y;           =>  else if (T y = T_(2); gt_T(y, x)) return value_T(y);
      switch (auto x = t) { case 1: return x; }    =>  switch (auto x = t; value_T(x)) { case 1: return value_T(x); }
      if ([[maybe_unused]] int n = t) return n;    =>  if ([[maybe_unused]] int n = value_T(t)) return n;
      if (T *p = &t) return 0;
      WHEN(w, 3) return w;
      return x;
    }`));

it('gives the base to the operators that need one', () =>
  expectMigrated(`typedef int T;
    enum e : T { A };                              =>  enum e : T_raw { A };
    int most = _Maxof(T);                          =>  int most = _Maxof(T_raw);
    int kind = __builtin_classify_type(T);         =>  int kind = __builtin_classify_type(T_raw);
    int chosen = _Generic(T, int: 1);              =>  int chosen = _Generic(T_raw, int: 1);
    T all[3];
    int count = _Countof all + countof(all) + _Countof(T[2]);`));

it('counts the elements of a base that is an array', () =>
  expectMigrated(`typedef int T[3];
    T one, two[2];
    int a = _Countof(one) + _Countof(T);           =>  int a = _Countof(one.value) + _Countof(T_raw);
    int b = _Countof(two) + _Countof two[0];       =>  int b = _Countof(two) + _Countof two[0].value;`));

it('keeps two definitions of a struct compatible', () =>
  expectMigrated(`typedef int T;
    struct pair { T a; T b; };                     =>  struct pair { T_raw a; T b; };
    struct pair { int a; T b; };
    void take(struct point { int x; } p);
    void f(struct pair p) {
      struct point { T x; } q = { 1 };             =>  struct point { T_raw x; } q = { 1 };
      struct pair { T a; T b; } both[] = { p, p }; =>  struct pair { T_raw a; T b; } both[] = { p, p };
      { struct point { T y; } other; }
      take(q);
    }`));

it('reads the rest of the newer syntax', () =>
  expectMigrated(`typedef int T;
    constexpr T limit = 0o17;                      =>  constexpr T_raw limit = 0o17;
    constexpr auto same = limit;
    int table[same];
    void f(T t) {
      auto static once = (T)1;                     =>  auto static once = (T_raw)1;
      typeof_unqual(t) u = {};
      _Defer t += u;                               =>  _Defer t = add_T(t, u);
      outer: while (t) break outer;                =>  outer: while (value_T(t)) break outer;
    #if 0o10 == 8
      t = '\\x{41}';                               =>  t = T_('\\x{41}');
    #endif
    }`));
