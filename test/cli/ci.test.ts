import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import { ROOT, scratch } from '../support/run.js';
import { BOTH, METERS, meters, MIXED, thermostat } from './projects.js';

describe('--check', () => {
  it('fails until the code is migrated and each marker is gone', () => {
    const project = thermostat();
    const original = project.tree();
    const pending = project.strongify([...BOTH, '--check']);
    expect(pending.status).toBe(1);
    expect(pending.stdout).toContain('+++ b/src/main.c');
    expect(pending.stderr).toMatch(/^src\/thermostat\.c:3:1: error: .*\[pending-change\]$/m);
    expect(project.tree()).toEqual(original);

    project.strongify([...BOTH, '--write']);
    const marked = project.strongify([...BOTH, '--check']);
    expect(marked).toMatchObject({ status: 1, stdout: '' });
    expect(marked.stderr.match(/^.*error.*$/gm)).toEqual([
      expect.stringMatching(/^src\/main\.c:13:\d+: .*\[marked-mix\]$/),
    ]);

    project.write({ 'src/main.c': project.read('src/main.c').replace('/* strongify: mix */', '') });
    expect(project.strongify([...BOTH, '--check'])).toMatchObject({ status: 0, stdout: '' });
  });
});

describe('--format', () => {
  it.each(['diff', 'json', 'sarif', 'github'])('%s is the same wherever the project is', (format) => {
    const [first, second] = [thermostat(), thermostat()].map((project) =>
      project.strongify([...BOTH, '--format', format]),
    );
    expect(first.stdout).toContain('src/main.c');
    expect(second).toEqual(first);
  });

  it('json has the files and the diagnostics', () => {
    const report = JSON.parse(thermostat().strongify([...BOTH, '--format', 'json']).stdout);
    expect(report).toMatchObject({
      version: 1,
      written: false,
      types: [{ name: 'temperature_C' }, { name: 'temperature_F' }],
    });
    expect(report.files).toContainEqual({
      path: 'src/thermostat.c',
      status: 'modified',
      added: 4,
      removed: 4,
      diff: expect.any(String),
    });
    expect(report.diagnostics).toMatchObject([
      {
        id: expect.any(String),
        severity: 'warning',
        message: expect.stringContaining('temperature_F'),
        path: 'src/main.c',
        line: 13,
        column: 33,
      },
    ]);
  });

  it('json says that it wrote', () => {
    expect(JSON.parse(meters().strongify(['--type', 'meters', '--write', '--format', 'json']).stdout).written).toBe(
      true,
    );
  });

  it('json is a whole document after a failure', () => {
    const { status, stdout } = meters().strongify(['--type', 'absent', '--format', 'json']);
    expect(status).toBe(2);
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      files: [],
      diagnostics: [{ id: 'unknown-type', path: null, line: null }],
    });
  });

  const oddlyNamed = (format: string) =>
    scratch({ 'a b,c:100%\né.c': MIXED }).strongify(['--type', 'meters', '--check', '--format', format]).stdout;

  it('sarif has a rule for each result, and URIs for paths', () => {
    const { version, runs } = JSON.parse(oddlyNamed('sarif'));
    const [{ tool, results }] = runs;
    expect(version).toBe('2.1.0');
    expect(results.map(({ level }) => level)).toEqual(['warning', 'error', 'error']);
    for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
    expect(results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: 'a%20b%2Cc%3A100%25%0A%C3%A9.c', uriBaseId: '%SRCROOT%' },
      region: { startLine: 6, startColumn: 16 },
    });
  });

  it('sarif puts what has no place of its own at a file of the project', () => {
    const placesOf = (args: string[]) => {
      const [{ tool, results }] = JSON.parse(meters().strongify(['--format', 'sarif', ...args]).stdout).runs;
      expect(tool.driver.rules[0].shortDescription.text).toMatch(/^[A-Z].*\.$/);
      return results.map(({ locations }) => locations[0].physicalLocation.artifactLocation.uri);
    };
    expect(placesOf(['--type', 'meters', '--', '-fplugin=p.so'])).toEqual(['main.c']);
    expect(placesOf(['--type', 'yards'])).toEqual(['main.c']);
    expect(placesOf(['--type', 'size_t'])).toEqual(['main.c']);
  });

  it('github escapes properties and messages', () => {
    const lines = oddlyNamed('github').trimEnd().split('\n');
    expect(lines).toHaveLength(3);
    expect(lines[2]).toMatch(
      /^::error file=a b%2Cc%3A100%25%0Aé\.c,line=6,col=16,title=strongify%3A marked-mix::this mix .*%0ACorrect/,
    );
  });

  it('github notes what was not analysed', () => {
    const { stdout } = meters({ 'view.cpp': 'meters width();\n' }).strongify([
      '--type',
      'meters',
      '--format',
      'github',
    ]);
    expect(stdout).toMatch(/^::notice file=view\.cpp,line=1,.*not-analysed::/m);
  });
});

