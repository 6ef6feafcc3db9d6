import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { StyleFiles } from '../../../src/run/format/settings.js';

function settingsOf(path: string, files: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), 'strongify-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return new StyleFiles().of(join(root, path));
}

it('reads the section of .clang-format that is for C, and what it inherits', () => {
  const outer = '---\nLanguage: Java\nColumnLimit: 120\n---\nLanguage: Cpp\nColumnLimit: 90\n';
  const inner = 'BasedOnStyle: InheritParentConfig\nTabWidth: 4\n';
  expect(settingsOf('src/a.c', { '.clang-format': outer, 'src/.clang-format': inner })).toEqual({ width: 90, tab: 4 });
  expect(settingsOf('a.c', { '.clang-format': 'BasedOnStyle: GNU\n' }).width).toBe(79);
  expect(settingsOf('a.c', { '.clang-format': 'ColumnLimit: 0\n' }).width).toBeUndefined();
});

it('reads the last section of .editorconfig that names the file', () => {
  const files = {
    '.editorconfig':
      'root = true\n[*]\nmax_line_length = 70\n[*.{c,h}]\nmax_line_length = 96\n[/old/**]\nmax_line_length = off\n',
  };
  expect(settingsOf('src/a.c', files).width).toBe(96);
  expect(settingsOf('old/a.c', files).width).toBeUndefined();
});
