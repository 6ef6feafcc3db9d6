/** Files as people save them, through the real command: each way must give the migration of the clean file. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/run.js';
import { describeWith } from '../support/tools.js';

const CLEAN = {
  'inc/units.h': `#ifndef UNITS_H
#define UNITS_H
// in metres NOTE
typedef int metres;
#define LONGER(a, b) \\
    ((a) > (b) ? \\
     (a) : (b))
#endif
`,
  'main.c': `#include <stdio.h>
#include "inc/units.h"
/* PAGE */
int main(void)
{
    metres a = 3, b = 4; // NOTE
    metres c = LONGER(a, b);
    printf("NOTE"); c += a;
    printf("%d\\n", c - b);
    return 0;
}
`,
};

const WRITE = ['--type', 'metres', '--write'];
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const noted = (note: string) => (text: string) => latin1(text.replaceAll('NOTE', note));
const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const utf16 = (text: string) => Buffer.from(`\ufeff${crlf(text).replaceAll('NOTE', '温度 🌡')}`, 'utf16le');

const WAYS: [string, (text: string) => Buffer][] = [
  ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text.replaceAll('NOTE', '°C')}`)],
  ['Windows-1252', noted('caf\xe9 \x80')],
  ['Shift-JIS', noted('\x89\xb7\x93\x78\x95\x5c')],
  ['GBK', noted('\xce\xc2\xb6\xc8\x81\x5c')],
  ['UTF-16LE', utf16],
  ['UTF-16BE', (text) => utf16(text).swap16()],
  ['CRLF', (text) => latin1(crlf(text))],
  ['a form feed', (text) => latin1(text.replace('/* PAGE */', '\f'))],
  ['a final Ctrl-Z', (text) => latin1(`${crlf(text)}\x1a`)],
  ['no final newline', (text) => latin1(text.trimEnd())],
  ['a backslash and the wrong case in an include', (text) => latin1(text.replace('inc/units.h', 'Inc\\UNITS.H'))],
];

const savedAs = (files: Record<string, string>, save: (text: string) => Buffer) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)]));

let migrated: Record<string, string> | undefined;

function cleanMigration() {
  if (migrated) return migrated;
  const folder = scratch(CLEAN);
  expect(folder.strongify(WRITE).status).toBe(0);
  expect(folder.read('main.c')).toContain('c = add_metres(c, a);');
  expect(folder.compileAndRun()).toMatchObject({ stdout: 'NOTE3\n', warnings: [] });
  return (migrated = folder.tree());
}

describe('--write', () => {
  it.each(WAYS)('migrates a file with %s as it does a clean one', (_, save) => {
    const folder = scratch(savedAs(CLEAN, save));
    expect(folder.strongify(WRITE)).toMatchObject({ status: 0 });
    for (const [name, bytes] of Object.entries(savedAs(cleanMigration(), save))) {
      expect(folder.read(name, 'latin1')).toBe(bytes.toString('latin1'));
    }
    expect(folder.strongify(['--type', 'metres', '--dry-run'])).toMatchObject({ status: 0, stdout: '' });
  });

  it('keeps the end of each line where they are mixed', () => {
    const mix = (text: string) => text.replace(/(\\|b;|, b\);|UNITS_H)\n/g, '$1\r\n');
    const folder = scratch(savedAs(CLEAN, (text) => latin1(mix(text))));
    expect(folder.strongify(WRITE)).toMatchObject({ status: 0 });
    const endsOf = (text: string) => text.match(/\r?\n/g);
    expect(endsOf(folder.read('main.c'))).toEqual(endsOf(mix(CLEAN['main.c'])));
    for (const [name, text] of Object.entries(cleanMigration()))
      expect(folder.read(name).replaceAll('\r', '')).toBe(text);
  });

  it('indents new lines with tabs where the file does', () => {
    const folder = scratch(savedAs(CLEAN, (text) => latin1(text.replaceAll('    ', '\t'))));
    expect(folder.strongify(WRITE)).toMatchObject({ status: 0 });
    expect(folder.read('main.c')).toBe(cleanMigration()['main.c']!.replaceAll('    ', '\t'));
    expect(folder.read('inc/units.h')).not.toMatch(/^ {2,}\S/m);
  });
});

describeWith('git')('--dry-run', () => {
  it.each(WAYS)('gives a patch that applies to a file with %s, in a folder with an awkward name', (way, save) => {
    const inFolder = (files: Record<string, Buffer>) =>
      Object.entries(files).map(([name, bytes]) => [`größe 2/${name}`, bytes] as const);
    const folder = scratch(Object.fromEntries(inFolder(savedAs(CLEAN, save))));
    const { bytes, stderr } = folder.strongify(['--type', 'metres', '--dry-run']);
    expect(stderr.includes('[binary-patch]')).toBe(way.startsWith('UTF-16'));
    expect(folder.run('git', ['apply'], { input: bytes })).toMatchObject({ status: 0 });
    for (const [name, expected] of inFolder(savedAs(cleanMigration(), save))) {
      expect(readFileSync(folder.path(name))).toEqual(expected);
    }
  });
});