describe('list', () => {
  const withAlias = () =>
    thermostat().write({ 'src/io.c': `typedef unsigned char u8;\n${'extern u8 port;\n'.repeat(50)}` });

  it('tabulates the typedefs, width aliases last, and reports the mixes', () => {
    const { status, stdout, stderr } = withAlias().strongify(['list']);
    expect(status).toBe(0);
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => line.split(/ {2,}/)),
    ).toEqual([
      ['typedef', 'base', 'place', 'uses', 'files', 'mixes', 'role'],
      ['temperature_C', 'float', 'include/units.h:4', expect.any(String), '5', '1', 'quantity'],
      ['temperature_F', 'float', 'include/units.h:5', expect.any(String), '5', '1', 'quantity'],
      ['u8', 'unsigned char', 'src/io.c:1', expect.any(String), '1', '0'],
    ]);
    expect(stderr.match(/^.*warning.*$/gm)).toEqual([
      'src/main.c:13:33: warning: temperature_F is used as temperature_C [existing-mix]',
    ]);
  });

  it('gives JSON, narrowed by --type but not by strongify.json', () => {
    const project = withAlias().write({ 'strongify.json': '{ "types": ["u8"] }' });
    const listed = (...args: string[]) => JSON.parse(project.strongify(['list', '--format', 'json', ...args]).stdout);
    expect(listed()).toMatchObject({
      version: 1,
      typedefs: [{ name: 'temperature_C' }, { name: 'temperature_F' }, { name: 'u8' }],
    });
    expect(listed('--type', 'u*')).toMatchObject({ typedefs: [{ name: 'u8', widthAlias: true }], diagnostics: [] });
  });

  it('warns of built code that it cannot read, and lists the rest', () => {
    const { status, stdout, stderr } = meters({
      'bad.c': 'typedef int m;\nm f(m a) { return a +; }\n',
      'compile_commands.json': JSON.stringify(['main.c', 'bad.c'].map((file) => ({ file, command: 'cc' }))),
    }).strongify(['list']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^meters /m);
    expect(stderr).toMatch(/^bad\.c:2:\d+: warning: .*\[syntax-error\]/);
  });

  it('leaves out what is migrated already', () => {
    const project = meters();
    project.strongify(['--type', 'meters', '--write']);
    expect(project.strongify(['list'])).toMatchObject({ status: 0, stdout: '', stderr: 'No weak typedefs found.\n' });
  });
});

