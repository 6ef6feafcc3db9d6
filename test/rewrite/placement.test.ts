import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readUses, rewrite } from '../../src/run/migrate/stages.js';
import { RULES } from '../../src/rewrite/rules/index.js';
import { memoryProject } from '../c/preprocess/support.js';
import { ROOT } from '../support/run.js';
import { exampleIn, placed } from './support.js';

const TYPEDEF = 'typedef int T;\n';
const TABLE = readFileSync(join(ROOT, 'src/rewrite/rules/index.ts'), 'utf8');
const style = { naming: 'operation-first', unwrap: 'call', emit: 'block', switchable: false };
const mixPolicy = { onMix: 'mark', conversions: [], compatible: [], choices: new Map() };
const request = { ...mixPolicy, seeds: [], style, format: (edited) => edited };

describe('the example above a rule', () => {
  it.each([...new Set(RULES.map(([name]) => name))])('makes %s apply', (name) => {
    const example = exampleIn(new RegExp(`(?: *//.*\\n)*(?= *\\['${name}')`).exec(TABLE)[0]);
    expect(example, 'the rule needs an example in the comment above it').toBeDefined();
    const { rules, text, errors, unanalysed } = placed(TYPEDEF + example.before);
    expect(rules).toContain(name);
    expect(errors).toEqual([]);
    expect(text).toBe(TYPEDEF + example.after);
    expect(unanalysed).toHaveLength(name.startsWith('withdraw') ? 1 : 0);
  });
});

describe('placement', () => {
  it('edits the body of a macro whose expansions agree, and needs no rule', () => {
    const { text, rules } = placed(`${TYPEDEF}#define SUM(a, b) (a + b)\nvoid f(T t, T u) { t = SUM(t, u); }\n`);
    expect(text).toBe(`${TYPEDEF}#define SUM(a, b) (add_T(a, b))\nvoid f(T t, T u) { t = SUM(t, u); }\n`);
    expect(rules).toEqual([]);
  });

  it('copies a macro to keep the text that it makes a string of', () => {
    const { text, diagnostics } = placed(
      `${TYPEDEF}#define SHOW(x) print(#x, x)\nvoid print(const char *, int);\nvoid f(T t) { SHOW(t * 2); }\n`,
    );
    expect(text).toContain('#define SHOW(x) print(#x, x)\n#define SHOW_T(x_text, x) print(x_text, x)\n');
    expect(text).toContain('SHOW_T("t * 2", value_T(t) * 2);');
    expect(diagnostics.map(({ id }) => id)).toEqual(['macro-copied']);
  });

  it('refuses, and does not withdraw, what a named build cannot take', () => {
    const { errors, unanalysed } = placed(
      `${TYPEDEF}#define SHOW(x) sizeof #x + x\n#define NEXT(x) SHOW(x + 1)\n#define TEN 10\nint f(void) { return NEXT((T)TEN); }\n`,
    );
    expect(errors.map(({ id }) => id)).toEqual(['quoted-text']);
    expect(unanalysed).toEqual([]);
  });

  it('rewrites an earlier site again when a later one makes a declaration keep its base', () => {
    const { text } = placed(
      `${TYPEDEF}T **table; void rows(int **);\nint f(void) { return **table; }\nvoid g(void) { rows(table); }\n`,
    );
    expect(text).toContain('T_raw **table; void rows(int **);\nint f(void) { return **table; }\n');
  });

  it("leaves another program's own macro alone, though it is spelled alike", () => {
    const macro = '#define LOW(n) (n & 7)\n';
    const project = memoryProject({
      'ours.h': `typedef int T;\n${macro}`,
      'main.c': '#include "ours.h"\nint f(T t) { return LOW(t); }\n',
      'own.h': `#ifndef OWN_H\n#define OWN_H\n${macro}#endif\n`,
      'tool.c': '#include "own.h"\nint g(int n) { return LOW(n); }\n',
    });
    const { texts } = rewrite(project, readUses(project, ['T'], request), ['T'], request);
    expect([...texts.values()]).toEqual([expect.stringContaining('#define LOW(n) (value_T(n) & 7)')]);
  });

  it('starts afresh when one reading is rewritten in a second style', () => {
    // Only the switchable form makes `at` keep its base, since no designator suits both of its forms.
    const project = memoryProject({
      'main.c': `struct xy { int x, y; };\ntypedef struct xy T;\nstruct s { T at; } one = { .at.y = 4 };
        int f(void) { __auto_type p = one.at; return p.x; }\n`,
    });
    const survey = readUses(project, ['T'], request);
    const inStyle = (style) => rewrite(project, survey, ['T'], { ...request, style });
    const first = inStyle(style);
    expect(first.keptRaw).toEqual([]);
    expect(inStyle({ ...style, switchable: true }).keptRaw).toMatchObject([{ name: 'at' }]);
    expect(inStyle(style).texts).toEqual(first.texts);
  });
});
