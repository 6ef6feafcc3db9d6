// Draws docs/review.svg from a capture of the real review in tmux. Build first.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const [COLUMNS, ROWS] = [88, 20];
const [CELL, LINE, MARGIN] = [8.4, 19, 14];
const PAPER = '#16181d';
const INK = { 31: '#f2777a', 32: '#8fd18a', 33: '#f0c674', 36: '#66cccc', 39: '#d8dee9' };
/** What to wait for, and the keys to press then. */
const STEPS = [['Summary', 'Enter'], ['mix 1 of 1', 'Enter'], ['a apply', 'n', 'n', 'n'], ['src/thermostat.c']];

const root = fileURLToPath(new URL('..', import.meta.url));

async function capture() {
  const folder = mkdtempSync(join(tmpdir(), 'strongify-picture-'));
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', join(folder, 'tmux'), ...args], { encoding: 'utf8' });
  cpSync(join(root, 'fixtures/thermostat'), folder, { recursive: true });
  const command = [process.execPath, join(root, 'bin/strongify.js'), '--type', 'temperature_*'];
  tmux('new-session', '-d', '-x', `${COLUMNS}`, '-y', `${ROWS}`, '-c', folder, 'env', '-u', 'NO_COLOR', ...command);
  try {
    for (const [text, ...keys] of STEPS) {
      for (let tries = 0; !tmux('capture-pane', '-p').includes(text); tries++) {
        if (tries === 300) throw new Error(`the review never showed "${text}"`);
        await setTimeout(100);
      }
      if (keys.length > 0) tmux('send-keys', ...keys);
    }
    return tmux('capture-pane', '-p', '-e');
  } finally {
    tmux('kill-server');
    rmSync(folder, { recursive: true, force: true });
  }
}

const NORMAL = { ink: INK[39], bold: false, dim: false, inverse: false };
const EFFECTS = { 0: NORMAL, 1: { bold: true }, 2: { dim: true }, 7: { inverse: true } };
const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const x = (column) => Number((MARGIN + column * CELL).toFixed(1));

/** Each word is fitted to its cells, since the reader's font may have any width. */
function draw(text, column, row, { ink, bold, dim, inverse }) {
  const top = MARGIN + row * LINE;
  const extent = (start, length, name) => `x="${x(column + start)}" ${name}="${(length * CELL).toFixed(1)}"`;
  const box = (y, height, more) =>
    `<rect ${extent(0, text.length, 'width')} y="${y}" height="${height}" fill="${ink}"${more}/>`;
  if (/^─+$/.test(text)) return [box(top + 9, 1, ' opacity=".4"')];
  const style = `fill="${inverse ? PAPER : ink}"${bold ? ' font-weight="bold"' : ''}${dim ? ' opacity=".55"' : ''}`;
  const words = [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => {
    return `<text ${extent(index, word.length, 'textLength')} y="${top + 14}" ${style}>${escaped(word)}</text>`;
  });
  return [...(inverse ? [box(top, LINE - 1, '')] : []), ...words];
}

let style = NORMAL;
const shapes = (await capture()).split('\n').flatMap((line, row) => {
  let column = 0;
  return [...line.matchAll(/\x1b\[([\d;]*)m|[^\x1b]+/g)].flatMap(([text, codes]) => {
    if (codes === undefined) return draw(text, (column += text.length) - text.length, row, style);
    for (const code of codes.split(';')) style = { ...style, ...EFFECTS[code], ...(INK[code] && { ink: INK[code] }) };
    return [];
  });
});

const size = `width="${x(COLUMNS - 1) + MARGIN}" height="${ROWS * LINE + 2 * MARGIN}"`;
const picture = [
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">`,
  `<rect ${size} rx="8" fill="${PAPER}"/>`,
  ...shapes,
  '</svg>\n',
];
writeFileSync(join(root, 'docs/review.svg'), picture.join('\n'));
