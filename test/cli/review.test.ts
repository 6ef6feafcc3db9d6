import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratch } from '../support/run.js';
import { Terminal } from '../support/terminal.js';
import { describeWith } from '../support/tools.js';
import { BOTH, INCLUDE, METERS, meters, MIXED, thermostat, WITH_FOREIGN_TYPE } from './projects.js';

const TYPE = ['--type', 'meters'];

async function atDiff(project = meters(), env = {}) {
  const terminal = new Terminal(project).start(TYPE, env);
  await terminal.shows('Summary');
  await terminal.press('Enter').shows('a apply');
  return terminal;
}

async function apply(terminal: Terminal) {
  await terminal.shows('a apply');
  await terminal.press('a').shows('(y/N)');
  return terminal.press('y', 'Enter').exitStatus();
}

describeWith('tmux')('the review', () => {
  it('goes from the checklist through a mix to the files', async () => {
    const project = thermostat();
    const terminal = new Terminal(project).start([]);
    await terminal.shows(/> \[ \] temperature_C +float +include\/units\.h:4/);
    expect(await terminal.type('_f').shows('Search: _f')).not.toContain('temperature_C');
    await terminal.press('Space', 'BSpace', 'c', 'Space').shows('2 of 2 chosen');

    expect(await terminal.press('Enter').shows('Summary')).toMatch(
      /\[x\] temperature_C\n +\d+ sites in \d files, 1 mix, 1 warning\n +\d+ named/,
    );
    await terminal.press('w').shows('src/main.c:13:33: warning');
    await terminal.press('q').shows('Summary');

    expect(await terminal.press('Enter').shows('mix 1 of 1')).toMatch(
      /13 \| +int alarm = frost_alarm\(outside\);\n +\| +\^/,
    );
    await terminal.press('Down', 'Down').shows('> Convert it through to_celsius()');
    expect(await apply(terminal.press('Enter'))).toBe(0);
    expect(project.read('src/main.c')).toContain('frost_alarm(to_celsius(outside));');
    expect(project.compileAndRun(INCLUDE).stdout).toContain('FROST ALARM');
    await terminal.expectRestored();
  });

  it.each([
    ['Keep', [], true, 0],
    ['Accept', ['Down'], false, 0],
    ['Leave', ['End'], false, 1],
  ])('can %s a mix', async (label, keys, marked, compilerStatus) => {
    const project = thermostat();
    const terminal = new Terminal(project).start(BOTH);
    await terminal.shows('Summary');
    await terminal.press('Enter').shows('mix 1 of 1');
    await terminal.press('Home', ...keys).shows(`> ${label} it`);
    expect(await apply(terminal.press('Enter'))).toBe(0);
    expect(project.read('src/main.c').includes('strongify: mix')).toBe(marked);
    expect(project.compile(INCLUDE).status).toBe(compilerStatus);
  });

  it('repeats a choice for the mixes of one kind', async () => {
    const project = scratch({ 'a.c': `${MIXED}void again(feet f) { meters m = f; }\n` });
    const terminal = new Terminal(project).start([...TYPE, '--type', 'feet']);
    await terminal.shows('Summary');
    await terminal.press('Enter').shows(/mix 1 of 2/);
    expect(await apply(terminal.press('Down', 'Down', 'r'))).toBe(0);
    expect(project.read('a.c')).toMatch(/to_meters\(r\).*meters m = to_meters\(f\)/s);
  });

  it('drops a type whole', async () => {
    const project = meters({ 'clock.c': 'typedef int seconds;\nseconds twice(seconds s) { return s + s; }\n' });
    const clock = project.read('clock.c');
    const terminal = new Terminal(project).start([...TYPE, '--type', 'seconds']);
    await terminal.shows('Summary');
    await terminal.press('Space', 'Down', 'Space', 'Enter').shows('Keep at least one type');
    await terminal.press('Up', 'Space').shows(/\[x\] meters[^]*seconds \(dropped\)/);
    expect(await apply(terminal.press('Enter'))).toBe(0);
    expect(project.read('clock.c')).toBe(clock);
    expect(project.read('main.c')).toContain('add_meters');
  });

  it('says why each declaration is retyped, and leaves one out', async () => {
    const project = scratch({
      'a.c':
        'long next(void) { return 1; }\nint main(void) { long kept = next(), left = next(); return kept == 0 && left; }\n',
    });
    const terminal = new Terminal(project).start(['--introduce', 'id=a.c:1:next']);
    await terminal.shows('Summary');
    await terminal.press('Enter').shows('Taken because it is a seed');
    await terminal.press('Down', 'Down', 'Space').shows(/> \[ \] id left[^]*it takes the value of next at a\.c:2/);
    expect(await apply(terminal.press('Enter'))).toBe(0);
    expect(project.read('a.c')).toContain('id kept = next();\n    long left = value_id(next());');
  });

  it('reports a refusal without asking anything', async () => {
    const terminal = new Terminal(meters(WITH_FOREIGN_TYPE)).start([...TYPE, '--type', 'off_t']);
    expect(await terminal.exitStatus()).toBe(1);
    expect(terminal.screen()).toContain('Refused. Nothing was written.');
  });

  it('never applies on Enter alone', async () => {
    const project = meters();
    const terminal = await atDiff(project);
    await terminal.press('Enter', 'Enter', 'Enter', 'a').shows('(y/N)');
    await terminal.press('Enter').shows('a apply');
    expect(await terminal.press('q').exitStatus()).toBe(0);
    expect(project.tree()).toEqual({ 'main.c': METERS });
    await terminal.expectRestored();
  });

  it.each([
    ['C-c', 'G', 'a apply'],
    ['C-d', 'G', 'a apply'],
    ['C-c', 'a', '(y/N)'],
    ['C-d', 's', 'Save the patch as'],
  ])('writes nothing and restores the terminal on %s after %s', async (stop, key, text) => {
    const project = meters();
    const terminal = await atDiff(project);
    await terminal.press(key).shows(text);
    expect(await terminal.press(stop).exitStatus()).toBe(130);
    expect(project.tree()).toEqual({ 'main.c': METERS });
    await terminal.expectRestored();
  });

  it('can be suspended and resumed', async () => {
    const terminal = await atDiff();
    await terminal.press('C-z').shows('Stopped');
    await terminal.expectRestored();
    await terminal.enter('fg').shows('a apply');
    await terminal.press('?').shows('jump to a file by name');
  });

  it('refuses to apply over an edit made meanwhile', async () => {
    const project = meters();
    const terminal = await atDiff(project);
    project.write({ 'main.c': `${METERS}/* edited */\n` });
    expect(await apply(terminal)).toBe(2);
    expect(project.read('main.c')).toBe(`${METERS}/* edited */\n`);
  });

  it('highlights the changed words, and has no colours under NO_COLOR', async () => {
    for (const NO_COLOR of ['', '1']) {
      const terminal = await atDiff(meters(), { NO_COLOR });
      await terminal.press('G').shows('add_meters(a, b)');
      if (!NO_COLOR) expect(terminal.paintedScreen()).toMatch(/\+ +meters sum = \x1b\[7madd_meters\(/);
      else {
        expect(terminal.paintedScreen()).not.toContain('\x1b');
        await terminal.press('a').shows('(y/N)');
        expect(terminal.paintedScreen()).not.toContain('\x1b');
      }
    }
  });

  it('shows control characters, there and in a dry run', async () => {
    const project = () => scratch({ 'main.c': METERS.replace('a + b;', 'a + b; /* \x1b[31m\x07 */') });
    await (await atDiff(project())).press('G').shows('/* <U+001B>[31m<U+0007> */');
    await new Terminal(project()).start([...TYPE, '--dry-run']).shows('/* <U+001B>[31m<U+0007> */');
  });

  it('saves a patch, never over another file, and pages the whole diff', async () => {
    const project = meters();
    const paged = join(project.outside, 'paged');
    const terminal = await atDiff(project, { PAGER: `cat > '${paged}'` });
    await terminal.press('s').shows('Save the patch as');
    await terminal.enter('main.c').shows('main.c already exists');
    await terminal.press('s').shows('Save the patch as');
    await terminal.press('Enter').shows('git apply strongify.patch');
    expect(project.tree()).toEqual({ 'main.c': METERS, 'strongify.patch': project.strongify(TYPE).stdout });

    await terminal.press('v').shows(/─\na apply/);
    expect(readFileSync(paged, 'utf8')).toBe(project.read('strongify.patch'));
  });

  it('finds its way among 500 files, and follows a resize', async () => {
    const project = scratch({ 'units.h': 'typedef int meters;\n' });
    for (let i = 1; i < 500; i++)
      project.write({
        [`src/part${String(i).padStart(3, '0')}.c`]: `#include "../units.h"\nmeters f${i}(meters a) { return a + a; }\n`,
      });
    const terminal = await atDiff(project);
    await terminal.press('n', 'n', 'p').shows(/^src\/part002\.c .*file 2 of 500$/m);
    await terminal.press('f').shows('Jump to a file');
    await terminal.press('End').shows('> units.h');
    await terminal.type('317').shows('1 of 500');
    expect(await terminal.press('Enter').shows('file 317 of 500')).toContain(
      'f317(meters a) { return add_meters(a, a); }',
    );

    terminal.tmux('resize-window', '-x', '50', '-y', '12');
    const lines = (await terminal.shows(/^src\/part317\.c +\+1 -1 {2}file 317 of 500\n─{49}\n/)).trimEnd().split('\n');
    expect(lines).toHaveLength(12);
    expect(lines.at(-1)).toMatch(/^a apply .*\? help$/);
    expect(await apply(terminal)).toBe(0);
    expect(terminal.screen()).toContain('Wrote 500 files.');
  });

  it('asks one plain question on a dumb terminal', async () => {
    const project = meters();
    const terminal = new Terminal(project);
    await terminal.start(TYPE, { TERM: 'dumb' }).shows(/add_meters\(a, b\)[^]*\(y\/N\)/);
    expect(await terminal.press('Enter').exitStatus()).toBe(0);
    expect(project.read('main.c')).toBe(METERS);
    await terminal.start(TYPE, { TERM: 'dumb' }).shows(/\(y\/N\)\s*$/);
    await terminal.enter('y').shows('Wrote 1 file.');
  });
});
