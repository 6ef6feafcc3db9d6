/**
 * Random statements of the kinds that only a struct can get wrong: calls with effects at any depth, volatile
 * accesses, addresses of elements, initialiser macros and tests of types. Each has variables and functions of its
 * own, so that a declaration that keeps its base for one does not spare the others.
 */
import fc from 'fast-check';
import { it } from 'vitest';
import { describeWith, propertyRuns } from '../support/tools.js';
import { judgeRandom } from '../migrate/judge.js';

const BASES = ['char', 'unsigned char', 'short', 'int', 'unsigned', 'long', 'unsigned long', 'float', 'double'];
const TRIALS = 24;

/** The thread sanitizer calls a hook for each volatile access. These count those to static objects. */
const HOOKS = `#ifdef __clang__
#define HOOK __attribute__((disable_sanitizer_instrumentation)) void
#else
#define HOOK __attribute__((no_sanitize("thread"))) void
#endif
#define SIZED(n) HOOK __tsan_volatile_read##n(void *p) { if ((char *)p < &end) loads += n; } HOOK __tsan_volatile_write##n(void *p) { if ((char *)p < &end) stores += n; } \\
    HOOK __tsan_read##n(void *p) {} HOOK __tsan_write##n(void *p) {} HOOK __tsan_unaligned_read##n(void *p) {} HOOK __tsan_unaligned_write##n(void *p) {}
extern char end;
int loads, stores;
SIZED(1) SIZED(2) SIZED(4) SIZED(8) SIZED(16)
HOOK __tsan_init(void) {} HOOK __tsan_func_entry(void *p) {} HOOK __tsan_func_exit(void *p) {}
HOOK __tsan_read_range(void *p, unsigned long n) {} HOOK __tsan_write_range(void *p, unsigned long n) {}
`;
const COUNTING = ['-fsanitize=thread', '-nodefaultlibs', '-Wl,--no-as-needed', '-lc'];
const BUILDS = [
  ['gcc', '-O0', ...COUNTING, '--param=tsan-distinguish-volatile=1'],
  ['clang', '-O0', ...COUNTING, '-fno-sanitize-link-runtime', '-mllvm', '-tsan-distinguish-volatile'],
  ['gcc', '-O2'],
  ['gcc', '-O2', '-D_FORTIFY_SOURCE=2'],
  ['clang', '-O2', '-D_FORTIFY_SOURCE=2'],
];

const prelude = (base: string) => `#include <stdio.h>
#include <string.h>
typedef ${base} T;
extern int loads, stores;
struct box { T m; int at; T row[4]; };
#define INC(x) ((x)++)
#define PUT(x, v) do { (x) = (v); } while (0)
#define BOX(v) { (v), 1, { v, (v) + 1 } }
#define NAMED_BOX(v) { .row[1] = (v), .m = v }
#define SAME(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define KIND(x) _Generic((x), ${base}: 1, ${base} *: 2, ${base} **: 3, ${base} (*)[4]: 4, ${base} (*)(void): 5, default: 6)
#define LARGER(a, b) ({ __typeof__(a) a_ = (a); __typeof__(b) b_ = (b); a_ > b_ ? a_ : b_; })
static void show(double x) { printf("%g ", x); }
static void pair(T a, T b) { show(a); show(b); }
static void fill(${base} *to, int n) { snprintf((char *)to, n * sizeof *to, "%d", n); }
`;

