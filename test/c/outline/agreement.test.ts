/** The scans that are written by hand for speed must find what the grammar finds when it parses everything. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { accessesAt, mayTakeAddress } from '../../../src/c/outline/accesses.js';
import { Bodies } from '../../../src/c/outline/bodies.js';
import { afterAmpersands, cutIntoPieces } from '../../../src/c/outline/pieces.js';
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

it('misses no address by choosing what to parse', () => {
  let count = 0;
  for (const { name, sources, outline, tokens, nodes } of parsed) {
    const accessesIn = (some: typeof nodes) => some.flatMap((node) => accessesAt(node, () => false));
    const whole = { first: 0, last: tokens.length - 1 };
    const operands = afterAmpersands(whole, (at) => sources.text(tokens[at] ?? 0));
    const statementAt = outline.statementsOfOutput(whole, (at) => sources.sym(tokens[at]));
    const addresses = new Addresses(outline);
    for (const { kind, variable, member, first } of accessesIn(nodes)) {
      const token = member ?? variable;
      if (kind !== 'address' || token === undefined) continue;
      count++;
      const where = `${name} at ${sources.start(first)}`;
      expect(addresses.isTaken(sources.text(token)), where).toBe(true);
      if (variable === undefined) continue;
      const at = tokens.indexOf(variable);
      expect(addresses.isTakenIn(outline.pieceAt(variable), sources.text(variable)), where).toBe(true);
      expect(operands, where).toContain(at);
      expect(
        accessesIn(statementAt(at)).some((access) => mayTakeAddress(access, at)),
        where,
      ).toBe(true);
    }
  }
  expect(count).toBeGreaterThan(70);
});
