// Runs the built command on the demo project, and keeps the bytecode of all that it used. See src/cli/launch.ts.
import { renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { load } from '../dist/launch.js';

const require = createRequire(import.meta.url);
// Bytecode is valid only under the flags that it was made with, and the command sets its own once it is loaded.
const untuned = (name) => (name === 'node:v8' ? { setFlagsFromString() {} } : require(name));

process.chdir(fileURLToPath(new URL('../fixtures/thermostat', import.meta.url)));
const { main, cache, bytecode } = load(untuned);
await main(['--type', 'temperature_*', '--dry-run']);
writeFileSync(`${cache}.${process.pid}.tmp`, bytecode());
renameSync(`${cache}.${process.pid}.tmp`, cache);
