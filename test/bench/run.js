/**
 * Times a whole `strongify --dry-run --no-compile` process beside serial `gcc -fsyntax-only` on the same units. For a
 * project at PATH, a second row gives the time that the compiler's check adds to that.
 *
 *     npm run bench -- [ROW…] [--runs N]
 *     npm run bench -- PATH --type T [--type U] [--check] [--runs N]
 *
 * The programs take turns, and each figure is the median of its runs, so that a busy machine slows both alike.
 */
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { split } from 'shlex';
import { generateProject, TYPE } from './generate.js';

const STRONGIFY = fileURLToPath(new URL('../../bin/strongify.js', import.meta.url));
const NODE = [process.execPath, '--require', fileURLToPath(new URL('peak-memory.cjs', import.meta.url))];
const DUKTAPE = '/usr/share/duktape';
const GROWTH_LIMIT = 11;
const COMPILE_LIMIT = 1.2;

function duktape(folder) {
  if (!existsSync(join(DUKTAPE, 'duktape.c'))) return undefined;
  for (const name of ['duktape.c', 'duktape.h', 'duk_config.h']) copyFileSync(join(DUKTAPE, name), join(folder, name));
  return ['duktape.c'];
}

const oneFile = (text) => (folder) => (writeFileSync(join(folder, 'main.c'), text()), ['main.c']);
const small = () =>
  '#include <stdio.h>\n\ntypedef double metres;\n\n' +
  'int main(void)\n{\n    metres a = 1, b = 2;\n    printf("%f\\n", a + b);\n    return 0;\n}\n';
const table = () => {
  const rows = Array.from({ length: 100_000 }, (_, row) =>
    Array.from({ length: 10 }, (_, i) => `${row + i},`).join(' '),
  );
  return `typedef int glyph;\nconst glyph table[] = {\n${rows.join('\n')}\n};\n`;
};

/** `ratio` and `megabytes` are the targets. */
const ROWS = {
  start: { types: ['metres'], prepare: oneFile(small), runs: 9 },
  codepoint: { types: ['duk_codepoint_t'], prepare: duktape, runs: 5, ratio: 3 },
  idx: { types: ['duk_idx_t'], prepare: duktape, runs: 5, ratio: 8 },
  table: { types: ['glyph'], prepare: oneFile(table), runs: 1, megabytes: 700 },
  lines300k: { types: [TYPE], prepare: (folder) => generateProject(folder, 300_000), runs: 1 },
  lines3m: { types: [TYPE], prepare: (folder) => generateProject(folder, 3_000_000), runs: 1, megabytes: 2000 },
};

