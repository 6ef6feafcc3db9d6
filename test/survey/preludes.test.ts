import { expect, it } from 'vitest';
import { forEachExpression } from '../../src/check/walk.js';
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

it('lets the units that start alike share what their first header declares', () => {
  const found = surveyed({ 'all.h': HEADER, ...units(...[0, 1, 2, 3, 4].map(usual)) });
  const typesOfG = new Set();
  for (const site of found.sites) forEachExpression(site, (node) => node.kind === 'name' && typesOfG.add(node.type));
  expect(found.primary.filter((item) => item.startsWith('g *'))).toHaveLength(5);
  // The first unit reads it, the second records it, and the rest go on from there.
  expect(typesOfG.size).toBe(2);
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
