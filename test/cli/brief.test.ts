import { describe, expect, it } from 'vitest';
import { finding } from '../../src/run/api/diagnostics.js';
import type { Diagnostic, Plan } from '../../src/run/api/types.js';
import { catalogue, type DiagnosticId } from '../../src/base/diagnostics/index.js';
import { briefLines, MAX_LINES } from '../../src/cli/report/brief.js';
import { PLAIN } from '../../src/cli/report/text.js';
import { scratch } from '../support/run.js';

const range = (length: number) => Array.from({ length }, (_, i) => i);
const at = (path: string, line: number) => ({ path, line, column: 1, excerpt: { text: 'x', column: 1 } });
const many = (id: DiagnosticId, total: number) =>
  range(total).map((i) => finding(id, `fault ${i}`, at(`top${i % 3}/sub${i % 40}/f${i % 200}.c`, i + 1)));

function brief(diagnostics: Diagnostic[], left = 0, types = 1): string[] {
  const plan: Plan = {
    ...{ root: '', ok: true, files: [], sources: {}, mixes: [], markedMixes: [], retyped: [], diagnostics },
    types: range(types).map((i) => ({
      name: `t${i}`,
      status: 'migrated',
      files: [],
      sites: { wrap: 1 },
      headerDeclarations: 2,
    })),
    unanalysed: range(left).map((i) => ({
      kind: 'file',
      reason: `why${i % 7}`,
      location: at(`port${i % 90}/p${i}.c`, 1),
    })),
  };
  return briefLines({ diagnostics, plan, ending: ['Done.'] }, { colors: PLAIN, width: Infinity, verbose: false });
}

/** The places that have a line of their own, and those that are counted. */
const accounted = (lines: string[], own: RegExp) =>
  lines.filter((line) => own.test(line)).length +
  lines.reduce((sum, line) => sum + Number(/([\d,]+) more(?: in|:|$)/.exec(line)?.[1].replace(',', '') ?? 0), 0);

describe('standard error', () => {
  it.each([16, 59, 61, 3000])('accounts for each of %i warnings and places on one screen', (total) => {
    const lines = brief([...many('mix', total), ...many('kept-raw', total)], total);
    expect(lines.length).toBeLessThanOrEqual(MAX_LINES);
    expect(accounted(lines, /: fault \d+ \[|: why\d$/)).toBe(3 * total);
    expect(lines.find((line) => line.startsWith('t0: '))).toContain(`${total.toLocaleString('en')} warnings`);
  });

  it('puts errors and the next step last', () => {
    const lines = brief([...many('syntax-error', 500), ...many('mix', 500)], 500);
    expect(lines.slice(-2)).toEqual([`  next: ${catalogue['syntax-error'].advice}`, 'Done.']);
    expect(lines.findIndex((line) => line.includes('error:'))).toBeGreaterThan(
      lines.indexOf('Not analysed: 500 places'),
    );
  });

  it('fits even with every cause at once, and hundreds of types', () => {
    const lines = brief(
      Object.keys(catalogue).flatMap((id) => (id === 'not-configured' ? [] : many(id as DiagnosticId, 9))),
      900,
      300,
    );
    expect(lines.length).toBeLessThanOrEqual(MAX_LINES);
    expect(lines.at(-1)).toBe('Done.');
  });

  it('names every file that is left, for as long as they fit', () => {
    const text = brief([], 80).join('\n');
    expect(range(80).filter((i) => !text.includes(`port${i}/p${i}.c:1`))).toEqual([]);
  });

  it('has everything with --verbose, as the JSON has, and counts the declarations in headers', () => {
    const uses = range(70).map((i) => `typedef int unit${i};\nvoid f${i}(unit${i} r) { k = r; }\n`);
    const folder = scratch({
      'u.h': 'typedef int meters;\nextern meters k;\nmeters twice(meters);\n',
      'a.c': `#include "u.h"\nmeters k;\nmeters twice(meters m) { return m; }\n${uses.join('')}`,
    });
    const { stdout, stderr } = folder.strongify(['--type', 'meters', '--format', 'json']);
    const { diagnostics, types } = JSON.parse(stdout) as Plan;
    expect(diagnostics).toHaveLength(70);
    expect(types[0].headerDeclarations).toBe(2);
    expect(stderr.split('\n').length - 1).toBeLessThanOrEqual(MAX_LINES);
    expect(stderr).toMatch(/70 mixes, 70 warnings\n.*\n {2}2 declarations in headers change/);
    expect(folder.strongify(['--type', 'meters', '--verbose']).stderr.match(/: warning: /g)).toHaveLength(70);
  });
});