function trial(choose: (count: number) => number): string {
  const pick = <Item>(...from: Item[]) => from[choose(from.length)];
  const object = () =>
    pick('g@', 'g@', 'b@.m', 'p@->m', '*q@', 'row@[i@]', 'p@->row[p@->at]', 'own', 'dev@.m', 'plain@[i@]', 'd@.row[1]');
  const effect = () =>
    pick(
      `${pick('g@', 'b@.m', 'p@->m', '*q@', '(*q@)', 'row@[0]', 'dev@.m')} += 3;`,
      pick('i@++;', '++i@;', 'INC(i@);', 'PUT(i@, 2);', '*at@ = 2;', 'p@->at++;', 'INC(g@);', 'PUT(p@->m, 9);'),
      pick(
        'p@ = &c@;',
        'q@ = row@;',
        'b@ = c@;',
        'd@ = c@;',
        '*p@ = c@;',
        'memset(&b@, 0, sizeof b@);',
        'show(dev@.m);',
      ),
      '{ int n = 0; n++; }',
    );
  const reach = () => pick(effect(), 'deep@();', 'deep@();', 'middle@();', 'hook@();');
  const call = () => pick('f@()', 'f@()', 'h@()', 'bump@(&own)', '(T)f@()', '(T)h@()');
  const value = (depth = 2): string =>
    depth === 0
      ? pick(object(), object(), call(), '2')
      : pick(
          () => value(0),
          () => value(0),
          () => `(${value(depth - 1)} ${pick('+', '+', '-', '*', '<', '==')} ${value(depth - 1)})`,
          () => `(${value(0)} ? ${value(depth - 1)} : ${value(0)})`,
          () => `LARGER(${value(0)}, ${value(0)})`,
        )();
  const argument = () =>
    pick(call(), call(), object(), `(T)${object()}`, `(0, ${object()})`, `(spare@ ? g@ : ${object()})`);
  const target = () => pick(object(), object(), 'find@()->m', 'row@[h@()]', 'plain@[h@()]');
  const typed = () => pick('g@', 'row@', '&row@', '&row@[1]', 'q@', '&q@', 'plain@', 'f@', 'g@ + 1', '(T)1', 'p@->row');
  const statement = pick(
    () => `${target()} ${pick('=', '=', '+=', '*=')} ${value()};`,
    () => `${target()} = ${call()};`,
    () => `${target()} = ${value(1)};`,
    () => `show(${value()});`,
    () => `show(g@ ${pick('+', '-', '*', '>')} ${value(1)});`,
    () => `pair(${argument()}, ${argument()});`,
    () => `pair(${value(1)}, ${value(1)});`,
    () => pick('show(dev@.m = g@);', 'b@.m = dev@.row[1] = dev@.m;', '(void)dev@.m;', 'dev@.m, dev@.row[0]++;'),
    () => `${pick('fill(&row@[1], 3)', 'fill(&p@->row[1], 3)', 'memset(&row@[1], 0, 2 * sizeof(T))')};`,
    () => `${pick('', 'static ')}struct box made = ${pick('BOX', 'NAMED_BOX')}(${pick('7', '(T)7')}); c@ = made;`,
    () => `struct box made = ${pick('BOX', 'NAMED_BOX')}(${object()}); c@ = made;`,
    () => pick(`show(KIND(${typed()}));`, `show(SAME(${typed()}, ${typed()}));`),
  )();
  return `static struct box b@ = BOX(4), c@ = BOX(20), d@ = BOX(9), *p@ = &b@;
static volatile struct box dev@;
static T g@ = 1, row@[4] = { 5, 6, 7, 8 }, *q@ = &${pick('g@', 'b@.m', 'row@[3]')};
static BASE plain@[4] = { 2, 3, 4, 5 };
static int i@, spare@, *at@ = &${pick('i@', 'spare@', 'b@.at')};
static void deep@(void) { ${Array.from({ length: pick(1, 2, 6) }, effect).join(' ')} }
static void middle@(void) { deep@(); }
static void (*hook@)(void) = middle@;
static void wrap@(void) { ${reach()} }
static T f@(void) { ${pick(reach(), 'wrap@();')} return 3; }
static int h@(void) { ${reach()} return 1; }
static struct box *find@(void) { ${pick('', effect())} return p@; }
static T bump@(T *t) { return *t += 2; }
static void trial@(void)
{
    T own = 2;
    ${statement}
    show(own); show(g@); show(b@.m); show(c@.m); show(loads); show(stores); show(dev@.m);
    for (int k = 0; k < 4; k++) { show(row@[k]); show(plain@[k]); show(b@.row[k]); show(c@.row[k]); }
    puts("@");
}
`;
}

function program(base: string, choose: (count: number) => number): string {
  const numbers = Array.from({ length: TRIALS }, (_, i) => `${i}`);
  const trials = numbers.map((i) => trial(choose).replaceAll('@', i).replace('BASE', base));
  return `${prelude(base)}${trials.join('')}int main(void) { ${numbers.map((i) => `trial${i}();`).join(' ')} return 0; }\n`;
}

describeWith('gcc', 'clang')('random statements', () => {
  it('keep their order, their volatile accesses and their types', { timeout: 3_600_000 }, async () => {
    const choices = fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat())));
    await fc.assert(
      fc.asyncProperty(fc.noShrink(fc.noBias(fc.constantFrom(...BASES))), choices, (base, stream) => {
        const files = { 'main.c': program(base, (count) => stream.next().value % count), 'hooks.c': HOOKS };
        return judgeRandom(files, { entry: 'main.c', types: ['T'], flags: ['-fwrapv'], builds: BUILDS });
      }),
      propertyRuns(2),
    );
  });
});
