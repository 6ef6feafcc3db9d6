/** The scans that are written by hand for speed must find what the grammar finds when it parses everything. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { accessesAt } from '../../../src/c/outline/accesses.js';
import { Bodies } from '../../../src/c/outline/bodies.js';
import type { Use } from '../../../src/c/outline/index.js';
import { cutIntoPieces } from '../../../src/c/outline/pieces.js';
import { Speller } from '../../../src/c/outline/spelling.js';
import { Statements } from '../../../src/c/outline/statements.js';
import { tokensFrom } from '../../../src/c/outline/tree.js';
import { Addresses } from '../../../src/decide/order/addresses.js';
import { ROOT } from '../../support/run.js';
import { outlined } from './support.js';

const FIXTURES = join(ROOT, 'fixtures');

/** The fixtures that the grammar can parse whole, with all their arms in a row. */
const parsed = readdirSync(FIXTURES, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.c'))
  .map((name) => {
    const { sources, lexed, outline } = outlined(readFileSync(join(FIXTURES, name), 'latin1'));
    const tokens = tokensFrom(lexed.first, lexed.end).filter((token) => !sources.inDirective(token));
    const nodes = new Speller(sources, () => false).parse(tokens, 'declarations');
    const functions = nodes.filter(({ type, parent }) => type === 'function_definition' && !parent!.parent);
    return { name, sources, lexed, outline, tokens, nodes, bodies: functions.map(({ children }) => children.at(-1)!) };
  })
  .filter(({ nodes }) => !nodes.some(({ type, isMissing }) => type === 'ERROR' || isMissing));

it('cuts out the same functions, and finds the same end for each body', () => {
  expect(parsed.length).toBeGreaterThan(150);
  for (const { name, sources, lexed, bodies } of parsed) {
    const expected = bodies.map(({ first, last }) => [first, last]);
    const cut = cutIntoPieces(lexed, sources).flatMap(({ body, last }) => (body ? [[body, last]] : []));
    expect(cut, name).toEqual(expected);
    const scan = new Bodies(sources);
    for (const { first, last } of bodies) expect([last, undefined], name).toContain(scan.closeOf(first));
  }
});

it('finds the same end for each statement, and none for a declaration', () => {
  let count = 0;
  for (const { name, sources, nodes, bodies } of parsed) {
    const scan = new Statements(sources, new Bodies(sources));
    for (const { type, first, last, parent } of nodes) {
      const body = bodies.find((body) => body.first < first && last < body.last);
      const isItem = parent?.type === 'compound_statement' && type !== '{' && type !== '}';
      const end = body && isItem ? scan.endOf(first, body.last) : undefined;
      if (end === undefined) continue;
      count++;
      expect([type.endsWith('_statement'), end], `${name} at ${sources.start(first)}`).toEqual([true, last + 1]);
    }
  }
  expect(count).toBeGreaterThan(500);
});

it('misses no address and no nested function by choosing what to parse', () => {
  let count = 0;
  for (const { name, sources, outline, tokens, nodes } of parsed) {
    const all = nodes.flatMap((node) => accessesAt(node, () => false));
    const inOutput = outline.addressesInOutput({ first: 0, last: tokens.length - 1 }, (at) => sources.sym(tokens[at]));
    const addresses = new Addresses(outline);
    for (const { kind, variable, member, first } of all) {
      const token = member ?? variable;
      if (kind === 'nested')
        expect(
          inOutput.map((use) => use.kind),
          name,
        ).toContain('nested');
      if (kind !== 'address' || token === undefined) continue;
      count++;
      const where = `${name} at ${sources.start(first)}`;
      const hasIt = (at: number) => (use: Use) => /address|unknown/.test(use.kind) && use.first <= at && at <= use.last;
      expect(outline.addressesIn(outline.pieceAt(token)).some(hasIt(token)), where).toBe(true);
      expect(addresses.isTaken(sources.text(token)), where).toBe(true);
      if (variable !== undefined) expect(inOutput.some(hasIt(tokens.indexOf(variable))), where).toBe(true);
    }
  }
  expect(count).toBeGreaterThan(70);
});
