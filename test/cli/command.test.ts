import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { command, scratch } from '../support/run.js';
import { BOTH, INCLUDE, METERS, meters, MIXED, thermostat, WITH_FOREIGN_TYPE } from './projects.js';

describe('a dry run', () => {
  it('writes nothing, and prints a patch that does what --write does', () => {
    const [patched, written] = [thermostat(), thermostat()];
    const original = patched.tree();
    const { status, bytes } = patched.strongify([...BOTH, '--dry-run']);
    expect(status).toBe(0);
    expect(patched.tree()).toEqual(original);

    expect(patched.run('git', ['apply'], { input: bytes }).status).toBe(0);
    expect(written.strongify([...BOTH, '--write'])).toMatchObject({ status: 0, stdout: '' });
    expect(patched.tree()).toEqual(written.tree());
    expect(patched.tree()).not.toEqual(original);
  });

  it('is what happens without a terminal, whatever is typed', () => {
    const project = meters();
    const { status, stdout } = project.strongify(['--type', 'meters'], { input: 'y\n', env: { FORCE_COLOR: '1' } });
    expect(status).toBe(0);
    expect(stdout).toContain('\n+    meters sum = add_meters(a, b);\n');
    expect(project.read('main.c')).toBe(METERS);
  });

  it('sums up each type on standard error, and lists what was not analysed', () => {
    const { stderr } = meters({ 'view.cpp': '\nmeters width();\n' }).strongify(['--type', 'meters']);
    expect(stderr).toMatch(/^meters: \d+ sites in 1 file, 0 mixes, \d warnings?\n {2}1 named operation, /m);
    expect(stderr).toMatch(/^Not analysed: 1 place\n {2}view\.cpp:2: /m);
  });

  it('says when a text patch cannot carry the encoding', () => {
    const { status, stderr } = scratch({ 'main.c': Buffer.from(`\ufeff${METERS}`, 'utf16le') }).strongify([
      '--type',
      'meters',
    ]);
    expect(status).toBe(0);
    expect(stderr).toContain('[binary-patch]');
  });
});

describe('--write', () => {
  it('keeps the behaviour, and a second run changes nothing', () => {
    const project = thermostat();
    const before = project.compileAndRun(INCLUDE);
    expect(project.strongify([...BOTH, '--write']).stderr).toContain('Wrote 5 files.');
    expect(project.compileAndRun(INCLUDE)).toEqual(before);

    const migrated = project.tree();
    expect(project.strongify([...BOTH, '--write'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Nothing to change'),
    });
    expect(project.tree()).toEqual(migrated);
  });

  it('makes the compiler reject a new mix', () => {
    const project = thermostat().write({
      'src/new.c': '#include "thermostat.h"\nint f(temperature_F t) { return frost_alarm(t); }\n',
    });
    expect(project.compile(INCLUDE).status).toBe(0);
    const fresh = project.read('src/new.c');
    project.strongify([...BOTH, '--write']);
    expect(project.write({ 'src/new.c': fresh }).compile(INCLUDE).stderr).toMatch(/new\.c:2.*error/);
  });

  it('passes on the flags after --', () => {
    const project = scratch({ 'a.c': 'typedef BASE meters;\nmeters f(meters a) { return a + a; }\n' });
    expect(project.strongify(['a.c', '--type', 'meters', '--write', '--', '-DBASE=long']).status).toBe(0);
    expect(project.read('a.c')).toContain('add_meters(a, a)');
  });
});

describe('diagnostics', () => {
  const mixOn = (line: string | Buffer) =>
    scratch({
      'a.c': Buffer.concat([
        Buffer.from('typedef int meters; typedef int feet; meters k; feet r;\n'),
        Buffer.from(line),
      ]),
    }).strongify(['--type', 'meters']).stderr;

  it('have a place, an id, the source line and a next step', () => {
    expect(mixOn('void f(void) { k = r; }\n')).toMatch(
      /^a\.c:2:20: warning: .*feet.*meters.* \[[a-z-]+\]\n {4}2 \| void f\(void\) { k = r; }\n {6}\| {20}\^\n(.*\n)*? {2}next: \S/,
    );
  });

  it('count columns in characters, and put the caret by cells', () => {
    const [first, line, caret] = mixOn('\t/* 温度 */ void f(void) { k = r; }\r\n').split('\n');
    expect(first).toMatch(/^a\.c:2:30: /);
    expect(caret.indexOf('^')).toBe(line.lastIndexOf('r') + 2);
  });

  it('show control characters instead of sending them', () => {
    const stderr = mixOn('void f(void) { k = r; } /* \x1b[2J \u009b \u202e */\n');
    expect(stderr).toContain('<U+001B>[2J <U+009B> <U+202E>');
    expect(stderr).not.toMatch(/[\x1b\x9b\u202e]/);
  });

  it('clip a very long line around the place', () => {
    const filler = `/* ${'x'.repeat(50_000)} */`;
    const [first, line, caret] = mixOn(`${filler} void f(void) { k = r; } ${filler}\n`).split('\n');
    expect(first).toMatch(/^a\.c:2:50027: /);
    expect(line.length).toBeLessThan(160);
    expect(line.slice(caret.indexOf('^'))).toMatch(/^r; }/);
  });
});

