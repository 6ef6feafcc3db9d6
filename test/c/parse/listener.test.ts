/** The parser alone, with a caller that knows nothing of tracked types. */
import { expect, it } from 'vitest';
import { parse } from '../../../src/c/parse/index.js';
import type { Listener } from '../../../src/c/parse/listener.js';
import { Parser } from '../../../src/c/parse/parser.js';
import { Scopes } from '../../../src/c/typing/scopes.js';
import { UnitStream, Workspace } from '../../../src/c/preprocess/index.js';
import type { Skipping } from '../../../src/c/skipping.js';
import { memoryProject } from '../preprocess/support.js';
import { showType } from './support.js';

/** All that the parser reports of a unit, a line each. */
function reports(text: string, skipping: Skipping = {}): string[] {
  const project = memoryProject({ 'main.c': text });
  const [{ path, options }] = project.units;
  const stream = new UnitStream(new Workspace(), project, { files: [project.read(path)], options, skipping });
  const spell = ({ first, last }) =>
    Array.from({ length: last - first + 1 }, (_, i) => stream.sources.spelling(stream.sym(first + i))).join(' ');
  const lines: string[] = [];
  const answers: Partial<Listener> = {
    begin: () => ({ owned: true, detailed: true }),
    end: () => true,
    wanted: () => true,
    specified: ({ type }) => type,
    usesMember: (_object, _name, found) => found,
    declaration: (context, _, all) =>
      all.forEach(
        ({ word, type, linkage = 'no' }) =>
          word && lines.push(`${context} ${word.text}: ${showType(type)}, ${linkage} linkage`),
      ),
    expression: ({ role, expression }) => lines.push(`${role} ${spell(expression)}: ${showType(expression.type)}`),
    unreadable: ({ message }) => lines.push(message),
  };
  const listener = new Proxy(answers, { get: (_, name) => answers[name] ?? (() => undefined) }) as Listener;
  parse(new Parser(stream, new Scopes(), listener));
  return lines;
}

it('reports declarations and typed expressions in the order in which they end', () => {
  expect(reports('struct s { char c; } v; static long f(int n) { for (;;) if (v.c) return n + 1L; }')).toEqual([
    'member c: char, no linkage',
    'file v: struct s, external linkage',
    'parameter n: int, no linkage',
    'file f: (int) long, internal linkage',
    'condition v . c: char',
    'return n + 1L: long',
  ]);
});

it('reports a syntax error, and goes on with the next statement', () => {
  expect(reports('void f(void) { 1 +; 2; }').slice(-2)).toEqual([
    "expected an expression before ';'",
    'discarded 2: int',
  ]);
});

const TWO_NAMES = 'int a, b; int f(void) { a++; a + b; return a; }';
const expressionsOf = (skipping: Skipping) => reports(TWO_NAMES, skipping).filter((line) => !line.includes('linkage'));

it('skips an expression only if all its names, and the type that it goes to, may be skipped', () => {
  const name = ({ text }) => text === 'a';
  expect(expressionsOf({})).toEqual(['discarded a ++: int', 'discarded a + b: int', 'return a: int']);
  expect(expressionsOf({ name })).toEqual(['discarded a + b: int', 'return a: int']);
  expect(expressionsOf({ name, value: () => true })).toEqual(['discarded a + b: int']);
});

it('goes on from where its caller says that a body ends', () => {
  expect(expressionsOf({ body: (brace) => brace + 11 })).toEqual([]);
});
