/** A process that writes or recovers, and sends itself a signal at a chosen call: `victim ACTION ROOT SIGNAL CALL`. */
import { writeSync } from 'node:fs';
import { Failure } from '../../../src/base/diagnostics/index.js';
import { recover } from '../../../src/run/write/recover.js';
import { writeAll } from '../../../src/run/write/transaction.js';
import { exampleChanges } from './example.js';
import { intercepting } from './faults.js';

const [action, root = '', signal, at] = process.argv.slice(2);

function strike(call: number, _name: string, args: unknown[]) {
  if (String(call) !== at && args[1] !== `${root}/${at}`) return;
  writeSync(1, 'struck\n');
  process.kill(process.pid, signal);
}

try {
  intercepting(strike, () => (action === 'write' ? writeAll(root, exampleChanges(root)) : recover(root)));
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  writeSync(2, error.diagnostic.id);
  process.exitCode = 2;
}
