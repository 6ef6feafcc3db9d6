import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { elementsOf } from '../../../src/c/parse/initialisers.js';
import type { Initialiser } from '../../../src/c/syntax/syntax.js';
import { bare, type CType } from '../../../src/c/types/types.js';
import { spellType } from '../../../src/decide/mixes/spell.js';
import { probed } from '../preprocess/support.js';
import { scratch } from '../../support/run.js';
import { describeWith, propertyRuns } from '../../support/tools.js';
import { check, expressionsOf, showType } from './support.js';

const TYPES = [
  '_Bool',
  'char',
  'signed char',
  'unsigned char',
  'short',
  'unsigned short',
  'int',
  'unsigned',
  'long',
  'unsigned long',
  'long long',
  'unsigned long long',
  'enum positive',
  'enum negative',
  'enum small',
  'enum wide',
];
const FLOATING = ['float', 'double', 'long double'];
const PRELUDE = `
  typedef int T; T t;
  enum positive { P = 3 }; enum negative { N = -2 }; enum __attribute__((packed)) small { S = 200 }; enum wide { W = 0x100000000 };
  struct { unsigned narrow : 3, full : 32; int sign : 5; _Bool flag : 1; unsigned long part : 20; } bits;
  ${TYPES.map((type, index) => `${type} i${index};`).join(' ')}
  ${[...FLOATING, 'float _Complex', 'double _Complex'].map((type, index) => `${type} f${index};`).join(' ')}
`;
const INTEGER_CONSTANTS = [
  '0',
  '1',
  '7',
  '255',
  '017',
  '0b101',
  '2147483647',
  '2147483648',
  '0x7fffffff',
  '0x80000000',
  '4294967295u',
  '0xffffffffffffffff',
  '3u',
  '5l',
  '9ul',
  '1ll',
  '6ULL',
  "'a'",
  "'\\377'",
  "'\\n'",
  "L'x'",
  "u'x'",
  "U'\\x41'",
  'P',
  'N',
  'S',
  'W',
  'sizeof(long)',
  'sizeof "ab\\0" "c"',
  'sizeof(short[3][2])',
  'sizeof "\\\\0\\n"',
];
const FLOATING_CONSTANTS = ['0.1', '0.1f', '2.5', '1e3f', '0x1.8p1', '.5L', '3.'];

function expressions(integerLeaves: string[], floatingLeaves: string[]) {
  const depth = { maxDepth: 4, depthIdentifier: 'expression' };
  const join = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((each) => each.join(' '));
  const word = (text: string) => fc.constantFrom(...text.split(' '));
  const inBrackets = (part: fc.Arbitrary<string>) => part.map((text) => `(${text})`);
  const { integer, floating } = fc.letrec<{ integer: string; floating: string }>((tie) => ({
    integer: fc.oneof(
      depth,
      fc.constantFrom(...integerLeaves),
      join(word('+ - ~ !'), tie('integer')),
      join(inBrackets(fc.constantFrom(...TYPES)), tie('integer')),
      join(tie('integer'), word('+ - * & | ^ < <= == != && ||'), tie('integer')),
      inBrackets(join(inBrackets(tie('integer')), word('/ % << >>'), word('1 3 7u 5L'))),
      inBrackets(join(tie('integer'), word('?'), fc.oneof(tie('integer'), fc.constant('')), word(':'), tie('integer'))),
    ),
    floating: fc.oneof(
      depth,
      fc.constantFrom(...floatingLeaves),
      join(inBrackets(fc.constantFrom(...FLOATING)), inBrackets(tie('integer'))),
      join(tie('floating'), word('+ - *'), fc.oneof(tie('floating'), inBrackets(tie('integer')))),
      inBrackets(join(tie('integer'), word('?'), tie('floating'), word(':'), inBrackets(tie('integer')))),
    ),
  }));
  return fc.oneof(integer, floating);
}

function plainSpelling(type: CType): string {
  const shape = bare(type);
  return shape.kind === 'integer' ? shape.name : spellType(shape);
}

