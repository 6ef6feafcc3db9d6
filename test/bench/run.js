/**
 * Times a whole `strongify --dry-run` process beside `gcc -fsyntax-only` on the same files.
 *
 *     npm run bench -- [ROW…] [--runs N] [--no-tidy]
 *
 * The programs take turns, and each figure is the median of its runs, so that a busy machine slows both alike.
 */
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { generateProject, TYPE } from './generate.js';

const STRONGIFY = fileURLToPath(new URL('../../bin/strongify.js', import.meta.url));
const NODE = [process.execPath, '--require', fileURLToPath(new URL('peak-memory.cjs', import.meta.url))];
const DUKTAPE = '/usr/share/duktape';
const START_UP_LIMIT = 0.25;
const GROWTH_LIMIT = 11;

function duktape(folder) {
  if (!existsSync(join(DUKTAPE, 'duktape.c'))) return undefined;
  for (const name of ['duktape.c', 'duktape.h', 'duk_config.h']) copyFileSync(join(DUKTAPE, name), join(folder, name));
  return ['duktape.c'];
}

function oneFile(folder) {
  const main = 'int main(void)\n{\n    metres a = 1, b = 2;\n    printf("%f\\n", a + b);\n    return 0;\n}\n';
  writeFileSync(join(folder, 'main.c'), `#include <stdio.h>\n\ntypedef double metres;\n\n${main}`);
  return ['main.c'];
}

/** `ratio` and `megabytes` are the targets. */
const ROWS = {
  start: { type: 'metres', prepare: oneFile, runs: 9 },
  codepoint: { type: 'duk_codepoint_t', prepare: duktape, runs: 5, ratio: 3, megabytes: 400 },
  idx: { type: 'duk_idx_t', prepare: duktape, runs: 5, ratio: 8, megabytes: 700 },
  files400: { type: TYPE, prepare: (folder) => generateProject(folder, 400), runs: 3, ratio: 1, megabytes: 700 },
  files4000: { type: TYPE, prepare: (folder) => generateProject(folder, 4000), runs: 1, ratio: 1, megabytes: 1500 },
};

/** A run that fails has measured nothing, so it ends the benchmark. */
function measure([program, ...args], cwd) {
  const start = performance.now();
  const { status, error, output } = spawnSync(program, args, {
    cwd,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 1 << 30,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? output[2].toString().slice(-2000)}`);
  return { seconds, megabytes: Number(output[3].toString()) / 1024, printed: output[1].length };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function measureRow({ type, prepare, runs }, options) {
  const folder = mkdtempSync(join(tmpdir(), 'strongify-bench-'));
  try {
    const sources = prepare(folder);
    if (!sources) return undefined;
    const commands = {
      strongify: [...NODE, STRONGIFY, '--type', type, '--dry-run'],
      gcc: ['gcc', '-fsyntax-only', '-Iinclude', ...sources],
      node: [...NODE, '--eval', ''],
      ...(options.tidy && {
        tidy: ['clang-tidy', '--quiet', '--checks=-*,bugprone-swapped-arguments', ...sources, '--', '-Iinclude'],
      }),
    };
    const rounds = Array.from({ length: options.runs ?? runs }, () =>
      Object.fromEntries(Object.entries(commands).map(([name, command]) => [name, measure(command, folder)])),
    );
    if (rounds.some(({ strongify }) => strongify.printed === 0))
      throw new Error(`strongify changed nothing for ${type}`);
    const seconds = Object.fromEntries(
      Object.keys(commands).map((name) => [name, median(rounds.map((round) => round[name].seconds))]),
    );
    return { ...seconds, megabytes: Math.max(...rounds.map(({ strongify }) => strongify.megabytes)) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function judged(value, digits, limit) {
  if (limit === undefined) return value.toFixed(digits);
  return `${value.toFixed(digits)} (${value <= limit ? 'within' : 'OVER'} ${limit})`;
}

const printRow = (...cells) =>
  console.log(
    cells
      .map((cell, i) => cell.padEnd([11, 13, 9, 19, 20][i] ?? 0))
      .join('')
      .trimEnd(),
  );

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string' }, 'no-tidy': { type: 'boolean' } },
});
const options = {
  runs: values.runs === undefined ? undefined : Number(values.runs),
  tidy: !values['no-tidy'] && spawnSync('clang-tidy', ['--version']).status === 0,
};
if (positionals.some((name) => !Object.hasOwn(ROWS, name)) || !((options.runs ?? 1) >= 1)) {
  console.error(`usage: npm run bench -- [${Object.keys(ROWS).join('|')}]… [--runs N] [--no-tidy]`);
  process.exit(2);
}

const gccVersion = spawnSync('gcc', ['-dumpfullversion'], { encoding: 'utf8' }).stdout?.trim();
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, gcc ${gccVersion}\n`);
printRow('row', 'strongify s', 'gcc s', 'over gcc', 'peak MB', options.tidy ? 'clang-tidy over gcc' : '');
const results = {};
for (const name of positionals.length > 0 ? positionals : Object.keys(ROWS)) {
  const row = ROWS[name];
  const result = (results[name] = measureRow(row, options));
  if (!result) {
    printRow(name, 'skipped: needs the Debian package duktape-dev');
    continue;
  }
  const { strongify, gcc, tidy, megabytes } = result;
  const ratios = [
    judged(strongify / gcc, 2, row.ratio),
    judged(megabytes, 0, row.megabytes),
    tidy ? (tidy / gcc).toFixed(2) : '',
  ];
  printRow(name, strongify.toFixed(2), gcc.toFixed(2), ...ratios);
}

const { start, files400, files4000 } = results;
if (start)
  console.log(`\nOne file, seconds over bare node: ${judged(start.strongify - start.node, 3, START_UP_LIMIT)}`);
if (files400 && files4000)
  console.log(
    `Ten times the files, times as long: ${judged(files4000.strongify / files400.strongify, 1, GROWTH_LIMIT)}`,
  );