/** A run that fails has measured nothing, so it ends the benchmark. */
function measure({ command: [program, ...args], cwd, statuses = [0] }) {
  const start = performance.now();
  const { status, error, output } = spawnSync(program, args, {
    cwd,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 1 << 30,
  });
  const seconds = (performance.now() - start) / 1000;
  if (!statuses.includes(status))
    throw new Error(`${program} failed: ${error?.message ?? output[2].toString().slice(-2000)}`);
  return { seconds, megabytes: Number(output[3].toString()) / 1024, printed: output[1].length };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function measureProject(cwd, compiles, { types, runs, check = false, compile = false }) {
  const command = [...NODE, STRONGIFY, ...types.flatMap((type) => ['--type', type]), check ? '--check' : '--dry-run'];
  const rounds = Array.from({ length: runs }, () => ({
    // A marked mix fails `--check`, though the work is the same.
    own: measure({ command: [...command, '--no-compile'], cwd, statuses: check ? [0, 1] : [0] }),
    compiled: compile ? measure({ command, cwd }) : undefined,
    gcc: compiles.reduce((sum, compile) => sum + measure(compile).seconds, 0),
    node: measure({ command: [...NODE, '--eval', ''], cwd }).seconds,
  }));
  if (rounds.some(({ own }) => (own.printed === 0) !== check))
    throw new Error(check ? 'the project is not migrated' : 'strongify changed nothing');
  return {
    strongify: median(rounds.map(({ own }) => own.seconds)),
    compiled: compile && {
      seconds: median(rounds.map(({ own, compiled }) => compiled.seconds - own.seconds)),
      megabytes: Math.max(...rounds.map(({ compiled }) => compiled.megabytes)),
    },
    gcc: median(rounds.map(({ gcc }) => gcc)),
    node: median(rounds.map(({ node }) => node)),
    megabytes: Math.max(...rounds.map(({ own }) => own.megabytes)),
  };
}

function measureRow({ types, prepare, runs }, asked) {
  const cwd = mkdtempSync(join(tmpdir(), 'strongify-bench-'));
  try {
    const sources = prepare(cwd);
    const compiles = sources && [{ command: ['gcc', '-fsyntax-only', '-Iinclude', ...sources], cwd }];
    return compiles && measureProject(cwd, compiles, { types, runs: asked ?? runs });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** The C units of a project's database, each with its own flags, but for those that write a file. */
function compilesOf(folder) {
  const database = ['.', 'build'].map((each) => join(folder, each, 'compile_commands.json')).find(existsSync);
  if (!database) throw new Error(`${folder} has no compile_commands.json`);
  const entries = JSON.parse(readFileSync(database, 'utf8')).filter(({ file }) => file.endsWith('.c'));
  return entries.map((entry) => {
    const [, ...args] = entry.arguments ?? split(entry.command);
    const kept = args.filter((arg, i) => !/^-(c$|o|M)/.test(arg) && !/^-(o|M[FTQ])$/.test(args[i - 1]));
    return { command: ['gcc', '-fsyntax-only', ...kept], cwd: entry.directory };
  });
}

function judged(value, digits, limit) {
  if (limit === undefined) return value.toFixed(digits);
  return `${value.toFixed(digits)} (${value <= limit ? 'within' : 'OVER'} ${limit})`;
}

const printRow = (...cells) => console.log(cells.map((cell, i) => cell.padEnd([11, 13, 9, 19][i] ?? 0)).join(''));

function printResult(name, { strongify, gcc, megabytes }, targets = {}) {
  const ratio = judged(strongify / gcc, 2, targets.ratio);
  printRow(name, strongify.toFixed(2), gcc.toFixed(2), ratio, judged(megabytes, 0, targets.megabytes));
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string' }, type: { type: 'string', multiple: true }, check: { type: 'boolean' } },
});
const runs = values.runs === undefined ? undefined : Number(values.runs);
const isValid = values.type ? positionals.length === 1 : positionals.every((name) => Object.hasOwn(ROWS, name));
if (!isValid || !((runs ?? 1) >= 1)) {
  console.error(`usage: npm run bench -- [${Object.keys(ROWS).join('|')}]… [--runs N]`);
  console.error('       npm run bench -- PATH --type T [--check] [--runs N]');
  process.exit(2);
}

const gccVersion = spawnSync('gcc', ['-dumpfullversion'], { encoding: 'utf8' }).stdout?.trim();
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, gcc ${gccVersion}\n`);
printRow('row', 'strongify s', 'gcc s', 'over gcc', 'peak MB');
const results = {};
if (values.type) {
  // npm runs a script in the package's folder, and says where it was called from.
  const folder = resolve(process.env.INIT_CWD ?? '.', positionals[0]);
  const settings = { types: values.type, runs: runs ?? 3, check: values.check, compile: !values.check };
  const result = measureProject(folder, compilesOf(folder), settings);
  printResult(basename(folder), result);
  const { seconds, megabytes } = result.compiled || {};
  if (result.compiled)
    printResult('+ compile', { strongify: seconds, gcc: result.gcc, megabytes }, { ratio: COMPILE_LIMIT });
} else {
  for (const name of positionals.length > 0 ? positionals : Object.keys(ROWS)) {
    results[name] = measureRow(ROWS[name], runs);
    if (results[name]) printResult(name, results[name], ROWS[name]);
    else printRow(name, 'skipped: needs the Debian package duktape-dev');
  }
}

const { start, lines300k, lines3m } = results;
if (start) console.log(`\nOne file, seconds over bare node: ${(start.strongify - start.node).toFixed(3)}`);
if (lines300k && lines3m)
  console.log(
    `Ten times the lines, times as long: ${judged(lines3m.strongify / lines300k.strongify, 1, GROWTH_LIMIT)}`,
  );
