import { describe, expect, it } from 'vitest';
import { SourceStore } from '../../../src/c/lex/sources.js';
import { asBytes, asCharacters } from '../../../src/project/encodings/encoding.js';
import { laidOut as realigned } from '../../../src/rewrite/layout/layout.js';
import { formatterOf } from '../../../src/run/format/index.js';
import { editFiles } from '../../../src/run/migrate/edited.js';
import { memoryProject } from '../../c/preprocess/support.js';

/** In `source`, `@x` stands for an `x` that the migration makes `value_of_the_ticks(x)`. The result has it as `V(x)`. */
function edited(source: string, { others = {}, switchable = false } = {}) {
  const project = memoryProject({ 'main.c': asBytes(source).replaceAll('@', ''), ...others });
  const file = project.read(project.files.find((path) => path.endsWith('main.c'))!)!;
  const edits = [...asBytes(source).matchAll(/@(\w+)/g)].map(({ index, 1: name }, i) => {
    return { file, start: index - i, end: index - i + name.length, text: `value_of_the_ticks(${name})` };
  });
  const sources = new SourceStore();
  for (const path of project.files) sources.tokensOf(project.read(path)!);
  const format = formatterOf(project, { reformat: false, switchable });
  const { texts, origins } = format(editFiles(edits, new Map(), realigned), { project, sources, quoting: [] });
  return { before: file.text, text: texts.get(file.path)!, trace: origins.get(file.path)! };
}

const laidOut = (...args: Parameters<typeof edited>): string =>
  asCharacters(edited(...args).text).replaceAll('value_of_the_ticks', 'V');
const lines = (...all: string[]): string => `${all.join('\n')}\n`;

const CONDITION = '    if (@first > maximum && @second > maximum && @third > maximum) {';
const CALL = '    report(stream, @first, @second, @third);';
/** What becomes of a line below some lines of the author's. */
const after = (example: string[], ...own: string[]): string =>
  laidOut(lines(...example, ...own)).slice(lines(...example).length);
const isBroken = (...args: Parameters<typeof edited>): boolean =>
  laidOut(...args).split('\n').length > args[0].split('\n').length;

describe('follows the file', () => {
  it('in the side of the operator, and in alignment', () => {
    expect(after(['    if (f(a &&', '          b)) {'], CONDITION)).toBe(
      lines('    if (V(first) > maximum &&', '        V(second) > maximum &&', '        V(third) > maximum) {'),
    );
    expect(after(['    while (a', '            && b) {'], CONDITION)).toBe(
      lines('    if (V(first) > maximum', '            && V(second) > maximum', '            && V(third) > maximum) {'),
    );
    expect(after(['    if (a', '     && b) {'], CONDITION)).toBe(
      lines('    if (V(first) > maximum', '     && V(second) > maximum', '     && V(third) > maximum) {'),
    );
  });

  it('in the spaces inside braces', () => {
    const before = 'int a[] = {0, 1};\nint b[] = { 2 };\n';
    const project = memoryProject({ 'main.c': before });
    const file = project.read(project.files[0]!)!;
    const edits = [...before.matchAll(/\d/g)].map(({ index, 0: n }) => ({
      file,
      start: index,
      end: index + 1,
      text: `{ ${n} }`,
    }));
    const format = formatterOf(project, { reformat: false, switchable: false });
    const { texts } = format(editFiles(edits, new Map()), { project, sources: new SourceStore(), quoting: [] });
    expect(texts.get(file.path)).toBe('int a[] = {{0}, {1}};\nint b[] = { { 2 } };\n');
  });

  it('in giving the brace a line after a broken condition', () => {
    expect(after(['    if (a', '        && b)', '    {'], CONDITION)).toMatch(/maximum\)\n {4}\{\n$/);
  });

  it('in tabs and spaces', () => {
    const call = CALL.replace('    ', '\t').replace('report', 'report_it');
    expect(after(['\tlong_name(a,', '\t\t  b);'], call)).toContain(',\n\t\t  V(');
    expect(after(['\tlong_name(a,', '\t          b);'], call)).toContain(',\n\t          V(');
    expect(after(['    name(a,', '\t    b);'], CALL)).toContain(',\n\t    V(');
  });

  it('in the spaces around the parenthesis of our calls alone', () => {
    const own = ['#define GET(p) _(@p)', 'n = @a;'];
    expect(after(['f (a); g (b); h (c);'], ...own)).toBe(lines('#define GET(p) _(V (p))', 'n = V (a);'));
    expect(after(['f( a ); g( b ); h( c );'], ...own)).toBe(lines('#define GET(p) _(V( p ))', 'n = V( a );'));
  });

  it('but for a macro that another file defines alike', () => {
    const source = lines('f (a); g (b); h (c);', '#define GET @p', '#define OWN @p');
    const others = { 'a.h': lines('f(a); g(b); h(c);', '#define GET p') };
    expect(laidOut(source, { others })).toContain(lines('#define GET V(p)', '#define OWN V (p)'));
  });

  it('in its line ends', () => {
    expect(laidOut(`${CALL}\r\n`)).toMatch(/^[^\n]*,\r\n[^\n]*;\r\n$/);
  });
});