describe('wrong usage exits 2', () => {
  it.each([
    [[], 'no-type', '--type'],
    [['--type', 'metres'], 'unknown-type', 'meters'],
    [['--type'], 'bad-usage', '--type'],
    [['--dryrun'], 'bad-usage', '--dry-run'],
    [['--type', 'meters', '-Iinclude'], 'bad-usage', 'after "--"'],
    [['--type', 'meters', '--write', '--dry-run'], 'bad-usage', '--write cannot be used with --dry-run'],
    [['--type', 'meters', '--check', '--write'], 'bad-usage', '--write cannot be used with --check'],
    [['--type', 'meters', '--format', 'xml'], 'bad-usage', 'one of diff, json, sarif, github'],
    [['--type', 'meters', '--jobs', '0'], 'bad-usage', '--jobs takes a whole number from 1'],
    [['--type', 'meters', '--convert', 'a=b'], 'bad-usage', 'FROM:TO=function'],
    [['list', '--write'], 'bad-usage', '--write'],
  ])('%j', (args, id, hint) => {
    const project = meters();
    const { status, stdout, stderr } = project.strongify(args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(`[${id}]`);
    expect(stderr).toContain(hint);
    expect(project.read('main.c')).toBe(METERS);
  });

  it('gives the earlier diagnostics too, which may be the cause', () => {
    const { status, stderr } = scratch({ 'a.c': Buffer.alloc(100, 1) }).strongify(['--type', 'meters']);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^a\.c:1:1: .*\[unknown-type\]/s);
  });

  it('names a path that does not exist', () => {
    expect(meters().strongify(['nowhere', '--type', 'meters'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('nowhere'),
    });
  });
});

describe('batch', () => {
  it('takes globs', () => {
    const project = thermostat().write({
      'src/power.c': 'typedef float amps, volts;\nvolts twice(volts v) { return v + v; }\namps load;\n',
    });
    expect(project.strongify(['--type', 'temperature_*']).stdout).toBe(project.strongify(BOTH).stdout);
  });

  it('writes nothing if one type is refused, and the rest with --keep-going', () => {
    const project = meters(WITH_FOREIGN_TYPE);
    const args = ['--type', 'meters', '--type', 'off_t', '--write'];
    expect(project.strongify(args).status).toBe(1);
    expect(project.read('main.c')).toBe(METERS);

    const { status, stderr } = project.strongify([...args, '--keep-going']);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^off_t: refused/m);
    expect(project.read('main.c')).toContain('add_meters(a, b)');
    expect(project.read('size.c')).toBe(WITH_FOREIGN_TYPE['size.c']);
  });

  it('refuses a mix with --on-mix fail, unless it is converted', () => {
    const project = scratch({ 'a.c': MIXED });
    const args = ['--type', 'meters', '--type', 'feet', '--on-mix', 'fail', '--write'];
    expect(project.strongify(args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^a\.c:6:\d+: error/m) });
    expect(project.read('a.c')).toBe(MIXED);
    expect(project.strongify([...args, '--convert', 'feet:meters=to_meters']).status).toBe(0);
    expect(project.read('a.c')).toContain('return add_meters(k, to_meters(r));');
  });

  it('catches up with merged code, and adds the operation it needs', () => {
    const project = meters();
    project.strongify(['--type', 'meters', '--write']);
    project.write({ 'main.c': `${project.read('main.c')}meters rest(meters a, meters b) { return a % b; }\n` });
    expect(project.strongify(['--type', 'meters', '--write']).status).toBe(0);
    expect(project.read('main.c')).toContain('return mod_meters(a, b);');
    expect(project.compileAndRun()).toEqual({ status: 0, stdout: '7\n', warnings: [] });
  });

  it('migrates two types one after the other', () => {
    const project = thermostat();
    const before = project.compileAndRun(INCLUDE);
    for (const type of ['temperature_F', 'temperature_C'])
      expect(project.strongify(['--type', type, '--write']).status).toBe(0);
    expect(project.compileAndRun(INCLUDE)).toEqual(before);
    expect(project.strongify(BOTH).stdout).toBe('');
    expect(project.read('src/main.c').match(/strongify: mix/g)).toHaveLength(1);
  });

  it.each([
    [['--naming', 'type-first'], 'meters_add(a, b)'],
    [['--emit', 'macro'], 'new_type(meters, int)'],
    [['--switchable'], 'STRONGIFY_SCALAR'],
  ])('%j', (args, text) => {
    const project = meters();
    expect(project.strongify(['--type', 'meters', '--write', ...args]).status).toBe(0);
    expect(project.read('main.c')).toContain(text);
    expect(project.compileAndRun()).toEqual({ status: 0, stdout: '7\n', warnings: [] });
  });
});

