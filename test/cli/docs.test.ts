import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { catalogue } from '../../src/base/diagnostics/index.js';
import { command, ROOT, scratch } from '../support/run.js';
import { BOTH, thermostat } from './projects.js';

const read = (name: string) => readFileSync(join(ROOT, name), 'utf8');
const pages = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it('explains every diagnostic once (run `npm run docs`)', () => {
  const page = read('docs/diagnostics.md');
  expect(page).toBe(scratch().run(process.execPath, [join(ROOT, 'scripts/diagnostics-page.js'), '--print']).stdout);
  expect([...page.matchAll(/^### (.*)/gm)].map((match) => match[1]).sort()).toEqual(Object.keys(catalogue).sort());
});

it('lists every page in the README', () => {
  expect(pages.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

it.each(['README.md', 'CONTRIBUTING.md', ...pages])('%s has no broken link', (page) => {
  const prose = read(page).replace(/```.*?```|`[^`\n]*`/gs, '');
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('shows real output in the README and the manual', () => {
  const project = thermostat();
  const printed = project
    .strongify(BOTH)
    .stdout.split('\n')
    .map((line) => line.replace(/^(.) */, '$1'));
  const shown = /```diff\n(.*?)\n```/s.exec(read('README.md'))![1].split('\n');
  expect(printed).toEqual(expect.arrayContaining(shown.map((line) => line.replace(/^(.) */, '$1'))));
  const listed = project.strongify(['list']);
  expect(read('docs/usage.md')).toContain(listed.stdout);
  expect(listed.stderr).toContain(/\$ strongify list\n(.*?)```/s.exec(read('README.md'))![1]);
});

it('shows contributors code that compiles and is finished', () => {
  const project = scratch({ 'tick.h': 'typedef unsigned tick_t;\n', 'main.c': '#include "tick.h"\n' });
  project.strongify(['--type', 'tick_t', '--write', '--no-compile']);
  const example = /```c\n(.*?)```/s.exec(read('docs/contributors.md'))![1];
  project.write({ 'main.c': `#include <stdio.h>\n#include "tick.h"\n${example}` });
  expect(project.compile({ flags: ['-c'] })).toMatchObject({ status: 0, stderr: '' });
  expect(project.strongify(['--check'])).toMatchObject({ status: 0, stdout: '' });
});

it('has a demo that uncovers the bug and cures it', () => {
  command();
  const { status, stdout, stderr } = scratch().run(process.execPath, [join(ROOT, 'scripts/demo.js')]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^src\/main\.c:13:\d+: warning: .*temperature_F/m);
  const [before, cured] = stdout.split('cures the bug');
  expect(before).not.toMatch(/FROST ALARM$/m);
  expect(cured).toMatch(/FROST ALARM$/m);
});
