import { expect, it, vi } from 'vitest';
import { NAMED } from '../../src/c/syntax/reading.js';
import { typeKey } from '../../src/c/types/type-key.js';
import { forEachExpression } from '../../src/c/syntax/walk.js';
import { HeaderCache } from '../../src/read/header-cache/headers.js';
import { surveyed } from './support.js';

const HEADER = `typedef int T;
extern T g;
struct job;
extern struct job *current;
static T local(void);
#ifdef WIDE
#define STEP (g + 2)
#else
#define STEP (g + 1)
#endif
`;
const unit = (code: string, first = '') => `${first}#include "all.h"\n${code}`;
const units = (...codes: string[]) => Object.fromEntries(codes.map((code, i) => [`u${i}.c`, code]));
const usual = (i: number) => unit(`T f${i}(void) { return g * ${i}; }`);

it('lets the units that see a header alike share what it declares', () => {
  const found = surveyed({ 'all.h': HEADER, ...units(...[0, 1, 2, 3, 4].map(usual)) });
  const typesOfG = new Set();
  for (const site of found.sites.filter(({ reading }) => reading.rank === NAMED))
    forEachExpression(site, (node) => node.kind === 'name' && typesOfG.add(node.type));
  expect(found.primary.filter((item) => item.startsWith('g *'))).toHaveLength(5);
  expect(typesOfG.size).toBe(1);
});

it('gives each unit its own completion of a struct that the header leaves open', () => {
  const strong = unit('struct job { T due; };\nint a(void) { return current->due; }');
  const plain = unit('struct job { int due; };\nT b(void) { return current->due + g; }');
  const found = surveyed({ 'all.h': HEADER, ...units(usual(0), usual(1), strong, plain, usual(4)) });
  const kinds = [];
  for (const site of found.sites)
    forEachExpression(site, (node) => node.kind === 'access' && kinds.push(node.type.kind));
  expect([kinds, found.reported]).toEqual([['named', 'integer'], []]);
});

it("joins a unit's definition of a static function with the header's declaration", () => {
  const found = surveyed({ 'all.h': HEADER, ...units(usual(0), usual(1), unit('static T local(void) { return g; }')) });
  const own = found.linked.filter(({ name, privateTo }) => name === 'local' && privateTo === '/project/u2.c');
  expect(own.map(({ definition }) => definition)).toEqual([false, true]);
});

it('keeps apart the configurations, and the units that define a macro first', () => {
  const stepping = (i: number, first = '') => unit(`T f${i}(void) { return STEP * ${i}; }`, first);
  const found = surveyed({
    'all.h': HEADER,
    ...units(...[0, 1, 2, 3].map((i) => stepping(i)), stepping(4, '#define WIDE\n')),
  });
  const steps = (items: string[]) =>
    items.filter((item) => item.startsWith('( g')).map((item) => item.replace(/\D/g, ''));
  expect(steps(found.primary)).toEqual(['10', '11', '12', '13', '24']);
  expect(steps(found.others)).toEqual(['14', '20', '21', '22', '23']);
});

/** Each expression's type, with all else that a survey gives. */
function outcome(texts: Record<string, string>) {
  const { sites, primary, others, listed, reported } = surveyed(texts);
  const types = [];
  for (const site of sites) forEachExpression(site, (node) => types.push(typeKey(node.type)));
  return { primary, others, listed, reported, types: [...new Set(types)].sort() };
}

const including = (...names: string[]) => names.map((name) => `#include "${name}"\n`).join('');
const using = (start: string, code: string) => `${start}T f(void) { return ${code}; }`;

const PROJECTS = {
  'headers that come in another order': {
    'a.h': '#ifndef N\n#define N 1\n#endif\n#include "all.h"\n',
    'b.h': '#ifndef N\n#define N 2L\n#endif\n#include "all.h"\n',
    ...units(using(including('a.h', 'b.h'), 'g + N'), using(including('b.h', 'a.h'), 'g - N')),
  },
  'a header whose own include is found elsewhere': {
    'one/u.c': using(including('conf.h', '../via.h'), 'g + v'),
    'one/conf.h': '#include "../all.h"\ntypedef T V;\n',
    'two/u.c': using(including('conf.h', '../via.h'), 'g - v'),
    'two/conf.h': '#include "../all.h"\ntypedef long V;\n',
    'via.h': 'extern V v;\n',
  },
  'a computed include': {
    'via.h': '#include "all.h"\n#include PORT\n',
    'p.h': 'extern T v;\n',
    'q.h': 'extern float v;\n',
    ...units(
      ...['p', 'q', 'p'].map((port, i) => using(`#define PORT "${port}.h"\n#include "via.h"\n`, `v + g * ${i}`)),
    ),
  },
  'a header that counts': {
    'n.h': 'enum { FIRST = __COUNTER__ };\n',
    ...units(
      ...['', 'int n = __COUNTER__;\n', ''].map((start) => using(start + including('all.h', 'n.h'), 'g + __COUNTER__')),
    ),
  },
  'a header that is read once': {
    'once.h': '#pragma once\n#undef N\n#define N 1\n',
    'via.h': including('all.h', 'once.h'),
    ...units(
      using(including('via.h'), 'g + N'),
      using('#include "once.h"\n#undef N\n#define N 2\n#include "via.h"\n', 'g - N'),
    ),
  },
  'a struct that a later header completes': {
    'job.h': 'struct job { T due; };\n',
    ...units(
      using(including('all.h', 'job.h'), 'current->due'),
      using(including('all.h'), 'g'),
      using(including('all.h') + 'struct job { char due; };\n', 'current->due + g'),
      using(including('all.h', 'job.h'), 'current->due + 1'),
    ),
  },
  'a header inside a declaration': {
    'members.h': 'T due;\n',
    ...units(
      using(including('all.h', 'members.h'), 'due'),
      using('#include "all.h"\nstruct job {\n#include "members.h"\n};\n', 'current->due'),
    ),
  },
};

it.for(Object.entries(PROJECTS))('finds with recordings what it finds without: %s', ([, texts], { onTestFinished }) => {
  const project = { 'all.h': `#ifndef ALL\n#define ALL\n${HEADER}#endif\n`, ...texts };
  const find = vi.spyOn(HeaderCache.prototype, 'find');
  onTestFinished(() => find.mockRestore());
  const shared = outcome(project);
  expect(find.mock.results.some(({ value }) => value !== undefined)).toBe(true);
  find.mockReturnValue(undefined);
  expect(shared).toEqual(outcome(project));
  expect(shared.reported).toEqual([]);
});

it("explores a shared header's macros from one unit, though each makes a site of its own there", () => {
  const header = `${HEADER}static T NAME(void) { return STEP * 7; }\n`;
  const found = surveyed({
    'all.h': header,
    ...units(...[0, 1, 2].map((i) => unit(`T f${i};`, `#define NAME n${i}\n`))),
  });
  const readings = found.sites
    .filter(({ defines }) => defines)
    .map(({ reading }) => `${reading.unit} ${reading.flags}`);
  expect(readings).toEqual(['u0.c ', 'u1.c ', 'u2.c ', 'u0.c -DWIDE']);
});