describe('project options', () => {
  it('-p gives the flags', () => {
    const project = scratch({ 'a.c': 'typedef BASE meters;\nmeters f(meters a) { return a + a; }\n' });
    project.write({
      'out/compile_commands.json': JSON.stringify([
        { directory: project.root, file: 'a.c', command: 'cc -DBASE=int -c a.c' },
      ]),
    });
    expect(project.strongify(['-p', 'out', '--type', 'meters']).stdout).toContain('add_meters(a, a)');
  });

  it('--exclude keeps a file as it is', () => {
    const { stdout } = meters({ 'vendor/copy.c': METERS }).strongify(['--type', 'meters', '--exclude', 'vendor']);
    expect(stdout.match(/^\+\+\+ .*/gm)).toEqual(['+++ b/main.c']);
  });

  it('--cc names the compiler', () => {
    const result = meters().strongify(['--type', 'meters', '--cc', 'absent-gcc']);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('absent-gcc') });
  });
});

describe('--verify', () => {
  it('prints its counts, the same for any number of jobs', () => {
    const [one, four] = ['1', '4'].map((jobs) =>
      thermostat().strongify([...BOTH, '--verify', '--jobs', jobs, '--', '-O2']),
    );
    expect(one.status).toBe(0);
    expect(one.stderr).toMatch(/^Verification passed: 4 units compared\n {2}scalar form: 6 of 6 functions/m);
    expect(four).toEqual(one);
  });

  it('writes nothing if it fails', () => {
    const project = meters();
    // This compiler spoils a generated name when it compiles, but not when it is asked for its macros.
    const compiler = join(project.outside, 'odd-gcc');
    writeFileSync(compiler, '#!/bin/sh\ncase " $* " in *" -E "*) exec cc "$@";; esac\nexec cc -Dadd_meters=+ "$@"\n', {
      mode: 0o755,
    });
    const { status, stderr } = project.strongify(['--type', 'meters', '--verify', '--write', '--cc', compiler]);
    expect(stderr).toContain('Verification failed');
    expect(status).toBe(1);
    expect(project.tree()).toEqual({ 'main.c': METERS });
  });
});

describe('output', () => {
  const functions = Array.from({ length: 4000 }, (_, i) => `meters f${i}(meters a, meters b) { return a + b; }\n`);
  const large = () => scratch({ 'a.c': `typedef int meters;\n${functions.join('')}` });
  const shell = (rest: string) => [
    '-o',
    'pipefail',
    '-c',
    `"$0" "$1" --type meters ${rest}`,
    process.execPath,
    command(),
  ];

  it('is complete when the reader is slow', () => {
    const { stdout } = large().run('bash', shell('| (sleep 2; cat)'));
    expect(stdout.match(/return add_meters\(a, b\)/g)).toHaveLength(functions.length);
  });

  it('comes whole before the summary, in one pipe', () => {
    const { stdout } = large().run('bash', shell('2>&1 | (sleep 2; cat)'));
    expect(stdout).toMatch(/--write applies the changes\.\n$/);
  });

  it('may be closed early', () => {
    expect(large().run('bash', shell('2>&1 | head -n 1'))).toMatchObject({
      status: 0,
      stdout: '--- a/a.c\n',
      stderr: '',
    });
  });

  it.skipIf(!existsSync('/dev/full'))('that cannot be written is an error', () => {
    expect(meters().run('bash', shell('> /dev/full'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('[cannot-print]'),
    });
  });
});

it('migrates an expression too deep for the usual stack', () => {
  const project = scratch({ 'a.c': `typedef int meters;\nmeters f(meters a) { return a${' + a'.repeat(20_000)}; }\n` });
  expect(project.strongify(['--type', 'meters', '--write']).status).toBe(0);
  expect(project.read('a.c')).not.toContain('return a + a');
});

it('has help with examples, within 80 columns, and a version', () => {
  const { status, stdout } = scratch().strongify(['--help']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Examples:\n {2}strongify list/m);
  expect(stdout.split('\n').filter((line) => line.length > 80)).toEqual([]);
  expect(scratch().strongify(['--version']).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
