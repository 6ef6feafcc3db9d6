import { describe, expect, it } from 'vitest';
import { applyEdits } from '../../../src/base/edit/apply.js';
import { defaultEdits, scalarByDefault } from '../../../src/rewrite/generate/blocks/flip.js';
import { type Scratch, scratch } from '../../support/run.js';
import { complaints, everything, generate, generatorFor, STRICT, STRICT_C, type Wishes } from './support.js';

const WEAK = `struct record { int id; };
typedef int count;
typedef float celsius;
typedef unsigned char octet;
typedef enum { RED } colour;
typedef enum state { IDLE } state;
typedef int pair[2];
typedef struct record stored;
`;
const TYPES = ['count', 'celsius', 'octet', 'colour', 'state', 'pair', 'stored'];
const NAMES = [...everything(TYPES), ...TYPES.map((type) => `${type}_typed`)];
const INCLUDE = '#include "types.h"\n';
const CXX = {
  'user.cpp': `${INCLUDE}void f(count, colour, enum state, stored);\nvoid f(count, colour, state, stored) {}\n`,
};

function generated(wishes: Wishes, others: Record<string, string> = {}): Scratch {
  const project = scratch({ 'types.h': WEAK, 'a.c': INCLUDE, ...others });
  generate(project, TYPES, { names: NAMES, ...wishes });
  return project;
}

const scalarsIn = (project: Scratch, ...flags: string[]): string[] => {
  const { stdout } = project.run('cc', [...flags, '-E', 'a.c']);
  return TYPES.filter((type) => !stdout.includes(`value; } ${type};`));
};

describe('a block that is scalar by default', () => {
  it('is a struct only if a switch says so, and STRONGIFY_SCALAR does not', () => {
    const project = generated({ default: 'scalar' });
    expect(scalarsIn(project)).toEqual(TYPES);
    expect(scalarsIn(project, '-DSTRONGIFY_STRUCT')).toEqual([]);
    expect(scalarsIn(project, '-DSTRONGIFY_STRUCT_count')).toEqual(TYPES.slice(1));
    expect(scalarsIn(project, '-DSTRONGIFY_STRUCT', '-DSTRONGIFY_SCALAR')).toEqual(TYPES);
  });

  it('draws no warning in a source file, whichever types are structs', () => {
    const project = scratch({ 'a.c': WEAK });
    generate(project, TYPES, { default: 'scalar', names: NAMES });
    for (const form of [[], ['-DSTRONGIFY_STRUCT'], ['-DSTRONGIFY_STRUCT_octet']])
      expect(complaints(project, 'cc', 'a.c', [...STRICT_C, '-std=c89', ...form])).toBe('');
  });

  it('leaves a typed name as it was, in #if and in a string', () => {
    const project = generated({ default: 'scalar' });
    const uses = '#define Q(x) #x\n#define S(x) Q(x)\n#if count_typed(2) == 2\nS(count_typed(1 + 1))\n#endif\n';
    project.write({ 'a.c': INCLUDE + uses });
    expect(project.run('cc', ['-E', 'a.c']).stdout).toContain('"1 + 1"');
  });

  it('is read as a struct, and keeps its default', () => {
    const project = generated({ default: 'scalar' });
    const { edits, generator } = generate(project, TYPES, { switchable: true, flags: ['-DSTRONGIFY_SCALAR'] });
    expect(edits).toEqual([]);
    expect(generator.spelling('count')).toMatchObject({ switchable: true, wrapOfName: 'count_typed' });
  });

  it.each([[{}], [CXX]])('flips to what --switchable writes, and back', (others) => {
    const project = generated({ default: 'scalar' }, others);
    const [scalar, struct] = [project.read('types.h'), generated({ switchable: true }, others).read('types.h')];
    expect([scalarByDefault(scalar), scalarByDefault(struct)]).toEqual([TYPES, []]);
    expect(applyEdits(scalar, defaultEdits(scalar, TYPES, 'struct'))).toBe(struct);
    expect(applyEdits(struct, defaultEdits(struct, TYPES, 'scalar'))).toBe(scalar);
    generate(project, ['count'], { default: 'struct' });
    expect(scalarByDefault(project.read('types.h'))).toEqual(TYPES.slice(1));
  });

  it('flips after a formatter has been over it', () => {
    const project = generated({ default: 'scalar' });
    const text = project.read('types.h').replaceAll('#if', '#  if').replaceAll(' || !(', ' || \\\n    ! (');
    project.write({ 'types.h': applyEdits(text, defaultEdits(text, TYPES, 'struct')) });
    expect(scalarsIn(project)).toEqual([]);
  });
});

