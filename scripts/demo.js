// Migrates a copy of fixtures/thermostat, and shows the Celsius/Fahrenheit bug that this uncovers.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'strongify-demo-'));
const cc = process.env.CC || 'cc';
const bold = (text) => (process.stdout.isTTY && !process.env.NO_COLOR ? `\x1b[1m${text}\x1b[22m` : text);
const say = (text) => console.log(`\n${bold(text)}`);

function run(shown, program, args, { status = 0, stdio = 'inherit' } = {}) {
  console.log(`$ ${shown}`);
  const result = spawnSync(program, args, { cwd, stdio, encoding: 'utf8' });
  if (result.status !== status) throw new Error(`${shown}: ${result.error?.message ?? `exit ${result.status}`}`);
  return result.stdout;
}

function strongify(args, options) {
  const shown = args.map((arg) => (arg.includes('*') ? `'${arg}'` : arg)).join(' ');
  run(`strongify ${shown}`, process.execPath, [join(root, 'bin/strongify.js'), ...args], options);
}

function compile(options) {
  const sources = readdirSync(join(cwd, 'src')).map((name) => `src/${name}`);
  const flags = ['-Wall', '-Wextra', '-Iinclude', '-o', 'thermostat'];
  run(`${cc} ${flags.join(' ')} src/*.c`, cc, [...flags, ...sources], options);
}

function compileAndRun() {
  compile();
  const output = run('./thermostat', './thermostat', [], { stdio: 'pipe' });
  process.stdout.write(output);
  return output;
}

const restore = () => cpSync(join(root, 'fixtures/thermostat'), cwd, { recursive: true });
const TYPES = ['--type', 'temperature_*'];

try {
  restore();
  say('1. A thermostat that compiles without a warning. It is freezing outside, yet the frost alarm is silent.');
  const before = compileAndRun();

  say('2. strongify finds the one place that mixes Celsius and Fahrenheit.');
  strongify(['list']);

  say('3. It makes them distinct types.');
  strongify([...TYPES, '--dry-run']);

  say('4. Migrated, the program behaves exactly as before, bug and all: the mix is marked, not guessed at.');
  strongify([...TYPES, '--write'], { stdio: 'ignore' });
  if (compileAndRun() !== before) throw new Error('the migrated program behaves differently');

  say('5. From now on the compiler rejects the mistake. Here it is, typed in again.');
  const main = join(cwd, 'src/main.c');
  writeFileSync(main, readFileSync(main, 'utf8').replace(/frost_alarm\(.*/, 'frost_alarm(outside);'));
  compile({ status: 1 });

  say('6. Migrating with a conversion for the mix cures the bug.');
  restore();
  strongify([...TYPES, '--convert', 'temperature_F:temperature_C=to_celsius', '--write']);
  compileAndRun();
} catch (error) {
  console.error(`The demo failed: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
