/** The command line. It is the only part that prints or sets an exit status. */
import { setFlagsFromString } from 'node:v8';
import { finding } from '../run/api/diagnostics.js';
import { StrongifyError } from '../index.js';
import { parseArguments } from './commands/arguments.js';
import { readConfig } from './commands/config.js';
import { listCommand } from './commands/list.js';
import { migrateCommand } from './commands/migrate.js';
import { EXIT, flush, printFailure, watchStreams } from './commands/output.js';
import { merge, type Settings } from './commands/settings.js';

export async function main(args: readonly string[]): Promise<number> {
  // Most runs last a few seconds, in which V8's default inlining costs more than it saves.
  // V8 also sees a few headers' declarations survive, and would then put those of every pass straight in its old heap.
  // Other versions of V8 may lack the flags, and would say so on standard error.
  if (process.versions.v8.startsWith('11.'))
    setFlagsFromString('--max-inlined-bytecode-size-cumulative=150 --no-allocation-site-pretenuring');
  watchStreams();
  let settings: Settings = {};
  let command: 'list' | 'migrate' = 'migrate';
  try {
    const invocation = parseArguments(args);
    if (!invocation) return EXIT.done;
    command = invocation.command;
    // A failure to read the file is still reported as the options ask.
    settings = invocation.settings;
    settings = merge(readConfig(), settings);
    // The types in strongify.json are the ones already chosen, and `list` is for finding more.
    const status = await (command === 'list'
      ? listCommand(settings, invocation.settings.types)
      : migrateCommand(settings));
    await flush();
    return status;
  } catch (error) {
    const expected = error instanceof StrongifyError;
    const diagnostics = expected
      ? [...error.earlier, error.diagnostic]
      : [finding('internal-error', `internal error: ${String(error)}`)];
    printFailure(diagnostics, command, settings);
    if (!expected && process.env.STRONGIFY_DEBUG) console.error(error);
    return EXIT.failed;
  }
}
