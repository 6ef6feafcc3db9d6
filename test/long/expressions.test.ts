/** Random expressions over every base type and operator, run before and after. */
import fc from 'fast-check';
import { it } from 'vitest';
import { propertyRuns } from '../support/tools.js';
import { judgeRandom } from '../migrate/judge.js';

const INTEGERS = [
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
  'enum shade',
];
const FLOATS = ['float', 'double', 'long double'];
const STATEMENTS = 60;

interface Term {
  text: string;
  floating: boolean;
}

const MACROS = `
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define SUM(a, b) ((a) + (b))
#define ID(a) a
#define TO_A(x) ((A)(x))
#define PLUS_A(x) (a1 + (x))
#define TWICE(x) SUM(x, x)
#define STORE(x, y) ((x) = (y))`;

function program(bases: string[], choose: (count: number) => number): string {
  const pick = <T>(from: T[]) => from[choose(from.length)];
  const [a, b, plain] = bases.map((base) => FLOATS.includes(base));
  const variables = [
    ...['a1', 'a2', 'a1', 'a2', 's.m', '*p', 'row[1]'].map((text) => ({ text, floating: a })),
    { text: 'b1', floating: b },
    { text: 'n', floating: plain },
  ];
  const constants = ['0', '1', '3', '100', '200', '300', '-1', '70000', '5u', '7L', 'DARK', '0.5', '0.1', '0.1f'];
  // Casts of large floats to integers are undefined, so a floating value reaches an integer only through `small`.
  const integer = (term: Term) => (term.floating ? `small(${term.text})` : term.text);
  const as = (floating: boolean, term: Term) => (floating ? term.text : integer(term));

  const term = (depth: number): Term => {
    if (depth === 0 || choose(6) === 0) {
      const text = pick(constants);
      return choose(4)
        ? pick(variables)
        : { text: text.startsWith('-') ? `(${text})` : text, floating: text.includes('.') };
    }
    const [x, y] = [term(depth - 1), term(depth - 1)];
    const floating = x.floating || y.floating;
    return pick<() => Term>([
      () => ({ text: `(${x.text} ${pick(['+', '-', '*'])} ${y.text})`, floating }),
      () => ({ text: `(${x.text} ${pick(['+', '-'])} ${y.text})`, floating }),
      () => ({
        text: `(${x.text} / ${pick(['divisor', '3', '2.0f'].slice(0, x.floating ? 3 : 2))})`,
        floating: x.floating || a,
      }),
      () => ({ text: `(${integer(x)} ${pick(['&', '|', '^'])} ${integer(y)})`, floating: false }),
      () => ({
        text: `(${integer(x)} ${pick(['%', '>>', '<<'])} ${a ? '3' : pick(['divisor', '3'])})`,
        floating: false,
      }),
      () => ({
        text: `(${x.text} ${pick(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} ${y.text})`,
        floating: false,
      }),
      () =>
        pick([
          { ...x, text: `(-${x.text})` },
          { text: `(~${integer(x)})`, floating: false },
          { text: `(!${x.text})`, floating: false },
        ]),
      () => ({ text: `(${term(0).text} ? ${x.text} : ${y.text})`, floating }),
      () =>
        pick([
          { text: `(A)${as(a, x)}`, floating: a },
          { text: `(B)${as(b, x)}`, floating: b },
          { text: `(double)${x.text}`, floating: true },
        ]),
      () =>
        pick([
          { text: `through(${as(a, x)})`, floating: a },
          { text: `(int)sizeof(${x.text})`, floating: false },
        ]),
      () => ({ text: `${pick(['MAX', 'SUM'])}(${x.text}, ${y.text})`, floating }),
      () =>
        pick([
          { ...x, text: `${pick(['ID', 'TWICE'])}(${x.text})` },
          { text: `TO_A(${as(a, x)})`, floating: a },
          { text: `PLUS_A(${x.text})`, floating: a || x.floating },
        ]),
    ])();
  };

  const statement = () => {
    const value = term(choose(4));
    const target = pick(variables);
    const converted = as(target.floating, value);
    const change = pick([
      `show(${value.text})`,
      `${target.text} = ${converted}`,
      `${target.text} ${pick(['+=', '-=', '*='])} ${converted}`,
      `STORE(${target.text}, ${converted})`,
      `show((${target.text})${pick(['++', '--'])})`,
    ]);
    return `    reset(); ${change}; show(${target.text});`;
  };

  return `#include <stdio.h>
enum shade { LIGHT, DARK };
typedef ${bases[0]} A;
typedef ${bases[1]} B;
${MACROS}
static A a1, a2, divisor = 3, row[2], *p = row;
static B b1;
static ${bases[2]} n;
static struct { A m; } s;
static int small(long double x) { return x > -100 && x < 100 ? (int)x : 7; }
static A through(A x) { return x; }
static void show(long double x) { printf("%La\\n", x == 0 ? 0 : x); }
static void reset(void) { a1 = 200; a2 = -100; b1 = 77; n = -3; s.m = 1; row[0] = 0; row[1] = 127; }
int main(void)
{
${Array.from({ length: STATEMENTS }, statement).join('\n')}
    return 0;
}
`;
}

it('keeps the value of random expressions', { timeout: 3_600_000 }, async () => {
  const base = fc.constantFrom(...INTEGERS, ...FLOATS);
  const choices = fc.noShrink(fc.infiniteStream(fc.noBias(fc.nat())));
  await fc.assert(
    fc.asyncProperty(fc.noShrink(fc.tuple(base, base, base)), choices, (bases, stream) => {
      const files = { 'main.c': program(bases, (count) => stream.next().value % count) };
      return judgeRandom(files, { entry: 'main.c', types: ['A', 'B'], flags: ['-fwrapv'], builds: [['cc', '-O0']] });
    }),
    propertyRuns(12),
  );
});