describe('the limit', () => {
  const filled = (width: number, count: number): string => `int ${'x'.repeat(width - 5)};\n`.repeat(count);
  /** A line that grows to this width. */
  const growing = (width: number): string => `f(${'a'.repeat(width - 27)}, @b);\n`;

  it.each([78, 79, 80, 100, 120, 132])('is %i where the lines end there', (limit) => {
    expect(isBroken(filled(limit, 10) + growing(limit))).toBe(false);
    expect(isBroken(filled(limit, 10) + growing(limit + 1))).toBe(true);
  });

  it('comes from the other files if this one is small', () => {
    const others = { 'wide.c': filled(118, 300) };
    expect(isBroken(growing(85), { others })).toBe(false);
    expect(isBroken(filled(80, 10) + growing(85), { others })).toBe(true);
  });

  it('does not hold for a line that was too long before', () => {
    expect(isBroken(filled(80, 300) + growing(110))).toBe(false);
  });

  it('counts columns, and not bytes', () => {
    expect(isBroken(`f("${'é'.repeat(51)}", @b);\n`)).toBe(false);
    expect(isBroken(`f("${'高'.repeat(26)}", @b);\n`)).toBe(true);
  });
});

describe('lays out', () => {
  it('statements that shared a line', () => {
    expect(laidOut(lines('    case 1: if (@a) { n = @b; m = @c; } break;'))).toBe(
      lines(
        '    case 1:',
        '        if (V(a)) {',
        '            n = V(b);',
        '            m = V(c);',
        '        }',
        '        break;',
      ),
    );
  });

  it('a body below its condition, unless the next statement would seem to be part of it', () => {
    const line = '    if (@first > maximum) return @second + 1000;';
    expect(laidOut(lines(line))).toBe(lines('    if (V(first) > maximum)', '        return V(second) + 1000;'));
    expect(laidOut(lines(line, '        next();'))).not.toMatch(/^ *return/m);
  });

  it('a macro, with its backslashes in their column', () => {
    const macro = ['#define M(a)', '    do {', CALL].map((line) => `${line.padEnd(71)}\\`);
    const result = edited(lines(...macro, '    } while (0)')).text.split('\n');
    expect(result.map((line) => line.indexOf('\\'))).toEqual([71, 71, 71, 71, -1, -1]);
    expect(laidOut(lines('#define BOTH(first, second) (@first > @second)'))).toBe(
      lines('#define BOTH(first, second) \\', '    (V(first) > V(second))'),
    );
  });

  it('a comment in its column, or else above its line', () => {
    const row = (code: string) => `${code.padEnd(40)}/* why */`;
    expect(edited(lines(row('n = @a;').replace('/', ' /'))).text).toBe(lines(row('n = value_of_the_ticks(a);')));
    const reason = '// since nothing else can tell us the time left: voilà';
    expect(laidOut(lines(`    left = @a; ${reason}`))).toBe(lines(`    ${reason}`, '    left = V(a);'));
  });

  it('the lines that are aligned under what moves', () => {
    const start = '    ready = @first > maximum && @second > maximum && is_due(one,';
    const result = edited(lines(start, `${' '.repeat(start.replaceAll('@', '').indexOf('one'))}two);`)).text.split(
      '\n',
    );
    expect(result.at(-2)!.indexOf('two')).toBe(result.at(-3)!.indexOf('one'));
    expect(result.every(({ length }) => length <= 80)).toBe(true);
  });

  it('a text whose places still lead back', () => {
    const { before, text, trace } = edited(lines(CONDITION, '        last();'));
    expect(trace(text.indexOf('last'))).toBe(before.indexOf('last'));
    expect(trace(text.lastIndexOf('maximum'))).toBe(before.lastIndexOf('maximum'));
  });
});

describe('leaves whole', () => {
  it('an unchanged argument without spaces, which may become a string', () => {
    const argument = 'f(a,b)+g(c)*d||e&&f(a,b)+g(c)*d||e&&f(a,b)+g(c)*d||e&&f(a,b)+g(c)';
    expect(laidOut(lines(`SHOW(@n, ${argument});`))).toContain(argument);
    const list = 'first,second,third,fourth,fifth,sixth,seventh,eighth,ninth,tenth';
    expect(laidOut(lines(`SHOW(@n, ${list});`))).toContain(list);
    expect(laidOut(lines(`SHOW(${argument}+@n);`))).not.toContain(argument);
  });

  it.each([
    [`#pragma omp parallel if(@first > 0) num_threads(@second + @third)`],
    [`${CALL} // NOLINT`],
    ['// cppcheck-suppress nullPointer', CALL],
    ['/* clang-format off */', CALL],
    ['#define PLACE(n) CAT(n, __LINE__)', 'int PLACE(a) = @first + @second + @third; use(PLACE(a));'],
  ])('%s', (...source) => {
    expect(isBroken(lines(...source))).toBe(false);
  });

  it('the lines above a number that may be data', () => {
    expect(isBroken(lines(CALL, 'n = __LINE__;'))).toBe(false);
    expect(isBroken(lines('#define ID (__LINE__ - 1)', '#define NEXT ID', CALL, 'n = NEXT;'))).toBe(false);
    expect(isBroken(lines('n = __LINE__;', CALL))).toBe(true);
  });

  it('the lines above an assertion, only where the machine code must stay the same', () => {
    const source = lines('#define NEED(c) ((c) || fail(__LINE__))', CALL, 'NEED(n);');
    expect(isBroken(source)).toBe(true);
    expect(isBroken(source, { switchable: true })).toBe(false);
  });

  it('a generated block', () => {
    expect(isBroken(lines('/* strongify: begin T (v1) */', CALL, '/* strongify: end */'))).toBe(false);
  });
});