/** Has the compiler confirm the type, and any value, that the checker finds for each expression. */
function disagreements(prelude: string, texts: string[]): { errors: string[]; values: number } {
  const checked = check(`${prelude}\nvoid f(void) {\n${texts.map((text) => `t, (${text});`).join('\n')}\n}`, ['T'], {
    compiler: probed('gcc'),
  });
  expect(checked.diagnostics).toEqual([]);
  const found = expressionsOf(checked).flatMap((each) =>
    each.kind === 'binary' && each.right.kind === 'group' ? [each.right] : [],
  );
  expect(found).toHaveLength(texts.length);
  const claims = found.map(({ type, value }, index) => {
    const text = `(${texts[index]})`;
    const written =
      typeof value === 'bigint' ? `(__typeof__${text})${BigInt.asUintN(64, value)}ull` : value?.toExponential(20);
    const same = written === undefined ? '' : `_Static_assert(${text} == ${written}, "value");`;
    return `_Static_assert(__builtin_types_compatible_p(__typeof__${text}, ${plainSpelling(type)}), "type"); ${same}`;
  });
  const input = `${prelude}\nvoid f(void) {\n#line 1\n${claims.join('\n')}\n}`;
  const { stderr } = spawnSync('gcc', ['-fsyntax-only', '-w', '-fwrapv', '-xc', '-'], {
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const errors = [...stderr.matchAll(/^<stdin>:(\d+):\d+: error: (.*)/gm)].map(
    ([, line, message]) => `${claims[Number(line) - 1]}: ${message}`,
  );
  return { errors, values: found.filter(({ value }) => value !== undefined).length };
}

const POINTER_PRELUDE = `
  typedef int T; T t; typedef char row[4]; typedef int handler(int);
  struct point { int x; const long y; union { short tag; row name; }; struct point *next; } point, *pointer, points[2];
  const struct point fixed; const row label; int n, grid[2][3], listed[] = { 1, 2, [6] = 3 }; char text[] = "abc";
  struct point flat[] = { 1, 2, 3, 0, 4 }; int plain[] = { 1, 2, 3, };
  void *any; const int *readable; handler *callback, function; _Atomic(long) shared; __builtin_va_list list;
  typedef unsigned wide __attribute__((mode(DI))); wide w; unsigned __int128 big;
`;
const POINTER_EXPRESSIONS = `
  &point; &fixed.x; &fixed.name[1]; &pointer->next->y; &points->tag; &label[0]; &grid; grid[1]; grid + 1; *grid + 1; &1[grid]; &listed; &text;
  &flat; &plain; pointer - points; n + pointer; n ? any : readable; n ? 0 : pointer; n ? (void *)0 : pointer; n ? &n : readable; (n, text);
  callback(1); (**callback)(1); &function; n ? function : callback; pointer++; *pointer++; -pointer->tag++; !any; &"ab"; &L"ab"; &u"a" "b";
  &(int[]){ 1, 2 }; (struct point){ 0 }.next; sizeof point; sizeof (grid)[0]; _Alignof(row); shared + 1; w + 1; big * n; n = 2.5; n <<= 1L;
  ({ short s = 1; s; }); ({ ; }); _Generic(text, char *: 1.0f, default: 1); _Generic(fixed.x, long: 1L, int: 'a'); __builtin_choose_expr(0, 1, 2u);
  __builtin_va_arg(list, double); __builtin_offsetof(struct point, name[2]); __builtin_expect(n, 0); __builtin_bswap16(1); __builtin_fabsf(1);
  __atomic_load_n(&w, 0); __sync_fetch_and_add(&n, 1); __builtin_add_overflow(1, 2, &n); __real__ (float _Complex)1; 2.0if * 2.0;
  (__typeof__(grid[0]) *)any; (int (*(*)(void))[2])any; __extension__ 1LL
`
  .split(/;(?![^{]*})/)
  .map((text) => text.trim());

describeWith('gcc')('the checker agrees with gcc', () => {
  const { numRuns, seed } = propertyRuns(600);

  it('on the types of arithmetic', () => {
    const integers = [
      ...TYPES.map((_, index) => `i${index}`),
      ...['narrow', 'full', 'sign', 'flag', 'part'].map((name) => `+bits.${name}`),
      'P',
      '1u',
    ];
    const texts = fc.sample(
      expressions([...integers, '(bits.narrow - 1)', '(bits.full * bits.part)'], ['f0', 'f1', 'f2', 'f3', 'f4']),
      { numRuns, seed },
    );
    expect(disagreements(PRELUDE, texts).errors).toEqual([]);
  });

  it('on the values of constants', () => {
    const texts = fc.sample(expressions(INTEGER_CONSTANTS, FLOATING_CONSTANTS), { numRuns, seed });
    const { errors, values } = disagreements(PRELUDE, texts);
    expect(errors).toEqual([]);
    expect(values).toBeGreaterThan(numRuns * 0.7);
  });

  it('on pointers, arrays, members and builtins', () => {
    expect(disagreements(POINTER_PRELUDE, POINTER_EXPRESSIONS).errors).toEqual([]);
  });
});

type Shape =
  'leaf' | { array: Shape; length: number } | { keyword: 'struct' | 'union'; members: Shape[]; anonymous: boolean };

const { shape } = fc.letrec<{ shape: Shape }>((tie) => ({
  shape: fc.oneof(
    { maxDepth: 3 },
    fc.constant('leaf' as const),
    fc.record({ array: tie('shape'), length: fc.integer({ min: 1, max: 3 }) }),
    fc.record({
      keyword: fc.constantFrom('struct' as const, 'struct' as const, 'union' as const),
      members: fc.array(tie('shape'), { minLength: 1, maxLength: 3 }),
      anonymous: fc.boolean(),
    }),
  ),
}));

/** An object whose scalar members each have a typedef of their own. */
class Subject {
  readonly typedefs: string[] = [];
  readonly leaves: { path: string; typedef: string }[] = [];
  readonly subobjects: string[] = [];
  private names = 0;

  constructor(private readonly id: number) {}

  declare(of: Shape, declarator: string, paths: string[], mayBeAnonymous = false): string {
    if (typeof of === 'object' && 'keyword' in of) {
      const anonymous = mayBeAnonymous && of.anonymous;
      if (!anonymous) this.subobjects.push(...paths);
      const bases = anonymous ? paths.map((path) => path.replace(/\.\w+$/, '')) : paths;
      const members = of.members.map((member) => {
        const name = `m${this.names++}`;
        return this.declare(
          member,
          name,
          bases.map((path) => `${path}.${name}`),
          true,
        );
      });
      return `${of.keyword} { int : 2; ${members.join(' ')} } ${anonymous ? '' : declarator};`;
    }
    this.subobjects.push(...paths);
    if (of !== 'leaf') {
      const elements = paths.flatMap((path) => Array.from({ length: of.length }, (_, index) => `${path}[${index}]`));
      return this.declare(of.array, `${declarator}[${of.length}]`, elements);
    }
    const typedef = `L${this.id}_${this.typedefs.length}`;
    this.typedefs.push(typedef);
    this.leaves.push(...paths.map((path) => ({ path, typedef })));
    return `${typedef} ${declarator};`;
  }
}

function targetsOf(initialiser: Initialiser): [bigint, string][] {
  if (initialiser.kind === 'list') return [...elementsOf(initialiser)].flatMap(targetsOf);
  return [[initialiser.expression.value as bigint, showType(initialiser.target)]];
}

describe('the walk of an initialiser list', () => {
  it('gives each value the member that the compiler gives it', () => {
    const steps = fc.array(fc.option(fc.nat(), { freq: 2 }), { minLength: 1, maxLength: 8 });
    const samples = fc.sample(fc.tuple(fc.array(shape, { minLength: 1, maxLength: 3 }), steps), propertyRuns(150));
    let next = 1;
    const subjects = samples.map(([members, designators], id) => {
      const subject = new Subject(id);
      const declaration = subject
        .declare({ keyword: 'struct', members, anonymous: false }, `s${id}`, [''])
        .slice(0, -1);
      const paths = subject.subobjects.slice(1);
      const values = designators.map((pick) =>
        pick === null ? `${next++}` : `${paths[pick % paths.length]} = ${next++}`,
      );
      return {
        subject,
        text: `typedef int ${subject.typedefs.join(', ')};\n${declaration} = { ${values.join(', ')} };`,
      };
    });
    const prints = subjects.flatMap(({ subject }, id) =>
      subject.leaves.map(({ path, typedef }) => `printf("%d ${typedef}\\n", s${id}${path});`),
    );
    const text = subjects.map((each) => each.text).join('\n');
    const folder = scratch({
      'main.c': `${text}\nint printf(const char *, ...);\nint main(void) {\n${prints.join('\n')}\n}`,
    });
    expect(folder.run('cc', ['-w', 'main.c', '-o', 'main']).stderr).toBe('');
    // The members of a union overlap, so a value may be seen through several; one that was overridden, through none.
    const holders = new Map<bigint, string[]>();
    for (const [, value, typedef] of folder.run('./main', []).stdout.matchAll(/^(\d+) (\w+)$/gm)) {
      holders.set(BigInt(value), [...(holders.get(BigInt(value)) ?? []), typedef]);
    }
    const { items } = check(
      text,
      subjects.flatMap(({ subject }) => subject.typedefs),
    );
    const found = items.flatMap((item) =>
      item.kind === 'declaration' && item.declarators[0].initialiser ? targetsOf(item.declarators[0].initialiser) : [],
    );
    const stored = found.filter(([value]) => holders.has(value));
    expect(stored.filter(([value, target]) => !holders.get(value)!.includes(target))).toEqual([]);
    expect(stored.length).toBeGreaterThan(samples.length);
  });
});
