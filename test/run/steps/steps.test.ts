import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apply, plan } from '../../../src/index.js';
import { MOST_LINES } from '../../../src/run/steps/divide.js';
import { portionsOf } from '../../../src/run/steps/portions.js';
import { scratch } from '../../support/run.js';

const IDENTITY = {
  GIT_AUTHOR_NAME: 'Test, A.',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

const FILES = {
  'include/tick.h': 'typedef unsigned tick_t;\ntypedef int port_t;\ntick_t wait(tick_t t);\n',
  'net/net.h': '#include "tick.h"\nstatic inline int is_late(tick_t t) { return t > 9; }\n',
  'net/net.c': '#include "net.h"\nint poll(unsigned n, port_t p) { return is_late(wait(n)) + p; }\n',
  'disk/disk.h': '#include "tick.h"\nstatic inline tick_t twice(tick_t t) { return t * 2; }\n',
  'disk/disk.c': '#include "disk.h"\ntick_t wait(tick_t t) { unsigned n = t % 7; return twice(n); }\n',
};

const optionsIn = (project) => ({ cwd: project.root, types: ['tick_t'], flags: ['-Iinclude'], compile: false });
const pathsOf = ({ files }) => files.map(({ path }) => path);
const idsOf = ({ diagnostics }) => diagnostics.map(({ id }) => id);

describe('--only', () => {
  it("writes a part with the headers that it includes, and not another part's", async () => {
    const first = await plan({ ...optionsIn(scratch(FILES)), only: ['net'] });
    expect(pathsOf(first)).toEqual(['include/tick.h', 'net/net.c', 'net/net.h']);
    expect(first.types[0].files).toEqual(pathsOf(first));
    expect(first.diagnostics.find(({ id }) => id === 'parts-left').message).toContain('disk/disk.c, disk/disk.h');
  });

  it('ends where one run does, in either order, and takes a first migration for no mistake', async () => {
    const whole = scratch(FILES);
    await apply(await plan({ ...optionsIn(whole), default: 'scalar' }));
    for (const order of [
      ['net', 'disk'],
      ['disk/disk.h', 'disk', 'net'],
    ]) {
      const project = scratch(FILES);
      for (const part of order) {
        const step = await plan({ ...optionsIn(project), only: [part], onMix: 'fail' });
        expect(idsOf(step)).not.toContain('plain-value');
        await apply(step);
        expect((await plan({ ...optionsIn(project), only: [part] })).files).toEqual([]);
      }
      expect(project.tree()).toEqual(whole.tree());
    }
  });

  it("types a later part's names, and migrates its code that nobody compiles, as one run does", async () => {
    const files = {
      ...FILES,
      'disk/state.h': '#include "tick.h"\nenum { ST_IDLE, ST_BUSY };\n#define LATE() (wait(4) + 1)\n',
      'disk/state.c':
        '#include "state.h"\ntick_t state(tick_t t) {\n#if 0\n  t = t * 2;\n#endif\n  return t == ST_IDLE ? ST_BUSY : ST_IDLE;\n}\n',
    };
    const [whole, project] = [scratch(files), scratch(files)];
    await apply(await plan({ ...optionsIn(whole), default: 'scalar' }));
    for (const part of ['net', 'disk']) await apply(await plan({ ...optionsIn(project), only: [part] }));
    expect(project.tree()).toEqual(whole.tree());
    expect(project.read('disk/state.c')).not.toContain('t = t * 2');
    expect(project.read('disk/state.h')).toContain('#ifndef tick_t_typed\n#define ST_IDLE tick_t_typed(ST_IDLE)');
  });

  it('still warns of a plain value in a file that is done', async () => {
    const project = scratch(FILES);
    await apply(await plan({ ...optionsIn(project), only: ['net'] }));
    project.write({ 'net/net.c': `${project.read('net/net.c')}void send(unsigned size) { wait(size); }\n` });
    expect(idsOf(await plan({ ...optionsIn(project), only: ['net'] }))).toContain('plain-value');
  });

  it('writes the header that defines a name which a written macro needs', async () => {
    const project = scratch({
      ...FILES,
      'include/limits_of.h': '#include "tick.h"\n#define NEVER ((tick_t)-1)\n',
      'net/net.h': `${FILES['net/net.h']}#define STOP(t) ((t) = NEVER, (t) + 1)\n`,
      'disk/stop.c': '#include "limits_of.h"\n#include "../net/net.h"\nint stop(tick_t t) { return STOP(t); }\n',
    });
    expect(pathsOf(await plan({ ...optionsIn(project), only: ['net'] }))).toContain('include/limits_of.h');
  });

  it('switches one type to a struct while another has parts left', async () => {
    const project = scratch({ ...FILES, 'disk/port.c': '#include "tick.h"\nint next(port_t p) { return p + 1; }\n' });
    await apply(await plan({ ...optionsIn(project), default: 'scalar' }));
    await apply(await plan({ ...optionsIn(project), types: ['port_t'], only: ['net'] }));
    const flip = await plan({ ...optionsIn(project), default: 'struct', compile: true });
    expect([flip.ok, pathsOf(flip)]).toEqual([true, ['include/tick.h']]);
    const early = await plan({ ...optionsIn(project), types: ['port_t'], default: 'struct' });
    expect(early.diagnostics.find(({ id }) => id === 'parts-left')).toMatchObject({ severity: 'error' });
  });

  it('takes a file for new to one type, although it is written for another', async () => {
    const project = scratch(FILES);
    await apply(await plan({ ...optionsIn(project), types: ['port_t'], default: 'scalar' }));
    await apply(await plan({ ...optionsIn(project), only: ['disk'] }));
    expect(idsOf(await plan({ ...optionsIn(project), only: ['net'] }))).not.toContain('plain-value');
  });

  it('turns a struct back into a scalar for the sake of the other parts', async () => {
    const project = scratch(FILES);
    await apply(await plan({ ...optionsIn(project), switchable: true }));
    expect(pathsOf(await plan({ ...optionsIn(project), only: ['net'], default: 'scalar' }))).toEqual([
      'include/tick.h',
    ]);
  });

  it('refuses a part that is no part of the project, and a struct before the last part', async () => {
    const options = optionsIn(scratch({ ...FILES, 'doc/notes.txt': '' }));
    await expect(plan({ ...options, only: ['nett'] })).rejects.toMatchObject({ diagnostic: { id: 'no-such-path' } });
    await expect(plan({ ...options, only: ['doc'] })).rejects.toMatchObject({ diagnostic: { id: 'no-c-files' } });
    expect(await plan({ ...options, only: ['net'], default: 'struct' })).toMatchObject({ ok: false, files: [] });
  });
});

describe('--default scalar', () => {
  it('warns where a block moves the number of a line, which one in a header of its own does not', async () => {
    const text = '#define HERE __LINE__\nint top = HERE;\ntypedef int tick_t;\nint f(tick_t t) { return t + HERE; }\n';
    const options = { ...optionsIn(scratch({ 'a.c': text })), flags: [], default: 'scalar' };
    const { diagnostics } = await plan(options);
    expect(diagnostics.filter(({ id }) => id === 'moved-lines')).toMatchObject([{ location: { line: 4 } }]);
    expect(idsOf(await plan({ ...options, emit: 'header' }))).not.toContain('moved-lines');
  });

  it('says that --emit header moves no block of an earlier run', async () => {
    for (const emit of ['block', 'header']) {
      const project = scratch(FILES);
      await apply(await plan({ ...optionsIn(project), default: 'scalar', emit }));
      const again = await plan({ ...optionsIn(project), emit: 'header' });
      expect(idsOf(again).includes('block-instead-of-header')).toBe(emit === 'block');
    }
  });
});

describe('--series', () => {
  it('cuts a file only between two declarations', () => {
    const text = (call) =>
      `int f(void)\n{\n  ${call}(1);\n  keep();\n  ${call}(2);\n}\n\nint g(void) { ${call}(3); }\n`;
    const [before, after] = [text('a'), text('bb')];
    const stages = portionsOf('a.c', before, after).map(
      ({ oldEnd, newEnd }) => after.slice(0, newEnd) + before.slice(oldEnd),
    );
    expect(stages).toEqual([after.replace('bb(3)', 'a(3)'), after]);
  });

  it.for([
    ['line feeds', '\n', 'false'],
    ['carriage returns', '\r\n', 'false'],
    ['carriage returns that git does not store', '\r\n', 'true'],
  ])('divides a large file, in a folder of the repository, with %s', async ([, end, autocrlf]) => {
    const body = (_, i) => `int f${i}(tick_t t)\n{\n    return t == ${i};\n}\n`;
    const files = { ...FILES, 'big.c': `#include "tick.h"\n${Array.from({ length: MOST_LINES + 9 }, body).join('')}` };
    const project = scratch(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`lib/${name}`, text.replaceAll('\n', end)])),
    );
    const git = (...words) => project.run('git', words, { env: IDENTITY });
    git('init', '-q');
    git('config', 'core.autocrlf', autocrlf);
    git('add', '.');
    git('commit', '-qm', 'start');

    const { series, files: planned } = await plan({ ...optionsIn(project), cwd: project.path('lib'), series: true });
    for (const { bytes } of series) expect(project.run('git', ['am'], { env: IDENTITY, input: bytes }).status).toBe(0);
    for (const { path, after } of planned) expect(project.read(`lib/${path}`)).toBe(after.toString());
    const sizes = series.slice(1, 3).map(({ bytes }) => bytes.toString().match(/^\+ /gm).length);
    expect(Math.abs(sizes[0] - sizes[1])).toBeLessThan(3);
    expect(git('log', '--reverse', '--format=%s').stdout.trim().split('\n').slice(1)).toEqual([
      'Add the conversions and operations of tick_t',
      'Use the operations of tick_t in big.c (1 of 2)',
      'Use the operations of tick_t in big.c (2 of 2)',
      'disk: use the operations of tick_t in disk.c',
      'net: use the operations of tick_t in net.c',
      'Make tick_t a struct by default',
    ]);
  });

  it('replaces no patch, and takes no folder outside the project from strongify.json', () => {
    const project = scratch(FILES);
    const folder = join(project.outside, 'patches');
    const run = (...words) => project.strongify(['-t', 'tick_t', '--no-compile', ...words]);
    const first = run('--series', folder, '--default', 'scalar');
    expect(first.stdout.trim().split('\n')).toEqual(readdirSync(folder).map((name) => join(folder, name)));
    expect(first.stdout).not.toContain('struct');
    expect(run('--series', folder)).toMatchObject({ status: 2, stderr: expect.stringContaining('[no-series]') });
    project.write({ 'strongify.json': '{ "series": "../elsewhere" }' });
    expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining('must lie in the project') });
  });
});