describe('for C++', () => {
  const symbols = (project: Scratch) =>
    project.run('c++', [...STRICT, '-Wold-style-cast', '-DSTRONGIFY_STRUCT', '-S', '-o', '-', 'user.cpp']);

  it.each<Wishes>([{}, { switchable: true }])('the types keep their mangled names, with %j', (wishes) => {
    const project = generated(wishes, CXX);
    expect(symbols(project)).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('_Z1fi6colour5state6record') as string,
    });
    expect(scalarsIn(project, '-DSTRONGIFY_STRUCT')).toEqual([]);
  });

  it('a block gains a macro once a header uses it', () => {
    const project = generated({}, CXX);
    expect(project.read('types.h')).not.toContain('#define add_count');
    project.write({
      'types.h': `${project.read('types.h')}static inline count twice(count n) { return add_count(n, n); }\n`,
    });
    generate(project, TYPES);
    expect(symbols(project).stderr).toBe('');
  });

  it.each<Wishes>([{}, { switchable: true }])('-Wuseless-cast finds nothing, with %j', (wishes) => {
    const user = `${INCLUDE}static_assert(count_(count_(1)) == 1, "");\n`;
    const command = (file: string) => ({
      directory: '.',
      file,
      command: `${file === 'a.c' ? 'cc' : 'g++ -Wuseless-cast'} -c ${file}`,
    });
    const database = JSON.stringify(['a.c', 'user.cpp'].map(command));
    const project = generated(wishes, { ...CXX, 'compile_commands.json': database });
    project.write({ 'user.cpp': user });
    expect(complaints(project, 'g++', 'user.cpp', [...STRICT, '-Wuseless-cast'])).toBe('');
    expect(generate(project, TYPES, { names: NAMES }).edits).toEqual([]);
  });

  it('only headers and what it includes are written for both forms, so C cannot be switched later', () => {
    const project = generated({}, { 'b.c': INCLUDE, 'user.cpp': '#include "b.c"\n' });
    const generator = generatorFor(project, ['count'], { default: 'scalar' });
    const isSwitchable = (name: string) =>
      generator.spelling('count').isSwitchableIn({ path: project.path(name), display: name, text: '', owned: true });
    expect(['types.h', 'a.c', 'b.c'].filter(isSwitchable)).toEqual(['types.h', 'b.c']);
    expect(generator.refusals).toMatchObject([{ id: 'form-kept', severity: 'error' }]);
  });

  it('that arrives later, a block changes only when it flips to a struct', () => {
    const [struct, scalar] = [generated({ switchable: true }), generated({ default: 'scalar' })];
    for (const project of [struct, scalar]) {
      project.write(CXX);
      expect(generate(project, TYPES).edits).toEqual([]);
    }
    generate(scalar, TYPES, { default: 'struct' });
    expect(scalar.tree()).toEqual(generated({ switchable: true }, CXX).tree());
  });
});

it('marks format 2 only where the switch is new', () => {
  const formats = (project: Scratch) => [...new Set(project.read('types.h').match(/\(v\d\)/g))];
  const projects = [
    generated({}),
    generated({ switchable: true }),
    generated({ default: 'scalar' }),
    generated({}, CXX),
  ];
  expect(projects.flatMap(formats)).toEqual(['(v1)', '(v1)', '(v2)', '(v2)']);
});

it.each<[Wishes, string[]]>([
  [{ switchable: true }, ['warning']],
  [{ default: 'scalar' }, ['error']],
  [{ inParts: true }, []],
])('says that %j comes too late for a block with one form', (wishes, severities) => {
  const { refusals } = generatorFor(generated({}), ['count'], wishes);
  expect(refusals).toMatchObject(severities.map((severity) => ({ id: 'form-kept', severity })));
});