describe('strongify.json', () => {
  const configured = (settings: object) => meters({ 'strongify.json': JSON.stringify(settings, null, 2) });

  it('holds settings, and options win', () => {
    const project = configured({ types: ['meters'], naming: 'type-first', write: true, switchable: true });
    const { stdout } = project.strongify(['--dry-run', '--naming', 'operation-first', '--no-switchable']);
    expect(stdout).toContain('add_meters(a, b)');
    expect(stdout).not.toContain('STRONGIFY_SCALAR');
    expect(project.strongify(['--type', 'absent']).status).toBe(2);
    expect(project.read('main.c')).toBe(METERS);

    expect(project.strongify([]).status).toBe(0);
    expect(project.read('main.c')).toContain('meters_add(a, b)');
  });

  const schema = JSON.parse(readFileSync(join(ROOT, 'schema/strongify.schema.json'), 'utf8'));
  const validate = new Ajv().compile(schema);

  it.each([
    [{ type: ['meters'] }, 'strongify.json:2:3: error: unknown key "type"; did you mean "types"? [bad-config]'],
    [
      { types: ['meters'], 'keep-going': true },
      'strongify.json:5:3: error: unknown key "keep-going"; did you mean "keepGoing"?',
    ],
    [{ constructor: 1 }, 'unknown key "constructor"; the keys are types, '],
    [{ types: 'meters' }, '"types" takes a list of strings, not "meters"'],
    [{ types: [1] }, '"types" takes a string, not 1'],
    [{ onMix: 'ignore' }, '"onMix" takes one of mark, fail, not "ignore"'],
    [{ jobs: 1.5 }, '"jobs" takes a whole number'],
    [{ convert: ['a:b'] }, '"convert" takes FROM:TO=function'],
    [[], 'must be an object'],
  ])('%j is rejected, as by the schema', (settings, message) => {
    expect(configured(settings).strongify([])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(validate(settings)).toBe(false);
  });

  it.each([
    ['{\n  "types": ["meters"],\n}', '2:22: error: this is not JSON: no comma may come before a closing }'],
    ['{\n  "types": ["meters",]\n}', '2:21: error: this is not JSON: no comma may come before a closing ]'],
    ['{\n  /* later */\n}', '2:3: error: this is not JSON: JSON has no comments'],
    ['{\n  "write": true\n  "strict": true\n}', '3:3: error: this is not JSON: a comma is missing'],
    ["{\n  'types': []\n}", '2:3: error: this is not JSON: a key or a string goes in double quotes'],
    ['{\n  "cc": "C:\\gcc"\n}', '2:9: error: this is not JSON: a backslash in a string must be doubled'],
    ['{\n  "types": ["größe"', '2:20: error: this is not JSON: a closing ] is missing'],
    ['', '1:1: error: this is not JSON: a value is missing'],
    ['{ "role": [\n  "a=handle",\n  "b=handel"\n] }', '3:3: error: "role" takes'],
  ])('%j is reported at its line, with the cause', (text, message) => {
    const { status, stderr } = meters({ 'strongify.json': text }).strongify([]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`strongify.json:${message}`)]);
  });

  it('may have several flags in one string, and blanks in one flag', () => {
    const flags = ['-DA=1 -DB=2', '-include my config.h', '-DTEXT="a -DC" -DSUM=5 - 3'];
    const project = scratch({
      'strongify.json': JSON.stringify({ flags, types: ['T'] }),
      'my config.h': 'typedef int T;\n',
      'a.c': 'char check[A == 1 && B == 2 && SUM == 2 && sizeof TEXT == 6 ? 1 : -1];\nT t;\n',
    });
    expect(project.strongify([]).stderr).toContain('Compiled: 1 unit\n');
  });

  it('may be saved as UTF-16', () => {
    const project = meters({ 'strongify.json': Buffer.from('\ufeff{ "types": ["meters"] }', 'utf16le') });
    expect(project.strongify([]).stdout).toContain('add_meters(a, b)');
  });

  it('has a key for each option, and the manual gives both', () => {
    const manual = readFileSync(join(ROOT, 'docs/options.md'), 'utf8');
    const help = scratch().strongify(['--help']).stdout;
    const options = [...help.matchAll(/^ {2}(?:-\w, )?--(?!no-|help|version|test)([a-z-]+)/gm)].map(
      (match) => match[1],
    );
    const keyOf = (option: string) =>
      option === 'type' ? 'types' : option.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    expect(['$schema', 'paths', 'flags', ...options.map(keyOf)].sort()).toEqual(Object.keys(schema.properties).sort());
    for (const option of options) expect(manual).toMatch(new RegExp(`\`--${option}\\b.* \\| \`${keyOf(option)}\` \\|`));
    expect(validate(JSON.parse(/```json\n([^`]*)```/.exec(manual)![1]))).toBe(true);
  });
});
