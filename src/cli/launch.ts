/**
 * Loads the command with the bytecode that the build has kept for it, since compiling would take a third of a short
 * run. V8 passes over bytecode of another version, and compiles as usual. Node 20 can do this only for a script.
 */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import type * as Command from './main.js';

/** The name of the bundled script, which `scripts/bundle.js` fills in. */
declare const COMMAND: string;

type Factory = (module: { exports: object }, require: (name: string) => unknown, url: string) => void;

/** `bytecode` gives all that has been compiled so far. */
export function load(require: (name: string) => unknown = createRequire(import.meta.url)) {
  const filename = fileURLToPath(new URL(COMMAND, import.meta.url));
  const cache = `${filename}.v8`;
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, ...(cachedData && { cachedData }) });
  const module = { exports: {} as typeof Command };
  (script.runInThisContext() as Factory)(module, require, import.meta.url);
  return { main: module.exports.main, cache, bytecode: () => script.createCachedData() };
}
